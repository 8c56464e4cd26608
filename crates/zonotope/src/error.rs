//! Why a volume was not computed.

use perm_algebra::Cancelled;
use perm_core::ErrorKind;

/// Why a volume was not computed. Its message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
}

impl Error {
    pub(crate) fn invalid(message: String) -> Self {
        let kind = ErrorKind::InvalidInput;
        Self { kind, message }
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<perm_core::Error> for Error {
    fn from(cause: perm_core::Error) -> Self {
        let (kind, message) = (cause.kind(), cause.to_string());
        Self { kind, message }
    }
}

impl From<Cancelled> for Error {
    fn from(cause: Cancelled) -> Self {
        perm_core::Error::from(cause).into()
    }
}
