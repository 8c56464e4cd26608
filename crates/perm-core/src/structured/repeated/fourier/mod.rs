//! Floats with repeated rows, by averaging over roots of unity.
//!
//! The permanent is Π m_l! times the coefficient of Π x_l^(m_l) in Π_j (Σ_l x_l a_lj). Letting each
//! x_l run over a circle in m_l + 1 steps isolates that coefficient (Aaronson and Hance,
//! "Generalizing and derandomizing Gurvits's approximation algorithm for the permanent"). As the
//! product is homogeneous, the variable of the rarest row can stay fixed, which leaves
//! Π (m_l + 1) / (min m_l + 1) terms. Without repeats this is Glynn's formula.
//!
//! The radii balance the matrix, which keeps the terms near the size of their mean. Beside each
//! term runs the product of sqrt(|sum|² + θ²), which bounds how far rounding in the sums can move
//! it even when one of them cancels.

mod scalar;
mod vector;
mod walk;

use num_complex::Complex64;
use perm_algebra::{Control, Reals, Semiring, WideComplex, WideFloat};

use self::vector::{LANES, Lanes};
use self::walk::{Circle, Walk};
use crate::job::{self, Cost, Job, Part, check_parts};
use crate::numeric::ROUNDING;
use crate::numeric::rings::{Floats, PreciseComplex, Scaled, WORDS};
use crate::{Error, Options};

/// Up to this many factors, every product stays within the range of a double.
const MAX_VECTOR_DEGREE: usize = 128;
/// The most terms that are laid out across vector lanes.
const MAX_LANE_TERMS: f64 = 256.0;
/// The steps of the walk that are summed in double precision, before a more precise addition.
const STEPS_PER_SUM: u64 = 32;
const SECONDS_PER_PART: f64 = 2e-4;
const MAX_PARTS: f64 = 4096.0;
const BALANCING_ROUNDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::structured) enum Goal {
    /// The permanent of a square matrix.
    Permanent,
    /// With one more column than rows, the permanent without one copy of each column.
    WithoutEachColumn,
}

/// How the terms are divided among lanes and steps. It depends on the multiplicities alone.
#[derive(Clone, Debug)]
pub(in crate::structured) struct Layout {
    goal: Goal,
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// The rows by rising multiplicity, each with the number of points on its circle to visit.
    circles: Vec<(usize, usize)>,
    /// How many of the circles lie across the lanes; none in the scalar kernel.
    lane_circles: usize,
    /// The columns to multiply in after each squaring of the product.
    rounds: Vec<Vec<usize>>,
}

impl Layout {
    /// If `real`, conjugate terms are visited once.
    pub(in crate::structured) fn new(
        rows: &[usize],
        columns: &[usize],
        goal: Goal,
        real: bool,
    ) -> Self {
        let mut circles: Vec<_> = rows.iter().map(|copies| copies + 1).enumerate().collect();
        circles.sort_by_key(|&(_, points)| points);
        if let Some((_, points)) = circles.last_mut().filter(|_| real) {
            *points = *points / 2 + 1;
        }
        if let Some((_, points)) = circles.first_mut() {
            *points = 1;
        }
        let mut terms = 1.0;
        let fitting = circles.iter().take_while(|&&(_, points)| {
            terms *= points as f64;
            terms <= MAX_LANE_TERMS && columns.iter().sum::<usize>() <= MAX_VECTOR_DEGREE
        });
        let exponent =
            |column: usize| columns[column] - usize::from(goal == Goal::WithoutEachColumn);
        let bits = (0..columns.len()).filter_map(|column| exponent(column).checked_ilog2());
        let with_bit = |bit| {
            (0..columns.len())
                .filter(|&at| exponent(at) >> bit & 1 == 1)
                .collect()
        };
        Self {
            goal,
            rows: rows.to_vec(),
            columns: columns.to_vec(),
            lane_circles: fitting.count(),
            rounds: (0..bits.max().map_or(0, |top| top + 1))
                .rev()
                .map(with_bit)
                .collect(),
            circles,
        }
    }

    pub(in crate::structured) fn terms(&self) -> f64 {
        self.circles
            .iter()
            .map(|&(_, points)| points as f64)
            .product()
    }

    fn steps(&self) -> f64 {
        let walked = self.circles[self.lane_circles..].iter();
        walked.map(|&(_, points)| points as f64).product()
    }

    fn outputs(&self) -> usize {
        match self.goal {
            Goal::Permanent => 1,
            Goal::WithoutEachColumn => self.columns.len(),
        }
    }

