//! The blocks of a task, each with its engine.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::choice::{Choice, StoredChoice};
use super::choose::{choose, choose_beside};
use crate::engines::interface::{Budget, Chooser, Entries, Planner, Prepared, Task, is_too_slow};
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate, Method, Pattern, Quantity, mismatched_plan, no_matching};
use crate::reduce::{self, Block, Split, gains_from_renumbering};

/// The copies of an entry in the input, the plan and its block.
#[doc(hidden)]
pub const BYTES_PER_NONZERO: f64 = 150.0;
/// What a search for a tree holds for each row and column, while it runs.
const PLANNING_BYTES_PER_LINE: f64 = 900.0;
/// Every memory limit has this much set aside already.
#[doc(hidden)]
pub const UNCOUNTED_BYTES: f64 = (4 << 20) as f64;
/// Quicker blocks are not divided. Floats wait longer, since it changes their last bits.
const LEAST_DIVIDED_SECONDS: f64 = 0.02;
const LEAST_DIVIDED_FLOAT_SECONDS: f64 = 1.0;
/// A checkpoint would like parts this short, but pays at most so many times the work for them.
const CHECKPOINT_PART_SECONDS: f64 = 2.0;
const CHECKPOINT_GROWTH: f64 = 1.7;
/// To write out one index of a sample.
const SECONDS_PER_SAMPLE_INDEX: f64 = 5e-9;

#[derive(Debug)]
struct Cheapest;

impl Planner for Cheapest {
    fn plan(
        &self,
        task: &Task,
        budget: &Budget,
        context: &Context,
    ) -> Result<Arc<dyn Prepared>, Error> {
        Ok(Arc::new(Schedule::new(
            task,
            split(task, context),
            budget,
            context,
        )?))
    }
}

/// A task for this planner, once the shape is known to suit the signed axes, which are in order.
pub(crate) fn task<'a>(
    quantity: Quantity,
    pattern: &'a Pattern,
    signed_axes: &'a [usize],
    entries: Entries<'a>,
) -> Task<'a> {
    Task {
        quantity,
        pattern,
        signed_axes,
        entries,
        planner: &Cheapest,
    }
}

/// The blocks that engines work on, or `None` if the pattern has no matching and so decides.
pub(crate) fn split(task: &Task, context: &Context) -> Option<Split> {
    // A caller's decomposition is of the whole.
    let (pattern, is_whole) = (task.pattern, context.decomposition.is_some());
    // A method that is forced on a graph must be given one.
    let hands_over = context.method == Method::Auto;
    match task.quantity {
        Quantity::RookNumbers if pattern.is_graph() && hands_over && !is_whole => {
            let bipartite = reduce::bipartite(pattern).map(Split::of_block);
            bipartite.or_else(|| Some(Split::whole(pattern)))
        }
        Quantity::Sum | Quantity::Gradient | Quantity::Marginals | Quantity::Samples(_)
            if pattern.is_graph() =>
        {
            let split = reduce::split_graph(pattern, hands_over)?;
            Some(if is_whole {
                Split::whole(pattern)
            } else {
                split.renumbered(&[], gains_from_renumbering)
            })
        }
        Quantity::Minors | Quantity::SubPermanents | Quantity::RookNumbers | Quantity::Leading => {
            Some(Split::whole(pattern))
        }
        Quantity::Samples(_) if is_whole => reduce::split(pattern).map(|_| Split::whole(pattern)),
        Quantity::Sum
        | Quantity::Gradient
        | Quantity::Marginals
        | Quantity::Samples(_)
        | Quantity::BestMatching => {
            reduce::prepare(pattern, task.signed_axes, is_whole, gains_from_renumbering)
        }
    }
}

