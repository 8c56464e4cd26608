//! Each engine prices a block, and the cheapest that fits is chosen.

use std::cell::LazyCell;
use std::sync::Arc;

use super::choice::Choice;
use crate::engines::ENGINES;
use crate::engines::interface::{Budget, Engine, Folds, Offers, Task, Turn};
use crate::exec::Context;
use crate::model::{Error, Method, Quantity};
use crate::reduce::Fold;

/// Once a block can be done in less time than this, no other engine is asked.
const NEGLIGIBLE_SECONDS: f64 = 2e-5;
/// Values are folded beforehand only up to this many rows, where exact ones stay short.
const MAX_ROWS_FOLDED_BEFOREHAND: usize = 400;

/// `outer` has a rival if an engine has handed the task back.
pub(super) fn choose(task: &Task, outer: &Budget, context: &Context) -> Result<Choice, Error> {
    choose_beside(None, task, outer, context)
}

/// As [`choose`], where one engine's offer is already `known`.
pub(super) fn choose_beside(
    known: Option<Choice>,
    task: &Task,
    outer: &Budget,
    context: &Context,
) -> Result<Choice, Error> {
    context.control.check()?;
    let mut engines = eligible(task, context)?;
    let mut offers = Offers::new(context);
    if let Some(known) = known {
        engines.retain(|engine| engine.name() != known.engine.name());
        let cost = known.cost;
        offers.push(known, cost);
    }
    let is_forced = context.method != Method::Auto || context.decomposition.is_some();
    let turns = Turn::ALL.map(Some);
    let fold = LazyCell::new(|| {
        let folds = matches!(
            task.quantity,
            Quantity::Sum | Quantity::Gradient | Quantity::Samples(_)
        );
        let folds = folds && task.is_matchings() && context.decomposition.is_none();
        folds.then(|| Fold::new(task.pattern))?.map(Arc::new)
    });
    'asking: for &turn in if is_forced { &[None][..] } else { &turns } {
        for &engine in &engines {
            if turn.is_some_and(|turn| !engine.turns(task).contains(&turn)) {
                continue;
            }
            let folds: &[bool] = match engine.folds() {
                Folds::Beforehand if !is_forced => &[false, true],
                Folds::Always => &[true],
                _ => &[false],
            };
            for &is_folded in folds {
                let rival_seconds = offers.best_seconds();
                if rival_seconds < NEGLIGIBLE_SECONDS {
                    break 'asking;
                }
                let fold = is_folded.then(|| fold.clone()).flatten();
                let is_second = is_folded && engine.folds() == Folds::Beforehand;
                if is_second
                    && !fold
                        .as_ref()
                        .is_some_and(|it| pays_beforehand(it, task, context))
                {
                    continue;
                }
                let budget = Budget {
                    turn,
                    rival_seconds: rival_seconds.min(outer.rival_seconds),
                    ..*outer
                };
                let offer = |task: &Task| engine.offer(task, &budget, context);
                if let Some(choice) = Choice::new(engine, fold, task, context, &offer)? {
                    let (cost, is_unrivalled) = (choice.cost, choice.work.is_unrivalled());
                    offers.push(choice, cost);
                    if is_unrivalled {
                        break 'asking;
                    }
                }
            }
        }
    }
    let (shape, method) = (task.pattern, context.method);
    match offers.winner() {
        Some((choice, _)) => Ok(choice),
        None if !outer.is_forced() => Ok(Choice::beyond_reach(engines[0])),
        None => Err(Error::too_large(format!(
            "a {} block is too large for the method {method}, or lacks its structure",
            shape.describe_shape()
        ))),
    }
}

/// The roundings of a fold cannot be taken back by a rise in precision.
fn pays_beforehand(fold: &Fold, task: &Task, context: &Context) -> bool {
    matches!(task.quantity, Quantity::Samples(_))
        || (fold.lines.len() <= MAX_ROWS_FOLDED_BEFOREHAND
            && (task.is_exact(context) || context.tolerance.is_none()))
}

/// The engines that `method` stands for in this task.
fn engines_of(method: Method, task: &Task) -> Vec<&'static dyn Engine> {
    let able = || ENGINES.iter().copied().filter(|engine| engine.gives(task));
    let is_named = |engine: &&dyn Engine| match method {
        Method::Auto => !engine.turns(task).is_empty(),
        _ => engine.method() == method,
    };
    let mut engines = Vec::from_iter(able().filter(is_named));
    if engines.is_empty() {
        let is_served = |quantity| gives(method, &Task { quantity, ..*task });
        engines.extend(able().filter(|engine| engine.relies_on().is_some_and(is_served)));
    }
    engines
}

fn gives(method: Method, task: &Task) -> bool {
    !engines_of(method, task).is_empty()
}

/// Fails unless the caller's method can do this kind of task.
pub(crate) fn check_method(task: &Task, context: &Context) -> Result<(), Error> {
    let what = format!("the {}", task.name());
    let task = &Task {
        quantity: task.quantity.for_engines(),
        ..*task
    };
    context.method.check(&what, |method| gives(method, task))
}

fn eligible(task: &Task, context: &Context) -> Result<Vec<&'static dyn Engine>, Error> {
    let method = context.method;
    let mut engines = engines_of(method, task);
    if engines.is_empty() && !task.is_matchings() {
        return Err(Error::invalid(format!(
            "the method {method} is for permanents of matrices; use auto or tree"
        )));
    }
    if engines.is_empty() {
        check_method(task, context)?;
    }
    if context.decomposition.is_some() {
        engines.retain(|engine| engine.takes_decomposition());
        if engines.is_empty() {
            return Err(Error::invalid(format!(
                "the method {method} takes no decomposition"
            )));
        }
    }
    Ok(engines)
}
