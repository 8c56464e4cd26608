//! Double-double numbers across vector lanes.

use fearless_simd::prelude::*;

use super::simd::{Doubles, Lanes, Vector, splat};
use crate::numeric::rings::{DoubleDouble, two_sum};

#[inline(always)]
fn pair<T>(high: T, low: T) -> DoubleDouble<T> {
    DoubleDouble { high, low }
}

/// The two parts may overlap: the chains of operations are too short for it to matter.
impl<S: Simd> Vector<S> for DoubleDouble<Doubles<S>> {
    const PLANES: usize = 2;

    #[inline(always)]
    fn load(simd: S, planes: &[Lanes], lane: usize) -> Self {
        pair(planes[0].load(simd, lane), planes[1].load(simd, lane))
    }
    #[inline(always)]
    fn store(self, planes: &mut [Lanes], lane: usize) {
        planes[0].store::<S>(lane, self.high);
        planes[1].store::<S>(lane, self.low);
    }
    #[inline(always)]
    fn splat(simd: S, planes: &[f64]) -> Self {
        pair(splat(simd, planes[0]), splat(simd, planes[1]))
    }
    #[inline(always)]
    fn from_doubles(simd: S, values: Doubles<S>) -> Self {
        pair(values, splat(simd, 0.0))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (high, error) = two_sum(self.high, other.high);
        pair(high, error + (self.low + other.low))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Vector::<S>::add(self, pair(-other.high, -other.low))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let low = self
            .high
            .mul_add(other.low, self.high.mul_sub_precise(other.high, high));
        pair(high, self.low.mul_add(other.high + other.low, low))
    }
    #[inline(always)]
    fn scale(self, factor: Doubles<S>) -> Self {
        pair(self.high * factor, self.low * factor)
    }
    #[inline(always)]
    fn size(self) -> Doubles<S> {
        (self.high + self.low).abs()
    }
    #[inline(always)]
    fn shift(self, other: Self) -> Self {
        pair(self.high + other.high, self.low + other.low)
    }
}
