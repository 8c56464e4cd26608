//! Elimination and polarisation, as the planner sees them.

use super::polarisation::{DeterminantSum, MAX_ORDER};
use crate::engines::interface::{Budget, Engine, Offer, Prepared, Task, Turn, offer};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::elimination::Multifrontal;
use crate::kernels::elimination::evaluate;
use crate::model::{Error, Estimate};

#[derive(Debug)]
pub(crate) struct Elimination;

impl Engine for Elimination {
    fn name(&self) -> &'static str {
        "elimination"
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && task.pattern.order() == 2 && task.signed_axes == [1]
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Quick]
    }

    fn offer(&self, task: &Task, _: &Budget, context: &Context) -> Offer {
        offer(Multifrontal::new(task.pattern, context)?)
    }
}

impl Prepared for Multifrontal {
    fn describe(&self) -> String {
        self.to_string()
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(evaluate::cost(self, task.values(), context))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        evaluate::run(self, task.values(), context)
    }
}

#[derive(Debug)]
pub(crate) struct Polarisation;

impl Engine for Polarisation {
    fn name(&self) -> &'static str {
        "polarisation"
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && task.pattern.order() == 3 && task.signed_axes == [1, 2]
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Immediate]
    }

    fn offer(&self, task: &Task, _: &Budget, _: &Context) -> Offer {
        let fits = task.pattern.shape()[0] <= MAX_ORDER;
        if fits { offer(Self) } else { Ok(None) }
    }
}

impl Prepared for Polarisation {
    fn describe(&self) -> String {
        "polarisation".to_owned()
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        let sum = DeterminantSum::new(task.pattern);
        Ok(evaluate::cost(&sum, task.values(), context))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let sum = DeterminantSum::new(task.pattern).keep_cut(context)?;
        evaluate::run(&sum, task.values(), context)
    }
}
