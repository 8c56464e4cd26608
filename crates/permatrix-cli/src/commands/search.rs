//! How `--time-limit` applies to a search that can stop at any time.

use std::time::{Duration, Instant};

use permatrix::{Error, ErrorKind};

use crate::args::Common;
use crate::messages::tell;

/// Ends a search at the limit. Without `--time` the steps remain the budget, so that a run within
/// the limit repeats.
pub(super) struct Clock {
    start: Instant,
    /// None if the search has a `--time` of its own.
    limit: Option<Duration>,
}

impl Clock {
    /// Refuses a `--time` beyond the limit.
    pub(super) fn start(time: Option<Duration>, common: &Common) -> Result<Self, Error> {
        let limit = common.time_limit();
        if time.is_some_and(|time| time > limit) {
            let seconds = limit.as_secs_f64();
            let cause = format!("--time is beyond the time limit of {seconds} s");
            return Err(Error::new(ErrorKind::TimeLimit, cause));
        }
        Ok(Self {
            start: Instant::now(),
            limit: time.is_none().then_some(limit),
        })
    }

    pub(super) fn is_overdue(&self) -> bool {
        self.limit.is_some_and(|limit| self.start.elapsed() > limit)
    }

    pub(super) fn note_if_cut_short(&self, is_optimal: bool) {
        if self.is_overdue() && !is_optimal {
            tell("note", "the time limit ended the search");
        }
    }
}
