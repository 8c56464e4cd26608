//! A result, with what is known of its accuracy and how it was found.

use std::fmt;
use std::sync::Arc;

use perm_algebra::WideFloat;

use crate::model::{DEFAULT_TOLERANCE, Estimate, Number, Options};

/// An answer and the estimate that it is made of.
pub(crate) const BYTES_PER_ANSWER: f64 = 400.0;

/// A result, with what is known of its accuracy and how it was found. It prints as its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    estimate: Estimate,
    accurate: bool,
    plan: Arc<str>,
}

impl Answer {
    pub(crate) fn new(estimate: Estimate, plan: impl Into<Arc<str>>, options: &Options) -> Self {
        let accurate = estimate.relative_error() <= options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        Self {
            estimate,
            accurate,
            plan: plan.into(),
        }
    }

    /// Answers that one computation found together.
    pub(crate) fn list(estimates: Vec<Estimate>, plan: &str, options: &Options) -> Vec<Self> {
        let plan: Arc<str> = plan.into();
        estimates
            .into_iter()
            .map(|estimate| Self::new(estimate, plan.clone(), options))
            .collect()
    }

    pub(crate) fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The value, of the same kind as the entries. With a modulus it is the least residue.
    pub fn value(&self) -> &Number {
        &self.estimate.value
    }

    /// The value, by move.
    pub fn into_value(self) -> Number {
        self.estimate.value
    }

    /// An estimate of a float's absolute error that errs on the high side; `None` if exact.
    pub fn error(&self) -> Option<WideFloat> {
        self.estimate.error
    }

    /// The error over the magnitude of the value: 0 if exact, infinite for an uncertain zero.
    pub fn relative_error(&self) -> f64 {
        self.estimate.relative_error()
    }

    /// Whether the relative error is within the tolerance, which is 1e-8 by default.
    ///
    /// It is false when more precision would have taken more than seconds. Warn the user then.
    pub fn is_accurate(&self) -> bool {
        self.accurate
    }

    /// How the value was computed, for people to read. The wording may change.
    pub fn plan(&self) -> &str {
        &self.plan
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}
