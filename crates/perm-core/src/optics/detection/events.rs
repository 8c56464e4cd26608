//! The chances of given events, each in a precision that rises until its relative error is small.
//!
//! The first attempt is the cheapest: the whole distribution, the one coefficient in doubles, or the
//! event's stencil. The last is that stencil in exact numbers.

use std::cell::LazyCell;

use perm_algebra::WideFloat;

use super::clicks::Patterns;
use super::counts::Counts;
use super::exact::Exact;
use super::stencil::Stencil;
use super::tables::{Evaluator, Request, Tabulation};
use crate::exec::{Context, Cost, Outcome, try_for_each};
use crate::model::{Error, Estimate, Matrix, Number, NumberKind, ROUNDING};
use crate::numeric::{Attempt, raise_precision};
use crate::optics::Multisets;

/// One mode's share of one entry, in fractions.
const SECONDS_PER_EXACT_SHARE: f64 = 2e-5;

/// The planner's permanent of an exact matrix, and its cost.
pub(crate) trait Exactly: Sync {
    fn cost(&self, matrix: &Matrix) -> Result<Cost, Error>;
    fn permanent(&self, matrix: &Matrix) -> Result<Estimate, Error>;
}

pub(crate) struct Events<'a> {
    evaluator: &'a Evaluator<'a>,
    events: &'a [&'a [usize]],
    is_clicks: bool,
    /// If that is the first attempt.
    whole: Option<Tabulation<'a>>,
    /// Of the first attempts.
    pub(crate) cost: Cost,
}

fn estimate(value: WideFloat, error: f64) -> Vec<Estimate> {
    let value = if value > WideFloat::ZERO {
        value
    } else {
        WideFloat::ZERO
    };
    let error = WideFloat::from(if error.is_finite() { error } else { 1.0 });
    vec![Estimate::float(
        NumberKind::Real,
        value.into(),
        error + value * ROUNDING.into(),
    )]
}

fn in_doubles(value: f64, error: f64) -> Vec<Estimate> {
    match value.is_finite() {
        true => estimate(value.into(), error),
        false => estimate(WideFloat::ZERO, 1.0),
    }
}

impl<'a> Events<'a> {
    /// Each event has a number for each watched mode, and no more photons than can be detected.
    pub(crate) fn new(
        evaluator: &'a Evaluator<'a>,
        events: &'a [&'a [usize]],
        is_clicks: bool,
    ) -> Self {
        let mut list = Self {
            evaluator,
            events,
            is_clicks,
            whole: None,
            cost: evaluator.setup(),
        };
        for event in events {
            let [coefficient, stencil] = list.costs(event);
            list.cost = list.cost.then(if coefficient.seconds < stencil.seconds {
                coefficient
            } else {
                stencil
            });
        }
        let request = Request {
            free: evaluator.model.watched,
            heralds: Vec::new(),
            is_clicks,
        };
        let whole = Tabulation::new(evaluator, request);
        if whole.cost.seconds < list.cost.seconds {
            (list.cost, list.whole) = (whole.cost, Some(whole));
        }
        list
    }

    fn costs(&self, event: &[usize]) -> [Cost; 2] {
        let model = self.evaluator.model;
        let points = Stencil::size(event, self.is_clicks, model.most_photons());
        let stencil =
            self.evaluator
                .cost(points, event.iter().filter(|&&it| it > 0).count(), points);
        match self.is_clicks {
            true => [Cost::BEYOND_REACH, stencil],
            // The stencil of counts cancels too much for doubles.
            false if self.evaluator.is_by_rank() => {
                [Counts::new(model, 0, event).cost(), Cost::BEYOND_REACH]
            }
            false => [Counts::new(model, 0, event).cost(), stencil],
        }
    }

    /// The caller has checked and announced the cost.
    pub(crate) fn run(
        &self,
        exactly: &dyn Exactly,
        context: &Context,
    ) -> Result<Vec<Estimate>, Error> {
        let (model, mut known) = (self.evaluator.model, vec![None; self.events.len()]);
        if let Some(whole) = &self.whole {
            let ((chances, error), most) = (whole.run(context)?, model.most_photons());
            let patterns = LazyCell::new(|| Patterns::new(model.watched, most));
            let multisets = LazyCell::new(|| Multisets::new(most, model.watched + 1));
            for (known, event) in known.iter_mut().zip(self.events) {
                let place = match self.is_clicks {
                    true => patterns.rank(event),
                    false => Some(
                        multisets
                            .rank(&[event, &[most - event.iter().sum::<usize>()][..]].concat()),
                    ),
                };
                *known = place.and_then(|place| in_doubles(chances[place], error).pop());
            }
        }
        try_for_each(known.iter_mut().zip(self.events), |(known, event)| {
            context.control.check()?;
            let mut found = self.one(event, known.take(), exactly, context)?.remove(0);
            found.error = found
                .error
                .map(|it| it + found.value.to_complex().re * model.rounding().into());
            **known = Some(found);
            Ok(())
        })?;
        Ok(known.into_iter().flatten().collect())
    }

    fn one(
        &self,
        event: &[usize],
        known: Option<Estimate>,
        exactly: &dyn Exactly,
        context: &Context,
    ) -> Outcome<Vec<Estimate>> {
        let (model, costs) = (self.evaluator.model, LazyCell::new(|| self.costs(event)));
        let stencil = LazyCell::new(|| Stencil::new(event, self.is_clicks, model.most_photons()));
        let exact = LazyCell::new(|| Exact::new(model, self.evaluator.is_by_rank()));
        let points = Stencil::size(event, self.is_clicks, model.most_photons());
        let mut attempts =
            Vec::from_iter(known.map(|known| Attempt::new(Cost::default, || Ok(vec![known]))));
        let coefficient = || {
            let found = Counts::new(model, 0, event).run(context)?;
            Ok(found.flat_map(|it| in_doubles(it.0, it.1)).collect())
        };
        let weighed = || {
            let (value, error) = stencil.weigh(&self.evaluator.at(&stencil.points(), context)?);
            Ok(in_doubles(value.high + value.low, error))
        };
        // They cancel in different ways, so either may succeed after the other.
        let mut both = [
            Attempt::new(|| costs[0], coefficient),
            Attempt::new(|| costs[1], weighed),
        ];
        if attempts.is_empty() && costs[1].seconds <= costs[0].seconds {
            both.reverse();
        }
        attempts.extend(both);
        let cost = || {
            let pairs = model.photons().pow(2) as f64 * SECONDS_PER_EXACT_SHARE;
            let forming = Cost::new(
                pairs * (points * (event.len() + 3) as f64 + model.matrix.nrows() as f64),
                points * 1e3,
            );
            if !context.allows(forming) {
                return Cost::BEYOND_REACH;
            }
            let each = exact
                .at(&vec![0.5; event.len()])
                .and_then(|it| exactly.cost(&it));
            each.map_or(Cost::BEYOND_REACH, |each| forming.then(each.times(points)))
        };
        attempts.push(Attempt::new(cost, || {
            let value = |point: &Vec<f64>| {
                Ok(exactly
                    .permanent(&exact.at(point)?)?
                    .value
                    .to_gaussian()
                    .unwrap_or_default()
                    .re)
            };
            let values: Vec<_> = stencil
                .points()
                .iter()
                .map(value)
                .collect::<Result<_, Error>>()?;
            let sum = Number::Rational(stencil.weigh_exactly(&values))
                .to_complex()
                .re;
            Ok(estimate(sum / model.norm().into(), 0.0))
        }));
        raise_precision(attempts, false, context)
    }
}
