//! Estimates of work, and the refusal of work beyond the limits.

use std::fmt;

use perm_algebra::units::{duration, size};

use crate::{Error, Options};

/// Unasked, a float is recomputed exactly only if that takes at most this long on one core.
const UNASKED_SECONDS: f64 = 10.0;

/// An estimate of work, from a model that is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cost {
    /// The time on one core.
    pub(crate) seconds: f64,
    pub(crate) bytes: f64,
}

impl Cost {
    pub(crate) fn then(self, next: Self) -> Self {
        let (seconds, bytes) = (self.seconds + next.seconds, self.bytes.max(next.bytes));
        Self { seconds, bytes }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} on one core, {}",
            duration(self.seconds),
            size(self.bytes)
        )
    }
}

/// Progress is counted in estimated nanoseconds, as in `perm-core`, which shares the handle.
pub(crate) fn progress_units(seconds: f64) -> u64 {
    (seconds * 1e9) as u64
}

impl Options {
    /// Whether this much work of one core fits the time limit on the current pool.
    pub(crate) fn fits_time(&self, seconds: f64) -> bool {
        wall_seconds(seconds) <= self.time_limit.as_secs_f64()
    }

    /// Refuses work beyond a limit, and otherwise announces it. `what` is the message's subject.
    pub(crate) fn admit(&self, cost: Cost, what: &str) -> Result<(), Error> {
        let (seconds, allowed) = (wall_seconds(cost.seconds), self.time_limit.as_secs_f64());
        if !self.fits_time(cost.seconds) {
            return Err(Error::beyond_time(what, seconds, Some(cost.bytes), allowed));
        }
        self.memory.check(what, Some(seconds), cost.bytes)?;
        self.control.add_work(progress_units(cost.seconds));
        Ok(self.control.check()?)
    }

    /// Whether to recompute a float exactly at this cost. If so, the work is announced.
    pub(crate) fn may_refine(&self, cost: Cost) -> Result<bool, Error> {
        let is_optional = self.tolerance.is_none();
        let is_quick = || {
            cost.seconds <= UNASKED_SECONDS
                && self.fits_time(cost.seconds)
                && self.memory.allows(cost.bytes)
        };
        if is_optional && !is_quick() {
            return Ok(false);
        }
        self.admit(cost, "reaching the tolerance").map(|()| true)
    }
}

fn wall_seconds(seconds: f64) -> f64 {
    seconds / rayon::current_num_threads() as f64
}
