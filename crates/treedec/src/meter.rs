//! Counts work, and says when to stop.

use std::time::Instant;

/// Work is counted in ticks of roughly a nanosecond.
pub(crate) const TICKS_PER_STEP: u64 = 10;
/// The clock and the caller's hook are consulted once per this many ticks.
const POLL_INTERVAL: u64 = 100_000;

pub(crate) type Hook<'a> = &'a (dyn Fn() -> bool + Sync);

/// A work allowance, with the deadline and the cancellation hook that can cut it short.
#[derive(Clone)]
pub(crate) struct Meter<'a> {
    spent: u64,
    limit: u64,
    next_poll: u64,
    interrupted: bool,
    deadline: Option<Instant>,
    hook: Option<Hook<'a>>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limit: u64, deadline: Option<Instant>, hook: Option<Hook<'a>>) -> Self {
        Self {
            spent: 0,
            limit,
            next_poll: POLL_INTERVAL,
            interrupted: false,
            deadline,
            hook,
        }
    }

    #[inline]
    pub(crate) fn charge(&mut self, ticks: usize) {
        self.spent += ticks as u64;
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Whether the work must stop.
    #[inline]
    pub(crate) fn is_out(&mut self) -> bool {
        if self.spent >= self.next_poll {
            self.poll();
        }
        self.interrupted || self.spent >= self.limit
    }

    #[cold]
    fn poll(&mut self) {
        self.next_poll = self.spent + POLL_INTERVAL;
        self.interrupted = self.interrupted
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
            || self.hook.is_some_and(|cancelled| cancelled());
    }
}
