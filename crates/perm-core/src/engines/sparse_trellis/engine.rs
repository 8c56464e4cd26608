//! The sparse trellis, as the planner sees it.

use perm_algebra::Semiring;

use super::Sparse;
use crate::engines::interface::{
    Budget, Engine, Offer, OutOfReach, Prepared, Task, Turn, downcast, figure, offer,
};
use crate::exec::{Context, Cost, Outcome, Role};
use crate::kernels::Kernel;
use crate::model::{Error, Estimate, Method, Quantity};
use crate::numeric;

/// With a larger share of nonzeros, nearly every subset is reachable.
const MAX_DENSITY: f64 = 0.6;
/// A quick trellis for a narrow band may spare the search for a tree, if it takes less than this.
const THIN_SECONDS: f64 = 0.02;
/// With fewer entries the search costs little anyway, and with more no trellis is that quick.
const THIN_ENTRIES: std::ops::Range<usize> = 100..50_000;

#[derive(Debug)]
pub(crate) struct SparseTrellis;

impl Engine for SparseTrellis {
    fn method(&self) -> Method {
        Method::SparseTrellis
    }

    fn gives(&self, task: &Task) -> bool {
        task.is_plain_sum() || task.quantity == Quantity::Leading
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        let turns = Turn::early_if_dense(task.pattern);
        match task.quantity {
            _ if task.pattern.density() > MAX_DENSITY => &[],
            Quantity::Leading => &[Turn::Immediate],
            _ if turns == [Turn::Last] && THIN_ENTRIES.contains(&task.pattern.len()) => {
                &[Turn::Immediate, Turn::Last]
            }
            _ => turns,
        }
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let pattern = task.pattern;
        let trellis = match (task.quantity, budget.turn) {
            (Quantity::Leading, _) => Some(Sparse::plan_leading(pattern, context)?),
            (_, Some(Turn::Immediate)) => Sparse::plan_thin(pattern, context)?
                .filter(|thin| thin.price(task, context).seconds < THIN_SECONDS),
            _ => Sparse::plan(pattern, budget.rival_seconds, context)?,
        };
        match trellis {
            None if budget.is_forced() => {
                offer(OutOfReach::subsets(pattern.shape()[pattern.short_axis()]))
            }
            trellis => trellis.map_or(Ok(None), offer),
        }
    }

    fn restore(&self, task: &Task, words: &[u64], context: &Context) -> Offer {
        Sparse::from_words(task.pattern, words, context)?.map_or(Ok(None), offer)
    }

    fn run_in<S: Semiring>(
        &self,
        work: &dyn Prepared,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Option<Result<S::Element, Error>> {
        let trellis = downcast::<Sparse>(work)?;
        let sections = trellis.listed(&|_| Ok(()), kernel.meter.control());
        Some(sections.and_then(|it| Ok(trellis.flow(&it).run(kernel, values)?.swap_remove(0))))
    }
}

impl Prepared for Sparse {
    fn describe(&self) -> String {
        let about = if self.is_guess { "about " } else { "" };
        let (edges, open) = (figure(self.edges), self.schedule.slots);
        format!("a sweep over {about}{edges} edges, with up to {open} lines open")
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(self.price(task, context))
    }

    fn is_guess(&self) -> bool {
        self.is_guess
    }

    fn settled(&self, task: &Task, may_keep: bool, context: &Context) -> Offer {
        offer(self.listed_now(task, may_keep, context)?)
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let check =
            |bytes| context.check_limits(Cost::of_bytes(bytes), "the sparse trellis, once listed,");
        let sections = match context.role() {
            Role::Outline => Default::default(),
            _ => self.listed(&check, &context.control)?,
        };
        numeric::evaluate(&self.flow(&sections), task.values(), context)
    }

    fn words(&self) -> Vec<u64> {
        self.schedule.origin.into()
    }
}
