//! The kernel for any shape and precision, which takes one column at a time.
//!
//! A term of an `m × n` matrix is the elementary symmetric polynomial of degree `m` in the column
//! sums. Scaling a column changes that polynomial, unless each product that *skips* the column
//! takes the same factor; so each column has a weight for being skipped.

use fearless_simd::Simd;

use super::total::BlockSum;
use crate::engines::glynn::signs::{Signs, shift_all};
use crate::kernels::shape::Shape;
use crate::kernels::simd::{Vector, first_lanes, splat};

#[inline(always)]
pub(super) fn block<S: Simd, T: Vector<S>>(
    simd: S,
    shape: Shape,
    signs: &Signs,
    skips: &[f64],
    outer: &[f64],
) -> BlockSum {
    let zero = T::constant(simd, 0.0);
    let mut by_degree = vec![zero; shape.rows + 1];
    let mut result = BlockSum::default();
    for lane in first_lanes::<S>() {
        let base = &signs.base::<S, T>(simd, outer, lane)[..];
        let mut partial = base.to_vec();
        let (mut total, mut size) = (zero, splat(simd, 0.0));
        for q in 0..1 << signs.layout.middle {
            shift_all(simd, &mut partial, base, signs.middle(q));
            let mut row = zero;
            for y in 0..1 << signs.layout.inner {
                let mut sums = partial.iter().zip(signs.inner(y).chunks_exact(T::PLANES));
                let term = if shape.is_square() {
                    let (first, shift) = sums.next().expect("there is a column");
                    let mut product = first.shift(T::splat(simd, shift));
                    for (partial, shift) in sums {
                        product = product.mul(partial.shift(T::splat(simd, shift)));
                    }
                    product
                } else {
                    start(simd, &mut by_degree);
                    for (column, ((partial, shift), &skip)) in sums.zip(skips).enumerate() {
                        let sum = partial.shift(T::splat(simd, shift));
                        take_column(simd, shape, &mut by_degree, column, sum, skip);
                    }
                    by_degree[shape.rows]
                };
                row = row.alternate(y, term);
                size += term.size();
            }
            total = total.alternate(q, row);
        }
        result.store(lane, total, size);
    }
    result
}

/// The symmetric polynomials of no columns.
#[inline(always)]
pub(super) fn start<S: Simd, T: Vector<S>>(simd: S, by_degree: &mut [T]) {
    by_degree.fill(T::constant(simd, 0.0));
    by_degree[0] = T::constant(simd, 1.0);
}

/// Extends the symmetric polynomials by one column, in the degrees that can still matter.
#[inline(always)]
pub(super) fn take_column<S: Simd, T: Vector<S>>(
    simd: S,
    shape: Shape,
    by_degree: &mut [T],
    column: usize,
    sum: T,
    skip: f64,
) {
    let degrees = shape.degrees(column);
    let mut lower = match degrees.start {
        0 => T::constant(simd, 0.0),
        start => by_degree[start - 1],
    };
    for polynomial in &mut by_degree[degrees] {
        let extended = lower.mul_add(sum, polynomial.scale(splat(simd, skip)));
        lower = std::mem::replace(polynomial, extended);
    }
}
