//! Running the blocks, and putting their results together.

use perm_algebra::Semiring;

use super::Schedule;
use super::schedule::on_block;
use crate::engines::interface::Task;
use crate::exec::{Context, Halt, Outcome};
use crate::kernels::Kernel;
use crate::model::{
    Error, Estimate, Number, Quantity, ROUNDING, Values, exponent_overflow, no_matching,
};
use crate::numeric::{self, Scalars, is_non_negative};

/// Quicker blocks are not worth storing, so every shard leaves them to the combination.
const STORED_BLOCK_SECONDS: f64 = 1e-4;
/// The shares of the tolerance for derivatives, and for the permanents that they are multiplied or
/// divided by, once these roundings are set aside for doing so.
const DERIVATIVE_SHARE: f64 = 0.49;
const PERMANENT_SHARE: f64 = 0.51;
const COMBINING_ERROR: f64 = 3.5 * ROUNDING;

/// A block's permanent, and its derivative by each of the block's entries of the whole.
pub(super) struct Factor {
    pub(super) permanent: Estimate,
    pub(super) derivatives: Vec<(usize, Estimate)>,
}

impl Schedule {
    /// For a quantity that is a list of numbers.
    pub(crate) fn evaluate(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let results = match task.quantity {
            Quantity::Sum => vec![self.sum(task, context)?],
            Quantity::Gradient => self.gradient(task, context)?,
            Quantity::Marginals => self.marginals(task, context)?,
            Quantity::Samples(_) | Quantity::BestMatching => unreachable!("matchings are drawn"),
            Quantity::Minors
            | Quantity::SubPermanents
            | Quantity::RookNumbers
            | Quantity::Leading => {
                let (whole, choice) = self.blocks().next().expect("the whole is one block");
                on_block(task, whole, |task| choice.run(task, context))?
            }
        };
        match results.iter().all(|result| result.value.is_finite()) {
            true => Ok(results),
            false => Err(exponent_overflow().into()),
        }
    }

    /// The sum in a caller's semiring.
    pub(crate) fn evaluate_in<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Result<S::Element, Error> {
        let Some(split) = &self.split else {
            return Ok(kernel.ring.zero());
        };
        let select =
            |entries: &[u32]| Vec::from_iter(entries.iter().map(|&at| values[at as usize].clone()));
        let mut factors = select(&split.forced);
        for (block, choice) in self.blocks() {
            factors.push(choice.run_in(kernel, select(&block.entries))?);
        }
        let product = (factors.iter()).fold(kernel.ring.one(), |a, b| kernel.ring.mul(&a, b));
        Ok(if split.negated {
            kernel.negate(&product)
        } else {
            product
        })
    }

    fn sum(&self, task: &Task, context: &Context) -> Outcome<Estimate> {
        let (values, wants_results) = (task.values(), context.role().wants_results());
        let context = &context.sharing_error(1.0 / self.choices.len().max(1) as f64);
        let mut factors = Vec::new();
        for (index, (block, choice)) in self.blocks().enumerate() {
            let mut context = context.for_block(index);
            let is_stored = || Ok([u64::from(choice.cost.seconds >= STORED_BLOCK_SECONDS)]);
            if context.decide(is_stored)? == [0] {
                context.ledger = None;
                if !wants_results {
                    continue;
                }
            }
            match on_block(task, block, |task| choice.run(task, &context)) {
                Err(Halt::Deferred) => {}
                result => factors.extend(result?),
            }
        }
        if !wants_results {
            return Err(Halt::Deferred);
        }
        let mut forced = (self.split.as_ref()).map_or_else(
            || Values::zero(values.kind()),
            |it| values.select(&it.forced),
        );
        if self.split.as_ref().is_some_and(|split| split.negated) {
            forced.push(Number::Integer((-1).into()));
        }
        let scalars = Scalars::new(values, context);
        factors.extend(scalars.import(&forced)?);
        Ok(scalars.product(factors))
    }

