//! What an elimination must state so that it can run on every kind of number.

use perm_algebra::{Control, WideFloat};

use super::scalars::{Pivoting, Prices, Stop, Total};
use crate::exec::Cost;
use crate::model::{Pattern, Quantity};

/// Progress is reported in steps of at least this many nanoseconds.
const REPORT_NANOSECONDS: f64 = 2e5;

/// A polynomial in the entries of an array that is linear in every slice along every axis, or in
/// every vertex of a graph. Or else its derivatives.
pub(crate) trait Computation: Sync + Sized {
    /// Whether the signs cancel, so that non-negative entries give a sum of non-negative terms.
    const IS_UNSIGNED: bool = false;

    fn pattern(&self) -> &Pattern;

    /// The sum or its gradient.
    fn quantity(&self) -> Quantity {
        Quantity::Sum
    }

    /// The result is the sum of this many independent evaluations.
    fn summands(&self) -> usize {
        1
    }

    fn summand<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        summand: usize,
        progress: &mut Progress,
    ) -> Result<Vec<Total<S>>, Stop>;

    /// The work of all summands together, and the memory of one.
    fn work(&self) -> Operations;

    /// Whether the result is known to be zero whatever the values.
    fn is_zero_by_pattern(&self) -> bool {
        false
    }

    /// A bound on the magnitude of each result, given that of each value, up to rounding.
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat;
}

/// The size of some elimination, whatever the scalars.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Operations {
    /// Multiply-adds with a whole panel of pivots at once.
    pub(crate) blocked: f64,
    /// Multiply-adds with one pivot.
    pub(crate) single: f64,
    pub(crate) multipliers: f64,
    pub(crate) pivots: f64,
    /// Cells that are cleared or copied.
    pub(crate) moves: f64,
    /// The most values alive at once.
    pub(crate) cells: f64,
}

impl Operations {
    /// This and `count` times `other`, one after another.
    pub(crate) fn and(self, count: f64, other: Self) -> Self {
        Self {
            blocked: self.blocked + count * other.blocked,
            single: self.single + count * other.single,
            multipliers: self.multipliers + count * other.multipliers,
            pivots: self.pivots + count * other.pivots,
            moves: self.moves + count * other.moves,
            cells: self.cells.max(other.cells),
        }
    }

    pub(crate) fn nanoseconds(&self, prices: Prices) -> f64 {
        self.blocked * prices.blocked
            + self.single * prices.single
            + self.multipliers * prices.multiplier
            + self.pivots * prices.pivot
            + self.moves * prices.bytes / 8.0
    }

    /// The cost of one pass that first converts `values` values.
    pub(crate) fn cost(&self, prices: Prices, values: usize) -> Cost {
        let values = values as f64;
        Cost::new(
            (self.nanoseconds(prices) + values * prices.import) * 1e-9 + 1e-6,
            (self.cells + values) * prices.bytes + values * 32.0,
        )
    }
}

/// Turns work into progress, and notices cancellation.
#[derive(Debug)]
pub(crate) struct Progress<'a> {
    control: &'a Control,
    prices: Prices,
    unreported: f64,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(control: &'a Control, prices: Prices) -> Self {
        Self {
            control,
            prices,
            unreported: 0.0,
        }
    }

    pub(crate) fn tick(&mut self, work: Operations) -> Result<(), Stop> {
        self.unreported += work.nanoseconds(self.prices);
        if self.unreported < REPORT_NANOSECONDS {
            return Ok(());
        }
        let done = std::mem::take(&mut self.unreported) as u64;
        self.control.advance(done).map_err(Stop::Cancelled)
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        // The next pass notices a cancellation.
        let _ = self.control.advance(self.unreported as u64);
    }
}

/// Hadamard's bound on the determinant of a matrix, by its rows or its columns.
pub(crate) fn hadamard(
    order: usize,
    entries: impl Iterator<Item = ((usize, usize), WideFloat)>,
) -> WideFloat {
    let mut squares = [(); 2].map(|()| vec![WideFloat::ZERO; order]);
    for ((row, column), magnitude) in entries {
        for (sums, line) in squares.iter_mut().zip([row, column]) {
            sums[line] = sums[line] + magnitude * magnitude;
        }
    }
    let [rows, columns] = squares.map(product);
    least(rows, columns).sqrt()
}

pub(crate) fn least(a: WideFloat, b: WideFloat) -> WideFloat {
    if a < b { a } else { b }
}

pub(crate) fn product(factors: Vec<WideFloat>) -> WideFloat {
    factors.into_iter().fold(WideFloat::ONE, |a, b| a * b)
}
