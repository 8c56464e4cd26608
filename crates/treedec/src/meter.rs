//! Counts work, and says when to stop. This is the only place that reads the clock.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// Work is counted in ticks of roughly a nanosecond. Each [`Meter::charge`] is a model of the code
/// beside it, and steers the search: changing one changes what a seed and a budget give.
pub(crate) const TICKS_PER_STEP: u64 = 10;
/// The clock and the caller's hook are consulted once per this many ticks.
const POLL_INTERVAL: u64 = 100_000;
/// Work to come is expected to go at no less than this share of the pace so far.
const PACE_TRUSTED: f64 = 0.85;

pub(crate) type Hook<'a> = &'a (dyn Fn() -> bool + Sync);

/// A work allowance, with the deadline and the cancellation hook that can cut it short.
#[derive(Clone)]
pub(crate) struct Meter<'a> {
    spent: u64,
    limit: u64,
    next_poll: u64,
    interrupted: bool,
    /// When the work began, and how long it may take.
    time: Option<(Instant, Duration)>,
    hook: Option<Hook<'a>>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limit: u64, time: Option<Duration>, hook: Option<Hook<'a>>) -> Self {
        Self {
            spent: 0,
            limit,
            next_poll: POLL_INTERVAL,
            interrupted: false,
            time: time.map(|time| (Instant::now(), time)),
            hook,
        }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(u64::MAX, None, None)
    }

    #[inline]
    pub(crate) fn charge(&mut self, ticks: usize) {
        self.spent += ticks as u64;
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// The work that is left, or that very likely fits before the deadline if that is less. It
    /// goes by the pace so far, so it does not suit a fork.
    pub(crate) fn expected_left(&self) -> u64 {
        let Some((start, time)) = self.time else {
            return self.left();
        };
        let elapsed = start.elapsed().max(Duration::from_nanos(1));
        let ratio = time.saturating_sub(elapsed).div_duration_f64(elapsed);
        self.left()
            .min((PACE_TRUSTED * ratio * self.spent as f64) as u64)
    }

    /// A separate allowance under the same deadline and hook, to be given back to [`Self::absorb`].
    pub(crate) fn fork(&self, ticks: u64) -> Self {
        let next_poll = self.next_poll.saturating_sub(self.spent);
        Self {
            spent: 0,
            limit: ticks,
            next_poll,
            ..*self
        }
    }

    pub(crate) fn absorb(&mut self, fork: &Meter<'_>) {
        self.spent += fork.spent;
        self.interrupted |= fork.interrupted;
    }

    /// Runs `work` on an allowance of its own, and charges what it used.
    pub(crate) fn within<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut fork = self.fork(ticks);
        let result = work(&mut fork);
        self.absorb(&fork);
        result
    }

    /// Whether the deadline or the hook has been seen to stop the work.
    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted
    }

    /// Whether the work must stop.
    #[inline]
    pub(crate) fn is_out(&mut self) -> bool {
        if self.spent >= self.next_poll {
            self.poll();
        }
        self.interrupted || self.spent >= self.limit
    }

    /// Breaks if the work must stop.
    #[inline]
    pub(crate) fn proceed(&mut self) -> ControlFlow<()> {
        if self.is_out() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Consults the clock and the hook now.
    #[cold]
    pub(crate) fn poll(&mut self) {
        self.next_poll = self.spent + POLL_INTERVAL;
        self.interrupted = self.interrupted
            || self
                .time
                .is_some_and(|(start, time)| start.elapsed() >= time)
            || self.hook.is_some_and(|cancelled| cancelled());
    }
}
