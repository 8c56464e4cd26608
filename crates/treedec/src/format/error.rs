//! Why a text was refused.

/// Where and why a text could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ParseError {
    pub(super) line: usize,
    pub(super) cause: String,
    pub(super) limit: bool,
}

impl ParseError {
    /// The line, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What is wrong with it.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Whether the text may be well formed, but describes a graph beyond the size limits.
    pub fn is_limit(&self) -> bool {
        self.limit
    }
}
