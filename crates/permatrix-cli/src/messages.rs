//! Lines for the user, on standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// A line for the user, such as `note: ...`. If nobody listens, that is no reason to stop.
pub(crate) fn tell(label: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}
