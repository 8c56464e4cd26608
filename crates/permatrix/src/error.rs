//! One error for all the crates.

use std::fmt;

/// Why a call gave no answer. The errors of the other crates convert into it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an option is wrong.
    InvalidInput,
    /// The work would take longer than the time limit. The message has the estimate.
    TimeLimit,
    /// The work would need more than the memory limit. The message has the estimate.
    MemoryLimit,
    /// The work is beyond this implementation, whatever the limits.
    TooLarge,
    /// A one-line call found a float that it cannot vouch for.
    Inaccurate,
    /// The caller cancelled through its `Control`.
    Cancelled,
    /// Anything else, such as a failed check of our own work.
    Other,
}

impl Error {
    #[cfg(any(feature = "permanents", feature = "ncdet", feature = "trellis"))]
    pub(crate) fn new(kind: ErrorKind, message: impl ToString) -> Self {
        Self {
            kind,
            message: message.to_string(),
        }
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The crates name their classes alike. Further variants that mean bad input follow the crate.
macro_rules! convert {
    ($feature:literal, $source:ident $(, $invalid:ident)*) => {
        #[cfg(feature = $feature)]
        impl From<$source::Error> for Error {
            fn from(error: $source::Error) -> Self {
                use $source::ErrorKind as Source;
                let kind = match error.kind() {
                    Source::InvalidInput $(| Source::$invalid)* => ErrorKind::InvalidInput,
                    Source::TimeLimit => ErrorKind::TimeLimit,
                    Source::MemoryLimit => ErrorKind::MemoryLimit,
                    Source::TooLarge => ErrorKind::TooLarge,
                    Source::Cancelled => ErrorKind::Cancelled,
                    _ => ErrorKind::Other,
                };
                Self::new(kind, error)
            }
        }
    };
}

convert!("permanents", perm_core);
convert!("trellis", trellis);
convert!("zonotope", zonotope);
convert!("ncdet", ncdet, InvalidCertificate);

#[cfg(feature = "io")]
impl From<perm_io::Error> for Error {
    fn from(error: perm_io::Error) -> Self {
        let kind = match (error.kind(), error.setting()) {
            (_, Some(perm_io::Setting::Memory)) => ErrorKind::MemoryLimit,
            (perm_io::ErrorKind::Limit, _) => ErrorKind::TooLarge,
            _ => ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}
