//! Our errors as Python's built-in exceptions.

use std::fmt::Display;

use permatrix::perm_algebra::ulimit;
use permatrix::{ErrorKind, treedec};
use pyo3::exceptions::{
    PyException, PyMemoryError, PyOSError, PyOverflowError, PyRuntimeError, PyTimeoutError,
    PyValueError,
};
use pyo3::prelude::*;

pyo3::create_exception!(
    permatrix._native,
    Planned,
    PyException,
    "Carries the text of a plan out of a call that was only to be planned."
);

pub(crate) type Outcome<T> = Result<T, Failure>;

/// An exception that `?` can make from the error of any crate, without holding the GIL.
pub(crate) struct Failure {
    exception: PyErr,
    /// A refusal, whose estimate and limit become attributes once the GIL is held.
    refusal: Option<Box<permatrix::Error>>,
}

impl Failure {
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::from(PyValueError::new_err(message.to_string()))
    }

    /// For memory that no option of the call limits.
    pub(crate) fn without_advice(refusal: permatrix::Error) -> Self {
        Self {
            exception: PyMemoryError::new_err(refusal.to_string()),
            refusal: Some(refusal.into()),
        }
    }

    pub(crate) fn planned(plan: impl Display) -> Self {
        Self::from(Planned::new_err(plan.to_string()))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let Failure { exception, refusal } = failure;
        let Some(refusal) = refusal else {
            return exception;
        };
        Python::attach(|py| {
            let value = exception.value(py);
            let set = value.setattr("estimate", refusal.estimate());
            set.and(value.setattr("limit", refusal.limit())).err()
        })
        .unwrap_or(exception)
    }
}

impl From<PyErr> for Failure {
    fn from(exception: PyErr) -> Self {
        Self {
            exception,
            refusal: None,
        }
    }
}

impl From<permatrix::Error> for Failure {
    fn from(error: permatrix::Error) -> Self {
        let error = error.counting_from_zero();
        let exception = match error.kind() {
            ErrorKind::Storage => PyOSError::new_err(error.to_string()),
            ErrorKind::InvalidInput | ErrorKind::InvalidCertificate => {
                PyValueError::new_err(error.to_string())
            }
            ErrorKind::TimeLimit => {
                PyTimeoutError::new_err(format!("{error}; raise it with time_limit=SECONDS"))
            }
            ErrorKind::MemoryLimit => {
                PyMemoryError::new_err(format!("{error}; {}", memory_advice(&error)))
            }
            ErrorKind::TooLarge => PyOverflowError::new_err(error.to_string()),
            _ => PyRuntimeError::new_err(error.to_string()),
        };
        let is_refusal = matches!(error.kind(), ErrorKind::TimeLimit | ErrorKind::MemoryLimit);
        Self {
            exception,
            refusal: is_refusal.then(|| error.into()),
        }
    }
}

fn memory_advice(error: &permatrix::Error) -> &'static str {
    if error.limit().is_none() {
        "it gives less than memory= allows: lower that, or get the process more memory"
    } else if ulimit::is_set() {
        "ulimit restricts this process, and with it the default of memory=BYTES"
    } else {
        "raise it with memory=BYTES"
    }
}

impl From<treedec::Error> for Failure {
    fn from(error: treedec::Error) -> Self {
        if error.is_limit() {
            Self::from(PyOverflowError::new_err(error.to_string()))
        } else {
            Self::invalid(error)
        }
    }
}
