//! Why a file was not read.

use std::fmt;

/// What stands in the text for bytes that did not decode.
pub(crate) const UNDECODED: char = char::REPLACEMENT_CHARACTER;

/// Why a file was not read. It prints as `line 3: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    line: Option<usize>,
    cause: String,
    setting: Option<Setting>,
    /// The bytes that reading needs at least, and the limit that they are beyond.
    pub(crate) excess: Option<[u64; 2]>,
    /// Whether the fault is an entry that, among distances, marks a missing road.
    pub(crate) is_gap: bool,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened or read.
    Io,
    /// The content is malformed, or can be read in more than one way.
    Invalid,
    /// The content is beyond a limit on size, digits, exponents or nesting.
    Limit,
}

/// The method of [`Reader`](crate::Reader) that settles an ambiguity or lifts a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`Reader::exact`](crate::Reader::exact).
    Exact,
    /// [`Reader::format`](crate::Reader::format).
    Format,
    /// [`Reader::delimiter`](crate::Reader::delimiter).
    Delimiter,
    /// [`Reader::decimal_mark`](crate::Reader::decimal_mark).
    DecimalMark,
    /// [`Reader::header`](crate::Reader::header).
    Header,
    /// [`Reader::labels`](crate::Reader::labels).
    Labels,
    /// [`Reader::empty_as_zero`](crate::Reader::empty_as_zero).
    EmptyAsZero,
    /// [`Reader::zero_based`](crate::Reader::zero_based).
    ZeroBased,
    /// [`Reader::memory`](crate::Reader::memory).
    Memory,
    /// [`Reader::variable`](crate::Reader::variable).
    Variable,
    /// [`Reader::pattern`](crate::Reader::pattern).
    Pattern,
    /// [`Reader::encoding`](crate::Reader::encoding).
    Encoding,
}

impl Error {
    fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self {
            kind,
            line: None,
            cause: cause.into(),
            setting: None,
            excess: None,
            is_gap: false,
        }
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// A line that can be read in two ways, between which `setting` decides.
    pub(crate) fn doubt(line: usize, cause: impl Into<String>, setting: Setting) -> Self {
        Self::invalid(cause).at(line).settled_by(setting)
    }

    /// Moves the error to where its line is in a larger file.
    pub(crate) fn moved_to(self, line: Option<usize>) -> Self {
        let line = line.or(self.line);
        Self { line, ..self }
    }

    /// Gives the error a line, unless it has one.
    pub(crate) fn at(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Says where on the line, or in the structure, the fault is.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        self.cause = format!("{place}: {}", self.cause);
        self
    }

    pub(crate) fn gap_if(self, is_gap: bool) -> Self {
        Self { is_gap, ..self }
    }

    pub(crate) fn settled_by(mut self, setting: Setting) -> Self {
        self.setting = Some(setting);
        self
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The setting that may let the file be read as it is.
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_at(f, self.line, &self.cause)
    }
}

/// Control characters are written as escapes, and bytes that did not decode as `?`.
pub(crate) fn write_at(f: &mut fmt::Formatter<'_>, line: Option<usize>, text: &str) -> fmt::Result {
    line.map_or(Ok(()), |line| write!(f, "line {line}: "))?;
    text.chars().try_for_each(|c| match c {
        UNDECODED => f.write_str("?"),
        '\t' | '\n' => f.write_str(" "),
        _ if c.is_control() => write!(f, "{}", c.escape_unicode()),
        _ => write!(f, "{c}"),
    })
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        match cause.kind() {
            std::io::ErrorKind::OutOfMemory => Self::limit("the file does not fit in memory"),
            _ => Self::new(ErrorKind::Io, cause.to_string()),
        }
    }
}

impl From<Error> for perm_algebra::Error {
    fn from(error: Error) -> Self {
        use perm_algebra::ErrorKind::{InvalidInput, MemoryLimit, TooLarge};
        let message = error.to_string();
        match (error.excess, error.kind) {
            (Some([needed, limit]), _) => {
                Self::new(MemoryLimit, message).with_excess(needed as f64, limit as f64)
            }
            (_, ErrorKind::Limit) => Self::new(TooLarge, message),
            _ => Self::new(InvalidInput, message),
        }
    }
}

pub(crate) fn from_core(error: perm_algebra::Error) -> Error {
    if error.is_limit() {
        Error::limit(error.to_string())
    } else {
        Error::invalid(error.to_string())
    }
}

/// A short piece of the file for a message.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}
