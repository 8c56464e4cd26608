//! A number of any kind that the planner works with.

use std::fmt;

use num_traits::{Signed, Zero};
use perm_algebra::{BigInt, BigRational, GaussianRational, WideComplex, WideFloat};

/// An entry or a result.
///
/// It prints as `395974320`, `5/4`, `1/2-3i`, `1.9366714907584e862` or `1.5e0-2e0i`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Number {
    /// An exact integer. Residues are integers too.
    Integer(BigInt),
    /// An exact fraction.
    Rational(BigRational),
    /// An exact complex number.
    Gaussian(GaussianRational),
    /// A real float.
    Real(WideFloat),
    /// A complex float.
    Complex(WideComplex),
}

/// Which variant a [`Number`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NumberKind {
    /// [`Number::Integer`].
    Integer,
    /// [`Number::Rational`].
    Rational,
    /// [`Number::Gaussian`].
    Gaussian,
    /// [`Number::Real`].
    Real,
    /// [`Number::Complex`].
    Complex,
}

impl NumberKind {
    /// Whether arithmetic of this kind is free of rounding.
    pub fn is_exact(self) -> bool {
        !matches!(self, Self::Real | Self::Complex)
    }

    /// Whether numbers of this kind have an imaginary part.
    pub fn is_complex(self) -> bool {
        matches!(self, Self::Gaussian | Self::Complex)
    }

    /// The narrowest kind that covers both.
    pub(crate) fn join(self, other: Self) -> Self {
        match (
            self.is_exact() && other.is_exact(),
            self.is_complex() || other.is_complex(),
        ) {
            (false, false) => Self::Real,
            (false, true) => Self::Complex,
            (true, true) => Self::Gaussian,
            (true, false) if self == other => self,
            (true, false) => Self::Rational,
        }
    }
}

impl Number {
    /// Which variant this is.
    pub fn kind(&self) -> NumberKind {
        match self {
            Self::Integer(_) => NumberKind::Integer,
            Self::Rational(_) => NumberKind::Rational,
            Self::Gaussian(_) => NumberKind::Gaussian,
            Self::Real(_) => NumberKind::Real,
            Self::Complex(_) => NumberKind::Complex,
        }
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        match self {
            Self::Integer(x) => x.is_zero(),
            Self::Rational(x) => x.is_zero(),
            Self::Gaussian(x) => x.is_zero(),
            Self::Real(x) => x.is_zero(),
            Self::Complex(x) => x.is_zero(),
        }
    }

    /// The nearest complex float.
    pub fn to_complex(&self) -> WideComplex {
        let round = |x: &BigRational| WideFloat::from_ratio(x.numer(), x.denom());
        match self {
            Self::Integer(x) => WideFloat::from_integer(x).into(),
            Self::Rational(x) => round(x).into(),
            Self::Gaussian(z) => WideComplex::new(round(&z.re), round(&z.im)),
            Self::Real(x) => (*x).into(),
            Self::Complex(z) => *z,
        }
    }

    /// The exact value. A float is a binary fraction; `None` if that is too long to write out.
    pub fn to_gaussian(&self) -> Option<GaussianRational> {
        Some(match self {
            Self::Integer(x) => BigRational::from(x.clone()).into(),
            Self::Rational(x) => x.clone().into(),
            Self::Gaussian(z) => z.clone(),
            Self::Real(x) => x.to_rational()?.into(),
            Self::Complex(z) => GaussianRational::new(z.re.to_rational()?, z.im.to_rational()?),
        })
    }

    /// A float that is complex just if the kind is.
    pub(crate) fn float(kind: NumberKind, z: WideComplex) -> Self {
        match kind.is_complex() {
            true => Self::Complex(z),
            false => Self::Real(z.re),
        }
    }

    /// An exact number, of the narrowest kind that holds it.
    pub(crate) fn narrowest(z: GaussianRational) -> Self {
        match (z.im.is_zero(), z.re.is_integer()) {
            (true, true) => Self::Integer(z.re.to_integer()),
            (true, false) => Self::Rational(z.re),
            (false, _) => Self::Gaussian(z),
        }
    }

    /// False for NaN, infinity and a fraction over zero.
    pub(crate) fn is_finite(&self) -> bool {
        match self {
            Self::Integer(_) => true,
            Self::Rational(x) => !x.denom().is_zero(),
            Self::Gaussian(z) => !z.re.denom().is_zero() && !z.im.denom().is_zero(),
            Self::Real(x) => x.is_finite(),
            Self::Complex(z) => z.is_finite(),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(x) => x.fmt(f),
            Self::Rational(x) => x.fmt(f),
            Self::Gaussian(z) if z.im.is_zero() => z.re.fmt(f),
            Self::Gaussian(z) => {
                let sign = if z.im.is_negative() { '-' } else { '+' };
                write!(f, "{}{sign}{}i", z.re, z.im.abs())
            }
            Self::Real(x) => x.fmt(f),
            Self::Complex(z) => z.fmt(f),
        }
    }
}
