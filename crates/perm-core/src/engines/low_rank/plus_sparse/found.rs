//! The numbers of a structure that was found in the entries.

use std::cell::LazyCell;

use perm_algebra::WideFloat;

use super::legs::Legs;
use super::near::Nearness;
use super::trellis::{Goal, Trellis};
use crate::engines::interface::{Prepared, Task};
use crate::exec::{Context, Cost, Halt, Outcome};
use crate::model::{Error, Estimate, NumberKind, Quantity, Values};
use crate::numeric::{self, Attempt, Fraction, is_non_negative};

/// The sweep may use this share of the tolerance, and the difference from the entries the rest.
const SWEEP_SHARE: f64 = 0.5;
const SECONDS_PER_NONZERO: f64 = 7e-7;
/// The probe's sweep needs few digits.
const PROBE_TOLERANCE: f64 = 1e-8;

/// How the difference between the entries and the structure is covered.
#[derive(Debug)]
pub(super) enum Difference {
    /// By this relative error, which is zero if there is no difference.
    Relative(f64),
    Probed(Nearness, Box<(Trellis, Values)>),
}

#[derive(Debug)]
pub(super) struct Found {
    trellis: Trellis,
    values: Values,
    difference: Difference,
    description: String,
    /// The values that it was found in.
    source: Values,
}

/// A plan that is shown is made again for the run, and finding the structure can be most of that.
pub(super) fn finding(task: &Task) -> Cost {
    Cost::new(task.pattern.len() as f64 * SECONDS_PER_NONZERO, 0.0)
}

fn allowed_difference(task: &Task, context: &Context) -> f64 {
    (1.0 - SWEEP_SHARE) * numeric::target_error(is_non_negative(task.values()), context)
}

/// The relative error that the difference can cause, if that is known beforehand and small enough.
pub(super) fn relative_difference(
    near: Option<&Nearness>,
    task: &Task,
    context: &Context,
) -> Option<f64> {
    let Some(near) = near else { return Some(0.0) };
    let error = near.without_cancellation(task.pattern.most_edges());
    (is_non_negative(task.values()) && error <= allowed_difference(task, context)).then_some(error)
}

impl Found {
    /// `None` if the difference cannot be covered, or the work would take more than `seconds`.
    pub(super) fn new(
        (legs, description): (Legs, String),
        (near, goal): (Option<Nearness>, Goal),
        task: &Task,
        seconds: f64,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let difference = match (relative_difference(near.as_ref(), task, context), near) {
            (Some(error), _) => Some(Difference::Relative(error)),
            (None, Some(near))
                if task.quantity == Quantity::Sum
                    && near.least_probed() <= allowed_difference(task, context) =>
            {
                let legs = near.with_probe(&legs);
                let trellis = Trellis::new(&legs, Goal::Sum, seconds, context)?;
                trellis.map(|it| {
                    Difference::Probed(near, Box::new((it, legs.values(NumberKind::Complex))))
                })
            }
            (None, _) => None,
        };
        let values = match context.rounds(task.values()) && legs.fits_floats() {
            true => Some(legs.values(task.values().kind())),
            false => legs.exact_values(),
        };
        let (Some(difference), Some(values)) = (difference, values) else {
            return Ok(None);
        };
        Ok(
            Trellis::new(&legs, goal, seconds, context)?.map(|trellis| Self {
                description: format!("{description}, {}", trellis.describe()),
                source: task.values().clone(),
                trellis,
                values,
                difference,
            }),
        )
    }

    /// A modulus that shares a factor with a denominator is applied at the very end.
    fn for_sweep(&self, context: &Context) -> Context {
        let mut context = Context {
            ledger: None,
            ..context.clone()
        };
        context
            .ring
            .take_if(|ring| numeric::residues(ring, &self.values).is_err());
        // The vectors may have signs although no entry has.
        if is_non_negative(&self.source) && !is_non_negative(&self.values) {
            context.tolerance = Some(numeric::target_error(true, &context));
            context.error_share = 1.0;
        }
        context.sharing_error(SWEEP_SHARE)
    }

    fn exactly(&self, context: &Context) -> Outcome<Vec<Estimate>> {
        if let Some(ring) = &context.ring {
            numeric::residues(ring, &self.source)?;
        }
        let inner = self.for_sweep(context);
        let mut results = numeric::evaluate(&self.trellis, &self.values, &inner)?;
        for result in results.iter_mut().filter(|_| inner.ring.is_none()) {
            context.control.check()?;
            let exact = result.value.to_gaussian().expect("the values are exact");
            *result = Fraction::from(&exact).result(self.source.kind(), 0.0, context)?;
        }
        Ok(results)
    }

    fn in_floats(&self, context: &Context) -> Outcome<Vec<Estimate>> {
        let inner = self.for_sweep(context);
        let mut results = numeric::evaluate(&self.trellis, &self.values, &inner)?;
        for result in &mut results {
            let more: WideFloat = match &self.difference {
                Difference::Relative(error) => result.value.to_complex().abs() * (*error).into(),
                Difference::Probed(near, probe) => {
                    let tolerance = inner.tolerance.map(|_| PROBE_TOLERANCE);
                    let rough = Context {
                        tolerance,
                        error_share: 1.0,
                        ..inner.clone()
                    };
                    near.probed(result, &numeric::evaluate(&probe.0, &probe.1, &rough)?[0])
                }
            };
            result.error = result.error.map(|error| error + more);
        }
        Ok(results)
    }
}

impl Prepared for Found {
    fn describe(&self) -> String {
        self.description.clone()
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        let context = &self.for_sweep(context);
        let cost = numeric::cost(&self.trellis, &self.values, context).then(finding(task));
        let Difference::Probed(_, probe) = &self.difference else {
            return Ok(cost);
        };
        let mut both = cost.then(numeric::cost(&probe.0, &probe.1, context));
        both.bytes += self.trellis.work.overhead_bytes;
        Ok(both)
    }

    fn suits(&self, task: &Task) -> bool {
        self.source == *task.values()
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        // Stored parts would tie a later release to the factors that this search finds.
        if !context.role().wants_results() {
            return Err(Halt::Deferred);
        }
        if self.values.kind().is_exact() {
            return self.exactly(context);
        }
        if matches!(self.difference, Difference::Relative(_)) {
            return self.in_floats(context);
        }
        // No precision shrinks the difference, so only another engine can do better.
        let literal = &Context {
            allows_nearness: false,
            ledger: None,
            ..context.clone()
        };
        let other = LazyCell::new(|| task.plan(literal));
        let cost = || {
            other
                .clone()
                .and_then(|it| it.cost(task, literal))
                .unwrap_or(Cost::BEYOND_REACH)
        };
        let attempts = vec![
            Attempt::new(Cost::default, || self.in_floats(context)),
            Attempt::new(cost, || other.clone()?.run(task, literal)),
        ];
        numeric::raise_precision(attempts, is_non_negative(&self.source), literal)
    }
}
