//! How much the terms move when the column sums are rounded.
//!
//! A column sum that cancels keeps the rounding error of its summands, so the error of a term can
//! be far above the term. That is rare, and costs more to follow than the terms do. So a block is
//! probed with one vector of terms, and followed in full only if the probe finds such cancellation.

use std::ops::Range;

use fearless_simd::{Level, prelude::*};
use smallvec::{SmallVec, smallvec};

use super::columns::{start, take_column};
use super::{for_kind, power_of_two_above, sum_of_lanes};
use crate::engines::glynn::signs::{Signs, Sums, shift_all};
use crate::kernels::shape::Shape;
use crate::kernels::simd::{Doubles, Lanes, Plain, Real, first_lanes, splat};

/// A probe is trusted while its sensitivity is at most this many times its size, per product.
const ORDINARY_RATIO: f64 = 128.0;
/// A probe stands for at most this many times its share of the block.
const MOST_WEIGHT: f64 = 16.0;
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

/// What is made of the column sums.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Terms {
    /// Their product, whose factors are pairs of columns.
    Product,
    /// Their symmetric polynomial.
    Polynomial(Shape),
    /// An output for each column: the product of the others.
    Cofactors,
}

impl Terms {
    /// The error of each factor, in units of rounding.
    pub(super) fn noise(self, entries: &[f64], lengths: &[f64], planes: usize) -> Vec<f64> {
        // With so few bits in each entry, even products of two sums are exact.
        let is_short = |column: usize| {
            let rounder = 3.0 * power_of_two_above(lengths[column]) * f64::from(1 << 30);
            let rows = entries.chunks_exact(lengths.len() * planes);
            (rows.flat_map(|row| &row[column * planes..][..planes]))
                .all(|&entry| (entry + rounder) - rounder == entry)
        };
        let group = if self == Self::Product { 2 } else { 1 };
        let noise = |(factor, lengths): (usize, &[f64])| {
            if (factor * group..(factor + 1) * group).all(is_short) {
                0.0
            } else {
                ROUNDINGS * lengths.iter().product::<f64>()
            }
        };
        lengths.chunks_exact(group).enumerate().map(noise).collect()
    }
}

/// One item for each output.
type Outputs<T> = SmallVec<[T; 1]>;

#[derive(Clone, Copy)]
pub(super) struct Sensitivity<'a> {
    pub(super) level: Level,
    pub(super) planes: usize,
    pub(super) terms: Terms,
    pub(super) signs: &'a Signs,
    pub(super) skips: &'a [f64],
    pub(super) noise: &'a [f64],
}

/// The sums of the sizes and of the errors of the terms with these patterns of inner and middle rows.
#[inline(always)]
fn follow<S: Simd, T: Plain<S>>(
    simd: S,
    of: Sensitivity,
    block: u64,
    patterns: Range<usize>,
    outputs: &mut [[Lanes; 2]],
) {
    let outer = of.signs.outer(block);
    for lane in first_lanes::<S>() {
        let base = &of.signs.base::<S, T>(simd, &outer, lane)[..];
        let mut sums = Sums::from_slice(base);
        let mut scratch = (Vec::new(), Vec::new());
        for pattern in patterns.clone() {
            of.column_sums(simd, &mut sums, base, pattern);
            let term = match of.terms {
                Terms::Product => of.of_product(simd, &sums),
                Terms::Polynomial(shape) => of.of_polynomial(simd, shape, &sums, &mut scratch),
                Terms::Cofactors => {
                    of.add_cofactors(simd, &sums, &mut scratch.1, lane, outputs);
                    continue;
                }
            };
            add_term(simd, &mut outputs[0], lane, term);
        }
    }
}

#[inline(always)]
fn add_term<S: Simd>(
    simd: S,
    [sizes, errors]: &mut [Lanes; 2],
    lane: usize,
    (size, error): (Doubles<S>, Doubles<S>),
) {
    sizes.store::<S>(lane, sizes.load(simd, lane) + size);
    errors.store::<S>(lane, errors.load(simd, lane) + error);
}

