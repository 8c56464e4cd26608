//! How much the terms move when the column sums are rounded.
//!
//! A column sum that cancels keeps the rounding error of its summands, so the error of a term can
//! be far above the term. That is rare, and costs more to follow than the terms do. So a block is
//! probed with one vector of terms, and followed in full only if the probe finds such cancellation.

use fearless_simd::prelude::*;

use super::columns::{start, take_column};
use super::{power_of_two_above, sum_of_lanes};
use crate::dense::shape::Shape;
use crate::dense::signs::{Signs, shift_all};
use crate::dense::simd::{Doubles, Lanes, Plain, first_lanes, splat};

/// A probe is trusted while its sensitivity is at most this many times its size, per column.
const ORDINARY_RATIO: f64 = 128.0;
/// Roundings that a sum, or a product of two, takes on from the tables.
const ROUNDINGS: f64 = 4.0;

/// The Euclidean length of each column, which is the typical size of its sum.
pub(super) fn column_lengths(entries: &[f64], width: usize, planes: usize) -> Vec<f64> {
    let mut squares = vec![0.0; width];
    for row in entries.chunks_exact(width) {
        for (square, entry) in squares.iter_mut().zip(row) {
            *square += entry * entry;
        }
    }
    let length = |squares: &[f64]| squares.iter().sum::<f64>().sqrt();
    squares.chunks_exact(planes).map(length).collect()
}

/// The error of each factor, in units of rounding: of each pair of columns, or else of each column.
pub(super) fn factor_noise(
    shape: Shape,
    entries: &[f64],
    lengths: &[f64],
    planes: usize,
) -> Vec<f64> {
    // With so few bits in each entry, even products of two sums are exact.
    let is_short = |column: usize| {
        let rounder = 3.0 * power_of_two_above(lengths[column]) * f64::from(1 << 30);
        let rows = entries.chunks_exact(lengths.len() * planes);
        (rows.flat_map(|row| &row[column * planes..][..planes]))
            .all(|&entry| (entry + rounder) - rounder == entry)
    };
    let group = if shape.is_square() { 2 } else { 1 };
    let noise = |(factor, lengths): (usize, &[f64])| {
        if (factor * group..(factor + 1) * group).all(is_short) {
            0.0
        } else {
            ROUNDINGS * lengths.iter().product::<f64>()
        }
    };
    lengths.chunks_exact(group).enumerate().map(noise).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Sensitivity<'a> {
    pub(super) shape: Shape,
    pub(super) signs: &'a Signs,
    pub(super) skips: &'a [f64],
    pub(super) noise: &'a [f64],
}

impl Sensitivity<'_> {
    /// The error, in units of rounding, of a block whose terms have this total size.
    #[inline(always)]
    pub(super) fn of_block<S: Simd, T: Plain<S>>(
        self,
        simd: S,
        block: u64,
        outer: &[f64],
        block_size: f64,
    ) -> f64 {
        let layout = self.signs.layout;
        let count = 1 << (layout.inner + layout.middle);
        let probe = ((block + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % count;
        let mut patterns = probe..probe + 1;
        loop {
            let (mut sizes, mut errors) = (Lanes::default(), Lanes::default());
            for lane in first_lanes::<S>() {
                let base: Vec<T> = self.signs.base(simd, outer, lane);
                let mut sums = base.clone();
                let (mut size, mut error) = (splat(simd, 0.0), splat(simd, 0.0));
                let mut scratch = (Vec::new(), Vec::new());
                for pattern in patterns.clone() {
                    self.column_sums(simd, &mut sums, &base, pattern);
                    let term = if self.shape.is_square() {
                        self.of_product(simd, &sums)
                    } else {
                        self.of_polynomial(simd, &sums, &mut scratch)
                    };
                    (size, error) = (size + term.0, error + term.1);
                }
                sizes.store::<S>(lane, size);
                errors.store::<S>(lane, error);
            }
            let (size, error) = (sum_of_lanes(&sizes, layout), sum_of_lanes(&errors, layout));
            if patterns.len() == count {
                return error;
            }
            if error < size * ORDINARY_RATIO * self.shape.columns as f64 {
                return block_size * (error / size);
            }
            patterns = 0..count;
        }
    }

    #[inline(always)]
    fn column_sums<S: Simd, T: Plain<S>>(
        self,
        simd: S,
        sums: &mut [T],
        base: &[T],
        pattern: usize,
    ) {
        let inner_rows = self.signs.layout.inner;
        shift_all(simd, sums, base, self.signs.middle(pattern >> inner_rows));
        let inner = self.signs.inner(pattern % (1 << inner_rows));
        for (sum, shift) in sums.iter_mut().zip(inner.chunks_exact(T::PLANES)) {
            *sum = sum.add(T::splat(simd, shift));
        }
    }

    /// The size and error of a product, whose factors err independently.
    #[inline(always)]
    fn of_product<S: Simd, T: Plain<S>>(self, simd: S, sums: &[T]) -> (Doubles<S>, Doubles<S>) {
        let (mut square, mut variance) = (splat(simd, 1.0), splat(simd, 0.0));
        for ([first, second], noise) in sums.as_chunks().0.iter().zip(self.noise) {
            let factor = first.norm() * second.norm();
            variance = variance.mul_add(factor, square * (noise * noise));
            square *= factor;
        }
        (square.sqrt(), variance.sqrt())
    }

    /// The size and error of a symmetric polynomial. A backward sweep weighs the rounding of each
    /// intermediate value by its effect on the result.
    #[inline(always)]
    fn of_polynomial<S: Simd, T: Plain<S>>(
        self,
        simd: S,
        sums: &[T],
        (by_degree, roundings): &mut (Vec<T>, Vec<Doubles<S>>),
    ) -> (Doubles<S>, Doubles<S>) {
        let (shape, zero) = (self.shape, T::constant(simd, 0.0));
        by_degree.resize(shape.rows + 1, zero);
        start(simd, by_degree);
        for (column, &sum) in sums.iter().enumerate() {
            let (reach, skip) = (sum.size() + self.noise[column], self.skips[column]);
            for degree in shape.degrees(column) {
                let lower = if degree == 0 {
                    zero
                } else {
                    by_degree[degree - 1]
                };
                roundings.push(lower.size() * reach + by_degree[degree].size() * skip);
            }
            take_column(simd, shape, by_degree, column, sum, skip);
        }
        let (size, mut error) = (by_degree[shape.rows].size(), splat(simd, 0.0));
        // The effect of degree k is the polynomial of degree m − k in the later columns.
        start(simd, by_degree);
        for (taken, column) in (0..shape.columns).rev().enumerate() {
            for degree in shape.degrees(column).rev() {
                let rounding = roundings.pop().expect("the sweeps mirror each other");
                error += rounding * by_degree[shape.rows - degree].size();
            }
            take_column(
                simd,
                shape,
                by_degree,
                taken,
                sums[column],
                self.skips[column],
            );
        }
        (size, error)
    }
}
