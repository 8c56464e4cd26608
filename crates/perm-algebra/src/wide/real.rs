//! Arithmetic on [`WideFloat`].

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

const FRACTION_BITS: u32 = 52;
const EXPONENT_FIELD: u64 = 0x7ff << FRACTION_BITS;
const BIAS: i64 = 1023;
/// Keeps the sum or difference of any two exponents within an `i64`.
const MAX_EXPONENT: i64 = 1 << 60;

/// A real number with 53 significant bits and a binary exponent of up to ±2^60.
///
/// It rounds as `f64` does, but 1e2195 and 1e-1149 are ordinary values. Division by zero, and an
/// exponent beyond even this range, give NaN, which spreads and which [`to_f64`](Self::to_f64)
/// refuses. It prints the fewest digits that parse back to the same value.
///
/// ```
/// use perm_algebra::WideFloat;
/// let huge = WideFloat::from(1e300) * WideFloat::from(1e300);
/// assert_eq!(format!("{huge:.3}"), "1.000e600");
/// assert!(huge.to_f64().is_err());
/// assert_eq!(huge.sqrt().to_f64(), Ok(1e300));
/// ```
#[derive(Clone, Copy, Default, PartialEq)]
pub struct WideFloat {
    /// Of magnitude in `[1, 2)`; or zero or NaN, with exponent 0.
    mantissa: f64,
    exponent: i64,
}

impl WideFloat {
    /// Zero.
    pub const ZERO: Self = Self {
        mantissa: 0.0,
        exponent: 0,
    };
    /// One.
    pub const ONE: Self = Self {
        mantissa: 1.0,
        exponent: 0,
    };
    const NAN: Self = Self {
        mantissa: f64::NAN,
        exponent: 0,
    };

    /// `mantissa * 2^exponent`, exactly. An infinite mantissa gives NaN.
    #[inline]
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        if !mantissa.is_normal() {
            return Self::from_abnormal(mantissa, exponent);
        }
        let bits = mantissa.to_bits();
        let own_exponent = ((bits & EXPONENT_FIELD) >> FRACTION_BITS) as i64 - BIAS;
        let exponent = exponent.saturating_add(own_exponent);
        if !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            return Self::NAN;
        }
        let mantissa = f64::from_bits(bits & !EXPONENT_FIELD | 1_f64.to_bits());
        Self { mantissa, exponent }
    }

    fn from_abnormal(mantissa: f64, exponent: i64) -> Self {
        if mantissa == 0.0 {
            Self::ZERO
        } else if mantissa.is_finite() {
            Self::new(mantissa * power_of_two(64), exponent.saturating_sub(64))
        } else {
            Self::NAN
        }
    }

    /// The mantissa under a larger `exponent`. Any shift beyond its length rounds alike in a sum.
    #[inline]
    fn aligned(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two((self.exponent - exponent).max(-128))
    }

    /// The factor of magnitude in `[1, 2)`, or zero.
    #[inline]
    pub fn mantissa(self) -> f64 {
        self.mantissa
    }

    /// The power of two that multiplies the [`mantissa`](Self::mantissa).
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// Whether this is a number, rather than NaN.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    /// The magnitude.
    #[inline]
    pub fn abs(self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            ..self
        }
    }

    /// `self * 2^power`, exactly.
    #[inline]
    pub fn scale(self, power: i64) -> Self {
        Self::new(self.mantissa, self.exponent.saturating_add(power))
    }

    /// The square root; NaN for a negative number.
    pub fn sqrt(self) -> Self {
        Self::new(
            (self.mantissa * power_of_two(self.exponent & 1)).sqrt(),
            self.exponent >> 1,
        )
    }

    /// The base-2 logarithm; −∞ for zero and NaN for a negative number.
    pub fn log2(self) -> f64 {
        self.mantissa.log2() + self.exponent as f64
    }
}

/// Needs a `power` within the normal range of `f64`.
#[inline]
pub(super) fn power_of_two(power: i64) -> f64 {
    f64::from_bits(((power + BIAS) as u64) << FRACTION_BITS)
}

impl From<f64> for WideFloat {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Add for WideFloat {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_zero() {
            return other;
        }
        if other.is_zero() {
            return self;
        }
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.aligned(exponent) + other.aligned(exponent), exponent)
    }
}

impl Sub for WideFloat {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for WideFloat {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        // Subtracting leaves zero unsigned.
        Self {
            mantissa: 0.0 - self.mantissa,
            ..self
        }
    }
}

impl Mul for WideFloat {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }
}

impl Div for WideFloat {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(
            self.mantissa / other.mantissa,
            self.exponent - other.exponent,
        )
    }
}

impl PartialOrd for WideFloat {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (*self - *other).mantissa.partial_cmp(&0.0)
    }
}
