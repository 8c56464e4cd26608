//! What a caller may choose.

use std::time::Duration;

use perm_algebra::Control;

/// The method, seed, limits and progress handle of a call.
///
/// ```
/// use std::time::Duration;
/// let options = ncdet::Options::new().memory(1 << 30).time_limit(Duration::from_secs(60));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) memory: u64,
    pub(crate) time_limit: Duration,
    pub(crate) control: Control,
}

/// How to descend. Every method gives the same value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The monomial form where it applies, with cost scaling if that takes too many steps, and
    /// otherwise the general form.
    #[default]
    Auto,
    /// The general form, whose cost grows with the range of the exponents.
    General,
    /// Cost scaling from the start. It needs a monomial matrix, and finds deg Det only: calls that
    /// need smaller subdeterminants or single steps treat it as `Auto`.
    Scaling,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            seed: 0,
            memory: 4 << 30,
            time_limit: Duration::from_secs(3600),
            control: Control::new(),
        }
    }
}

impl Options {
    /// The automatic method, seed 0, 4 GiB and one hour.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Seeds the random substitutions. A proved value does not depend on it.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Refuses work that is estimated to need more than this many bytes.
    pub fn memory(self, bytes: u64) -> Self {
        let memory = bytes;
        Self { memory, ..self }
    }

    /// Refuses work that is estimated to take longer, and stops work that does take longer.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Reports progress to this handle, and stops when it is cancelled.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }
}
