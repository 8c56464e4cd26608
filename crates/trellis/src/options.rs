//! What a caller can ask of a sweep.

use std::time::Duration;

use perm_algebra::{Control, MemoryLimit};

use crate::{Error, Estimate};

/// The limits and progress handle of a sweep. Work beyond a limit is refused before it starts.
///
/// Threads are not among them: a tour is found on the rayon pool that the call is made in.
///
/// ```
/// use std::time::Duration;
/// let options = trellis::Options::new().memory(1 << 30).time_limit(Duration::from_secs(60));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    memory: MemoryLimit,
    time_limit: Duration,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            memory: MemoryLimit::default(),
            time_limit: Duration::from_secs(3600),
            control: Control::new(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses work that needs more bytes. The default is [`perm_algebra::default_memory_limit`].
    pub fn memory(self, bytes: u64) -> Self {
        let memory = MemoryLimit::new(bytes);
        Self { memory, ..self }
    }

    /// Refuses work that is estimated to take longer. The default is one hour.
    ///
    /// Work that has started is never cut short by this; use [`control`](Self::control) for that.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Reports progress to `control`, and stops when that is cancelled.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Refuses `work` if its estimate, with the time shared among `threads`, is beyond a limit.
    pub(crate) fn admit(&self, work: &str, cost: Estimate, threads: usize) -> Result<(), Error> {
        let (seconds, allowed) = (cost.seconds / threads as f64, self.time_limit.as_secs_f64());
        if seconds > allowed {
            return Err(Error::beyond_time(work, seconds, Some(cost.bytes), allowed));
        }
        self.memory.check(work, Some(seconds), cost.bytes)?;
        Ok(self.control.check()?)
    }
}
