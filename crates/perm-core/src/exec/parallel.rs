//! Parallel loops. Rayon's are large to compile, so every element type shares one.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::model::Error;

/// Calls `work` on each item, on the current pool, until one fails.
pub(crate) fn try_for_each<T: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(&mut T) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    // A plain loop is far less to compile than `collect`, and this is compiled for each ring.
    let mut slots = Vec::new();
    for item in items {
        slots.push(Mutex::new(item));
    }
    by_index(slots.len(), &|index| {
        work(&mut slots[index].lock().unwrap_or_else(PoisonError::into_inner))
    })
}

fn by_index(count: usize, work: &(dyn Fn(usize) -> Result<(), Error> + Sync)) -> Result<(), Error> {
    match count {
        1 => work(0),
        _ => (0..count).into_par_iter().try_for_each(work),
    }
}
