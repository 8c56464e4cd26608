//! A dense matrix between vertices: its elimination, and the derivatives of that.

use crate::kernels::elimination::computation::{Operations, Progress};
use crate::kernels::elimination::scalars::{Pivoting, Stop, bring_to_top, largest};

/// A pivot may be 2^this times smaller than the largest entry of its row.
const THRESHOLD_BITS: f64 = 3.0;

/// In a graph, every vertex is both a row and a column, and the matrix is skew.
#[derive(Clone, Debug)]
pub(super) struct Block<T> {
    /// The vertices of the rows, and of the columns.
    pub(super) lines: [Vec<u32>; 2],
    pub(super) cells: Vec<T>,
    /// So many rows and columns are eliminated, and the rest is their Schur complement. A pivot's
    /// cell holds its [`factor`](Pivoting::factor), and the row beyond it is multiplied by that.
    pub(super) done: usize,
}

impl<T: Copy> Block<T> {
    pub(super) fn filled(lines: [Vec<u32>; 2], value: T) -> Self {
        let (cells, done) = (vec![value; lines[0].len() * lines[1].len()], 0);
        Self { lines, cells, done }
    }

    pub(super) fn empty() -> Self {
        let (lines, cells, done) = Default::default();
        Self { lines, cells, done }
    }

    /// The rows and columns that have had no pivot.
    pub(super) fn rests(&self) -> [&[u32]; 2] {
        [&self.lines[0][self.done..], &self.lines[1][self.done..]]
    }

    pub(super) fn width(&self) -> usize {
        self.lines[1].len()
    }

    pub(super) fn at(&self, row: usize, column: usize) -> T {
        self.cells[row * self.width() + column]
    }

    pub(super) fn at_mut(&mut self, row: usize, column: usize) -> &mut T {
        &mut self.cells[row * self.lines[1].len() + column]
    }

    /// The rows or columns that are not eliminated, with their vertices.
    pub(super) fn rest(&self, side: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let vertices = self.lines[side].iter().map(|&vertex| vertex as usize);
        vertices.enumerate().skip(self.done)
    }

    pub(super) fn transposed(&self) -> Self {
        let mut cells = Vec::with_capacity(self.cells.len());
        for column in 0..self.width() {
            for row in 0..self.lines[0].len() {
                cells.push(self.at(row, column));
            }
        }
        let lines = [self.lines[1].clone(), self.lines[0].clone()];
        Self {
            lines,
            cells,
            ..*self
        }
    }

    /// Eliminates what it safely can among the first `complete` rows and columns, which no later front
    /// adds to, and returns the pivots. A graph's pivots come in mirrored pairs, of which one counts.
    ///
    /// The others wait for a later front. But once they outnumber their possible partners there, the
    /// best pivot is taken however small it is, which keeps the fronts narrow.
    #[inline(never)]
    pub(super) fn eliminate<S: Pivoting<Value = T>>(
        &mut self,
        scalars: &S,
        complete: [usize; 2],
        is_skew: bool,
        progress: &mut Progress,
    ) -> Result<Vec<T>, Stop> {
        let (mut pivots, mut row) = (Vec::new(), 0);
        while self.done < complete[0].min(complete[1]) {
            // Rows take turns, so that one which must wait is not tried again at every step.
            let start = row.max(self.done);
            let (mut best, mut column) = (f64::NEG_INFINITY, 0);
            for candidate in (start..complete[0]).chain(self.done..start) {
                let (margin, partner) = self.best_partner(scalars, candidate, complete[1]);
                if margin > best {
                    (best, row, column) = (margin, candidate, partner);
                }
                if best >= -THRESHOLD_BITS {
                    break;
                }
            }
            if best == f64::NEG_INFINITY || (best < -THRESHOLD_BITS && self.surplus(complete) == 0)
            {
                break;
            }
            let mirror = [self.lines[1][column], self.lines[0][row]];
            pivots.push(self.at(row, column));
            self.take_pivot(scalars, [row, column], progress)?;
            if is_skew {
                self.take_pivot(scalars, place_of(mirror, &self.lines), progress)?;
            }
        }
        scalars.flush(&mut self.cells);
        scalars.check_range(&self.cells)?;
        Ok(pivots)
    }

    /// How many `complete` lines of one side are left over if the others take all later partners.
    pub(super) fn surplus(&self, complete: [usize; 2]) -> usize {
        let later = |side: usize| self.lines[side].len() - complete[side];
        let surplus = |side: usize| (complete[side] - self.done).saturating_sub(later(1 - side));
        surplus(0).max(surplus(1))
    }

