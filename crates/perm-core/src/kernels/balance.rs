//! Scaling rows and columns by powers of two.
//!
//! Glynn's terms cancel least when the magnitudes of the entries form a doubly stochastic matrix.
//! The potentials of the heaviest matching bring any exponents into range, with that matching near
//! 1 and nothing above it; Sinkhorn's iteration on doubles does the rest.

use perm_algebra::{WideComplex, WideFloat};

use crate::exec::{Part, Reader};
use crate::kernels::shape::Shape;

/// Scaled entries below 2 to this power are dropped; the floor of the error estimate covers them.
const NEGLIGIBLE: i128 = -400;
/// Sinkhorn's iteration stops once each row sum is this near to 1, or after so many rounds.
const SLACK: f64 = 0.03;
const ROUNDS: usize = 200;

/// The power of two for each row and column.
#[derive(Debug)]
pub(crate) struct Balance {
    shape: Shape,
    pub(crate) rows: Vec<i128>,
    pub(crate) columns: Vec<i128>,
    /// For each column, its row in the heaviest matching.
    pub(crate) owners: Vec<Option<usize>>,
    /// The doubly stochastic matrix, and the product of the factors that rounding left out of it.
    shares: Vec<f64>,
    left_out: f64,
}

impl Balance {
    /// `None` if no matching covers the rows.
    pub(crate) fn new(shape: Shape, entries: &[WideComplex]) -> Option<Self> {
        let sizes: Vec<WideFloat> = entries.iter().map(|entry| entry.abs()).collect();
        let mut balance = heaviest_matching(shape, &sizes)?;
        balance.shares = balance.scaled(sizes.iter().map(|&size| [size]));
        let (row_factors, column_factors) =
            sinkhorn(shape, &mut balance.shares, balance.columns.as_slice());
        let offset = best_offset(&row_factors);
        for (powers, factors, offset) in [
            (&mut balance.rows, row_factors, offset),
            (
                &mut balance.columns,
                column_factors,
                std::f64::consts::SQRT_2,
            ),
        ] {
            for (power, factor) in powers.iter_mut().zip(factors) {
                let rounded = WideFloat::from(factor * offset);
                *power += i128::from(rounded.exponent());
                balance.left_out *= rounded.mantissa() / offset;
            }
        }
        Some(balance)
    }

    pub(crate) fn to_words(&self) -> Part {
        let powers = self.rows.iter().chain(&self.columns);
        powers
            .flat_map(|&power| [power as u64, (power >> 64) as u64])
            .collect()
    }

    /// Changes to the powers that [`to_words`](Self::to_words) gave.
    pub(crate) fn take_over(&mut self, reader: &mut Reader) -> Option<()> {
        let before = self.power();
        for power in self.rows.iter_mut().chain(&mut self.columns) {
            *power = i128::from(reader.word()?)
                + (i128::from(i16::try_from(reader.word()?.cast_signed()).ok()?) << 64);
        }
        self.left_out *= 2_f64.powi((before - self.power()).clamp(-500, 500) as i32);
        Some(())
    }

    /// The power of two by which scaling multiplies the permanent.
    pub(crate) fn power(&self) -> i128 {
        self.rows.iter().chain(&self.columns).sum()
    }

    /// The Bethe approximation to the permanent of the scaled magnitudes, which is a lower bound
    /// (Gurvits, arXiv 1106.2844). It is rounded to a power of two, on which all machines agree.
    pub(crate) fn rough_permanent(&self) -> f64 {
        let rest = self.shares.iter().map(|share| (1.0 - share).max(0.0));
        let product: f64 = rest.map(|rest| rest.powf(rest)).product();
        power_of_two_above(product / self.left_out)
    }

    /// The scaled matrix, with the imaginary parts if `planes` is 2.
    pub(crate) fn apply(&self, entries: &[WideComplex], planes: usize) -> Planar {
        let entries = match planes {
            1 => self.scaled(entries.iter().map(|z| [z.re])),
            _ => self.scaled(entries.iter().map(|z| [z.re, z.im])),
        };
        Planar {
            shape: self.shape,
            planes,
            entries,
            skips: skip_weights(self.shape, &self.columns),
        }
    }

    fn scaled<const N: usize>(
        &self,
        mut entries: impl Iterator<Item = [WideFloat; N]>,
    ) -> Vec<f64> {
        let mut scaled = Vec::with_capacity(self.rows.len() * self.columns.len() * N);
        for row in &self.rows {
            for (column, planes) in self.columns.iter().zip(&mut entries) {
                scaled.extend(planes.map(|plane| to_double(plane, row + column)));
            }
        }
        scaled
    }
}

/// A matrix of doubles, row-major, with the one or two planes of each entry side by side.
#[derive(Debug)]
pub(crate) struct Planar {
    pub(crate) shape: Shape,
    pub(crate) planes: usize,
    pub(crate) entries: Vec<f64>,
    /// The weight for leaving out each column. A square matrix needs none.
    pub(crate) skips: Vec<f64>,
}

impl Planar {
    /// Gives an odd square a further column whose sum is always one, so that all columns pair up.
    pub(crate) fn into_even_rows(self) -> (usize, Vec<f64>, Vec<f64>) {
        let width = self.shape.columns * self.planes;
        if !self.shape.is_square() || self.shape.columns.is_multiple_of(2) {
            return (width, self.entries, self.skips);
        }
        let wider = width + self.planes;
        let mut entries = vec![0.0; wider * self.shape.rows];
        for (to, from) in (entries.chunks_exact_mut(wider)).zip(self.entries.chunks_exact(width)) {
            to[..width].copy_from_slice(from);
        }
        entries[wider * self.shape.rows - self.planes] = 1.0;
        (wider, entries, self.skips)
    }
}

