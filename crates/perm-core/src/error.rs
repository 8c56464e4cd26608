//! Why a computation gave no answer.

use perm_algebra::{Cancelled, ModulusError};

/// Why a computation gave no answer. Its message names the cause.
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
    /// The work would take longer than the time limit. The message has the estimate.
    TimeLimit,
    /// The work would need more than the memory limit. The message has the estimate.
    MemoryLimit,
    /// The work is beyond this implementation, whatever the limits.
    TooLarge,
    /// A shard or checkpoint could not be read or written.
    Storage,
    /// The caller cancelled through its `Control`.
    Cancelled,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    /// Unwinds a block in a shard, once the shard's parts of it are done. Callers never see it.
    pub(crate) fn left_to_other_shards() -> Self {
        Self::new(ErrorKind::Cancelled, "the rest is left to other shards")
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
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
