//! The generating function by Glynn's formula in double-doubles, at one point in each vector lane.
//!
//! The entries need those digits too, so they are formed here. The column sums are kept for each number
//! of rows, as on a stack, since updating one set of them would let the errors drift.

use fearless_simd::prelude::*;

use super::model::Model;
use crate::exec::{Context, Cost, try_for_each};
use crate::kernels::simd::{Complex, Doubles, LANES, Lanes, Vector, first_lanes, vectorised};
use crate::model::{Error, ROUNDING};
use crate::numeric::rings::{ComplexDoubleDouble, DoubleDouble, Mantissa};

/// For one point: one factor of one term, and one mode's share of one entry.
const SECONDS_PER_FACTOR: f64 = 1.1e-9;
const SECONDS_PER_SHARE: f64 = 0.8e-9;
const SECONDS_PER_POINT: f64 = 1e-7;
const SECONDS_PER_TABULATED: f64 = 5e-8;
const SECONDS_PER_TASK: f64 = 2e-4;
/// So many pairs of terms are added before their sum is normalised.
const RUN: u64 = 32;
const RUNS_PER_CHECK: u64 = 64;
/// The terms are counted in one word.
const MOST_PHOTONS: usize = 60;
/// Underflow moves no value by more.
const LEAST_ERROR: f64 = 1e-250;

type Cell = [Lanes; 4];

/// A value of the generating function, or a sum of them, and a bound on its error.
pub(super) type Value = (DoubleDouble, f64);

pub(super) struct Dense {
    photons: usize,
    /// For each pair of photons: L where z is 0, its factor of each watched mode's z, and p₀ δ S.
    constant: Vec<[f64; 4]>,
    shares: Vec<Vec<[f64; 4]>>,
    unemitted: Vec<[f64; 4]>,
    emission: [f64; 3],
    norm: f64,
    rows: usize,
}

impl Dense {
    /// Of one point with so many values that are not zero.
    pub(super) fn seconds(photons: usize, nonzeros: usize) -> f64 {
        let n = photons as f64;
        match photons <= MOST_PHOTONS {
            true => {
                n * (n - 1.0).exp2() * SECONDS_PER_FACTOR
                    + n * n * (nonzeros + 4) as f64 * SECONDS_PER_SHARE
                    + SECONDS_PER_POINT
            }
            false => f64::INFINITY,
        }
    }

    /// Of [`new`](Self::new).
    pub(super) fn cost(model: &Model) -> Cost {
        let pairs = (model.photons() as f64).powi(2);
        Cost::new(
            pairs * model.matrix.nrows() as f64 * SECONDS_PER_TABULATED,
            pairs * (32.0 * model.watched as f64 + 1024.0),
        )
    }

    pub(super) fn new(model: &Model) -> Self {
        let (source, real) = (model.source, ComplexDoubleDouble::real);
        let share = |row: usize, (pair, is_same): ([usize; 2], bool)| {
            model.product(row, pair) * real(source.transmittance) * source.overlap(pair, is_same)
        };
        let within_modes = |(pair, is_same), factor| {
            source.overlap(pair, is_same) * factor * real(f64::from(is_same))
        };
        let constant = |pair| {
            let lost = within_modes(pair, real(1.0) + real(-source.transmittance));
            (model.watched..model.matrix.nrows())
                .fold(lost, |sum, row| sum + share(row, pair))
                .parts()
        };
        Self {
            photons: model.photons(),
            constant: model.pairs().map(constant).collect(),
            shares: (0..model.watched)
                .map(|row| model.pairs().map(|it| share(row, it).parts()).collect())
                .collect(),
            unemitted: model
                .pairs()
                .map(|it| within_modes(it, real(source.emission[0])).parts())
                .collect(),
            emission: source.emission,
            norm: model.norm(),
            rows: model.matrix.nrows(),
        }
    }

    /// Each point has a z for each watched mode.
    pub(super) fn at(&self, points: &[Vec<f64>], context: &Context) -> Result<Vec<Value>, Error> {
        let mut values = vec![(DoubleDouble::real(1.0), 0.0); points.len()];
        let each = Self::seconds(self.photons, self.shares.len().min(self.photons));
        let share = ((SECONDS_PER_TASK / each) as usize + 1).next_multiple_of(LANES);
        let tasks = points.chunks(share).zip(values.chunks_mut(share));
        try_for_each(tasks.filter(|_| self.photons > 0), |(points, values)| {
            let mut cells = vec![Cell::default(); 2 * self.photons * self.photons];
            for (points, values) in points.chunks(LANES).zip(values.chunks_mut(LANES)) {
                vectorised!(context.level(), simd => self.in_lanes(simd, points, &mut cells, values, context))?;
            }
            Ok(())
        })?;
        Ok(values)
    }

    #[inline(always)]
    fn in_lanes<S: Simd>(
        &self,
        simd: S,
        points: &[Vec<f64>],
        cells: &mut [Cell],
        values: &mut [Value],
        context: &Context,
    ) -> Result<(), Error> {
        self.batch::<S, Complex<DoubleDouble<Doubles<S>>>>(simd, points, cells, values, context)
    }

