//! An estimate of a non-negative sum: each block exactly or by thinning, whichever is quicker.

use perm_algebra::WideFloat;

use super::Schedule;
use super::describe::{LISTED_BLOCKS, counted, heading};
use super::schedule::{on_block, reserve_memory, split};
use crate::engines::interface::{Budget, Task, Turn};
use crate::exec::Context;
use crate::model::{Error, Estimate, Method, Quantity, ROUNDING, exponent_overflow, no_matching};
use crate::numeric::Scalars;
use crate::reduce::Split;
use crate::thinning::{Found, Goal, ln, rounding, thin};

/// About the least that thinning takes. An exact way that is no slower is taken at once.
const LEAST_SECONDS: f64 = 0.03;
const SECONDS_PER_VERTEX: f64 = 1e-4;
const SECONDS_PER_NONZERO: f64 = 2e-6;
/// An exact way this quick is taken even after the deadline.
const NEGLIGIBLE_SECONDS: f64 = 1e-3;
/// The engines are asked again when the work ahead has grown so many times.
const RIVAL_GROWTH: f64 = 3.0;
/// Exact work cannot be cut short, so it may be planned for only this part of the time that is left.
const DEADLINE_SHARE: f64 = 0.25;
/// The part of their usual effort that the engines' searches get.
const SEARCH_SHARE: f64 = 0.1;
/// An exact value's bounds lie so many of its estimated errors away.
const ROUNDING_MARGIN: f64 = 4.0;

/// For the permanent or hafnian of positive floats, and whether no block was thinned.
///
/// If the context's method is not [`Method::Auto`], every block is thinned.
pub(crate) fn approximate(
    task: &Task,
    goal: &Goal,
    context: &Context,
) -> Result<(Found, bool), Error> {
    let (may_be_exact, context) = (context.method == Method::Auto, &mut context.clone());
    context.method = Method::Auto;
    reserve_memory(task, None, context)?;
    let zero = || {
        let description = format!(
            "{}\n  {}",
            heading(task, context),
            Found::zero().description
        );
        let found = Found {
            description,
            ..Found::zero()
        };
        (!goal.wants_marginals)
            .then_some((found, true))
            .ok_or_else(no_matching)
    };
    let Some(split) = split(task, context) else {
        return zero();
    };
    // What the exact and the small blocks leave of the time and the error goes to the large ones.
    let (mut factors, mut hard) = (vec![None; split.blocks.len()], Vec::new());
    for (index, block) in split.blocks.iter().enumerate().rev() {
        let pattern = &block.pattern;
        let seconds = LEAST_SECONDS
            + pattern.vertex_count() as f64 * SECONDS_PER_VERTEX
            + pattern.len() as f64 * SECONDS_PER_NONZERO;
        let asked = if may_be_exact { seconds } else { f64::INFINITY };
        if may_be_exact {
            let goal = share(goal, index + 1 + hard.len(), goal.error);
            factors[index] = on_block(task, block, |task| exactly(task, seconds, &goal, context))?;
        }
        hard.extend(factors[index].is_none().then_some((index, asked)));
    }
    let (mut variance, mut is_exact) = (goal.error.powi(2), true);
    for (done, &(index, asked)) in hard.iter().enumerate() {
        let left = hard.len() - done;
        let goal = Goal {
            seconds: goal.seconds / hard.len() as f64,
            ..share(goal, left, (variance / left as f64).sqrt())
        };
        let race = |task: &Task| race((task, index), asked, &goal, context);
        let (found, was_exact) = on_block(task, &split.blocks[index], race)?;
        variance -= found.log_error.min(goal.error).powi(2);
        (factors[index], is_exact) = (Some(found), is_exact && was_exact);
    }
    let factors = Vec::from_iter(factors.into_iter().flatten());
    if factors.iter().any(|factor| factor.value.is_zero()) {
        return zero();
    }
    Ok((product(task, &split, &factors, goal, context)?, is_exact))
}

/// The goal of one of so many blocks.
fn share(goal: &Goal, blocks: usize, error: f64) -> Goal {
    Goal {
        error,
        deadline: goal.deadline.share(1.0 / blocks as f64),
        ..*goal
    }
}

/// Thins a block, unless an exact way turns out to be quicker. None takes less than `asked` seconds.
fn race(
    (task, number): (&Task, usize),
    mut asked: f64,
    goal: &Goal,
    context: &Context,
) -> Result<(Found, bool), Error> {
    let (weights, mut exact) = (task.values().to_floats(), None);
    let mut is_beaten = |seconds: f64| {
        if seconds.min(context.limits.seconds) > RIVAL_GROWTH * asked {
            (exact, asked) = (exactly(task, seconds, goal, context)?, seconds);
        }
        Ok(exact.is_some())
    };
    let thinned = thin(
        (task.pattern, &weights, number),
        goal,
        context,
        &mut is_beaten,
    );
    let has_failed = match &thinned {
        Ok(found) => found.as_ref().is_some_and(|found| !found.converged),
        Err(error) => error.is_limit(),
    };
    if has_failed && !goal.is_limited() {
        is_beaten(f64::MAX)?;
    }
    match exact {
        Some(exact) => Ok((exact, true)),
        None => Ok((thinned?.expect("it was not beaten"), false)),
    }
}

