//! An algorithm, as the planner sees it.

use std::fmt::Debug;
use std::sync::Arc;

use perm_algebra::Semiring;

use super::{Prepared, Task};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::model::{Error, Method, Pattern, Quantity};

/// With a smaller share of nonzeros, a tree is likelier to win than any structure in the values.
const SPARSE_DENSITY: f64 = 0.3;
/// Several engines may search before a refusal, which must still come soon.
const NESTED_SEARCH_SHARE: f64 = 0.1;

/// An algorithm, as the planner sees it.
pub(crate) trait Engine: Debug + Sync {
    /// The method that forces it; [`Method::Auto`] if none does.
    fn method(&self) -> Method;

    /// Its name in stored plans, which never changes.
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

pub(crate) type Offer = Result<Option<Arc<dyn Prepared>>, Error>;

pub(crate) fn offer(work: impl Prepared) -> Offer {
    Ok(Some(Arc::new(work)))
}

/// Offers that are quick to make come first, since each bounds the effort that later ones are worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    /// The price follows from the shape.
    Immediate,
    /// After a look at the input.
    Quick,
    /// After a search, which goes on as long as it pays.
    Search,
    /// Worth a look only if nothing else is cheap.
    Last,
}

impl Turn {
    pub(crate) const ALL: [Self; 4] = [Self::Immediate, Self::Quick, Self::Search, Self::Last];

    /// For an engine that is likely to lose to the tree on sparse input.
    pub(crate) fn early_if_dense(pattern: &Pattern) -> &'static [Self] {
        if pattern.density() < SPARSE_DENSITY {
            &[Self::Last]
        } else {
            &[Self::Quick]
        }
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

/// What an offer is worth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// `None` if no other engine is asked.
    pub(crate) turn: Option<Turn>,
    /// The time to beat.
    pub(crate) rival_seconds: f64,
    /// The share of the usual limits on a search that this one may use.
    pub(crate) search_share: f64,
}

impl Budget {
    pub(crate) const FORCED: Self = Self {
        turn: None,
        rival_seconds: f64::INFINITY,
        search_share: 1.0,
    };

    /// For a problem that is handed back, and is worth only this share of the rival's time.
    pub(crate) fn share(&self, share: f64) -> Self {
        Self {
            turn: self.turn,
            rival_seconds: self.rival_seconds * share,
            search_share: self.search_share * NESTED_SEARCH_SHARE,
        }
    }

    pub(crate) fn is_forced(&self) -> bool {
        self.turn.is_none()
    }
}
