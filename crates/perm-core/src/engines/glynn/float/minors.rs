//! Many minors of a block of wide floats at once.

use fearless_simd::Level;
use ndarray::ArrayView2;
use perm_algebra::WideComplex;

use super::cofactors::{Cofactors, block};
use super::double_double::split_entries;
use super::sensitivity::{Sensitivity, Terms, column_lengths};
use super::sweep::Refine;
use super::total::{Total, sum_blocks, unscaled};
use super::{DOUBLE_DOUBLE_ROUNDING, Precision, ROUNDING, SECOND_ORDER, for_kind, sum_of_lanes};
use crate::engines::glynn::minors::Minors;
use crate::engines::glynn::parts::Ranges;
use crate::engines::glynn::signs::{LANE_PATTERNS, Layout, Signs};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::balance::Balance;
use crate::kernels::shape::{Shape, gray_code};
use crate::kernels::simd::{Lanes, Real};
use crate::model::{Estimate, NumberKind};
use crate::numeric::rings::DoubleDouble;

/// With more rows of ones than this, the formula for any ring is cheaper.
const PADDING: usize = 12;
/// Each part holds a sum for every minor.
const MOST_PARTS: usize = 256;
/// More than dropping negligible entries, or underflow, can take from a balanced minor.
const UNDERFLOW: f64 = 1e-70;

/// For [`Refine::new`].
const REFINEMENT: (usize, f64) = (18, 5e-9);

/// The [`Minors`] of a block, from the derivatives of Glynn's formula. It declines where [`cost`]
/// does, and if no matching covers the shorter side.
pub(crate) fn run(
    block: ArrayView2<WideComplex>,
    kind: NumberKind,
    wanted: Minors,
    precision: Precision,
    context: &Context,
) -> Option<Outcome<Vec<Estimate>>> {
    let (square, shape) = shapes(block.dim(), wanted)?;
    let entries = square.arrange(block, WideComplex::ONE);
    let balance = Balance::new(square, &entries)?;
    let complex = entries.iter().any(|entry| !entry.im.is_zero());
    let (n, planes, by_row) = (
        square.columns,
        1 + usize::from(complex),
        wanted == Minors::First,
    );
    let mut scaled = balance.apply(&entries, planes).entries;
    scaled.truncate(shape.rows * n * planes);
    let (lengths, each) = (
        column_lengths(&scaled, n * planes, planes),
        term_nanoseconds(shape, complex, precision),
    );
    let layout = Layout::new(shape.rows, each);
    let has_matching = minors_with_matchings(&entries, &balance.owners)?;
    let refine = Refine::new(
        precision,
        &entries,
        &balance,
        (REFINEMENT.0 + n - shape.rows, REFINEMENT.1),
    );
    let sweep = Sweep {
        level: context.level(),
        planes,
        by_row,
        shape,
        noise: Terms::Cofactors.noise(&scaled, &lengths, planes),
        refine,
        split: (refine != Refine::None)
            .then(|| Signs::new(layout, 2 * n * planes, split_entries(&scaled, n * planes))),
        signs: Signs::new(layout, n * planes, scaled),
    };
    let nanoseconds = each * layout.block_terms();
    let blocks = (
        Ranges::new(layout.block_count(), nanoseconds / 8.0, MOST_PARTS),
        nanoseconds,
    );
    let (stride, orderings) = (
        if by_row { n } else { 0 },
        Shape::new(block.dim()).orderings(square),
    );
    // For each column, the error that remains when its terms show none.
    let others = |j| {
        lengths[..j]
            .iter()
            .chain(&lengths[j + 1..])
            .product::<f64>()
    };
    let floors =
        Vec::from_iter((0..n).map(|j| others(j) * SECOND_ORDER * refine.rounding() + UNDERFLOW));
    let totals = sum_blocks(
        blocks,
        stride * (n - 1) + n,
        &|block, totals| sweep.add_block(block, totals),
        context,
    );
    Some(totals.and_then(|totals| {
        let minor = |(i, j): (usize, usize)| match has_matching[j] >> i & 1 {
            0 => Ok(Estimate::constant(kind, 0)),
            _ => {
                let power = balance.power() - balance.rows[i] - balance.columns[j];
                unscaled(
                    kind,
                    totals[i * stride + j].mean(shape.terms(), floors[j]),
                    orderings,
                    power,
                )
            }
        };
        let positions = wanted.positions(block.nrows(), block.ncols());
        Ok(positions.into_iter().map(minor).collect::<Result<_, _>>()?)
    }))
}

/// `None` if the block is empty, too large, or far from square.
pub(crate) fn cost(
    sides: (usize, usize),
    complex: bool,
    wanted: Minors,
    precision: Precision,
) -> Option<Cost> {
    let (square, shape) = shapes(sides, wanted)?;
    let entries = (square.rows * square.columns) as f64;
    let terms = shape.terms().max(16.0) * term_nanoseconds(shape, complex, precision);
    let parts = (shape.terms() / 16384.0).clamp(1.0, MOST_PARTS as f64);
    Some(Cost::vectorised(
        1e-9 * (4e3 + 120.0 * entries + terms),
        (400.0 + 40.0 * parts) * entries + Signs::bytes(shape.rows, 8 * shape.columns),
    ))
}

pub(super) struct Sweep {
    level: Level,
    planes: usize,
    /// Whether every row's minors are wanted.
    by_row: bool,
    /// The rows that have signs, and all columns.
    shape: Shape,
    signs: Signs,
    refine: Refine,
    /// The tables in two parts, unless no block is refined.
    split: Option<Signs>,
    noise: Vec<f64>,
}

