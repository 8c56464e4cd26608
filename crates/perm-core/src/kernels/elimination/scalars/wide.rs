//! Elimination in floats that each have an exponent of their own.

use perm_algebra::{Ring, Semiring};

use super::{Pivoting, Prices, Stop, rough_log};
use crate::numeric::rings::{Floats, Mantissa, Scaled};

impl<M: Mantissa> Pivoting for Floats<M> {
    type Value = Scaled<M>;
    type Totals = Self;

    fn prices() -> Prices {
        Prices::of_product(1.5 * M::PRICES.product, M::PRICES.bytes)
    }

    fn totals(&self) -> &Self {
        self
    }

    fn to_value(&self, total: &Scaled<M>) -> Result<Scaled<M>, Stop> {
        Ok(*total)
    }

    fn to_total(&self, value: Scaled<M>) -> Scaled<M> {
        value
    }

    fn constants(&self) -> [Scaled<M>; 3] {
        [self.zero(), self.one(), self.neg(&self.one())]
    }

    fn log_size(&self, value: Scaled<M>) -> f64 {
        let (mantissa, exponent) = split(&value);
        rough_log(mantissa.size()) + exponent as f64
    }

    #[inline]
    fn plus_product(&self, mut sum: Scaled<M>, a: Scaled<M>, b: Scaled<M>) -> Scaled<M> {
        self.add_product(&mut sum, &a, &b);
        sum
    }

    fn factor(&self, pivot: Scaled<M>) -> Scaled<M> {
        self.divide(&self.neg(&self.one()), &pivot).unwrap_or(pivot)
    }
}

/// The mantissa and the exponent.
pub(super) fn split<M: Mantissa>(value: &Scaled<M>) -> (M, i64) {
    let [parts @ .., exponent] = value.to_words();
    let mantissa = M::from_parts(parts.map(f64::from_bits));
    (mantissa, exponent.cast_signed())
}

/// The reverse, for a mantissa within the range of plain doubles' entries.
pub(super) fn join<M: Mantissa>(ring: &Floats<M>, mantissa: M, exponent: i64) -> Scaled<M> {
    let [a, b, c, d] = mantissa.parts().map(f64::to_bits);
    let unnormalised = Scaled::from_words(&[a, b, c, d, exponent.cast_unsigned()]);
    ring.mul(&unnormalised, &ring.one())
}
