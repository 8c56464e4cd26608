//! Glynn's sum over a matrix of doubles that is safely within range, block by block.

use fearless_simd::{Level, Simd};

use perm_algebra::WideComplex;

use super::double_double::split_entries;
use super::sensitivity::{Sensitivity, Terms, column_lengths};
use super::total::{BlockSum, Total};
use super::{
    DOUBLE_DOUBLE_ROUNDING, ROUNDING, SECOND_ORDER, columns, for_kind, pairs, sum_of_lanes,
};
use crate::engines::glynn::signs::{Layout, Signs};
use crate::kernels::balance::{Balance, Planar};
use crate::kernels::shape::Shape;
use crate::kernels::simd::{Lanes, Plain, Real, Vector};
use crate::numeric::rings::DoubleDouble;

/// The arithmetic of the terms. The result is rounded to a wide float in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
}

/// Which blocks are summed in double-double.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Refine {
    None,
    /// Those that would err by more than this for each term.
    Above(f64),
    All,
}

impl Refine {
    /// Non-negative entries in more than `rows` rows cancel too much for ten digits in doubles. Their
    /// terms are refined if they would err by more than this `share` of the permanent.
    pub(super) fn new(
        precision: Precision,
        entries: &[WideComplex],
        balance: &Balance,
        (rows, share): (usize, f64),
    ) -> Self {
        let is_non_negative = || {
            entries
                .iter()
                .all(|it| it.im.is_zero() && it.re.mantissa() >= 0.0)
        };
        match precision {
            Precision::DoubleDouble => Self::All,
            _ if balance.rows.len() > rows && is_non_negative() => {
                Self::Above(share * balance.rough_permanent())
            }
            _ => Self::None,
        }
    }

    /// The error of a rounding that any block may have.
    pub(super) fn rounding(self) -> f64 {
        if self == Self::All {
            DOUBLE_DOUBLE_ROUNDING
        } else {
            ROUNDING
        }
    }
}

#[derive(Debug)]
pub(super) struct Sweep {
    level: Level,
    shape: Shape,
    planes: usize,
    refine: Refine,
    signs: Signs,
    /// The tables in two parts, unless no block is refined.
    split: Option<Signs>,
    /// Empty unless columns are taken in pairs.
    squares: Vec<Lanes>,
    skips: Vec<f64>,
    lengths: Vec<f64>,
    terms: Terms,
    noise: Vec<f64>,
}

impl Sweep {
    pub(super) fn new(level: Level, matrix: Planar, layout: Layout, refine: Refine) -> Self {
        let (shape, planes) = (matrix.shape, matrix.planes);
        let (width, entries, skips) = matrix.into_even_rows();
        let lengths = column_lengths(&entries, width, planes);
        let terms = if shape.is_square() {
            Terms::Product
        } else {
            Terms::Polynomial(shape)
        };
        let mut sweep = Self {
            level,
            shape,
            planes,
            refine,
            noise: terms.noise(&entries, &lengths, planes),
            terms,
            split: (refine != Refine::None)
                .then(|| Signs::new(layout, 2 * width, split_entries(&entries, width))),
            signs: Signs::new(layout, width, entries),
            squares: Vec::new(),
            skips,
            lengths,
        };
        if shape.is_square() && pairs::applies(layout) && refine != Refine::All {
            use pairs::squares;
            sweep.squares = for_kind!(sweep, squares::<Real>(&sweep.signs));
        }
        sweep
    }

    pub(super) fn column_lengths(&self) -> &[f64] {
        &self.lengths
    }

    pub(super) fn block(&self, block: u64) -> Total {
        if self.refine != Refine::All {
            let sum = for_kind!(self, plain_block::<Real>(self, block));
            let total = self.total(block, &sum, 1, ROUNDING);
            let terms = self.signs.layout.block_terms();
            if !matches!(self.refine, Refine::Above(limit) if total.error > limit * terms) {
                return total;
            }
        }
        let sum = for_kind!(self, refined_block::<DoubleDouble>(self, block));
        self.total(block, &sum, 2, DOUBLE_DOUBLE_ROUNDING)
    }

    /// Adds up the lanes, in which each real number has `parts` planes.
    fn total(&self, block: u64, sum: &BlockSum, parts: usize, unit: f64) -> Total {
        let layout = self.signs.layout;
        let total = Total::of_lanes(
            &sum.planes[..self.planes * parts],
            parts,
            layout.lane_signs(block),
        );
        // Errors are taken to add up over the terms, as they do when many entries are equal.
        let size = sum_of_lanes(&sum.sizes, layout);
        let mut roundings = size * (2 * self.shape.rows + 8) as f64;
        if !self.shape.is_square() || self.noise.iter().any(|&noise| noise > 0.0) {
            let sensitivity = Sensitivity {
                level: self.level,
                planes: self.planes,
                terms: self.terms,
                signs: &self.signs,
                skips: &self.skips,
                noise: &self.noise,
            };
            roundings += sensitivity.of_block(block, &[size])[0];
        }
        Total {
            error: unit * roundings,
            ..total
        }
    }

    /// The mean of all terms, as real part, imaginary part and error.
    pub(super) fn mean(&self, total: Total) -> [f64; 3] {
        let unit = self.refine.rounding();
        let skip = |column: usize| self.skips.get(column).unwrap_or(&0.0);
        let lengths = self.lengths.iter().enumerate();
        let typical_term: f64 = lengths.map(|(j, length)| length + skip(j)).product();
        total.mean(self.shape.terms(), typical_term * unit * SECOND_ORDER)
    }
}

#[inline(always)]
fn plain_block<S: Simd, T: Plain<S>>(simd: S, sweep: &Sweep, block: u64) -> BlockSum {
    let outer = sweep.signs.outer(block);
    if sweep.squares.is_empty() {
        columns::block::<S, T>(simd, sweep.shape, &sweep.signs, &sweep.skips, &outer)
    } else {
        pairs::block::<S, T>(simd, &sweep.signs, &sweep.squares, &outer)
    }
}

#[inline(always)]
fn refined_block<S: Simd, T: Vector<S>>(simd: S, sweep: &Sweep, block: u64) -> BlockSum {
    let split = sweep
        .split
        .as_ref()
        .expect("a sweep that refines has split tables");
    columns::block::<S, T>(simd, sweep.shape, split, &sweep.skips, &split.outer(block))
}
