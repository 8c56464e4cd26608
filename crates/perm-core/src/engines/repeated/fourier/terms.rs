//! The sum of the terms, part by part, and its error.

use num_complex::Complex64;
use perm_algebra::{Control, Reals, Semiring, WideComplex, WideFloat};

use super::balance::{Scaling, balance};
use super::layout::{MAX_LANE_TERMS, MAX_VECTOR_DEGREE, points};
use super::vector::Lanes;
use super::walk::{Circle, Walk};
use super::{Goal, Layout, scalar};
use crate::exec::{Context, Cut, Outcome, Part, run_equal_parts};
use crate::model::{Error, ROUNDING};
use crate::numeric::rings::{ComplexDoubleDouble, Floats, Scaled, WORDS};

/// Steps are numbered in a word.
const MAX_STEPS: f64 = 1e18;
const SECONDS_PER_PART: f64 = 2e-4;
const MAX_PARTS: f64 = 4096.0;
/// The steps of the walk that are summed in double precision, before a more precise addition.
const STEPS_PER_SUM: u64 = 32;
/// A balanced entry with a lower binary exponent counts as zero.
const NEGLIGIBLE_EXPONENT: i64 = -200;

impl Layout {
    /// Each output with its absolute error, from the distinct entries row by row.
    pub(crate) fn evaluate(
        &self,
        entries: &[WideComplex],
        context: &Context,
    ) -> Outcome<Vec<(WideComplex, WideFloat)>> {
        if self.steps() > MAX_STEPS {
            return Err(
                Error::too_large(format!("the sum has more than {MAX_STEPS:e} terms")).into(),
            );
        }
        let wanted = self.steps() * self.seconds_per_step() / SECONDS_PER_PART;
        let fresh = [
            self.lane_circles,
            wanted.clamp(1.0, MAX_PARTS.min(self.steps())) as usize,
        ];
        let is_valid = |[lane_circles, parts]: [usize; 2]| {
            let Some((in_lanes, walked)) = self.circles.split_at_checked(lane_circles) else {
                return false;
            };
            let fits = self.columns.iter().sum::<usize>() <= MAX_VECTOR_DEGREE
                && points(in_lanes) <= 16.0 * MAX_LANE_TERMS;
            (fits || lane_circles == 0)
                && points(walked) <= MAX_STEPS
                && (1.0..=points(walked).min(256.0 * MAX_PARTS)).contains(&(parts as f64))
        };
        let (circles, columns) = (&self.circles, &self.columns);
        let [lane_circles, parts] =
            context.cut(Cut::Fourier { circles, columns }, fresh, is_valid)?;
        let stored = (lane_circles != self.lane_circles).then(|| Self {
            lane_circles,
            ..self.clone()
        });
        let mut scaling = balance(self, entries);
        context.keep_scaling(&mut scaling, Scaling::to_words, Scaling::take_over)?;
        let layout = stored.as_ref().unwrap_or(self);
        Terms::new(layout, entries, scaling, parts, context).run(context)
    }
}

struct Terms<'a> {
    layout: &'a Layout,
    parts: usize,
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

impl<'a> Terms<'a> {
    fn new(
        layout: &'a Layout,
        entries: &[WideComplex],
        scaling: Scaling,
        parts: usize,
        context: &Context,
    ) -> Self {
        let Scaling { radii, lengths } = scaling;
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
        for (length, &copies) in lengths.iter().zip(&layout.columns) {
            factor = factor * Reals.pow(length, copies as u64);
        }
        let roundings = layout.roundings(|column| {
            let entries = circles.iter().map(|circle| circle.row[column]);
            entries.map(|entry| entry.norm_sqr().sqrt()).sum()
        });
        let in_lanes = &circles[..layout.lane_circles];
        Self {
            layout,
            parts,
            lanes: (!in_lanes.is_empty()).then(|| Lanes::new(in_lanes, width, context.level())),
            circles,
            floor: layout.floor(),
            factor,
            lengths,
            roundings,
        }
    }
}

pub(in crate::engines::repeated) fn factorial(n: usize) -> WideFloat {
    (2..=n).fold(WideFloat::ONE, |product, k| product * (k as f64).into())
}

/// A double, or zero where that is far below a rounding of its column and might be slow.
fn flushed(value: WideFloat) -> f64 {
    if value.exponent() < NEGLIGIBLE_EXPONENT {
        0.0
    } else {
        value.to_f64_lossy()
    }
}

impl Terms<'_> {
    /// A part is a range of steps, and holds the sum for each output and then that of the bounds.
    fn run_part(&self, index: usize, control: &Control) -> Result<Part, Error> {
        let walked = &self.circles[self.layout.lane_circles..];
        let steps: u128 = walked.iter().map(|circle| circle.len() as u128).product();
        let [first, end] =
            [index, index + 1].map(|i| (steps * i as u128 / self.parts as u128) as u64);
        let (ring, nanoseconds) = (
            Floats::<ComplexDoubleDouble>::plain(),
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

    /// Each output with its absolute error.
    fn run(&self, context: &Context) -> Outcome<Vec<(WideComplex, WideFloat)>> {
        let (length, part) = (WORDS * (self.layout.outputs() + 1), &|index| {
            self.run_part(index, &context.control)
        });
        let parts = run_equal_parts(self.parts, length, true, part, context)?;
        let ring = Floats::<ComplexDoubleDouble>::plain();
        let total = |output: usize| {
            let terms = parts
                .iter()
                .map(|part| Scaled::from_words(&part.as_chunks().0[output]));
            terms
                .fold(ring.zero(), |sum, term| ring.add(&sum, &term))
                .export()
        };
        let error = total(self.layout.outputs()).re * (self.roundings * ROUNDING).into();
        let scaling = 4.0 * ROUNDING * (self.layout.degree() + 1) as f64;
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