impl Sweep {
    /// For all minors of a square matrix that needs no balancing, in doubles.
    pub(super) fn of_small(
        level: Level,
        n: usize,
        planes: usize,
        entries: &[f64],
        lengths: &[f64],
    ) -> Self {
        Self {
            level,
            planes,
            by_row: true,
            shape: Shape::new((n, n)),
            signs: Signs::new(Layout::new(n, 1.0), n * planes, entries.to_vec()),
            refine: Refine::None,
            split: None,
            noise: Terms::Cofactors.noise(entries, lengths, planes),
        }
    }

    /// On this thread.
    pub(super) fn all_blocks(&self) -> Vec<Total> {
        let mut totals = vec![Total::default(); self.shape.rows * self.shape.columns];
        (0..self.signs.layout.block_count()).for_each(|block| self.add_block(block, &mut totals));
        totals
    }

    /// The sums of a block, the planes of each real number in them, and each column's error.
    fn sums(&self, index: u64) -> (Vec<Lanes>, usize, Vec<f64>) {
        if self.refine != Refine::All {
            let Cofactors { sums, sizes } =
                for_kind!(self, block::<Real>(&self.signs, index, self.by_row));
            let errors = self.errors(index, &sizes, ROUNDING);
            let mean =
                errors.iter().sum::<f64>() / errors.len() as f64 / self.signs.layout.block_terms();
            if !matches!(self.refine, Refine::Above(limit) if mean > limit) {
                return (sums, 1, errors);
            }
        }
        let split = self
            .split
            .as_ref()
            .expect("a job that refines has split tables");
        let Cofactors { sums, sizes } =
            for_kind!(self, block::<DoubleDouble>(split, index, self.by_row));
        (sums, 2, self.errors(index, &sizes, DOUBLE_DOUBLE_ROUNDING))
    }

    fn add_block(&self, index: u64, totals: &mut [Total]) {
        let (sums, parts, errors) = self.sums(index);
        let (layout, n) = (self.signs.layout, self.shape.columns);
        for (j, error) in errors.into_iter().enumerate() {
            let of_lanes = |table_row: usize, lane_row: Option<usize>| {
                let planes =
                    &sums[(table_row * n + j) * self.planes * parts..][..self.planes * parts];
                let weight = |lane| lane_row.map_or(1.0, |row| LANE_PATTERNS[row].0[lane]);
                let signs = layout
                    .lane_signs(index)
                    .map(|(lane, sign)| (lane, sign * weight(lane)));
                Total {
                    error,
                    ..Total::of_lanes(planes, parts, signs)
                }
            };
            let plain = of_lanes(0, None);
            for (row, total) in totals[j..].iter_mut().step_by(n).enumerate() {
                total.merge(match row.checked_sub(layout.middle_rows().end) {
                    _ if !self.by_row => plain,
                    Some(bit) => plain.negated_if(gray_code(index) >> bit & 1 == 1),
                    None if row < layout.lane => of_lanes(0, Some(row)),
                    None => of_lanes(1 + row - layout.lane, None),
                });
            }
        }
    }

    fn errors(&self, block: u64, sizes: &[Lanes], unit: f64) -> Vec<f64> {
        let sizes = &Vec::from_iter(
            sizes
                .iter()
                .map(|lanes| sum_of_lanes(lanes, self.signs.layout)),
        );
        let sensitivity = Sensitivity {
            level: self.level,
            planes: self.planes,
            terms: Terms::Cofactors,
            signs: &self.signs,
            skips: &[],
            noise: &self.noise,
        };
        // Some sums run over all the middle patterns, which takes more roundings than a permanent's.
        let roundings = (2 * self.shape.rows + 40) as f64;
        let moved = sensitivity.of_block(block, sizes).into_iter();
        moved
            .zip(sizes)
            .map(|(moved, size)| unit * (moved + roundings * size))
            .collect()
    }
}

/// The block completed to a square by rows of ones, and the part of that whose rows have signs.
fn shapes(sides: (usize, usize), wanted: Minors) -> Option<(Shape, Shape)> {
    let given = Shape::new(sides).checked().ok()?;
    let square = given.padded(PADDING);
    let signed = if wanted == Minors::First {
        square
    } else {
        given
    };
    (given.rows > 0 && square.is_square()).then_some((square, signed))
}

/// For each column, the set of rows whose minor with it has a perfect matching: those that an
/// alternating path reaches from the column's own row.
fn minors_with_matchings(entries: &[WideComplex], owners: &[Option<usize>]) -> Option<Vec<u64>> {
    let owners: Vec<usize> = owners.iter().copied().collect::<Option<_>>()?;
    let neighbours = |row: &[WideComplex]| {
        let used = row
            .iter()
            .zip(&owners)
            .filter(|(entry, _)| !entry.is_zero());
        used.fold(0_u64, |set, (_, owner)| set | 1 << owner)
    };
    let mut reached: Vec<u64> = entries.chunks_exact(owners.len()).map(neighbours).collect();
    for via in 0..owners.len() {
        let onwards = reached[via];
        for set in reached.iter_mut().filter(|set| **set >> via & 1 == 1) {
            *set |= onwards;
        }
    }
    Some(owners.iter().map(|&owner| reached[owner]).collect())
}

fn term_nanoseconds(shape: Shape, complex: bool, precision: Precision) -> f64 {
    let for_each_column = match (precision, complex) {
        (Precision::Double, false) => 0.33,
        (Precision::Double, true) => 0.7,
        (Precision::DoubleDouble, false) => 1.2,
        (Precision::DoubleDouble, true) => 3.8,
    };
    for_each_column * shape.columns as f64
}
