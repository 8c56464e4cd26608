//! What reading an array takes of a call's memory limit, which is asked before anything is copied.

use permatrix::Error;
use permatrix::perm_algebra::MemoryLimit;
use permatrix::perm_core::UNCOUNTED_BYTES;
use pyo3::prelude::*;

use crate::error::Outcome;

#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// The caller's limit, if there is one.
    pub(crate) memory: Option<u64>,
    /// The bytes of the array's copies.
    pub(crate) copies: f64,
    /// What each nonzero adds once it is in a matrix.
    pub(crate) each: f64,
}

impl Room {
    /// Fails unless the copies fit, with a matrix of so many nonzeros.
    pub(crate) fn check(self, nonzeros: usize) -> Result<(), Error> {
        check(self.copies + nonzeros as f64 * self.each, self.memory)
    }

    /// The same for the nonzeros among these values, which are counted only if that matters.
    pub(crate) fn check_values<T: Default + PartialEq>(self, values: &[T]) -> Result<(), Error> {
        let nonzeros = || values.iter().filter(|&it| *it != T::default()).count();
        self.check(values.len()).or_else(|_| self.check(nonzeros()))
    }
}

fn check(bytes: f64, memory: Option<u64>) -> Result<(), Error> {
    let limit = memory.map(MemoryLimit::new).unwrap_or_default();
    match bytes <= UNCOUNTED_BYTES {
        true => Ok(()),
        false => limit.check("reading the input", None, bytes),
    }
}

/// Raises `MemoryError` if reading an input takes more bytes than the limit, or its default, allows.
#[pyfunction]
pub(crate) fn check_room(bytes: f64, memory: Option<u64>) -> Outcome<()> {
    Ok(check(bytes, memory)?)
}
