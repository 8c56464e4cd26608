//! Work that an engine has prepared.

use std::any::Any;
use std::fmt::Debug;

use rand_chacha::ChaCha8Rng;

use super::{Offer, Task};
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate};
use crate::numeric::{self, Erased, Formula};

/// Is told the number of a matching, and one of its entries.
pub(crate) type Chooser<'a> = dyn FnMut(usize, usize) + 'a;

/// Work that is ready for a task, and for any other on the same pattern that it [`suits`].
///
/// Whoever runs it has checked and announced its cost.
///
/// [`suits`]: Self::suits
pub(crate) trait Prepared: Any + Debug + Send + Sync {
    /// A phrase for a plan.
    fn describe(&self) -> String;

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error>;

    /// Whether these values have the structure that it was prepared for.
    fn suits(&self, task: &Task) -> bool {
        let _ = task;
        true
    }

    /// Whether it takes polynomial time on input so wide that no other engine need be asked.
    fn is_unrivalled(&self) -> bool {
        false
    }

    /// Whether its cost is a guess, which may be far too low. The planner has it
    /// [`settled`](Self::settled) before it runs.
    fn is_guess(&self) -> bool {
        false
    }

    /// The same work once it has found out its true cost, or that its guess was too low. With
    /// `may_keep`, it can hold on to what it built in finding out.
    fn settled(&self, task: &Task, may_keep: bool, context: &Context) -> Offer {
        let _ = (task, may_keep, context);
        unreachable!("the cost of {} is no guess", self.describe())
    }

    /// For a quantity that is a list of numbers.
    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let _ = (task, context);
        unreachable!("{} gives no numbers", self.describe())
    }

    /// For a quantity that is a list of matchings. The pattern has one.
    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let _ = (task, rng, context, choose);
        unreachable!("{} gives no matchings", self.describe())
    }

    /// The work as a formula in the entries, if it is just that.
    fn formula(&self) -> Option<&dyn Erased> {
        None
    }

    /// The choices in a sum that rest on costs and limits, for a stored plan.
    fn words(&self) -> Vec<u64> {
        Vec::new()
    }
}

pub(crate) fn downcast<T: Prepared>(work: &dyn Prepared) -> Option<&T> {
    (work as &dyn Any).downcast_ref()
}

/// Work that is one [`Formula`] in the entries.
pub(crate) trait ByFormula: Formula + Debug + Send + 'static {
    fn describe(&self) -> String;

    fn words(&self) -> Vec<u64> {
        Vec::new()
    }
}

impl<F: ByFormula> Prepared for F {
    fn describe(&self) -> String {
        ByFormula::describe(self)
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(task.cost(self, context))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        numeric::evaluate(self, task.values(), context)
    }

    fn formula(&self) -> Option<&dyn Erased> {
        Some(self)
    }

    fn words(&self) -> Vec<u64> {
        ByFormula::words(self)
    }
}

/// Work that cannot even be prepared, with a rough cost for its refusal.
#[derive(Clone, Debug)]
pub(crate) struct OutOfReach {
    pub(crate) description: String,
    pub(crate) cost: Cost,
}

impl OutOfReach {
    /// A sweep over so many states.
    pub(crate) fn states(description: String, states: f64) -> Self {
        let cost = Cost::new(states.min(1e300) * 1e-9, states.min(1e300));
        Self { description, cost }
    }

    /// A sweep over the subsets of this many lines.
    pub(crate) fn subsets(lines: usize) -> Self {
        let description = format!("a sweep over the subsets of {lines} lines");
        Self::states(description, (lines as f64).exp2())
    }

    /// The same with heavier cells.
    pub(crate) fn times(mut self, weight: f64) -> Self {
        self.cost = Cost::new(self.cost.seconds * weight, self.cost.bytes * weight);
        self
    }

    /// For a caller whose limits would allow it.
    pub(crate) fn refusal(&self) -> Error {
        Error::too_large(format!("no memory holds the tables: {}", self.description))
    }
}

impl Prepared for OutOfReach {
    fn describe(&self) -> String {
        self.description.clone()
    }

    fn cost(&self, _: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.cost)
    }

    fn run(&self, _: &Task, _: &Context) -> Outcome<Vec<Estimate>> {
        Err(self.refusal().into())
    }

    fn draw(
        &self,
        _: &Task,
        _: &mut ChaCha8Rng,
        _: &Context,
        _: &mut Chooser,
    ) -> Result<(), Error> {
        Err(self.refusal())
    }
}

/// A count for people to read.
pub(crate) fn figure(count: f64) -> String {
    if count < 1e7 {
        format!("{count:.0}")
    } else if count.is_finite() {
        format!("{count:.1e}")
    } else {
        "1e308 or more".into()
    }
}
