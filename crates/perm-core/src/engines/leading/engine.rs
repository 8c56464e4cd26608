//! One part after another.

use perm_algebra::Semiring;

use super::parts::Parts;
use crate::engines::interface::{
    Budget, Engine, Entries, Offer, Prepared, SECONDS_PER_PLAN, SECONDS_PER_PLANNED_NONZERO, Task,
    Turn, offer,
};
use crate::exec::{Context, Cost, Outcome, try_for_each};
use crate::model::{Error, Estimate, Matrix, Quantity};
use crate::numeric::Scalars;

#[derive(Debug)]
pub(crate) struct InTurn;

impl Engine for InTurn {
    fn name(&self) -> &'static str {
        "leading"
    }

    fn gives(&self, task: &Task) -> bool {
        task.quantity == Quantity::Leading
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Last]
    }

    fn relies_on(&self) -> Option<Quantity> {
        Some(Quantity::Sum)
    }

    /// The parts are priced from the largest down, by fewer and fewer of them, until the cost is
    /// above the rival's or a limit.
    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let size = task.pattern.sides().0;
        let (parts, starts) = (Parts::new(task.pattern), task.pattern.row_starts());
        let mut by_size = Vec::from_iter(0..size);
        by_size.sort_by_key(|&index| std::cmp::Reverse(parts.len(index)));
        let (mut cost, mut rank) = (Cost::default(), 0);
        while rank < size && context.allows(cost) {
            let (part, count) = (
                part(task, &starts, &parts, by_size[rank]),
                (1 + rank / 3).min(size - rank),
            );
            let planning = SECONDS_PER_PLAN + part.nonzeros() as f64 * SECONDS_PER_PLANNED_NONZERO;
            cost.seconds += count as f64 * planning;
            if cost.seconds > budget.rival_seconds {
                return Ok(None);
            }
            let budget = Budget {
                search_share: budget.search_share / (1 + rank) as f64,
                ..*budget
            };
            let each = task
                .about(Quantity::Sum, &part)
                .planned_cost(&budget, context)?;
            (cost, rank) = (cost.then(each.times(count as f64)), rank + count);
        }
        offer(Priced {
            parts,
            starts,
            cost,
        })
    }
}

fn part(task: &Task, starts: &[usize], parts: &Parts, index: usize) -> Matrix {
    let indices = parts.indices(index);
    Matrix::submatrix(task.pattern, task.values(), starts, [&indices; 2])
}

/// All plans together could outgrow the input, so they are made as they run.
#[derive(Debug)]
struct Priced {
    parts: Parts,
    starts: Vec<usize>,
    cost: Cost,
}

impl Priced {
    /// The permanent of the part that each index joins.
    fn of_parts(&self, task: &Task, context: &Context) -> Result<Vec<Estimate>, Error> {
        let (pattern, values, planner) = (task.pattern, task.values(), task.planner);
        let mut permanents = vec![Scalars::new(values, context).one(); pattern.sides().0];
        let compute = |(index, permanent): &mut (usize, &mut Estimate)| {
            let (quantity, entries) = (Quantity::Sum, Entries::Numbers(values));
            let whole = Task {
                quantity,
                pattern,
                signed_axes: &[],
                entries,
                planner,
            };
            let part = part(&whole, &self.starts, &self.parts, *index);
            let task = &whole.about(quantity, &part);
            **permanent = task.solve("a leading permanent", context)?.remove(0);
            Ok(())
        };
        let mut all = permanents.iter_mut().enumerate();
        match context.fits_memory(2.0 * rayon::current_num_threads() as f64 * self.cost.bytes) {
            true => try_for_each(all, compute)?,
            false => all.try_for_each(|mut each| compute(&mut each))?,
        }
        Ok(permanents)
    }
}

impl Prepared for Priced {
    fn describe(&self) -> String {
        "each planned on its own".to_owned()
    }

    fn cost(&self, _: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.cost)
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let counts = self.parts.swallowed.iter().scan(0, |count, swallowed| {
            *count = *count + 1 - swallowed.len();
            Some(*count)
        });
        let share = 0.9 / counts.fold(1, usize::max) as f64;
        let permanents = self.of_parts(task, &context.sharing_error(share))?;
        // A binary tree of products over the parts' last indices. `None` is 1, and costs nothing.
        let (scalars, size) = (Scalars::new(task.values(), context), permanents.len());
        let mut products: Vec<Option<Estimate>> = vec![None; 2 * size];
        let mut leading = Vec::new();
        for (index, permanent) in permanents.into_iter().enumerate() {
            context.control.check()?;
            let gone = self.parts.swallowed[index].iter().map(|&part| (part, None));
            for (leaf, value) in gone.chain([(index, Some(permanent))]) {
                let mut node = size + leaf;
                products[node] = value;
                while node > 1 {
                    node /= 2;
                    products[node] = match (&products[2 * node], &products[2 * node + 1]) {
                        (Some(a), Some(b)) => Some(scalars.mul(a, b)),
                        (a, b) => a.as_ref().or(b.as_ref()).cloned(),
                    };
                }
            }
            leading.extend(products[1].clone());
        }
        Ok(leading)
    }
}
