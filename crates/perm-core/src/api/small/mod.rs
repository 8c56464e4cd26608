//! The door for small dense inputs, which skips the plan, the limits and the threads.
//!
//! A kernel gives a value with a bound on its error. Whatever is unusual, or not accurate enough, is
//! left to the general path, so that only that has to explain.

mod hafnians;
mod minors;
mod permanents;

pub use hafnians::SmallHafnian;
pub(super) use minors::minors_without_planning;
pub use minors::{SmallMinors, small_marginals};
pub(super) use permanents::without_planning;
pub use permanents::{LARGEST_SMALL, LARGEST_WRITTEN_OUT, SmallPermanent, permanent_of_array};

use num_complex::Complex64;

use crate::model::{DEFAULT_TOLERANCE, NON_NEGATIVE_TOLERANCE};

/// The value, if it is as accurate as the general path promises for these entries.
#[inline]
fn accurate<T: Copy + Into<Complex64>>((value, error): (T, f64), entries: [&[T]; 2]) -> Option<T> {
    let size = size(value.into());
    let is_weight = |&entry: &T| entry.into().re >= 0.0 && entry.into().im == 0.0;
    let is_non_negative = || entries.iter().all(|list| list.iter().all(is_weight));
    (error <= size * NON_NEGATIVE_TOLERANCE
        || (error <= size * DEFAULT_TOLERANCE && !is_non_negative()))
    .then_some(value)
}

/// At most the absolute value, and quicker.
#[inline]
fn size(z: Complex64) -> f64 {
    z.re.abs().max(z.im.abs())
}
