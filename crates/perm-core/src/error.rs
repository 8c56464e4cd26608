//! Why a computation gave no answer.

use perm_algebra::{Cancelled, ModulusError};

/// Why a computation gave no answer. Its message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    is_preview: bool,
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
            is_preview: false,
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    pub(crate) fn exponent_overflow() -> Self {
        Self::too_large("the result's binary exponent is beyond ±2^59")
    }

    pub(crate) fn misfitting_parts() -> Self {
        Self::invalid("the stored parts do not fit their plan")
    }

    pub(crate) fn in_file(self, path: &std::path::Path) -> Self {
        Self::new(self.kind, format!("{}: {}", path.display(), self.message))
    }

    /// Carries a plan out of a [`preview`](crate::preview).
    pub(crate) fn preview(plan: String) -> Self {
        Self {
            is_preview: true,
            ..Self::new(ErrorKind::Cancelled, plan)
        }
    }

    pub(crate) fn into_preview(self) -> Result<String, Self> {
        if self.is_preview {
            Ok(self.message)
        } else {
            Err(self)
        }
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
