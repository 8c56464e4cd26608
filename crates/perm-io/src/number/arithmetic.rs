//! The little arithmetic that reading needs: signs and complex parts.

use perm_algebra::{GaussianRational, WideComplex};
use perm_core::Number;

/// The complex number with these real numbers as its parts.
pub(crate) fn from_parts(re: &Number, im: &Number, exact: bool) -> Number {
    match exact
        .then(|| re.to_gaussian().zip(im.to_gaussian()))
        .flatten()
    {
        Some((re, im)) => Number::Gaussian(GaussianRational::new(re.re, im.re)),
        None => Number::Complex(WideComplex::new(re.to_complex().re, im.to_complex().re)),
    }
}

pub(crate) fn negated(number: &Number) -> Number {
    match number {
        Number::Integer(x) => Number::Integer(-x),
        Number::Rational(x) => Number::Rational(-x),
        Number::Gaussian(z) => Number::Gaussian(-z),
        Number::Real(x) => Number::Real(-*x),
        float => Number::Complex(-float.to_complex()),
    }
}

pub(crate) fn conjugated(number: &Number) -> Number {
    match number {
        Number::Gaussian(z) => Number::Gaussian(z.conj()),
        Number::Complex(z) => Number::Complex(z.conj()),
        real => real.clone(),
    }
}
