//! The limits of one call.

use std::fmt::Display;
use std::time::Instant;

use perm_algebra::{Control, MemoryLimit};

use crate::error::Result;
use crate::{Error, Options};

/// A rough price for one multiply-add in a prime field. Estimates need only the right magnitude.
const SECONDS_PER_PRODUCT: f64 = 1e-9;
/// A word for each cell of a matrix, in each of four working copies.
const BYTES_PER_CELL: f64 = 32.0;

/// Refuses work by its estimate, and stops it on cancellation or when time runs out.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    memory: MemoryLimit,
    seconds: f64,
    start: Instant,
    pub(crate) control: Control,
}

impl Budget {
    /// Starts the clock.
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            memory: options.memory.clone(),
            seconds: options.time_limit.as_secs_f64(),
            start: Instant::now(),
            control: options.control.clone(),
        }
    }

    pub(crate) fn admit_bytes(&self, work: impl Display, bytes: f64) -> Result<()> {
        self.memory.check(work, None, bytes)
    }

    pub(crate) fn admit_products(&self, work: impl Display, products: f64) -> Result<()> {
        let (needed, limit) = (products * SECONDS_PER_PRODUCT, self.seconds);
        if needed <= limit {
            return self.check();
        }
        Err(Error::beyond_time(work, needed, None, limit))
    }

    /// Admits building and eliminating a dense matrix of this order.
    pub(crate) fn admit_elimination(&self, order: f64) -> Result<()> {
        let work = format_args!("eliminating a matrix of order {order}");
        self.admit_bytes(work, BYTES_PER_CELL * order * order)?;
        self.admit_products(work, order.powi(3) / 2.0)
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.control.check()?;
        match self.start.elapsed().as_secs_f64() {
            taken if taken <= self.seconds => Ok(()),
            taken => Err(Error::out_of_time(taken, self.seconds)),
        }
    }
}
