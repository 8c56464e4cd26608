//! An algorithm, as the planner sees it.

use std::fmt::Debug;

use perm_algebra::Semiring;

use super::{Budget, Offer, Prepared, Task, Turn};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::model::{Error, Method, Quantity};

/// An algorithm, as the planner sees it.
pub(crate) trait Engine: Debug + Sync {
    /// The method that forces it; [`Method::Auto`] if none does.
    fn method(&self) -> Method {
        Method::Auto
    }

    /// Its name in stored plans, which never changes. An engine that no method forces must give one.
    fn name(&self) -> &'static str {
        self.method().name()
    }

    /// Whether it can do this kind of task, on some input.
    fn gives(&self, task: &Task) -> bool;

    /// When to ask it. With no turn, it runs only when it is forced.
    fn turns(&self, task: &Task) -> &'static [Turn] {
        let _ = task;
        &[]
    }

    /// What it asks the planner for, if it serves any method that gives that.
    fn relies_on(&self) -> Option<Quantity> {
        None
    }

    /// Whether it can sweep a decomposition of the caller's.
    fn takes_decomposition(&self) -> bool {
        false
    }

    fn folds(&self) -> Folds {
        Folds::Never
    }

    /// Prepares the work, unless it has no hope against the budget's rival. A forced engine makes an
    /// offer whatever it costs.
    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer;

    /// The work that gave these [`words`](Prepared::words), or `None` if they do not fit the task.
    fn restore(&self, task: &Task, words: &[u64], context: &Context) -> Offer {
        let _ = words;
        self.offer(task, &Budget::FORCED, context)
    }

    /// A formula that it offered for a sum, with more summands if it can have them: as many as the
    /// `goal` says, unless that multiplies the work by more than the goal's factor.
    fn divided(
        &self,
        work: &dyn Prepared,
        task: &Task,
        goal: (usize, f64),
        context: &Context,
    ) -> Offer {
        let _ = (work, task, goal, context);
        Ok(None)
    }

    /// Does work that it offered for a sum in a caller's semiring, if it can.
    fn run_in<S: Semiring>(
        &self,
        work: &dyn Prepared,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Option<Result<S::Element, Error>>
    where
        Self: Sized,
    {
        let _ = (work, kernel, values);
        None
    }
}

/// Whether an engine is given the core of a [`Fold`], where there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folds {
    /// Folding would destroy the structure that it looks for.
    Never,
    /// As a second offer, where the values can be folded beforehand without loss.
    Beforehand,
    /// Its sums and gradients are [formulas](Prepared::formula) that depend on the pattern alone,
    /// so the fold runs ahead of them in each ring.
    Always,
}
