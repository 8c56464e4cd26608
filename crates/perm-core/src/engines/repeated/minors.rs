//! All first minors, by a sweep from each end of the trellis.
//!
//! The minor of a row and a column sums, over the edges of that row in that column's section, the
//! flow before the edge times the flow after it. That is three times the products of one
//! permanent, and every layer of one sweep is held.

use perm_algebra::WideFloat;

use super::{Grouping, MAX_DISTINCT, Sweep, Table};
use crate::engines::interface::{Prepared, Task, figure};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::Kernel;
use crate::kernels::lattice::{Lattice, Size};
use crate::model::{Error, Estimate, Values};
use crate::numeric::{self, Arithmetic, Formula, Outline, Outputs, Pass, Work};

/// The permanents of a matrix without each row and column in turn.
#[derive(Debug)]
pub(crate) struct Minors {
    /// Has no more rows than columns.
    table: Table,
    values: Values,
    /// The parts of an output's number that each row and each column of the matrix contribute.
    places: [Vec<usize>; 2],
}

impl Minors {
    /// `None` if the matrix has too many distinct lines.
    pub(super) fn new(grouping: &Grouping, values: &Values) -> Option<Self> {
        let (flipped, (rows, columns)) = (grouping.table.transposed(), grouping.table.shape());
        let is_smaller = Sweep(&flipped).size().states < Sweep(&grouping.table).size().states;
        let flips = rows > columns || (rows == columns && is_smaller);
        let table = if flips {
            flipped
        } else {
            grouping.table.clone()
        };
        let places = [0, 1].map(|axis| {
            let stride = if (axis == 0) == flips {
                table.rows.len()
            } else {
                1
            };
            grouping.classes[axis]
                .iter()
                .map(|&class| class as usize * stride)
                .collect()
        });
        (table.rows.len() <= MAX_DISTINCT).then(|| Self {
            values: grouping.select(values),
            table,
            places,
        })
    }

    /// The multiplicities of the rows, and of one more symbol, which the unmatched columns choose.
    fn bounds(&self) -> Vec<usize> {
        let (rows, columns) = self.table.shape();
        let unmatched = (columns > rows).then(|| columns - rows);
        self.table.rows.iter().copied().chain(unmatched).collect()
    }
}

impl Prepared for Minors {
    fn describe(&self) -> String {
        format!(
            "reverse sweep over {} states",
            figure(Sweep(&self.table).size().states)
        )
    }

    fn cost(&self, _: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(numeric::cost(self, &self.values, context))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let distinct = numeric::evaluate(self, &self.values, context)?;
        let [rows, columns] = &self.places;
        let minor =
            |at: usize| distinct[rows[at / columns.len()] + columns[at % columns.len()]].clone();
        Ok(task.places().into_iter().map(minor).collect())
    }
}

impl Formula for Minors {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let ring = pass.ring;
        let (kernel, rows) = (Kernel::new(pass), &self.table.rows);
        let (bounds, depth) = (self.bounds(), self.table.shape().1);
        let lattice = Lattice::new(&bounds, depth);
        let mut forms = self.table.scatter(ring, values, bounds.len());
        forms
            .iter_mut()
            .for_each(|form| form[rows.len()..].fill(ring.one()));
        let steps = self.table.columns_in_turn();

        let mut forward = vec![vec![ring.one()]];
        for step in 1..depth {
            let operands = [&forward[step - 1][..], &forms[steps[step - 1]]];
            forward.push(lattice.advance(&kernel, operands, step, step)?);
        }
        let factorials = kernel.factorials(rows.iter().copied().max().unwrap_or(0))?;
        let arrangements = |without: usize| {
            let left = rows
                .iter()
                .enumerate()
                .map(|(row, m)| m - usize::from(row == without));
            left.fold(ring.one(), |product, copies| {
                ring.mul(&product, &factorials[copies])
            })
        };
        let arrangements: Vec<_> = (0..rows.len()).map(arrangements).collect();

        let mut minors = vec![ring.zero(); self.outputs()];
        let mut backward = vec![ring.one()];
        while let Some(before) = forward.pop() {
            let (step, column) = (forward.len(), steps[forward.len()]);
            if steps.get(step + 1) != Some(&column) {
                // The backward sweep counts what is left, which numbers the states in reverse.
                backward.reverse();
                let sums = lattice.across_edges(&kernel, [&before, &backward], step + 1)?;
                backward.reverse();
                for (row, weight) in arrangements.iter().enumerate() {
                    minors[column * rows.len() + row] = ring.mul(&sums[row], weight);
                }
            }
            let operands = [&backward[..], &forms[column]];
            backward = lattice.advance(&kernel, operands, depth - step, depth + step)?;
        }
        Ok(minors)
    }
}

impl Outline for Minors {
    fn outputs(&self) -> usize {
        self.table.rows.len() * self.table.columns.len()
    }

    fn work(&self) -> Work {
        let depth = self.table.shape().1;
        let size = Size::new(&self.bounds(), depth);
        let (one, outputs) = (size.product_work(depth), self.outputs() as f64);
        Work {
            products: 2.0 * outputs + depth as f64,
            joined: 3.5 * one.joined,
            overhead_seconds: 3.0 * one.overhead_seconds,
            cells: size.states + one.cells + 2.0 * outputs + depth as f64,
            depth: one.depth + depth as f64 + size.widest.min(2e4 + size.widest / 4e3),
            ..one
        }
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        self.table.bound(magnitudes, WideFloat::ONE)
    }

    fn group(&self, value: usize) -> usize {
        self.table.group(value)
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        self.table.degree(group) - u64::from(output % self.table.rows.len() == group)
    }
}
