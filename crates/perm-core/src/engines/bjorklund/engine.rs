//! Björklund's algorithm, as the planner sees it.

use super::dense::Dense;
use super::floats::InFloats;
use super::rings::InRings;
use crate::engines::interface::{
    Budget, Engine, Folds, Offer, OutOfReach, Prepared, Task, Turn, offer,
};
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate, Method};
use crate::numeric::{self, Attempt, exact_attempt, is_non_negative};

/// A smaller graph gains pairs of its own, so that the lanes have signs to take.
const LEAST_PAIRS: usize = 6;
/// The terms are counted in one word.
const MOST_PAIRS: usize = 64;
/// Enough summands for a large cluster.
const MOST_FIXED: usize = 16;

#[derive(Debug)]
pub(crate) struct Bjorklund;

impl Engine for Bjorklund {
    fn method(&self) -> Method {
        Method::Bjorklund
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && task.is_hafnian()
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Immediate]
    }

    fn folds(&self) -> Folds {
        Folds::Beforehand
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let pairs = task.pattern.vertex_count().div_ceil(2);
        if pairs > MOST_PAIRS {
            return match budget.is_forced() {
                true => offer(OutOfReach::subsets(pairs)),
                false => Ok(None),
            };
        }
        // Each summand repeats the first steps, which must stay a small share of its work.
        let fixed = (pairs.saturating_sub(11).min(pairs.saturating_sub(7) / 2))
            .max(pairs.saturating_sub(15));
        self.restore(task, &[fixed.min(MOST_FIXED - 1) as u64 + 1], context)
    }

    fn restore(&self, task: &Task, words: &[u64], _: &Context) -> Offer {
        let pairs = task.pattern.vertex_count().div_ceil(2).max(LEAST_PAIRS);
        match *words {
            [fixed @ (1..)] if pairs <= MOST_PAIRS && fixed <= MOST_FIXED.min(pairs - 2) as u64 => {
                let (graph, fixed) = (task.pattern.clone(), fixed as usize);
                offer(Dense {
                    graph,
                    pairs,
                    fixed,
                })
            }
            _ => Ok(None),
        }
    }
}

impl Dense {
    fn in_floats<'a>(&'a self, task: &Task<'a>, is_long: bool) -> InFloats<'a> {
        let (dense, values) = (self, task.values());
        InFloats {
            dense,
            values,
            is_long,
        }
    }
}

impl Prepared for Dense {
    fn describe(&self) -> String {
        "Björklund's algorithm".to_owned()
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(match context.rounds(task.values()) {
            true => self.in_floats(task, false).cost(),
            false => task.cost(&InRings(self), context),
        })
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let (formula, values) = (&InRings(self), task.values());
        if !context.rounds(values) {
            return numeric::evaluate(formula, values, context);
        }
        let [double, long] = [false, true].map(|is_long| {
            let floats = self.in_floats(task, is_long);
            Attempt::new(move || floats.cost(), move || floats.run(context))
        });
        let attempts = vec![double, long, exact_attempt(formula, values, context)];
        numeric::raise_precision(attempts, is_non_negative(values), context)
    }

    fn words(&self) -> Vec<u64> {
        vec![self.fixed as u64]
    }
}