    fn seconds_per_step(&self) -> f64 {
        let (columns, rounds) = (self.columns.len() as f64, self.rounds.len() as f64);
        let factors = self.rounds.iter().map(Vec::len).sum::<usize>() as f64;
        let removals = if self.goal == Goal::Permanent {
            0.0
        } else {
            columns
        };
        let products = if self.lane_circles > 0 {
            let in_lanes = self.circles[..self.lane_circles]
                .iter()
                .map(|&(_, points)| points);
            let blocks = in_lanes.product::<usize>().div_ceil(LANES) as f64;
            blocks * 3.8 * (factors + rounds + 2.5 * removals + 1.0)
        } else {
            5.0 * factors + 50.0 * (rounds + 2.0 * removals + 1.0)
        };
        (products + 1.2 * columns + 10.0) * 1e-9
    }

    pub(in crate::structured) fn cost(&self) -> Cost {
        let (lines, columns) = (
            self.rows.iter().sum::<usize>() as f64,
            self.columns.len() as f64,
        );
        let (cells, lane_terms) = (
            self.rows.len() as f64 * columns,
            self.terms() / self.steps(),
        );
        let preparation =
            3e-6 + 60e-9 * (cells + lines) + 4e-9 * columns * lane_terms.min(MAX_LANE_TERMS);
        Cost {
            seconds: preparation + self.steps() * self.seconds_per_step(),
            bytes: 80.0 * (cells + lines) + 16.0 * columns * MAX_LANE_TERMS,
        }
    }

    /// Each output with its absolute error, from the distinct entries row by row.
    pub(in crate::structured) fn evaluate(
        &self,
        entries: &[WideComplex],
        options: &Options,
    ) -> Result<Vec<(WideComplex, WideFloat)>, Error> {
        if self.steps() > 1e18 {
            return Err(Error::too_large("the sum has more than 1e18 terms"));
        }
        job::run(&Fourier::new(self, entries), options)
    }
}

/// The sums of some terms for each output, and of the bounds beside them.
struct Sums {
    values: Vec<WideComplex>,
    bound: WideFloat,
}

struct Fourier<'a> {
    layout: &'a Layout,
    circles: Vec<Circle>,
    lanes: Option<Lanes>,
    /// θ².
    floor: f64,
    /// What turns the sum of the terms into the permanent, with every column present.
    factor: WideFloat,
    /// What each column was divided by.
    lengths: Vec<WideFloat>,
    /// The error of a term, in roundings of its bound.
    roundings: f64,
}

impl<'a> Fourier<'a> {
    fn new(layout: &'a Layout, entries: &[WideComplex]) -> Self {
        let (radii, lengths) = balance(layout, entries);
        let (width, mut factor) = (lengths.len(), WideFloat::ONE);
        let mut circles = Vec::new();
        for (place, &(row, points)) in layout.circles.iter().enumerate() {
            let (copies, radius) = (layout.rows[row], radii[row]);
            let scaled = entries[row * width..]
                .iter()
                .zip(&lengths)
                .map(|(entry, &length)| {
                    let part = |x: WideFloat| flushed(x * radius / length);
                    Complex64::new(part(entry.re), part(entry.im))
                });
            let order = if place == 0 { 1 } else { copies + 1 };
            circles.push(Circle::new(scaled.collect(), order, points));
            factor = factor * factorial(copies)
                / (Reals.pow(&radius, copies as u64) * (order as f64).into());
        }
        let degree = layout.columns.iter().sum::<usize>() as f64;
        let floor = (2.0 / degree).min(1.0 / 16.0);
        let mut roundings = 32.0 + 3.0 * circles.len() as f64;
        for (column, &copies) in layout.columns.iter().enumerate() {
            let reach: f64 = circles
                .iter()
                .map(|circle| circle.row[column].norm_sqr().sqrt())
                .sum();
            roundings += copies as f64 * (3.0 * reach / floor.sqrt() + 3.0);
            factor = factor * Reals.pow(&lengths[column], copies as u64);
        }
        let in_lanes = &circles[..layout.lane_circles];
        Self {
            layout,
            lanes: (!in_lanes.is_empty()).then(|| Lanes::new(in_lanes, width)),
            circles,
            floor,
            factor,
            lengths,
            roundings,
        }
    }
}

pub(super) fn factorial(n: usize) -> WideFloat {
    (2..=n).fold(WideFloat::ONE, |product, k| product * (k as f64).into())
}

/// A double, or zero where that is far below a rounding of its column and might be slow.
fn flushed(value: WideFloat) -> f64 {
    if value.exponent() < -200 {
        0.0
    } else {
        value.to_f64_lossy()
    }
}

