//! Glynn's formula in floating point, with an estimate of the error.

mod cofactors;
mod columns;
mod double_double;
pub(crate) mod gurvits;

pub(super) mod minors;
mod pairs;
pub(super) mod permanent;
pub(super) mod rooks;
mod sensitivity;
mod small;
mod small_minors;
mod sweep;
mod total;

pub(crate) use small::{small_complex, small_real};
pub(crate) use small_minors::small_minors;
pub(crate) use sweep::Precision;

use super::signs::Layout;
use crate::kernels::balance::power_of_two_above;
use crate::kernels::simd::Lanes;
use crate::model::ROUNDING;

/// The relative error of one rounding in double-double, with room for parts that overlap.
const DOUBLE_DOUBLE_ROUNDING: f64 = 1024.0 * ROUNDING * ROUNDING;

/// This many units of a typical term stand for what first-order estimates leave out: terms in which
/// several factors cancel, and underflow.
const SECOND_ORDER: f64 = 1024.0 * ROUNDING;

/// Calls a kernel at the `level` of its owner, on vectors of `$real`, or of complex numbers made of
/// them if the owner has two `planes`.
macro_rules! for_kind {
    ($owner:expr, $kernel:ident::<$real:ident>($($argument:expr),*)) => {{
        use $crate::kernels::simd::{Complex, vectorised};
        if $owner.planes == 1 {
            vectorised!($owner.level, simd => $kernel::<_, $real<_>>(simd, $($argument),*))
        } else {
            vectorised!($owner.level, simd => $kernel::<_, Complex<$real<_>>>(simd, $($argument),*))
        }
    }};
}
use for_kind;

#[inline]
fn sum_of_lanes(lanes: &Lanes, layout: Layout) -> f64 {
    lanes.0[..1 << layout.lane].iter().sum()
}