/// The least power of two above a positive normal number; zero for zero.
#[inline]
pub(crate) fn power_of_two_above(value: f64) -> f64 {
    2.0 * f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

pub(crate) fn to_double(value: WideFloat, power: i128) -> f64 {
    let exponent = i128::from(value.exponent()) + power;
    if exponent < NEGLIGIBLE || value.is_zero() {
        return 0.0;
    }
    WideFloat::new(value.mantissa(), exponent as i64).to_f64_lossy()
}

fn skip_weights(shape: Shape, columns: &[i128]) -> Vec<f64> {
    let skipped = if shape.is_square() { &[] } else { columns };
    let weight = |&power| to_double(WideFloat::ONE, power);
    skipped.iter().map(weight).collect()
}

/// Powers that leave no exponent above zero, and those of one matching at zero. A column outside
/// that matching gets zero. This is the Hungarian method, by shortest augmenting paths.
fn heaviest_matching(shape: Shape, sizes: &[WideFloat]) -> Option<Balance> {
    let n = shape.columns;
    let (mut rows, mut columns) = (vec![0_i128; shape.rows], vec![0_i128; n]);
    let mut owners: Vec<Option<usize>> = vec![None; n];
    for root in 0..shape.rows {
        let mut distances = vec![i128::MAX; n];
        let mut previous: Vec<Option<usize>> = vec![None; n];
        let mut settled = vec![false; n];
        let (mut row, mut through, mut reached) = (root, None, 0);
        let free = loop {
            for (j, size) in sizes[row * n..][..n].iter().enumerate() {
                let distance = reached - i128::from(size.exponent()) - rows[row] - columns[j];
                if !settled[j] && !size.is_zero() && distance < distances[j] {
                    (distances[j], previous[j]) = (distance, through);
                }
            }
            let open = (0..n).filter(|&j| !settled[j] && distances[j] < i128::MAX);
            let nearest = open.min_by_key(|&j| (distances[j], owners[j].is_some()))?;
            reached = distances[nearest];
            let Some(owner) = owners[nearest] else {
                break nearest;
            };
            settled[nearest] = true;
            (row, through) = (owner, Some(nearest));
        };
        rows[root] += reached;
        for j in (0..n).filter(|&j| settled[j]) {
            rows[owners[j]?] += reached - distances[j];
            columns[j] -= reached - distances[j];
        }
        for j in std::iter::successors(Some(free), |&j| previous[j]) {
            owners[j] = previous[j].map_or(Some(root), |before| owners[before]);
        }
    }
    Some(Balance {
        shape,
        rows,
        columns,
        owners,
        shares: Vec::new(),
        left_out: 1.0,
    })
}

/// Scales `shares` until each row sums to 1, and each column too with its weight for being
/// skipped. Returns the factors of the rows and of the columns.
fn sinkhorn(shape: Shape, shares: &mut [f64], powers: &[i128]) -> (Vec<f64>, Vec<f64>) {
    let (mut rows, mut columns) = (vec![1.0; shape.rows], vec![1.0; shape.columns]);
    let mut skips = skip_weights(shape, powers);
    skips.resize(shape.columns, 0.0);
    let mut sums = skips.clone();
    for round in 0..ROUNDS {
        let mut settled = round > 0;
        for (row, factor) in shares.chunks_exact_mut(shape.columns).zip(&mut rows) {
            let step = row.iter().sum::<f64>().recip();
            settled &= (step - 1.0).abs() < SLACK;
            *factor *= step;
            for (share, sum) in row.iter_mut().zip(&mut sums) {
                *share *= step;
                *sum += *share;
            }
        }
        sums.iter_mut().for_each(|sum| *sum = sum.recip());
        for row in shares.chunks_exact_mut(shape.columns) {
            row.iter_mut()
                .zip(&sums)
                .for_each(|(share, step)| *share *= step);
        }
        for ((factor, sum), skip) in columns.iter_mut().zip(&mut sums).zip(&skips) {
            *factor *= *sum;
            *sum = skip * *factor;
        }
        if settled {
            break;
        }
    }
    (rows, columns)
}

/// What to multiply the factors by before rounding them down to powers of two, so that similar
/// rows are not rounded apart.
fn best_offset(factors: &[f64]) -> f64 {
    let spread = |offset: f64| {
        let rests = factors
            .iter()
            .map(|factor| WideFloat::from(factor * offset).mantissa());
        rests.clone().sum::<f64>() * rests.map(f64::recip).sum::<f64>()
    };
    let candidates = [1.0, 1.125, 1.25, 1.375, 1.5, 1.625, 1.75, 1.875].map(|x| (spread(x), x));
    let best = candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(1.0, |(_, offset)| offset)
}

/// The magnitudes of a square matrix, scaled until its columns, and nearly its rows, add up to 1.
pub(crate) fn doubly_stochastic(size: usize, entries: &[WideComplex]) -> Option<Vec<f64>> {
    Some(Balance::new(Shape::new((size, size)), entries)?.shares)
}

/// For each index of a square matrix, the powers of two that balance its row and its column, added.
pub(crate) fn balancing_powers(size: usize, entries: &[WideComplex]) -> Option<Vec<i128>> {
    let Balance { rows, columns, .. } = Balance::new(Shape::new((size, size)), entries)?;
    Some(rows.iter().zip(columns).map(|(a, b)| a + b).collect())
}
