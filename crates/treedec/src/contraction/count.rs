//! Counts that do not overflow.

use std::fmt;

/// A mantissa stays below 2^`STRIDE`, so that a product with a `u64` stays finite.
const STRIDE: i64 = 512;
const UNIT: f64 = f64::from_bits((1023 + STRIDE as u64) << 52);
/// Every whole number below this is a double.
const EXACT_BELOW: f64 = (1u64 << 53) as f64;

/// A number of products or entries. It is exact below 2^53, and has the precision of a double
/// above that, but not its limit on size.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Count {
    /// The value is `mantissa` times `UNIT` to this power. If it is positive, the mantissa is at
    /// least 1, so the derived order is that of the values.
    strides: i64,
    mantissa: f64,
}

impl Count {
    pub(super) fn product(factors: impl IntoIterator<Item = u64>) -> Self {
        let times = |count: Self, factor| Self::new(count.strides, count.mantissa * factor as f64);
        factors.into_iter().fold(Self::new(0, 1.0), times)
    }

    fn new(strides: i64, mantissa: f64) -> Self {
        let (strides, mantissa) = match mantissa {
            0.0 => (0, 0.0),
            UNIT.. => (strides + 1, mantissa / UNIT),
            _ => (strides, mantissa),
        };
        Self { strides, mantissa }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let (low, high) = if self < other {
            (self, other)
        } else {
            (other, self)
        };
        let aligned = match high.strides - low.strides {
            0 => low.mantissa,
            1 => low.mantissa / UNIT,
            _ => 0.0,
        };
        Self::new(high.strides, high.mantissa + aligned)
    }

    /// The logarithm to base 2, which is finite unless the count is 0.
    pub fn log2(self) -> f64 {
        self.mantissa.log2() + (self.strides * STRIDE) as f64
    }

    /// The count as a double, unless it is too large for one.
    pub fn to_f64(self) -> Option<f64> {
        match self.strides {
            0 => Some(self.mantissa),
            1 => Some(self.mantissa * UNIT),
            _ => None,
        }
    }
}

/// Prints all digits while they are exact, and a power of 2 such as `2^61.25` beyond that.
impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_f64() {
            Some(value) if value < EXACT_BELOW => write!(formatter, "{value}"),
            _ => write!(formatter, "2^{:.2}", self.log2()),
        }
    }
}
