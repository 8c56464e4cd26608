//! Why a call gave no answer.

use std::fmt::Display;

use perm_algebra::Cancelled;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer. Its message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an option is wrong, or they do not go together.
    InvalidInput,
    /// A certificate is damaged, belongs to another matrix, or does not prove its claim.
    InvalidCertificate,
    /// The work would take, or has taken, longer than the time limit.
    TimeLimit,
    /// The work would need more than the memory limit. The message has the estimate.
    MemoryLimit,
    /// The work is beyond this implementation, whatever the limits.
    TooLarge,
    /// The caller cancelled through its `Control`.
    Cancelled,
    /// The library caught a fault of its own, and withheld the answer.
    Internal,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn rejected(reason: impl Display) -> Self {
        let message = format!("the certificate is not valid: {reason}");
        Self::new(ErrorKind::InvalidCertificate, message)
    }

    pub(crate) fn internal(fault: impl Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error: {fault}"))
    }

    /// Says where the cause lies.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {self}"))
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
}

impl From<Cancelled> for Error {
    fn from(cause: Cancelled) -> Self {
        Self::new(ErrorKind::Cancelled, cause.to_string())
    }
}