/// The sum of a block by an engine, if one takes no more than so many seconds.
fn exactly(
    task: &Task,
    seconds: f64,
    goal: &Goal,
    context: &Context,
) -> Result<Option<Found>, Error> {
    let threads = rayon::current_num_threads() as f64;
    let in_time = DEADLINE_SHARE * threads * goal.deadline.seconds();
    let seconds = seconds
        .min(context.limits.seconds)
        .min(in_time)
        .max(NEGLIGIBLE_SECONDS);
    let task = &Task {
        quantity: if goal.wants_marginals {
            Quantity::Marginals
        } else {
            Quantity::Sum
        },
        ..*task
    };
    let budget = Budget {
        turn: Some(Turn::Search),
        rival_seconds: seconds,
        search_share: SEARCH_SHARE,
    };
    let fits = |schedule: &Schedule| {
        let cost = schedule.total(task);
        cost.seconds <= seconds && context.fits_memory(cost.bytes)
    };
    let schedule = Schedule::new(task, Some(Split::whole(task.pattern)), &budget, context)?;
    let settled = fits(&schedule).then(|| schedule.settled(task, context));
    let Some(schedule) = settled.transpose()?.filter(fits) else {
        return Ok(None);
    };
    context.announce(schedule.total(task));
    let (sum, derivatives) = match goal.wants_marginals {
        true => schedule
            .factors(task, context)
            .map(|mut it| it.remove(0))
            .map(|it| (it.permanent, it.derivatives))?,
        false => (schedule.evaluate(task, context)?.remove(0), Vec::new()),
    };
    let (value, log_error) = (real(&sum), sum.relative_error() + ROUNDING);
    let weights = task.values().to_floats();
    let marginal = |(entry, derivative): &(usize, Estimate)| {
        let share = |it: WideFloat| (weights[*entry] * it / value).to_f64_lossy();
        let chance = share(real(derivative)).clamp(0.0, 1.0);
        [
            chance,
            share(derivative.error.unwrap_or_default()) + chance * (log_error + 2.0 * ROUNDING),
        ]
    };
    Ok(Some(Found {
        value,
        log_error,
        log_bounds: [-1.0, 1.0].map(|side| ln(value) + side * ROUNDING_MARGIN * log_error),
        converged: true,
        marginals: derivatives.iter().map(marginal).collect(),
        description: format!("exactly, {}", schedule.choices[0].describe()),
    }))
}

fn real(estimate: &Estimate) -> WideFloat {
    estimate.value.to_complex().re
}

/// The whole from its blocks, whose draws are independent.
fn product(
    task: &Task,
    split: &Split,
    factors: &[Found],
    goal: &Goal,
    context: &Context,
) -> Result<Found, Error> {
    let scalars = Scalars::new(task.values(), context);
    let forced = scalars.product(scalars.import(&task.values().select(&split.forced))?);
    let mut whole = Found {
        value: real(&forced),
        log_error: 0.0,
        log_bounds: [ln(real(&forced)); 2],
        converged: true,
        marginals: vec![[0.0; 2]; usize::from(goal.wants_marginals) * task.pattern.len()],
        description: heading(task, context),
    };
    let mut size = whole.log_bounds[0].abs();
    for (index, (block, factor)) in split.blocks.iter().zip(factors).enumerate() {
        whole.value = whole.value * factor.value;
        whole.log_error = whole.log_error.hypot(factor.log_error);
        whole.log_bounds = [0, 1].map(|side| whole.log_bounds[side] + factor.log_bounds[side]);
        whole.converged &= factor.converged;
        size += factor.log_bounds[0].abs() + factor.log_bounds[1].abs();
        for (&entry, &marginal) in block.entries.iter().zip(&factor.marginals) {
            whole.marginals[entry as usize] = marginal;
        }
        if index < LISTED_BLOCKS {
            let shape = block.pattern.describe_shape();
            whole.description += &format!("\n  block {shape}: {}", factor.description);
        }
    }
    if factors.len() > LISTED_BLOCKS {
        let more = counted(factors.len() - LISTED_BLOCKS, "more block", "more blocks");
        whole.description += &format!("\n  {more}");
    }
    for &entry in split.forced.iter().filter(|_| goal.wants_marginals) {
        whole.marginals[entry as usize] = [1.0, 0.0];
    }
    // That also covers the rounding of the entries to floats, and of a fold.
    let margin = rounding(factors.len(), size) + rounding(task.pattern.len(), 0.0);
    whole.log_bounds = [whole.log_bounds[0] - margin, whole.log_bounds[1] + margin];
    whole.log_error += forced.relative_error() + 2.0 * ROUNDING * factors.len() as f64;
    whole
        .value
        .is_finite()
        .then_some(whole)
        .ok_or_else(exponent_overflow)
}
