//! How `--time-limit` and Ctrl-C apply to a search that can stop at any time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use permatrix::{Error, ErrorKind};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::Common;
use crate::messages::tell;

/// Ends a search at the limit. Without `--time` the steps remain the budget, so that a run within
/// the limit repeats.
pub(super) struct Clock {
    start: Instant,
    /// None if the search has a `--time` of its own.
    limit: Option<Duration>,
    is_interrupted: Arc<AtomicBool>,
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
            is_interrupted: Arc::default(),
        })
    }

    /// From now on, Ctrl-C and `kill` end the search instead of the program.
    pub(super) fn stop_on_signals(&self) {
        for signal in [SIGINT, SIGTERM] {
            // Where that is not allowed, the signal still ends the program.
            _ = signal_hook::flag::register(signal, self.is_interrupted.clone());
        }
    }

    pub(super) fn is_overdue(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
            || self.limit.is_some_and(|limit| self.start.elapsed() > limit)
    }

    pub(super) fn note_if_cut_short(&self, is_optimal: bool) {
        if self.is_overdue() && !is_optimal {
            let cause = match self.is_interrupted.load(Ordering::Relaxed) {
                true => "a signal",
                false => "the time limit",
            };
            tell("note", format_args!("{cause} ended the search"));
        }
    }
}