    /// By how many bits the row's best complete column exceeds the others, and that column.
    fn best_partner<S: Pivoting<Value = T>>(
        &self,
        scalars: &S,
        row: usize,
        complete: usize,
    ) -> (f64, usize) {
        let size = |column: usize| match self.lines[0][row] == self.lines[1][column] {
            // The diagonal of a skew matrix holds nothing but roundings.
            true => f64::NEG_INFINITY,
            false => scalars.log_size(self.at(row, column)),
        };
        let (offset, best) = largest((self.done..complete).map(size));
        let (_, other) = largest((complete..self.width()).map(size));
        (best - other, self.done + offset)
    }

    fn take_pivot<S: Pivoting<Value = T>>(
        &mut self,
        scalars: &S,
        [row, column]: [usize; 2],
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let (width, done) = (self.width(), self.done);
        self.lines[0].swap(done, row);
        self.lines[1].swap(done, column);
        bring_to_top(&mut self.cells[done * width..], width, row - done);
        (self.cells.chunks_exact_mut(width)).for_each(|cells| cells.swap(done, column));
        let (top, below) = self.cells[done * width..].split_at_mut(width);
        let (factor, source) = (scalars.factor(top[done]), &mut top[done + 1..]);
        scalars.flush(source);
        source
            .iter_mut()
            .for_each(|it| *it = scalars.times(*it, factor));
        scalars.flush(source);
        for cells in below.chunks_exact_mut(width) {
            let (multiplier, target) = cells[done..].split_at_mut(1);
            scalars.flush(multiplier);
            scalars.add_multiples(target, multiplier, source, 0);
        }
        (top[done], self.done) = (factor, done + 1);
        progress.tick(self.step_work(done))
    }

    /// Of one update beyond this row and column.
    pub(super) fn step_work(&self, first: usize) -> Operations {
        let [rows, columns] = [0, 1].map(|side| (self.lines[side].len() - first) as f64);
        Operations {
            single: rows * columns,
            multipliers: rows + columns,
            pivots: 1.0,
            ..Operations::default()
        }
    }

    /// Undoes the elimination in `derivatives`, which has the same lines. It comes with the derivatives
    /// of some function by the Schur complement, and leaves with those by the matrix, of that function
    /// plus `weight` times the logarithms of the pivots. So with weight 1 it can become the transposed
    /// inverse.
    #[inline(never)]
    pub(super) fn pull_back<S: Pivoting<Value = T>>(
        &self,
        scalars: &S,
        derivatives: &mut Self,
        weight: T,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        // With a copy for each side, both a new row and a new column are sums of rows.
        let mut mirror = derivatives.transposed();
        let (height, negated) = (
            self.lines[0].len(),
            scalars.times(weight, scalars.constants()[2]),
        );
        for pivot in (0..self.done).rev() {
            let (factor, next) = (self.at(pivot, pivot), pivot + 1);
            let row = &self.cells[pivot * self.width()..][next..self.width()];
            mirror.add_later_rows(scalars, pivot, row);
            (next..height).for_each(|it| *derivatives.at_mut(it, pivot) = mirror.at(pivot, it));
            let mut column =
                Vec::from_iter((next..height).map(|it| scalars.times(self.at(it, pivot), factor)));
            scalars.flush(&mut column);
            *derivatives.at_mut(pivot, pivot) = scalars.times(negated, factor);
            derivatives.add_later_rows(scalars, pivot, &column);
            (pivot..self.width())
                .for_each(|it| *mirror.at_mut(it, pivot) = derivatives.at(pivot, it));
            progress.tick(Operations::default().and(2.0, self.step_work(pivot)))?;
        }
        scalars.check_range(&derivatives.cells)
    }

    /// Adds these multiples of the later rows to a row, from the diagonal on.
    fn add_later_rows<S: Pivoting<Value = T>>(
        &mut self,
        scalars: &S,
        row: usize,
        multipliers: &[T],
    ) {
        let width = self.width();
        let (target, later) = self.cells[row * width + row..].split_at_mut(width - row);
        scalars.add_multiples(
            target,
            multipliers,
            later.get(row..).unwrap_or_default(),
            width,
        );
        scalars.flush(target);
    }
}

fn place_of(vertices: [u32; 2], lines: &[Vec<u32>; 2]) -> [usize; 2] {
    let find = |side: usize| lines[side].iter().position(|&it| it == vertices[side]);
    [0, 1].map(|side| find(side).expect("it is on both sides"))
}