impl Sensitivity<'_> {
    /// The errors, in units of rounding, of a block whose outputs' terms have these total sizes.
    pub(super) fn of_block(self, block: u64, sizes: &[f64]) -> Outputs<f64> {
        let layout = self.signs.layout;
        let measure = |patterns: Range<usize>| -> Outputs<[f64; 2]> {
            let mut outputs: Outputs<_> = smallvec![[Lanes::default(); 2]; sizes.len()];
            for_kind!(self, follow::<Real>(self, block, patterns, &mut outputs));
            let totals = |both: &[Lanes; 2]| both.map(|lanes| sum_of_lanes(&lanes, layout));
            outputs.iter().map(totals).collect()
        };
        let count = 1 << (layout.inner + layout.middle);
        let pattern = ((block + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % count;
        let probe = measure(pattern..pattern + 1);
        let ordinary = ORDINARY_RATIO
            * match self.terms {
                Terms::Polynomial(shape) => shape.products(),
                _ => (self.signs.width / self.planes) as f64,
            };
        if probe.iter().all(|&[size, error]| error < size * ordinary) {
            // The probe is usually far smaller than the mean term, and errs more for its size.
            let extend = |(&[size, error], whole): (&[f64; 2], &f64)| {
                error * (whole / size).min(MOST_WEIGHT * count as f64)
            };
            probe.iter().zip(sizes).map(extend).collect()
        } else {
            measure(0..count).iter().map(|&[_, error]| error).collect()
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
        let mut product = Spread::one(simd);
        for ([first, second], &noise) in sums.as_chunks().0.iter().zip(self.noise) {
            product = product.times(Spread::new(simd, first.norm() * second.norm(), noise));
        }
        product.size_and_error()
    }

    #[inline(always)]
    fn add_cofactors<S: Simd, T: Plain<S>>(
        self,
        simd: S,
        sums: &[T],
        prefixes: &mut Vec<Doubles<S>>,
        lane: usize,
        outputs: &mut [[Lanes; 2]],
    ) {
        prefixes.clear();
        let mut product = Spread::one(simd);
        for (sum, &noise) in sums.iter().zip(self.noise) {
            prefixes.extend([product.square, product.variance]);
            product = product.times(Spread::new(simd, sum.norm(), noise));
        }
        product = Spread::one(simd);
        for (j, &[square, variance]) in prefixes.as_chunks().0.iter().enumerate().rev() {
            let others = product.times(Spread { square, variance });
            add_term(simd, &mut outputs[j], lane, others.size_and_error());
            product = product.times(Spread::new(simd, sums[j].norm(), self.noise[j]));
        }
    }

    /// The size and error of a symmetric polynomial. A backward sweep weighs the rounding of each
    /// intermediate value by its effect on the result.
    #[inline(always)]
    fn of_polynomial<S: Simd, T: Plain<S>>(
        self,
        simd: S,
        shape: Shape,
        sums: &[T],
        (by_degree, roundings): &mut (Vec<T>, Vec<Doubles<S>>),
    ) -> (Doubles<S>, Doubles<S>) {
        let zero = T::constant(simd, 0.0);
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

/// The squared magnitude of a number, and the variance of its error.
#[derive(Clone, Copy)]
struct Spread<S: Simd> {
    square: Doubles<S>,
    variance: Doubles<S>,
}

impl<S: Simd> Spread<S> {
    #[inline(always)]
    fn new(simd: S, square: Doubles<S>, noise: f64) -> Self {
        let variance = splat(simd, noise * noise);
        Self { square, variance }
    }

    #[inline(always)]
    fn one(simd: S) -> Self {
        Self::new(simd, splat(simd, 1.0), 0.0)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self {
            square: self.square * other.square,
            variance: self
                .variance
                .mul_add(other.square, self.square * other.variance),
        }
    }

    #[inline(always)]
    fn size_and_error(self) -> (Doubles<S>, Doubles<S>) {
        (self.square.sqrt(), self.variance.sqrt())
    }
}
