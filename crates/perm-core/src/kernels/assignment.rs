//! The cheapest assignment in a sparse block, by shortest augmenting paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use perm_algebra::{BigRational, Control};

use crate::model::{Error, Pattern};

/// An ordered group.
pub(crate) trait Length: Clone + Ord {
    fn nothing() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
}

impl Length for i128 {
    fn nothing() -> Self {
        0
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

/// A positive fraction stands for its logarithm.
impl Length for BigRational {
    fn nothing() -> Self {
        num_traits::One::one()
    }

    fn plus(&self, other: &Self) -> Self {
        self * other
    }

    fn minus(&self, other: &Self) -> Self {
        self / other
    }
}

pub(crate) struct Solver<'a, L> {
    pattern: &'a Pattern,
    costs: Vec<L>,
    /// The first entry of each row, and then the number of entries.
    starts: Vec<usize>,
    /// The matched entry of each row, and of each column.
    of_row: Vec<Option<usize>>,
    of_column: Vec<Option<usize>>,
    /// For each column.
    potentials: Vec<L>,
    /// The distance and last entry of each column that the current search has reached.
    reached: Vec<Option<(L, usize)>>,
}

impl<'a, L: Length> Solver<'a, L> {
    /// For a pattern with a matching of all its rows, and a cost for each entry.
    pub(crate) fn solve(
        pattern: &'a Pattern,
        costs: Vec<L>,
        control: &Control,
    ) -> Result<Self, Error> {
        let (rows, columns) = pattern.sides();
        let mut solver = Self {
            pattern,
            costs,
            starts: pattern.row_starts(),
            of_row: vec![None; rows],
            of_column: vec![None; columns],
            potentials: vec![L::nothing(); columns],
            reached: vec![None; columns],
        };
        for row in 0..rows {
            control.check()?;
            solver.add_row(row);
        }
        Ok(solver)
    }

    /// The matched entry of each row.
    pub(crate) fn entries(&self) -> Vec<usize> {
        self.of_row.iter().flatten().copied().collect()
    }

    /// How much more than the cheapest, at least, any assignment with this entry costs.
    pub(crate) fn slack(&self, entry: usize) -> L {
        let matched = self.of_row[self.line(entry, 0)].expect("every row is matched");
        self.reduced(entry).minus(&self.reduced(matched))
    }

    /// The potentials of a row and of the column with its index, added. No entry costs less than the
    /// potentials of its lines, and the matched ones cost just that.
    pub(crate) fn potentials(&self, index: usize) -> L {
        let matched = self.of_row[index].expect("every row is matched");
        self.reduced(matched).plus(&self.potentials[index])
    }

    fn line(&self, entry: usize, axis: usize) -> usize {
        self.pattern.position(entry)[axis] as usize
    }

    fn reduced(&self, entry: usize) -> L {
        self.costs[entry].minus(&self.potentials[self.line(entry, 1)])
    }

    /// Dijkstra's search from a free row to the nearest free column, and then the exchange along it.
    fn add_row(&mut self, start: usize) {
        let (mut queue, mut touched) = (BinaryHeap::new(), Vec::new());
        let (mut row, mut base) = (start, L::nothing());
        let (free, length) = loop {
            for entry in self.starts[row]..self.starts[row + 1] {
                let (column, distance) = (self.line(entry, 1), base.plus(&self.reduced(entry)));
                let reached = &mut self.reached[column];
                if reached.as_ref().is_none_or(|(known, _)| distance < *known) {
                    touched.extend(reached.is_none().then_some(column));
                    *reached = Some((distance.clone(), entry));
                    // Among ties a free column goes first, which ends the search.
                    queue.push(Reverse((
                        distance,
                        self.of_column[column].is_some(),
                        column,
                    )));
                }
            }
            let is_current = |(distance, _, column): &(L, bool, usize)| {
                (self.reached[*column].as_ref()).is_some_and(|(known, _)| known == distance)
            };
            let nearest = std::iter::from_fn(|| Some(queue.pop()?.0)).find(is_current);
            let (distance, _, column) = nearest.expect("a block has a matching");
            match self.of_column[column] {
                None => break (column, distance),
                Some(entry) => {
                    (row, base) = (self.line(entry, 0), distance.minus(&self.reduced(entry)))
                }
            }
        };
        let mut next = Some(free);
        while let Some(&(_, entry)) = next.and_then(|column| self.reached[column].as_ref()) {
            let (row, column) = (self.line(entry, 0), self.line(entry, 1));
            self.of_column[column] = Some(entry);
            next = self.of_row[row].replace(entry).map(|old| self.line(old, 1));
        }
        for column in touched {
            if let Some((distance, _)) = self.reached[column].take().filter(|it| it.0 < length) {
                self.potentials[column] = self.potentials[column].plus(&distance.minus(&length));
            }
        }
    }
}
