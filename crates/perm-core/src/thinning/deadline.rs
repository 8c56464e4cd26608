//! The time by which a caller wants an answer.

use std::time::{Duration, Instant};

/// Without one, nothing reads the clock, so a seed fixes the result.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub(crate) fn after(time: Option<Duration>) -> Self {
        Self(time.and_then(|time| Instant::now().checked_add(time)))
    }

    /// The time that is left, which is infinite if there is no deadline.
    pub(crate) fn seconds(self) -> f64 {
        self.left().map_or(f64::INFINITY, |it| it.as_secs_f64())
    }

    /// The end of this part of the time that is left.
    pub(crate) fn share(self, part: f64) -> Self {
        Self::after(self.left().map(|left| left.mul_f64(part)))
    }

    pub(crate) fn has_passed(self) -> bool {
        self.left() == Some(Duration::ZERO)
    }

    fn left(self) -> Option<Duration> {
        (self.0).map(|end| end.saturating_duration_since(Instant::now()))
    }
}