/// Sinkhorn's iteration on the squared magnitudes. It gives a radius for each row, and the length
/// of each column at those radii.
fn balance(layout: &Layout, entries: &[WideComplex]) -> (Vec<WideFloat>, Vec<WideFloat>) {
    let (height, width) = (layout.rows.len(), layout.columns.len());
    let squares: Vec<WideFloat> = entries.iter().map(|z| z.re * z.re + z.im * z.im).collect();
    let weighted_sum = |first: usize, stride: usize, weights: &[WideFloat]| {
        let terms = weights
            .iter()
            .enumerate()
            .map(|(k, &w)| w * squares[first + k * stride]);
        let sum = terms.fold(WideFloat::ZERO, |a, b| a + b);
        if sum.is_zero() { WideFloat::ONE } else { sum }
    };
    let share = |copies: usize, sum: WideFloat| WideFloat::from(copies as f64) / sum;
    let (mut rows, mut sums) = (Vec::new(), vec![WideFloat::ONE; width]);
    for _ in 0..BALANCING_ROUNDS {
        let columns: Vec<_> = (0..width)
            .map(|j| share(layout.columns[j], sums[j]))
            .collect();
        rows = (0..height)
            .map(|l| share(layout.rows[l], weighted_sum(l * width, 1, &columns)))
            .collect();
        sums = (0..width).map(|j| weighted_sum(j, width, &rows)).collect();
    }
    let roots = |squares: Vec<WideFloat>| squares.into_iter().map(WideFloat::sqrt).collect();
    (roots(rows), roots(sums))
}

/// A part is a range of steps, and holds the sum for each output and then that of the bounds.
impl Job for Fourier<'_> {
    type Output = Vec<(WideComplex, WideFloat)>;

    fn part_count(&self) -> usize {
        let steps = self.layout.steps();
        let wanted = steps * self.layout.seconds_per_step() / SECONDS_PER_PART;
        wanted.clamp(1.0, MAX_PARTS.min(steps)) as usize
    }

    fn run_part(&self, index: usize, control: &Control) -> Result<Part, Error> {
        let walked = &self.circles[self.layout.lane_circles..];
        let steps: u128 = walked.iter().map(|circle| circle.len() as u128).product();
        let [first, end] =
            [index, index + 1].map(|i| (steps * i as u128 / self.part_count() as u128) as u64);
        let (ring, nanoseconds) = (
            Floats::<PreciseComplex>::plain(),
            self.layout.seconds_per_step() * 1e9,
        );
        let mut walk = Walk::new(walked, self.lengths.len(), first);
        let mut totals = vec![ring.zero(); self.layout.outputs() + 1];
        for start in (first..end).step_by(STEPS_PER_SUM as usize) {
            let count = STEPS_PER_SUM.min(end - start);
            let sums = match &self.lanes {
                Some(lanes) => lanes.sum(self.layout, self.floor, &mut walk, count),
                None => scalar::sum(self.layout, self.floor, &mut walk, count),
            };
            for (total, sum) in totals
                .iter_mut()
                .zip(sums.values.into_iter().chain([sums.bound.into()]))
            {
                ring.add_assign(total, &ring.import(sum, 0));
            }
            control.advance((count as f64 * nanoseconds) as u64)?;
        }
        Ok(totals.iter().flat_map(Scaled::to_words).collect())
    }

    fn finish(&self, parts: &[Part]) -> Result<Self::Output, Error> {
        check_parts(parts, self.part_count(), |_| {
            WORDS * (self.layout.outputs() + 1)
        })?;
        let ring = Floats::<PreciseComplex>::plain();
        let total = |output: usize| {
            let terms = parts
                .iter()
                .map(|part| Scaled::from_words(&part.as_chunks().0[output]));
            terms
                .fold(ring.zero(), |sum, term| ring.add(&sum, &term))
                .export()
        };
        let error = total(self.layout.outputs()).re * (self.roundings * ROUNDING).into();
        let scaling = 4.0 * ROUNDING * (self.layout.columns.iter().sum::<usize>() + 1) as f64;
        let output = |index: usize| {
            let (factor, error) = match self.layout.goal {
                Goal::Permanent => (self.factor, error),
                Goal::WithoutEachColumn => (
                    self.factor / self.lengths[index],
                    error / self.floor.sqrt().into(),
                ),
            };
            let value = total(index) * factor.into();
            (value, error * factor + value.abs() * scaling.into())
        };
        Ok((0..self.layout.outputs()).map(output).collect())
    }
}
