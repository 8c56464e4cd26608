//! Permanents and signed sums over a caller's own semiring or ring.

use perm_algebra::{Ring, Semiring};

use super::call::Call;
use crate::engines::interface::Entries;
use crate::kernels::{Kernel, semiring_prices};
use crate::model::{Error, Options, Quantity, Setting, SparseArray};
use crate::plan;

/// The permanent of a matrix or cubic tensor over any commutative semiring.
///
/// It uses the reductions and the engines that never subtract. The options' modulus, tolerance and
/// checkpoint do not apply, and are errors.
///
/// # Errors
///
/// A position is outside the shape, or a tensor is not cubic. Also if an option is invalid or does
/// not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_algebra::{MinPlus, Tropical::Finite};
/// use perm_core::{Options, permanent_in};
///
/// // The cheapest assignment: 2 + 3.
/// let costs = ndarray::array![[1, 2], [3, 9]].mapv(Finite);
/// assert_eq!(permanent_in(&MinPlus::new(), &costs, &Options::new())?, Finite(5));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_in<S: Semiring>(
    semiring: &S,
    input: impl Into<SparseArray<S::Element>>,
    options: &Options,
) -> Result<S::Element, Error> {
    sum_in(
        &Kernel::unsigned(semiring, &options.control),
        input.into(),
        &[],
        options,
    )
}

/// The [`hyperdeterminant`](crate::hyperdeterminant) over any commutative ring, without division.
///
/// A matrix's determinant has the signed axes `&[1]`, and a mixed discriminant has `&[1, 2]`.
///
/// # Errors
///
/// As [`hyperdeterminant`](crate::hyperdeterminant).
///
/// ```
/// use perm_algebra::Modular;
/// use perm_core::{Options, hyperdeterminant_in};
///
/// let matrix = ndarray::array![[2, 3], [3, 2]];
/// assert_eq!(hyperdeterminant_in(&Modular::new(6)?, &matrix, &[1], &Options::new())?, 1);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn hyperdeterminant_in<R: Ring>(
    ring: &R,
    input: impl Into<SparseArray<R::Element>>,
    signed_axes: &[usize],
    options: &Options,
) -> Result<R::Element, Error> {
    sum_in(
        &Kernel::of_semiring(ring, R::neg, &options.control),
        input.into(),
        signed_axes,
        options,
    )
}

fn sum_in<S: Semiring>(
    kernel: &Kernel<S>,
    input: SparseArray<S::Element>,
    signed_axes: &[usize],
    options: &Options,
) -> Result<S::Element, Error> {
    let (pattern, values) = input.into_nonzeros(kernel.ring)?;
    let unused = [Setting::Modulus, Setting::Tolerance, Setting::Checkpoint];
    let mut call = Call::new(options, &unused, "a caller's own semiring")?;
    let signed_axes = pattern.checked_axes(signed_axes)?;
    let entries = Entries::Unseen {
        price: &|work| work.cost(semiring_prices(size_of::<S::Element>()), 0),
        is_exact: false,
    };
    let task = &plan::task(Quantity::Sum, &pattern, &signed_axes, entries);
    let schedule = call.plan(task)?;
    call.begin_plan(task, &schedule)?;
    schedule.evaluate_in(kernel, &values)
}
