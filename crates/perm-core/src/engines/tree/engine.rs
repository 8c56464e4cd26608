//! The tree sweep, as the planner sees it.

use perm_algebra::Semiring;

use super::formula::TreePlan;
use super::planning::Effort;
use super::problem::Problem;
use super::reverse::Gradient;
use super::rook::Rooks;
use super::row_by_row::RowByRow;
use super::sampling::Sampler;
use super::too_wide::TooWide;
use crate::engines::interface::{
    Budget, Engine, Folds, Offer, OutOfReach, Prepared, Task, Turn, downcast, offer,
};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::model::{Error, Method, Quantity};

/// With more, the tables of a sweep are too large to rival elimination.
const THIN_ENTRIES_PER_ROW: usize = 10;
/// A determinant's tree is searched for this much less than a permanent's, since it seldom wins.
const DETERMINANT_SEARCH_SHARE: f64 = 0.01;

#[derive(Debug)]
pub(crate) struct Tree;

impl Engine for Tree {
    fn method(&self) -> Method {
        Method::Tree
    }

    fn gives(&self, task: &Task) -> bool {
        match task.quantity {
            Quantity::Sum | Quantity::RookNumbers | Quantity::Samples(_) => true,
            Quantity::Gradient | Quantity::Minors | Quantity::SubPermanents => true,
            Quantity::Marginals | Quantity::Leading | Quantity::BestMatching => false,
        }
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Search]
    }

    fn takes_decomposition(&self) -> bool {
        true
    }

    fn folds(&self) -> Folds {
        Folds::Always
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (pattern, mut budget) = (task.pattern, *budget);
        let is_determinant = pattern.order() == 2 && !task.is_matchings();
        let sweeps = if is_determinant || task.quantity.is_derivative() {
            3.0
        } else {
            1.0
        };
        if budget.rival_seconds.is_finite()
            && Effort::is_futile(budget.rival_seconds / sweeps, pattern)
        {
            return Ok(None);
        }
        if Effort::is_hopeless(pattern) && !budget.is_forced() {
            let description = "tree sweep of a dense pattern".to_owned();
            return offer(OutOfReach::states(description, f64::INFINITY));
        }
        if is_determinant && task.has_numbers() && !budget.is_forced() {
            // A long thin band has a huge exact value, and one big-integer sweep beats all its primes.
            let is_huge = task.is_exact(context) && context.ring.is_none();
            if !is_huge || pattern.len() > THIN_ENTRIES_PER_ROW * pattern.shape()[0] {
                return Ok(None);
            }
            budget.search_share *= DETERMINANT_SEARCH_SHARE;
        }
        match task.quantity {
            Quantity::Sum => either(TreePlan::new(task, &budget, context)?),
            Quantity::Gradient => either(Gradient::new(task, 0..pattern.len(), &budget, context)?),
            Quantity::RookNumbers => {
                // A cell holds a polynomial, and no count of matched lines is ruled out.
                let weight = 10.0 * pattern.shape()[pattern.short_axis()] as f64;
                Rooks::new(task, &budget, context)?
                    .map_or_else(|it| offer(it.out_of_reach().times(weight)), offer)
            }
            Quantity::Samples(count) => either(Sampler::new(pattern, count, &budget, context)?),
            Quantity::Minors | Quantity::SubPermanents => {
                either(RowByRow::new(task, &budget, context)?)
            }
            Quantity::Marginals | Quantity::Leading | Quantity::BestMatching => Ok(None),
        }
    }

    fn restore(&self, task: &Task, words: &[u64], _: &Context) -> Offer {
        let problem = Problem::new(task.pattern.clone(), task.signed_axes)?;
        TreePlan::from_words(problem, words).map_or(Ok(None), offer)
    }

    fn divided(
        &self,
        work: &dyn Prepared,
        task: &Task,
        goal: (usize, f64),
        context: &Context,
    ) -> Offer {
        let divided = downcast::<TreePlan>(work).map(|plan| plan.divided(task, goal, context));
        divided.transpose()?.flatten().map_or(Ok(None), offer)
    }

    fn run_in<S: Semiring>(
        &self,
        work: &dyn Prepared,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Option<Result<S::Element, Error>> {
        Some(downcast::<TreePlan>(work)?.evaluate_in(kernel, values))
    }
}

fn either(found: Result<impl Prepared, TooWide>) -> Offer {
    found.map_or_else(|too_wide| offer(too_wide.out_of_reach()), offer)
}
