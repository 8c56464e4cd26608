//! The ranked product over the elements that lie across the lanes of one row.
//!
//! Each pass pairs neighbouring lanes and rotates the bits of the lane number. So all passes are the
//! same two shuffles, and the last restores the order.

use std::mem::swap;

use fearless_simd::prelude::*;

use super::arithmetic::{Arithmetic, LANES};

const ELEMENTS: usize = LANES.ilog2() as usize;

type Row<A> = [<A as Arithmetic<LANES>>::Value; LANES];

/// The same arithmetic in vectors. Compilers do not reliably find these shuffles by themselves.
pub(super) trait Vectors: Arithmetic<LANES> {
    type Vector<S: Simd>: SimdBase<S, Element = Self::Value>;

    fn add_vectors<S: Simd>(
        &self,
        simd: S,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
    ) -> Self::Vector<S>;
    fn sub_vectors<S: Simd>(
        &self,
        simd: S,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
    ) -> Self::Vector<S>;
}

/// The scratch rows that a leaf at this depth needs.
pub(super) fn scratch_rows(depth: usize) -> usize {
    3 * (depth + 1 + ELEMENTS)
}

/// Overwrites the rows of `product` with the convolution of one block of each factor.
#[inline(always)]
pub(super) fn convolve<S: Simd, A: Vectors>(
    simd: S,
    arithmetic: &A,
    [f, g]: [&[Row<A>]; 2],
    product: &mut [Row<A>],
    scratch: &mut [Row<A>],
) {
    let (ranks, rows) = (f.len() + ELEMENTS, product.len() + ELEMENTS);
    let (mut left, scratch) = scratch.split_at_mut(ranks.max(rows));
    let (mut right, mut spare) = scratch.split_at_mut(ranks.max(rows));
    for (factor, ranked) in [(f, &mut left), (g, &mut right)] {
        zeta_pass(simd, arithmetic, factor, ranked);
        for done in factor.len() + 1..ranks {
            zeta_pass(simd, arithmetic, &ranked[..done], spare);
            swap(ranked, &mut spare);
        }
    }
    for (row, degree) in spare[..rows].iter_mut().zip(f.len() - 1..) {
        if degree < 2 * ranks - 1 {
            arithmetic.coefficient(&left[..ranks], &right[..ranks], degree, row);
        } else {
            row.fill(arithmetic.zero());
        }
    }
    for kept in (product.len() + 1..rows).rev() {
        mobius_pass(simd, arithmetic, spare, &mut left[..kept]);
        swap(&mut left, &mut spare);
    }
    mobius_pass(simd, arithmetic, spare, product);
}

/// Sets with the element get `without + t * with`, which takes one more row.
#[inline(always)]
fn zeta_pass<S: Simd, A: Vectors>(
    simd: S,
    arithmetic: &A,
    source: &[Row<A>],
    target: &mut [Row<A>],
) {
    let zero = A::Vector::<S>::splat(simd, arithmetic.zero());
    for index in 0..LANES / 2 / A::Vector::<S>::LEN {
        let mut delayed = zero;
        for (row, out) in source.iter().zip(&mut *target) {
            let (without, with) = load_pairs::<S, A>(simd, row, index);
            let sum = arithmetic.add_vectors(simd, without, delayed);
            store_halves::<S, A>(out, index, without, sum);
            delayed = with;
        }
        store_halves::<S, A>(&mut target[source.len()], index, zero, delayed);
    }
}

/// Sets with the element get `(with - without) / t`, which leaves one row fewer.
#[inline(always)]
fn mobius_pass<S: Simd, A: Vectors>(
    simd: S,
    arithmetic: &A,
    source: &[Row<A>],
    target: &mut [Row<A>],
) {
    for index in 0..LANES / 2 / A::Vector::<S>::LEN {
        let mut delayed = load_pairs::<S, A>(simd, &source[0], index).0;
        for (row, out) in source[1..].iter().zip(&mut *target) {
            let (without, with) = load_pairs::<S, A>(simd, row, index);
            let difference = arithmetic.sub_vectors(simd, with, without);
            store_halves::<S, A>(out, index, delayed, difference);
            delayed = without;
        }
    }
}

/// One vector of the even lanes, and one of the odd lanes.
#[inline(always)]
fn load_pairs<S: Simd, A: Vectors>(
    simd: S,
    row: &Row<A>,
    index: usize,
) -> (A::Vector<S>, A::Vector<S>) {
    let length = A::Vector::<S>::LEN;
    let first = A::Vector::<S>::from_slice(simd, &row[2 * index * length..][..length]);
    first.deinterleave(A::Vector::<S>::from_slice(
        simd,
        &row[(2 * index + 1) * length..][..length],
    ))
}

#[inline(always)]
fn store_halves<S: Simd, A: Vectors>(
    row: &mut Row<A>,
    index: usize,
    low: A::Vector<S>,
    high: A::Vector<S>,
) {
    let length = A::Vector::<S>::LEN;
    low.store_slice(&mut row[index * length..][..length]);
    high.store_slice(&mut row[LANES / 2 + index * length..][..length]);
}