/// Sets aside the memory of a large input and its plan, or refuses to plan it.
pub(crate) fn reserve_memory(
    task: &Task,
    split: Option<&Split>,
    context: &mut Context,
) -> Result<(), Error> {
    let held = (task.pattern.len() as f64 * BYTES_PER_NONZERO - UNCOUNTED_BYTES).max(0.0);
    let searched =
        split.filter(|_| !matches!(task.quantity, Quantity::BestMatching | Quantity::Leading));
    let largest = searched.and_then(|split| split.blocks.first());
    let lines: usize = largest.map_or(0, |block| block.pattern.vertex_count());
    let planning = Cost::of_bytes(held + lines as f64 * PLANNING_BYTES_PER_LINE);
    if planning.bytes > UNCOUNTED_BYTES {
        context.check_limits(planning, "planning")?;
    }
    context.limits.held_bytes = held;
    Ok(())
}

/// How a task will be done.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    /// `None` if the pattern has no matching.
    pub(crate) split: Option<Arc<Split>>,
    /// For each block.
    pub(super) choices: Vec<Choice>,
}

impl Schedule {
    /// For the caller's own input, whose memory is set aside in the context.
    pub(crate) fn of_input(task: &Task, context: &mut Context) -> Result<Self, Error> {
        // Splitting makes copies of its own, so an input that cannot be held is refused before it.
        reserve_memory(task, None, &mut context.clone())?;
        let split = split(task, context);
        reserve_memory(task, split.as_ref(), context)?;
        Self::new(task, split, &Budget::FORCED, context)
    }

    pub(crate) fn new(
        task: &Task,
        split: Option<Split>,
        budget: &Budget,
        context: &Context,
    ) -> Result<Self, Error> {
        let (mut seconds, context) = (0.0, &mut context.clone());
        context.limits.held_bytes += output(task).bytes;
        let schedule = Self::choosing(task, split.map(Arc::new), |_, task| {
            // Once the plan is hopeless, a better one for the other blocks changes nothing.
            let search_share = budget.search_share * f64::from(!is_too_slow(seconds, context));
            choose(
                task,
                &Budget {
                    search_share,
                    ..*budget
                },
                context,
            )
            .inspect(|choice| seconds += choice.cost.seconds)
        })?;
        // A preview, or an engine that only asks for a price, has no time to find out.
        match budget.is_forced() && context.preview.is_none() {
            true => schedule.settled(task, context),
            false => Ok(schedule),
        }
    }

    /// Has each choice whose cost is a guess find out. One that was wrong goes back among the offers.
    pub(super) fn settled(mut self, task: &Task, context: &Context) -> Result<Self, Error> {
        // What one block keeps would be missing from the memory of the others.
        let may_keep = self.choices.len() == 1;
        loop {
            let guess = self.blocks().enumerate().find(|it| it.1.1.work.is_guess());
            let Some((index, (block, guess))) = guess.filter(|_| context.allows(self.total(task)))
            else {
                return Ok(self);
            };
            self.choices[index] = on_block(task, block, |task| {
                let known = guess.settled(task, may_keep, context)?;
                match known.work.is_guess() || !context.fits_memory(known.cost.bytes) {
                    true => choose_beside(Some(known), task, &Budget::FORCED, context),
                    false => Ok(known),
                }
            })?;
        }
    }

    /// From a stored choice for each block.
    pub(crate) fn restored(
        task: &Task,
        split: Option<Split>,
        stored: &[StoredChoice],
        context: &Context,
    ) -> Result<Self, Error> {
        Self::choosing(task, split.map(Arc::new), |index, task| {
            Choice::restored(&stored[index], task, context)?.ok_or_else(mismatched_plan)
        })
    }

    /// For other values on the same pattern. A block whose structure is gone is planned afresh.
    pub(crate) fn refitted(&self, task: &Task, context: &Context) -> Result<Self, Error> {
        Self::choosing(task, self.split.clone(), |index, task| {
            let kept = self.choices[index].refitted(task, context)?;
            kept.map_or_else(|| choose(task, &Budget::FORCED, context), Ok)
        })?
        .settled(task, context)
    }

