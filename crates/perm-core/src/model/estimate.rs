//! A value with its error.

use perm_algebra::{BigInt, WideComplex, WideFloat};

use crate::model::{Number, NumberKind};

/// The most relative error of one rounding to 53 bits.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) value: Number,
    /// Absolute. It is `None` exactly when the value's kind is exact.
    pub(crate) error: Option<WideFloat>,
}

impl Estimate {
    pub(crate) fn exact(value: Number) -> Self {
        Self { value, error: None }
    }

    pub(crate) fn integer(value: impl Into<BigInt>) -> Self {
        Self::exact(Number::Integer(value.into()))
    }

    /// A float of the given kind.
    pub(crate) fn float(kind: NumberKind, value: WideComplex, error: WideFloat) -> Self {
        Self {
            value: Number::float(kind, value),
            error: Some(error),
        }
    }

    /// A number taken as it stands, with no error.
    pub(crate) fn given(value: Number) -> Self {
        let error = (!value.kind().is_exact()).then_some(WideFloat::ZERO);
        Self { value, error }
    }

    /// A small integer as a number of the given kind.
    pub(crate) fn constant(kind: NumberKind, value: i32) -> Self {
        let integer = BigInt::from(value);
        Self::given(match kind {
            NumberKind::Integer => Number::Integer(integer),
            NumberKind::Rational => Number::Rational(integer.into()),
            NumberKind::Gaussian => {
                Number::Gaussian(perm_algebra::BigRational::from(integer).into())
            }
            NumberKind::Real => Number::Real(f64::from(value).into()),
            NumberKind::Complex => Number::Complex(f64::from(value).into()),
        })
    }

    pub(crate) fn relative_error(&self) -> f64 {
        match self.error {
            None => 0.0,
            Some(error) if error.is_zero() => 0.0,
            Some(error) => match (error / self.value.to_complex().abs()).to_f64_lossy() {
                ratio if ratio.is_nan() => f64::INFINITY,
                ratio => ratio,
            },
        }
    }
}
