//! Blocked Gaussian elimination of the leading columns of a dense matrix.

use std::ops::Range;

use perm_algebra::Semiring;
use rayon::prelude::*;

use super::computation::{Operations, Progress};
use super::scalars::{Pivoting, Stop, Total};

/// This many pivots are applied to the rest of a row in one visit.
pub(crate) const PANEL: usize = 16;
/// Fewer cells are not worth handing to other threads.
const THREADED_CELLS: usize = 1 << 17;

/// The size of a dense matrix whose first `pivots` columns are to be eliminated.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) width: usize,
    pub(crate) pivots: usize,
}

impl Shape {
    pub(crate) fn square(order: usize) -> Self {
        Self {
            rows: order,
            width: order,
            pivots: order,
        }
    }

    pub(crate) fn cells(self) -> f64 {
        self.rows as f64 * self.width as f64
    }

    /// The cells of the Schur complement.
    pub(crate) fn cells_left(self) -> f64 {
        (self.rows - self.pivots) as f64 * (self.width - self.pivots) as f64
    }

    pub(crate) fn work(self) -> Operations {
        let assembly = Operations {
            moves: self.cells() + self.cells_left(),
            cells: self.cells(),
            ..Operations::default()
        };
        let panels = self.panels().map(|panel| self.panel_work(&panel));
        panels.fold(assembly, |sum, panel| sum.and(1.0, panel))
    }

    fn panels(self) -> impl Iterator<Item = Range<usize>> {
        let starts = (0..self.pivots).step_by(PANEL);
        starts.map(move |start| start..self.pivots.min(start + PANEL))
    }

    fn panel_work(self, panel: &Range<usize>) -> Operations {
        let pivots = panel.len() as f64;
        let multipliers = pivots * ((self.rows - panel.start) as f64 - (pivots + 1.0) / 2.0);
        Operations {
            blocked: multipliers * (self.width - panel.end) as f64,
            single: multipliers * pivots / 2.0,
            multipliers,
            pivots,
            ..Operations::default()
        }
    }
}

/// Leaves the Schur complement in the lower right of `cells`, and returns the signed product of
/// the pivots. It stops early if that is zero.
pub(crate) fn eliminate<S: Pivoting>(
    scalars: &S,
    cells: &mut [S::Value],
    shape: Shape,
    progress: &mut Progress,
) -> Result<Total<S>, Stop> {
    let (totals, width) = (scalars.totals(), shape.width);
    let mut product = totals.one();
    for panel in shape.panels() {
        for column in panel.clone() {
            let rows = &mut cells[column * width..];
            product = totals.mul(&product, &scalars.pivot(rows, width, column));
            let (pivot_row, below) = rows.split_at_mut(width);
            let next = column + 1;
            for row in below.chunks_exact_mut(width) {
                update(scalars, row, column..next, next..panel.end, pivot_row);
            }
        }
        if totals.is_zero(&product) {
            break;
        }
        if panel.end < width {
            update_right_of(scalars, &mut cells[panel.start * width..], width, &panel);
        }
        progress.tick(shape.panel_work(&panel))?;
    }
    // Every multiplier and every entry of a pivot row is still in place.
    scalars.check_range(cells)?;
    Ok(product)
}

/// Pays what `rows`, which start with the panel's pivot rows, are owed beyond the panel.
fn update_right_of<S: Pivoting>(
    scalars: &S,
    rows: &mut [S::Value],
    width: usize,
    panel: &Range<usize>,
) {
    let pay = |row: &mut [S::Value], sources: &[S::Value], count: usize| {
        let pivots = panel.start..panel.start + count;
        update(scalars, row, pivots, panel.end..width, sources);
    };
    for earlier in 1..panel.len() {
        let (sources, rest) = rows.split_at_mut(earlier * width);
        pay(&mut rest[..width], sources, earlier);
    }
    let (sources, rest) = rows.split_at_mut(panel.len() * width);
    let pay = |row: &mut [S::Value]| pay(row, sources, panel.len());
    if rest.len() < THREADED_CELLS {
        rest.chunks_exact_mut(width).for_each(pay);
    } else {
        rest.par_chunks_exact_mut(width).for_each(pay);
    }
}

/// Adds to some `columns` of `row` the multiples of `sources` that it holds under `pivots`.
#[inline]
fn update<S: Pivoting>(
    scalars: &S,
    row: &mut [S::Value],
    pivots: Range<usize>,
    columns: Range<usize>,
    sources: &[S::Value],
) {
    let (width, start) = (row.len(), columns.start);
    let (multipliers, target) = row[..columns.end].split_at_mut(start);
    if !target.is_empty() {
        scalars.add_multiples(target, &multipliers[pivots], &sources[start..], width);
    }
}
