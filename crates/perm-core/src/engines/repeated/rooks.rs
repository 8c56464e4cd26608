//! Rook numbers from the distinct lines. Columns may be skipped, so the sweep keeps every layer, and
//! layer k counts the matchings of k rooks. That takes up to n times the work of the permanent.

use perm_algebra::WideFloat;

use super::{Grouping, MAX_DISTINCT, Sweep, Table};
use crate::engines::interface::{Prepared, Task, figure};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::Kernel;
use crate::model::{Error, Estimate, Values};
use crate::numeric::{self, Arithmetic, Formula, Outline, Outputs, Pass, Work};

#[derive(Debug)]
pub(super) struct Rooks {
    table: Table,
    values: Values,
}

impl Rooks {
    /// `None` if the matrix has too many distinct lines.
    pub(super) fn new(grouping: &Grouping, values: &Values) -> Option<Self> {
        let tables = [grouping.table.clone(), grouping.table.transposed()].into_iter();
        let work = |table: &Table| Sweep(table).size().layers_work(table.shape().1).joined;
        let table = tables
            .filter(|it| it.rows.len() <= MAX_DISTINCT)
            .min_by(|a, b| work(a).total_cmp(&work(b)))?;
        Some(Self {
            table,
            values: grouping.select(values),
        })
    }
}

impl Prepared for Rooks {
    fn describe(&self) -> String {
        format!(
            "a sweep that keeps all {} states",
            figure(Sweep(&self.table).size().states)
        )
    }

    fn cost(&self, _: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(numeric::cost(self, &self.values, context))
    }

    fn run(&self, _: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        numeric::evaluate(self, &self.values, context)
    }
}

impl Formula for Rooks {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        Sweep(&self.table).by_size(&Kernel::new(pass), values, 0)
    }
}

impl Outline for Rooks {
    fn outputs(&self) -> usize {
        let (rows, columns) = self.table.shape();
        rows.min(columns) + 1
    }

    fn work(&self) -> Work {
        let size = Sweep(&self.table).size();
        let mut work = size.layers_work(self.table.shape().1);
        size.add_weighing(&mut work, size.states);
        work.cells += self.table.rows.len() as f64 * self.table.columns.len() as f64;
        work
    }

    /// Each line of the short side may stay unmatched, which at most doubles its factor.
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        self.table.bound(magnitudes, WideFloat::ONE) * WideFloat::new(1.0, self.outputs() as i64)
    }

    fn degree(&self, output: usize, _: usize) -> u64 {
        output as u64
    }
}