    #[inline(always)]
    fn batch<S: Simd, N: Vector<S>>(
        &self,
        simd: S,
        points: &[Vec<f64>],
        cells: &mut [Cell],
        values: &mut [Value],
        context: &Context,
    ) -> Result<(), Error> {
        let (n, (matrix, sums)) = (
            self.photons,
            cells.split_at_mut(self.photons * self.photons),
        );
        self.form::<S, N>(simd, points, matrix);
        let (pairs, mut totals) = (
            1_u64 << n.saturating_sub(2),
            [DoubleDouble::default(); LANES],
        );
        let nanoseconds = (points.len() * 2 * n) as f64
            * SECONDS_PER_FACTOR
            * 1e9
            * pairs.min(RUN * RUNS_PER_CHECK) as f64;
        sums[..n].copy_from_slice(&matrix[..n]);
        for first in (0..pairs).step_by(RUN as usize) {
            let mut run = Cell::default();
            for lane in first_lanes::<S>() {
                let signs = first..pairs.min(first + RUN);
                terms::<S, N>(simd, (matrix, sums, n), signs, lane).store(&mut run, lane);
            }
            for (lane, total) in totals.iter_mut().enumerate() {
                total.merge(DoubleDouble {
                    high: run[0].0[lane],
                    low: run[1].0[lane],
                });
            }
            if first.is_multiple_of(RUN * RUNS_PER_CHECK) {
                context.control.advance(nanoseconds as u64)?;
            }
        }
        let scale = DoubleDouble::real((1.0 - n as f64).exp2() / self.norm);
        for (lane, (value, point)) in values.iter_mut().zip(points).enumerate() {
            *value = (
                totals[lane] * scale,
                self.error(matrix, lane, point) / self.norm + LEAST_ERROR,
            );
        }
        Ok(())
    }

    #[inline(always)]
    fn form<S: Simd, N: Vector<S>>(&self, simd: S, points: &[Vec<f64>], matrix: &mut [Cell]) {
        let n = self.photons;
        for lane in first_lanes::<S>() {
            for (cell, constant) in matrix.iter_mut().zip(&self.constant) {
                N::splat(simd, constant).store(cell, lane);
            }
            for (mode, shares) in self.shares.iter().enumerate() {
                let z = Lanes(std::array::from_fn(|at| {
                    points.get(at).map_or(0.0, |point| point[mode])
                }));
                if z.0 != [0.0; LANES] {
                    let z = N::from_doubles(simd, z.load(simd, lane));
                    for (cell, share) in matrix.iter_mut().zip(shares) {
                        z.mul_add(N::splat(simd, share), N::load(simd, cell, lane))
                            .store(cell, lane);
                    }
                }
            }
            let [one, two] = [
                N::constant(simd, self.emission[1]),
                N::constant(simd, self.emission[2]),
            ];
            for (j, (row, unemitted)) in matrix
                .chunks_mut(n)
                .zip(self.unemitted.chunks(n))
                .enumerate()
            {
                let factor = two.mul_add(N::load(simd, &row[j], lane), one);
                for (cell, unemitted) in row.iter_mut().zip(unemitted) {
                    factor
                        .mul_add(N::load(simd, cell, lane), N::splat(simd, unemitted))
                        .store(cell, lane);
                }
            }
        }
    }

    /// No term is above the product of the columns' sizes. A low part may have gathered a rounding
    /// from each operation before it, and is itself rounded in each.
    fn error(&self, matrix: &[Cell], lane: usize, point: &[f64]) -> f64 {
        let (n, largest) = (
            self.photons,
            point.iter().fold(1.0, |most, z| z.abs().max(most)),
        );
        let roundings = |chain: usize| (4.0 * chain as f64 * ROUNDING).powi(2);
        let of_entries = roundings(self.rows + 8) * 2.0 * n as f64 * largest * largest;
        let (mut product, mut error) = (1.0, 0.0);
        for column in 0..n {
            let cells = matrix[column..].iter().step_by(n);
            let size: f64 = cells.flatten().map(|plane| plane.0[lane].abs()).sum();
            (product, error) = (
                product * size,
                error * (size + of_entries) + product * of_entries,
            );
        }
        error + product * (n + 1) as f64 * roundings(n + self.rows + 2 * RUN as usize)
    }
}

/// The terms whose rows from the second to the last but one have the signs of these numbers, with the
/// last row's in either way. `sums` has the column sums up to each row, as the number before left them.
#[inline(always)]
fn terms<S: Simd, N: Vector<S>>(
    simd: S,
    (matrix, sums, n): (&[Cell], &mut [Cell], usize),
    signs: std::ops::Range<u64>,
    lane: usize,
) -> N {
    if n == 1 {
        return N::load(simd, &matrix[0], lane);
    }
    let mut total = N::constant(simd, 0.0);
    for sign in signs {
        let changed = (n - 2)
            .saturating_sub(sign.trailing_zeros() as usize)
            .max(1);
        for row in changed..n - 1 {
            let (above, own) = sums[(row - 1) * n..].split_at_mut(n);
            for ((own, above), entry) in own.iter_mut().zip(&*above).zip(&matrix[row * n..]) {
                let (above, entry) = (N::load(simd, above, lane), N::load(simd, entry, lane));
                above
                    .alternate((sign >> (n - 2 - row)) as usize, entry)
                    .store(own, lane);
            }
        }
        let [mut plus, mut minus] = [N::constant(simd, 1.0); 2];
        for (above, entry) in sums[(n - 2) * n..].iter().zip(&matrix[(n - 1) * n..]) {
            let (above, entry) = (N::load(simd, above, lane), N::load(simd, entry, lane));
            (plus, minus) = (plus.mul(above.add(entry)), minus.mul(above.sub(entry)));
        }
        total = total.alternate(sign.count_ones() as usize, plus.sub(minus));
    }
    total
}
