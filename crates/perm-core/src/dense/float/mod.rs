//! Glynn's formula in floating point, with an estimate of the error.

mod balance;
mod columns;
mod double_double;
mod job;
mod pairs;
mod sensitivity;
mod small;
mod sweep;

pub(crate) use job::{Estimate, FloatGlynn, Precision};
pub(crate) use small::{small_complex, small_real};

use super::signs::Layout;
use super::simd::Lanes;

/// The relative error of one rounding.
const UNIT: f64 = f64::EPSILON / 2.0;
/// The same for double-double, with room for parts that overlap.
const DOUBLE_DOUBLE_UNIT: f64 = 1024.0 * UNIT * UNIT;

/// The least power of two above a positive normal number; zero for zero.
#[inline]
fn power_of_two_above(value: f64) -> f64 {
    2.0 * f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

#[inline]
fn sum_of_lanes(lanes: &Lanes, layout: Layout) -> f64 {
    lanes.0[..1 << layout.lane].iter().sum()
}
