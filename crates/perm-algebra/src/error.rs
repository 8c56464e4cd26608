//! The one error of the crates that compute, so that `?` works across them.

use std::fmt::Display;

use crate::units::{duration, size};
use crate::{Cancelled, ModulusError, RangeError};

/// Why a computation gave no answer. Its message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The same for callers who count from 0, if the message counts from 1.
    from_zero: Option<Box<str>>,
    /// The bits of a refusal's estimate and limit.
    excess: Option<Box<[u64; 2]>>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an option is wrong, or they do not go together.
    InvalidInput,
    /// A certificate is damaged, belongs to another matrix, or does not prove its claim.
    InvalidCertificate,
    /// The work would take, or has taken, longer than the time limit.
    TimeLimit,
    /// The work would need more than the memory limit, or than the system gives.
    MemoryLimit,
    /// The work is beyond this implementation, whatever the limits.
    TooLarge,
    /// A call that returns no error estimate found a float that it cannot vouch for.
    Inaccurate,
    /// A shard or checkpoint could not be read or written.
    Storage,
    /// The caller cancelled through its [`Control`](crate::Control).
    Cancelled,
    /// The library caught a fault of its own, and withheld the answer.
    Internal,
    /// The call was made within a preview, which asks for its plan alone.
    PlanOnly,
}

impl Error {
    /// An error of this class, with this message.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            kind,
            message,
            from_zero: None,
            excess: None,
        }
    }

    /// An error of the class [`ErrorKind::InvalidInput`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    /// An error of the class [`ErrorKind::TooLarge`].
    pub fn too_large(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    /// Says where the cause lies: the message becomes `place: message`.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        self.reworded(&|message| format!("{place}: {message}"))
    }

    fn reworded(self, reword: &dyn Fn(&str) -> String) -> Self {
        Self {
            message: reword(&self.message),
            from_zero: self.from_zero.map(|it| reword(&it).into()),
            ..self
        }
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the input was acceptable, but beyond a limit on time, memory or size.
    pub fn is_limit(&self) -> bool {
        use ErrorKind::{MemoryLimit, TimeLimit, TooLarge};
        matches!(self.kind, TimeLimit | MemoryLimit | TooLarge)
    }

    /// What work that was refused would have taken: seconds on the threads at hand for
    /// [`ErrorKind::TimeLimit`], and bytes for [`ErrorKind::MemoryLimit`].
    ///
    /// It is `None` for any other error, and if the system rather than a limit refused the memory.
    pub fn estimate(&self) -> Option<f64> {
        self.excess.as_ref().map(|bits| f64::from_bits(bits[0]))
    }

    /// The limit that the [`estimate`](Self::estimate) was held against, in the same unit.
    pub fn limit(&self) -> Option<f64> {
        self.excess.as_ref().map(|bits| f64::from_bits(bits[1]))
    }
}

/// The refusals of this workspace's crates. They are not part of the stable interface.
#[doc(hidden)]
impl Error {
    /// An estimate without bytes is a rough one.
    pub fn beyond_time(work: impl Display, seconds: f64, bytes: Option<f64>, limit: f64) -> Self {
        let takes = match bytes {
            Some(bytes) => format!("would take about {} and {}", duration(seconds), size(bytes)),
            None => format!("may take about {}", duration(seconds)),
        };
        let message = format!(
            "{work} {takes}, beyond the time limit of {}",
            duration(limit)
        );
        Self::new(ErrorKind::TimeLimit, message).with_excess(seconds, limit)
    }

    /// `usable` is what the input and the program leave of the limit, if they count.
    pub fn beyond_memory(
        work: impl Display,
        seconds: Option<f64>,
        bytes: f64,
        limit: f64,
        usable: Option<f64>,
    ) -> Self {
        let time = seconds.map_or(String::new(), |seconds| duration(seconds) + " and ");
        let (needed, allowed) = (size(bytes), size(limit));
        let mut message =
            format!("{work} would take about {time}{needed}, beyond the memory limit of {allowed}");
        if let Some(usable) = usable.filter(|_| bytes <= limit) {
            message += &format!(", which leaves {} for tables", size(usable.max(0.0)));
        }
        Self::new(ErrorKind::MemoryLimit, message).with_excess(bytes, limit)
    }

    /// For work that is timed as it runs, and has taken so many seconds.
    pub fn out_of_time(seconds: f64, limit: f64) -> Self {
        let message = format!("the work went past the time limit of {}", duration(limit));
        Self::new(ErrorKind::TimeLimit, message).with_excess(seconds, limit)
    }

    pub fn unallocated(bytes: f64) -> Self {
        let message = format!("the system refused {} for a table", size(bytes));
        Self::new(ErrorKind::MemoryLimit, message)
    }

    pub fn advising(self, advice: &str) -> Self {
        self.reworded(&|message| format!("{message}; {advice}"))
    }

    /// Invalid input at a place. `message` words it for indices that start at 1, or at 0.
    pub fn with_indices(message: &dyn Fn(usize) -> String) -> Self {
        Self {
            from_zero: Some(message(0).into()),
            ..Self::invalid(message(1))
        }
    }

    pub fn counting_from_zero(mut self) -> Self {
        self.message = self.from_zero.take().map_or(self.message, String::from);
        self
    }

    pub fn with_excess(self, estimate: f64, limit: f64) -> Self {
        let excess = Some(Box::new([estimate, limit].map(f64::to_bits)));
        Self { excess, ..self }
    }
}

impl From<Cancelled> for Error {
    fn from(cause: Cancelled) -> Self {
        Self::new(ErrorKind::Cancelled, cause.to_string())
    }
}

impl From<ModulusError> for Error {
    fn from(cause: ModulusError) -> Self {
        Self::invalid(cause.to_string())
    }
}

impl From<RangeError> for Error {
    fn from(cause: RangeError) -> Self {
        Self::too_large(cause.to_string())
    }
}
