//! A volume, with what is known of its accuracy.

use std::fmt;

use num_traits::One;
use perm_algebra::{BigInt, BigRational, WideFloat};
use perm_core::{Number, NumberKind};

use crate::Options;

/// The most relative error of one rounding.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;

/// A volume or mixed volume. It prints as its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    value: Number,
    error: Option<WideFloat>,
    target: f64,
    plan: String,
}

impl Volume {
    pub(crate) fn new(ball: Ball, kind: NumberKind, plan: String, options: &Options) -> Self {
        let rounded = round(&ball.centre);
        let (value, error) = match kind {
            NumberKind::Integer => (Number::Integer(ball.centre.to_integer()), None),
            NumberKind::Rational => (Number::Rational(ball.centre), None),
            _ => (
                Number::Real(rounded),
                Some(ball.radius + rounded * ROUNDING.into()),
            ),
        };
        Self {
            value,
            error,
            target: options.target(),
            plan,
        }
    }

    /// The value: a float if any coordinate is one, else a fraction if any is one, else an integer.
    pub fn value(&self) -> &Number {
        &self.value
    }

    /// How far a float can be from the exact result for the given floats; `None` if exact.
    pub fn error(&self) -> Option<WideFloat> {
        self.error
    }

    /// The error over the value: 0 if exact, and infinite for an uncertain zero.
    pub fn relative_error(&self) -> f64 {
        relative(self.error.unwrap_or_default(), self.value.to_complex().re)
    }

    /// Whether the relative error is within the tolerance. Warn the user if not.
    pub fn is_accurate(&self) -> bool {
        self.relative_error() <= self.target
    }

    /// How the value was computed, for people to read. The wording may change.
    pub fn plan(&self) -> &str {
        &self.plan
    }
}

impl fmt::Display for Volume {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.value)
    }
}

/// A non-negative number known to within `radius`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ball {
    pub(crate) centre: BigRational,
    pub(crate) radius: WideFloat,
}

impl Ball {
    pub(crate) fn exact(centre: BigRational) -> Self {
        let radius = WideFloat::ZERO;
        Self { centre, radius }
    }

    pub(crate) fn one() -> Self {
        Self::exact(BigRational::one())
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let (centre, radius) = (self.centre + other.centre, self.radius + other.radius);
        Self { centre, radius }
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let radius = self.radius * (round(&other.centre) + other.radius)
            + other.radius * round(&self.centre);
        let centre = product(self.centre, other.centre);
        Self { centre, radius }
    }

    pub(crate) fn relative_error(&self) -> f64 {
        relative(self.radius, round(&self.centre))
    }
}

/// Integers need no common divisors, which would take far longer than the product.
pub(crate) fn product(a: BigRational, b: BigRational) -> BigRational {
    if a.is_integer() && b.is_integer() {
        return BigRational::from(a.numer() * b.numer());
    }
    a * b
}

pub(crate) fn round(value: &BigRational) -> WideFloat {
    WideFloat::from_ratio(value.numer(), value.denom())
}

pub(crate) fn power_of_two(exponent: i64) -> BigRational {
    let power = BigRational::from(BigInt::one() << exponent.unsigned_abs());
    if exponent < 0 { power.recip() } else { power }
}

fn relative(error: WideFloat, value: WideFloat) -> f64 {
    match (error.is_zero(), value.is_zero()) {
        (true, _) => 0.0,
        (false, true) => f64::INFINITY,
        (false, false) => (error / value).to_f64_lossy(),
    }
}
