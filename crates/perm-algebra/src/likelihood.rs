//! Semirings of likelihoods, on plain doubles.

use std::cmp::Ordering;

use crate::{Selective, Semiring};

/// Non-negative doubles, where addition takes the larger: a sum of products is the likeliest one.
///
/// A product beyond the normal range of `f64`, about 1e-308 to 1e308, is NaN rather than a wrong
/// zero, and NaN spreads. So is anything made from a negative number. For long products, take
/// logarithms and [`MaxPlus`](crate::MaxPlus).
///
/// ```
/// use perm_algebra::{MaxProduct, Semiring};
/// assert_eq!(MaxProduct.dot(&[0.5, 0.25], &[0.25, 0.75]), 0.1875);
/// assert!(MaxProduct.pow(&0.5, 2000).is_nan());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MaxProduct;

impl Semiring for MaxProduct {
    type Element = f64;

    fn zero(&self) -> f64 {
        0.0
    }
    fn one(&self) -> f64 {
        1.0
    }
    #[inline]
    fn is_zero(&self, a: &f64) -> bool {
        *a == 0.0
    }
    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        self.compare(a, b).map_or(f64::NAN, |_| a.max(*b))
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        match a * b {
            product if *a > 0.0 && (f64::MIN_POSITIVE..=f64::MAX).contains(&product) => product,
            _ if *a == 0.0 || *b == 0.0 => 0.0,
            _ => f64::NAN,
        }
    }
}

impl Selective for MaxProduct {
    #[inline]
    fn compare(&self, a: &f64, b: &f64) -> Option<Ordering> {
        a.partial_cmp(b).filter(|_| *a >= 0.0 && *b >= 0.0)
    }
}

/// Non-negative reals, each held as its natural logarithm, so that long products do not underflow.
///
/// The zero is −∞. A logarithm that overflows is NaN, and NaN spreads.
///
/// ```
/// use perm_algebra::{LogSum, Semiring};
/// assert_eq!(LogSum.add(&-5000.0, &-5000.0), -5000.0 + 2_f64.ln());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LogSum;

impl Semiring for LogSum {
    type Element = f64;

    fn zero(&self) -> f64 {
        f64::NEG_INFINITY
    }
    fn one(&self) -> f64 {
        0.0
    }
    #[inline]
    fn is_zero(&self, a: &f64) -> bool {
        *a == f64::NEG_INFINITY
    }
    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        match self.is_zero(low) {
            true => *high,
            false => high + (low - high).exp().ln_1p(),
        }
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        match a + b {
            sum if sum.is_finite() => sum,
            _ if self.is_zero(a) || self.is_zero(b) => self.zero(),
            _ => f64::NAN,
        }
    }
    fn natural(&self, count: u64) -> f64 {
        (count as f64).ln()
    }
}
