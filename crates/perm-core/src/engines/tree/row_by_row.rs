//! The minors of whole rows. Filling in all zeros would destroy the sparsity, so each row has a
//! sweep of its own, in which it alone is full.

use super::reverse::Gradient;
use super::too_wide::TooWide;
use crate::engines::interface::{Budget, Prepared, Task};
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate, Matrix, Quantity};
use crate::numeric;

/// A search for a tree takes about this share of its sweep, and this long for each column.
const PLANNING_SHARE: f64 = 0.25;
const PLANNING_SECONDS_PER_COLUMN: f64 = 3e-5;

/// The sweep of the first row, by which the others are priced, and the matrix that it sweeps.
#[derive(Debug)]
pub(super) struct RowByRow(Gradient, Matrix);

impl RowByRow {
    pub(super) fn new(
        task: &Task,
        budget: &Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let rows = rows(task);
        let each = Budget {
            rival_seconds: budget.rival_seconds / rows.len() as f64,
            ..*budget
        };
        Self::of_row(task, rows.start, each, context)
    }

    fn of_row(
        task: &Task,
        row: usize,
        mut budget: Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let (swept, entries) = task.matrix().with_full_row(row, task.pattern.sides().0);
        budget.search_share /= rows(task).len() as f64;
        let gradient = Gradient::new(
            &task.about(Quantity::Gradient, &swept),
            entries,
            &budget,
            context,
        )?;
        Ok(gradient.map(|gradient| Self(gradient, swept)))
    }

    fn cost_of_row(&self, context: &Context) -> Cost {
        numeric::cost(&self.0, self.1.values(), context)
    }
}

fn rows(task: &Task) -> std::ops::Range<usize> {
    task.quantity.whole_rows(task.pattern.sides().0)
}

impl Prepared for RowByRow {
    fn describe(&self) -> String {
        format!("{}, row by row", self.0.describe())
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        let (mut each, later) = (self.cost_of_row(context), (rows(task).len() - 1) as f64);
        let columns = task.pattern.sides().1 as f64;
        each.seconds +=
            later * ((1.0 + PLANNING_SHARE) * each.seconds + PLANNING_SECONDS_PER_COLUMN * columns);
        Ok(each)
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let mut minors = numeric::evaluate(&self.0, self.1.values(), context)?;
        for row in rows(task).skip(1) {
            let sweep = Self::of_row(task, row, Budget::FORCED, context)?;
            let sweep = sweep.map_err(|too_wide| too_wide.out_of_reach().refusal())?;
            context.check_limits(sweep.cost_of_row(context), "a row of minors")?;
            minors.extend(numeric::evaluate(&sweep.0, sweep.1.values(), context)?);
        }
        Ok(minors)
    }
}
