//! The errors that several modules raise.

use std::fmt::Display;

use perm_algebra::{Error, ErrorKind};

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn rejected(reason: impl Display) -> Error {
    let message = format!("the certificate is not valid: {reason}");
    Error::new(ErrorKind::InvalidCertificate, message)
}

pub(crate) fn require(condition: bool, otherwise: &str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(rejected(otherwise))
    }
}

pub(crate) fn internal(fault: impl Display) -> Error {
    Error::new(ErrorKind::Internal, format!("internal error: {fault}"))
}
