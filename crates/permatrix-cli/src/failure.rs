//! How a command ends when it has no result.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use permatrix::perm_algebra::ulimit;
use permatrix::perm_io::Setting;
use permatrix::{ErrorKind, perm_io};

use crate::messages::tell;

#[derive(Debug)]
pub(crate) struct Failure {
    status: Status,
    message: String,
    hint: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// Whoever read our output has seen enough.
    ClosedPipe = 0,
    Other = 1,
    BadInput = 2,
    Limit = 3,
}

impl Failure {
    fn new(status: Status, message: impl Display) -> Self {
        Self {
            status,
            message: message.to_string(),
            hint: None,
        }
    }

    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self::new(Status::BadInput, message)
    }

    pub(crate) fn limit(message: impl Display) -> Self {
        Self::new(Status::Limit, message)
    }

    /// A file that cannot be read is bad input, whichever library tried.
    pub(crate) fn unread(error: permatrix::Error) -> Self {
        match error.kind() {
            ErrorKind::Storage => Self::bad_input(error),
            _ => error.into(),
        }
    }

    pub(crate) fn unwritten(cause: io::Error) -> Self {
        let closed = cause.kind() == io::ErrorKind::BrokenPipe;
        let status = if closed {
            Status::ClosedPipe
        } else {
            Status::Other
        };
        Self::new(status, format_args!("cannot write the result: {cause}"))
    }

    pub(crate) fn hint(self, hint: &'static str) -> Self {
        Self {
            hint: Some(hint),
            ..self
        }
    }

    /// Names the file that the failure is about.
    pub(crate) fn of(self, file: impl Display) -> Self {
        Self {
            message: format!("{file}: {}", self.message),
            ..self
        }
    }

    pub(crate) fn report(self) -> ExitCode {
        if self.status != Status::ClosedPipe {
            tell("error", &self.message);
            if let Some(hint) = self.hint {
                tell("help", hint);
            }
        }
        ExitCode::from(self.status as u8)
    }
}

impl From<permatrix::Error> for Failure {
    fn from(error: permatrix::Error) -> Self {
        match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::InvalidCertificate => Self::bad_input(error),
            ErrorKind::TimeLimit => {
                Self::limit(error).hint("raise the limit with --time-limit SECONDS")
            }
            ErrorKind::MemoryLimit if error.limit().is_none() => {
                Self::limit(error).hint("the system gives less than --memory allows: lower that, or get the process more memory")
            }
            ErrorKind::MemoryLimit if ulimit::is_set() => Self::limit(error)
                .hint("ulimit restricts this process, and with it the default of --memory SIZE"),
            ErrorKind::MemoryLimit => {
                Self::limit(error).hint("raise the limit with --memory SIZE, such as 64G")
            }
            ErrorKind::TooLarge => Self::limit(error),
            _ => Self::new(Status::Other, error),
        }
    }
}

impl From<perm_io::Error> for Failure {
    fn from(error: perm_io::Error) -> Self {
        let flag = error.setting().and_then(flag_for);
        let failure = Self::from(permatrix::Error::from(error));
        Self {
            hint: flag.or(failure.hint),
            ..failure
        }
    }
}

/// How to make a setting of the reader on the command line.
pub(crate) fn flag_for(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::Format => {
            "say which it is with --format table, --format mtx or --format tns; for a graph also --format edges or --format metis"
        }
        Setting::Delimiter => {
            "name what separates the cells with --delimiter, and any decimal mark with --decimal"
        }
        Setting::DecimalMark => "name the decimal mark with --decimal point or --decimal comma",
        Setting::Header => {
            "use --header yes if the first row is a header, --header no if it holds entries"
        }
        Setting::Labels => {
            "use --labels yes if the first column names the rows, --labels no if it holds entries"
        }
        Setting::EmptyAsZero => "use --empty-as-zero if empty cells are zeros",
        Setting::ZeroBased => "use --zero-based if the file counts from 0",
        Setting::Variable => "choose one with --variable NAME",
        Setting::Encoding => {
            "save the file as UTF-8, or name its encoding with --encoding, such as windows-1252, shift_jis or utf-16le"
        }
        Setting::Exact => "use --exact to keep every digit",
        Setting::Pattern => "use --pattern to give each edge the weight 1",
        _ => return None,
    })
}
