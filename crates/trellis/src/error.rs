//! Why a call gave no answer.

use perm_algebra::Cancelled;

/// Why a call gave no answer. Its message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{1}")]
pub struct Error(ErrorKind, String);

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong.
    InvalidInput,
    /// The estimated time is above the limit.
    TimeLimit,
    /// The estimated memory is above the limit.
    MemoryLimit,
    /// A size or a total is beyond this implementation, whatever the limits.
    TooLarge,
    /// The caller cancelled through its `Control`.
    Cancelled,
}

impl ErrorKind {
    pub(crate) fn because(self, message: impl Into<String>) -> Error {
        Error(self, message.into())
    }
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0
    }
}

impl From<Cancelled> for Error {
    fn from(cause: Cancelled) -> Self {
        ErrorKind::Cancelled.because(cause.to_string())
    }
}

/// Returns an [`ErrorKind::InvalidInput`] with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err($crate::ErrorKind::InvalidInput.because(format!($($message)+))),
        }
    };
}
pub(crate) use require;
