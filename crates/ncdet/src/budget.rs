//! The limits of one call.

use std::fmt::Display;
use std::time::Instant;

use perm_algebra::Control;

use crate::error::Result;
use crate::{Error, ErrorKind, Options};

/// A rough price for one multiply-add in a prime field. Estimates need only the right magnitude.
const SECONDS_PER_PRODUCT: f64 = 1e-9;

/// Refuses work by its estimate, and stops it on cancellation or when time runs out.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    bytes: f64,
    seconds: f64,
    start: Instant,
    pub(crate) control: Control,
}

impl Budget {
    /// Starts the clock.
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            bytes: options.memory.min(isize::MAX as u64) as f64,
            seconds: options.time_limit.as_secs_f64(),
            start: Instant::now(),
            control: options.control.clone(),
        }
    }

    pub(crate) fn admit_bytes(&self, work: impl Display, bytes: f64) -> Result<()> {
        if bytes <= self.bytes {
            return Ok(());
        }
        let (needed, limit) = (in_binary_units(bytes), in_binary_units(self.bytes));
        let message = format!("{work} needs about {needed}, above the memory limit of {limit}");
        Err(Error::new(ErrorKind::MemoryLimit, message))
    }

    pub(crate) fn admit_products(&self, work: impl Display, products: f64) -> Result<()> {
        let (needed, limit) = (products * SECONDS_PER_PRODUCT, self.seconds);
        if needed <= limit {
            return self.check();
        }
        let message = format!("{work} may take {needed:.1e} s, above the time limit of {limit} s");
        Err(Error::new(ErrorKind::TimeLimit, message))
    }

    /// Admits building and eliminating a dense matrix of this order, with its working copies.
    pub(crate) fn admit_elimination(&self, order: f64) -> Result<()> {
        let work = format_args!("eliminating a matrix of order {order}");
        self.admit_bytes(work, 32.0 * order * order)?;
        self.admit_products(work, order.powi(3) / 2.0)
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.control.check()?;
        if self.start.elapsed().as_secs_f64() <= self.seconds {
            return Ok(());
        }
        let message = format!("the work went past the time limit of {} s", self.seconds);
        Err(Error::new(ErrorKind::TimeLimit, message))
    }
}

fn in_binary_units(bytes: f64) -> String {
    let mut amount = bytes;
    for unit in ["bytes", "KiB", "MiB", "GiB", "TiB"] {
        if amount < 1024.0 {
            return format!("{} {unit}", (amount * 10.0).round() / 10.0);
        }
        amount /= 1024.0;
    }
    format!("{bytes:.1e} bytes")
}
