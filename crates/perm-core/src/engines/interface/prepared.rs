//! The two kinds of prepared work that need no code of their own: a formula, and a refusal.

use std::fmt::Debug;

use rand_chacha::ChaCha8Rng;

use super::{Chooser, Prepared, Task};
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate};
use crate::numeric::{self, Erased, Formula};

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