    /// With parts for so many shards or, if there are none, for a checkpoint.
    pub(crate) fn divided(
        &self,
        task: &Task,
        shards: Option<usize>,
        context: &Context,
    ) -> Result<Self, Error> {
        let total = self.total(task).seconds;
        Self::choosing(task, self.split.clone(), |index, task| {
            let (choice, seconds) = (&self.choices[index], self.choices[index].cost.seconds);
            let least = if task.is_exact(context) {
                LEAST_DIVIDED_SECONDS
            } else {
                LEAST_DIVIDED_FLOAT_SECONDS
            };
            let goal = match shards {
                Some(count) => ((count as f64 * seconds / total).round(), f64::INFINITY),
                None => (seconds / CHECKPOINT_PART_SECONDS, CHECKPOINT_GROWTH),
            };
            match seconds >= least && goal.0 >= 2.0 && context.fits_memory(choice.cost.bytes) {
                true => choice.divided(task, (goal.0 as usize, goal.1), context),
                false => Ok(choice.clone()),
            }
        })
    }

    fn choosing(
        task: &Task,
        split: Option<Arc<Split>>,
        mut choose: impl FnMut(usize, &Task) -> Result<Choice, Error>,
    ) -> Result<Self, Error> {
        let blocks = split.iter().flat_map(|split| &split.blocks).enumerate();
        let choices =
            blocks.map(|(index, block)| on_block(task, block, |task| choose(index, task)));
        Ok(Self {
            choices: choices.collect::<Result<_, _>>()?,
            split,
        })
    }

    pub(crate) fn stored_choices(&self) -> Vec<StoredChoice> {
        self.choices.iter().map(Choice::stored).collect()
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = (&Block, &Choice)> {
        let blocks = self.split.iter().flat_map(|split| &split.blocks);
        blocks.zip(&self.choices)
    }

    /// The cost for the task that it was made for.
    pub(crate) fn total(&self, task: &Task) -> Cost {
        let costs = self.choices.iter().map(|choice| choice.cost);
        let (engines, output) = (costs.fold(Cost::default(), Cost::then), output(task));
        Cost {
            bytes: engines.bytes + output.bytes,
            ..engines.then(output)
        }
    }
}

/// The cost of writing out samples, which no engine counts.
fn output(task: &Task) -> Cost {
    let Quantity::Samples(count) = task.quantity else {
        return Cost::default();
    };
    let indices = count as f64 * (task.pattern.shape()[task.pattern.short_axis()] as f64 + 5.0);
    Cost::new(
        indices * SECONDS_PER_SAMPLE_INDEX,
        indices * size_of::<u64>() as f64,
    )
}

/// Calls `work` with what the engine of a block is asked.
pub(super) fn on_block<T>(task: &Task, block: &Block, work: impl FnOnce(&Task) -> T) -> T {
    let values = task
        .has_numbers()
        .then(|| task.values().select(&block.entries));
    work(&Task {
        quantity: task.quantity.for_engines(),
        pattern: &block.pattern,
        entries: values.as_ref().map_or(task.entries, Entries::Numbers),
        ..*task
    })
}

/// The plan of a problem that an engine has handed back.
impl Prepared for Schedule {
    fn describe(&self) -> String {
        self.costliest().unwrap_or_else(|| "no engine".to_owned())
    }

    fn cost(&self, task: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.total(task))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        self.evaluate(
            task,
            &Context {
                ledger: None,
                ..context.clone()
            },
        )
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let split = self.split.as_ref().ok_or_else(no_matching)?;
        for sample in 0..task.quantity.matchings() {
            split
                .forced
                .iter()
                .for_each(|&entry| choose(sample, entry as usize));
        }
        self.blocks().try_for_each(|(block, choice)| {
            let choose = &mut |sample, entry: usize| choose(sample, block.entries[entry] as usize);
            on_block(task, block, |task| choice.draw(task, rng, context, choose))
        })
    }
}
