//! Which terms are visited, in what order, and at what cost.

use crate::exec::Cost;

/// The terms that one step of the vector kernel takes.
pub(super) const LANES: usize = 16;
/// Up to this many factors, every product stays within the range of a double.
pub(super) const MAX_VECTOR_DEGREE: usize = 128;
/// The most terms that are laid out across vector lanes.
pub(super) const MAX_LANE_TERMS: f64 = 256.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    /// The permanent of a square matrix.
    Permanent,
    /// With one more column than rows, the permanent without one copy of each column.
    WithoutEachColumn,
}

/// How the terms are divided among lanes and steps. It depends on the multiplicities alone.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(super) goal: Goal,
    pub(super) rows: Vec<usize>,
    pub(super) columns: Vec<usize>,
    /// The rows by rising multiplicity, each with the number of points on its circle to visit.
    pub(super) circles: Vec<(usize, usize)>,
    /// How many of the circles lie across the lanes; none in the scalar kernel.
    pub(super) lane_circles: usize,
    /// The columns to multiply in after each squaring of the product.
    pub(super) rounds: Vec<Vec<usize>>,
}

impl Layout {
    /// If `real`, conjugate terms are visited once.
    pub(crate) fn new(rows: &[usize], columns: &[usize], goal: Goal, real: bool) -> Self {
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

    pub(crate) fn terms(&self) -> f64 {
        points(&self.circles)
    }

    pub(super) fn steps(&self) -> f64 {
        points(&self.circles[self.lane_circles..])
    }

    pub(super) fn outputs(&self) -> usize {
        match self.goal {
            Goal::Permanent => 1,
            Goal::WithoutEachColumn => self.columns.len(),
        }
    }

    pub(super) fn seconds_per_step(&self) -> f64 {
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

    pub(crate) fn cost(&self) -> Cost {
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
        Cost::vectorised(
            preparation + self.steps() * self.seconds_per_step(),
            80.0 * (cells + lines) + 16.0 * columns * MAX_LANE_TERMS,
        )
    }
}

pub(super) fn points(circles: &[(usize, usize)]) -> f64 {
    circles.iter().map(|&(_, points)| points as f64).product()
}