    fn gradient(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let scalars = Scalars::new(task.values(), context);
        let mut derivatives = vec![scalars.zero(); task.pattern.len()];
        // A result combines a derivative with the permanent of every other block.
        let share = 1.0 / self.choices.len().max(1) as f64;
        let factors = self.factors(task, &context.sharing_error(share))?;
        // Products from both ends leave out each factor without dividing by it.
        let mut later = vec![scalars.one()];
        for factor in factors.iter().skip(1).rev() {
            later.push(scalars.mul(&later[later.len() - 1], &factor.permanent));
        }
        let mut earlier = scalars.one();
        for (factor, later) in factors.iter().zip(later.iter().rev()) {
            context.control.check()?;
            let others = scalars.mul(&earlier, later);
            for (entry, derivative) in &factor.derivatives {
                derivatives[*entry] = scalars.mul(derivative, &others);
            }
            earlier = scalars.mul(&earlier, &factor.permanent);
        }
        Ok(derivatives)
    }

    fn marginals(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        self.split.as_ref().ok_or_else(no_matching)?;
        let scalars = Scalars::new(task.values(), context);
        let values = scalars.import(task.values())?;
        let mut shares = vec![scalars.of_quotients().zero(); values.len()];
        for Factor {
            permanent,
            derivatives,
        } in self.factors(task, context)?
        {
            let cause = match permanent.error.is_none_or(|error| error.is_zero()) {
                true => "is zero or has no inverse",
                false => "cannot be told from zero in seconds; set a tolerance to spend longer",
            };
            for (entry, derivative) in derivatives {
                context.control.check()?;
                let share = scalars.div(&scalars.mul(&values[entry], &derivative), &permanent);
                shares[entry] = share.ok_or_else(|| {
                    Error::invalid(format!("marginals divide by the permanent, which {cause}"))
                })?;
            }
        }
        Ok(shares)
    }

    pub(super) fn factors(&self, task: &Task, context: &Context) -> Outcome<Vec<Factor>> {
        let scalars = Scalars::new(task.values(), context);
        let forced = self.split.as_ref().map_or(&[][..], |split| &split.forced);
        let entries = scalars.import(&task.values().select(forced))?;
        let alone = |(permanent, &entry): (Estimate, &u32)| Factor {
            permanent,
            derivatives: vec![(entry as usize, scalars.one())],
        };
        let mut factors: Vec<Factor> = entries.into_iter().zip(forced).map(alone).collect();
        let target = numeric::target_error(is_non_negative(task.values()), context);
        let context = context.sharing_error((1.0 - COMBINING_ERROR / target).max(0.0));
        // A gradient has no use for the permanent of its only factor.
        let is_alone =
            task.quantity == Quantity::Gradient && forced.len() + self.choices.len() == 1;
        for (block, choice) in self.blocks() {
            factors.push(on_block(task, block, |task| -> Outcome<_> {
                let derivatives = choice.run(task, &context.sharing_error(DERIVATIVE_SHARE))?;
                let permanent = match is_alone {
                    true => scalars.one(),
                    false => {
                        permanent(task, &derivatives, &context.sharing_error(PERMANENT_SHARE))?
                    }
                };
                let entries = block.entries.iter().map(|&entry| entry as usize);
                Ok(Factor {
                    permanent,
                    derivatives: entries.zip(derivatives).collect(),
                })
            })?);
        }
        Ok(factors)
    }
}

/// A block's permanent by expansion along its first row, or afresh if that cancels too much.
fn permanent(task: &Task, derivatives: &[Estimate], context: &Context) -> Outcome<Estimate> {
    let (values, scalars) = (task.values(), Scalars::new(task.values(), context));
    let first_row = task.pattern.entries_before(1);
    let entries = scalars.import(&values.select(&Vec::from_iter(0..first_row as u32)))?;
    let expansion = scalars.dot(&entries, &derivatives[..first_row]);
    if expansion.relative_error() <= numeric::target_error(is_non_negative(values), context) {
        return Ok(expansion);
    }
    let task = &Task {
        quantity: Quantity::Sum,
        ..*task
    };
    let plan = task.plan(context)?;
    let cost = plan.cost(task, context)?;
    if context.tolerance.is_none() && !context.allows(cost) {
        return Ok(expansion);
    }
    context.admit(cost, "reaching the tolerance")?;
    Ok(plan.run(task, context)?.remove(0))
}
