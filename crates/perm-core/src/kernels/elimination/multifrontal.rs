//! The determinant by Gaussian elimination.

use std::fmt;

use perm_algebra::{Semiring, WideFloat};

use super::computation::{Computation, Operations, Progress, hadamard};
use super::front::{self, Shape};
use super::ordering;
use super::scalars::{Pivoting, Stop, Total, signed};
use super::schedule::{Front, Row, Schedule};
use crate::exec::Context;
use crate::model::{Error, Pattern};

/// The determinant by multifrontal elimination with row pivoting.
///
/// A dense matrix is one front and takes n³/3 multiply-adds. A sparse one with fronts of w columns
/// takes O(n·w²), and never holds more than the waiting fronts, since no factor is kept.
#[derive(Clone, Debug)]
pub(crate) struct Multifrontal {
    pattern: Pattern,
    schedule: Schedule,
}

impl Multifrontal {
    /// For a square pattern.
    pub(crate) fn new(pattern: &Pattern, context: &Context) -> Result<Self, Error> {
        let order = pattern.shape()[0];
        let schedule = if pattern.len() < order {
            Schedule::default()
        } else {
            let mut rows = vec![Row::new(); order];
            for ((row, column), value) in pattern.pairs().zip(0..) {
                rows[row].push((column as u32, value));
            }
            ordering::schedule(rows, pattern.len() as u32, context)?
        };
        Ok(Self {
            pattern: pattern.clone(),
            schedule,
        })
    }

    fn fronts(&self) -> &[Front] {
        self.schedule.fronts.as_deref().unwrap_or_default()
    }

    pub(crate) fn widest(&self) -> usize {
        let widths = self.fronts().iter().map(|front| front.shape.width);
        widths.fold(0, usize::max)
    }

    /// Lays out the rows of a front. `slots` is room for the place of each column in it.
    fn assemble<T: Copy>(
        &self,
        front: &Front,
        remaining: &mut [Vec<T>],
        slots: &mut [usize],
        (values, [zero, units @ ..]): (&[T], [T; 3]),
    ) -> Vec<T> {
        for (slot, &column) in front.columns.iter().enumerate() {
            slots[column as usize] = slot;
        }
        let mut cells = vec![zero; front.shape.rows * front.shape.width];
        let mut targets = cells.chunks_exact_mut(front.shape.width.max(1));
        for &index in &front.children {
            let columns = self.fronts()[index].columns_left();
            let rows = std::mem::take(&mut remaining[index]);
            for (row, target) in rows.chunks_exact(columns.len()).zip(&mut targets) {
                for (&value, &column) in row.iter().zip(columns) {
                    target[slots[column as usize]] = value;
                }
            }
        }
        for (&row, target) in front.new_rows.iter().zip(targets) {
            for &(column, value) in &self.schedule.rows[row as usize] {
                let unit = || &units[value as usize - values.len()];
                target[slots[column as usize]] = *values.get(value as usize).unwrap_or_else(unit);
            }
        }
        cells
    }
}

impl Computation for Multifrontal {
    fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    fn summand<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        _summand: usize,
        progress: &mut Progress,
    ) -> Result<Vec<Total<S>>, Stop> {
        let totals = scalars.totals();
        let mut product = totals.natural(self.schedule.fronts.is_some().into());
        let mut remaining = Vec::with_capacity(self.fronts().len());
        let mut slots = vec![0; self.schedule.rows.len()];
        let values = (values, scalars.constants());
        for front in self.fronts() {
            let mut cells = self.assemble(front, &mut remaining, &mut slots, values);
            let pivots = front::eliminate(scalars, &mut cells, front.shape, progress)?;
            product = totals.mul(&product, &pivots);
            if totals.is_zero(&product) {
                break;
            }
            let Shape { width, pivots, .. } = front.shape;
            let rows = cells.chunks_exact(width.max(1)).skip(pivots);
            remaining.push(Vec::from_iter(rows.map(|row| &row[pivots..])).concat());
        }
        Ok(vec![signed(totals, product, self.schedule.negated)])
    }

    fn work(&self) -> Operations {
        self.schedule.work
    }

    fn is_zero_by_pattern(&self) -> bool {
        self.schedule.fronts.is_none()
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        let entries = self.pattern.pairs().zip(magnitudes.iter().copied());
        hadamard(self.pattern.shape()[0], entries)
    }
}

impl fmt::Display for Multifrontal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widest = self.widest();
        match self.fronts().len() {
            0 => write!(f, "elimination, which the pattern leaves without a pivot"),
            1 => write!(f, "dense elimination"),
            n => write!(
                f,
                "sparse elimination in {n} fronts of up to {widest} columns"
            ),
        }
    }
}
