//! One smaller hafnian for each edge.

use crate::engines::interface::{
    Budget, Engine, Offer, Prepared, SECONDS_PER_PLAN, SECONDS_PER_PLANNED_NONZERO, Task, Turn,
    offer,
};
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate, Matrix, Quantity};

/// A sparser graph is left to the engines that run backwards.
const LEAST_DENSITY: f64 = 0.15;

#[derive(Debug)]
pub(crate) struct Deletion;

impl Engine for Deletion {
    fn name(&self) -> &'static str {
        "deletion"
    }

    fn gives(&self, task: &Task) -> bool {
        task.pattern.is_graph() && task.quantity == Quantity::Gradient && task.has_numbers()
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        match task.pattern.density() >= LEAST_DENSITY {
            true => &[Turn::Last],
            false => &[],
        }
    }

    fn relies_on(&self) -> Option<Quantity> {
        Some(Quantity::Sum)
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let edges = task.pattern.len();
        let planning = SECONDS_PER_PLAN + edges as f64 * SECONDS_PER_PLANNED_NONZERO;
        if edges == 0 || edges as f64 * planning > budget.rival_seconds {
            return Ok(None);
        }
        let (budget, mut each) = (&budget.share(1.0 / edges as f64), Cost::default());
        for entry in [0, edges / 2, edges - 1] {
            let rest = without(task, entry);
            let cost = (task.about(Quantity::Sum, &rest)).planned_cost(budget, context)?;
            each = if cost.seconds > each.seconds {
                cost
            } else {
                each
            };
        }
        each.seconds += planning;
        offer(Priced(each.times(edges as f64)))
    }
}

fn without(task: &Task, entry: usize) -> Matrix {
    task.without(&task.pattern.ends(entry), &[]).0
}

#[derive(Debug)]
struct Priced(Cost);

impl Prepared for Priced {
    fn describe(&self) -> String {
        "a smaller hafnian for each edge".to_owned()
    }

    fn cost(&self, _: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.0)
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let mut derivatives = Vec::new();
        for entry in 0..task.pattern.len() {
            let rest = without(task, entry);
            derivatives.extend(
                task.about(Quantity::Sum, &rest)
                    .solve("a derivative", context)?,
            );
        }
        Ok(derivatives)
    }
}
