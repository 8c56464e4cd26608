//! Working memory that suits vectors.

use std::fmt;
use std::mem::take;
use std::sync::Mutex;

use crate::Error;
use crate::estimate::table;

pub(super) const LANES: usize = 4;
/// The values of four consecutive vertices.
pub(super) type Quad = [f64; LANES];

/// The doubles set aside for a depth, so that the next starts at a whole quad.
#[inline]
pub(super) fn padded(width: usize) -> usize {
    width.next_multiple_of(LANES)
}

/// Memory that is kept from one call to the next, since a short word takes less time to decode than
/// fresh memory takes to clear. A call that finds it in use gets its own.
#[derive(Default)]
pub(super) struct Room(Mutex<Vec<f64>>);

impl Room {
    /// Lends parts of these sizes, with any old content. No quad of theirs straddles two cache lines.
    pub(super) fn lend<T, const N: usize>(
        &self,
        sizes: [usize; N],
        work: impl FnOnce([&mut [f64]; N]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let needed = sizes.into_iter().map(padded).sum::<usize>() + LANES;
        let mut memory = self
            .0
            .try_lock()
            .map_or(Vec::new(), |mut kept| take(&mut *kept));
        if memory.len() < needed {
            drop(memory);
            memory = table(needed, 0.0)?;
        }
        let skipped = memory.as_ptr().align_offset(size_of::<Quad>()).min(LANES);
        let mut rest = &mut memory[skipped..];
        let part = |size| rest.split_off_mut(..padded(size)).expect("all parts fit");
        let outcome = work(sizes.map(part));
        if let Ok(mut kept) = self.0.try_lock() {
            *kept = memory;
        }
        outcome
    }
}

impl Clone for Room {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for Room {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Room").finish_non_exhaustive()
    }
}
