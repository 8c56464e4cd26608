//! The sweeps over multisets and subsets, as the planner sees them.

use perm_algebra::Semiring;

use super::minors::Minors;
use super::rooks::Rooks;
use super::{Algorithm, Evaluator, Grouping, MAX_DISTINCT, Sweep};
use crate::engines::interface::{
    Budget, Engine, Entries, Offer, OutOfReach, Prepared, Task, Turn, downcast, offer,
};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::Kernel;
use crate::model::{Error, Estimate, Method, Quantity};

/// Looking for equal lines takes this long, and may take this share of the time to beat.
const GROUPING_SECONDS_PER_NONZERO: f64 = 5e-9;
const GROUPING_SHARE: f64 = 0.1;
/// The trellis of all subsets is no faster than this in any ring.
const LEAST_SECONDS_PER_SUBSET_AND_LINE: f64 = 0.5e-9;

#[derive(Debug)]
pub(crate) struct Repeated;

impl Engine for Repeated {
    fn method(&self) -> Method {
        Method::Repeated
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && Trellis.gives(task)
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        Turn::early_if_dense(task.pattern)
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (pattern, rival) = (task.pattern, budget.rival_seconds);
        let is_worth_a_look = pattern.least_rank() <= MAX_DISTINCT
            && pattern.len() as f64 * GROUPING_SECONDS_PER_NONZERO < GROUPING_SHARE * rival;
        let grouping = match budget.is_forced() {
            true => Some(Grouping::new(pattern, task.values())),
            false => is_worth_a_look
                .then(|| Grouping::find(pattern, task.values()))
                .flatten(),
        };
        let Some(grouping) = grouping else {
            return Ok(None);
        };
        prepare(task, grouping, budget, |grouping| {
            let distinct = grouping.select(task.values());
            Some(Evaluator::best(&grouping.table, &distinct, Algorithm::ALL, context, rival)?.0)
        })
    }

    fn restore(&self, task: &Task, words: &[u64], _: &Context) -> Offer {
        restore(Grouping::new(task.pattern, task.values()), words)
    }
}

#[derive(Debug)]
pub(crate) struct Trellis;

impl Engine for Trellis {
    fn method(&self) -> Method {
        Method::Trellis
    }

    fn gives(&self, task: &Task) -> bool {
        task.is_polynomial()
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        Turn::early_if_dense(task.pattern)
    }

    fn offer(&self, task: &Task, budget: &Budget, _: &Context) -> Offer {
        let short = task.pattern.shape()[task.pattern.short_axis()];
        let least = (short as f64).exp2() * short as f64 * LEAST_SECONDS_PER_SUBSET_AND_LINE;
        if !budget.is_forced() && (short > MAX_DISTINCT || least > budget.rival_seconds) {
            return Ok(None);
        }
        prepare(task, Grouping::trivial(task.pattern), budget, |grouping| {
            Some(Evaluator::new(&grouping.table, Algorithm::Sweep)?.0)
        })
    }

    fn restore(&self, task: &Task, words: &[u64], _: &Context) -> Offer {
        restore(Grouping::trivial(task.pattern), words)
    }

    fn run_in<S: Semiring>(
        &self,
        work: &dyn Prepared,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Option<Result<S::Element, Error>> {
        Some(Sweep(&downcast::<Grouped>(work)?.1.table).run(kernel, values))
    }
}

fn prepare(
    task: &Task,
    grouping: Grouping,
    budget: &Budget,
    choose: impl FnOnce(&Grouping) -> Option<Evaluator>,
) -> Offer {
    let work = match task.quantity {
        Quantity::Sum => choose(&grouping).map(|it| offer(Grouped(grouping, it))),
        Quantity::RookNumbers => Rooks::new(&grouping, task.values()).map(offer),
        Quantity::Gradient | Quantity::Minors | Quantity::SubPermanents => {
            Minors::new(&grouping, task.values()).map(offer)
        }
        Quantity::Marginals | Quantity::Leading | Quantity::Samples(_) | Quantity::BestMatching => {
            return Ok(None);
        }
    };
    work.unwrap_or_else(|| match budget.is_forced() {
        true => offer(OutOfReach::subsets(
            task.pattern.shape()[task.pattern.short_axis()],
        )),
        false => Ok(None),
    })
}

fn restore(grouping: Grouping, words: &[u64]) -> Offer {
    let evaluator = Evaluator::from_words(&grouping.table, words);
    evaluator.map_or(Ok(None), |it| offer(Grouped(grouping, it)))
}

/// The permanent, from the distinct lines.
#[derive(Debug)]
struct Grouped(Grouping, Evaluator);

impl Prepared for Grouped {
    fn describe(&self) -> String {
        self.1.describe()
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(match task.entries {
            Entries::Numbers(values) => self.1.cost(&self.0.select(values), context),
            Entries::Unseen { .. } => task.cost(&Sweep(&self.1.table), context),
        })
    }

    fn suits(&self, task: &Task) -> bool {
        self.0.fits(task.values())
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        Ok(vec![self.1.run(&self.0.select(task.values()), context)?])
    }

    fn words(&self) -> Vec<u64> {
        self.1.to_words().into()
    }
}
