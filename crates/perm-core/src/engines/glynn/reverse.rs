//! Minors by the dense formulas, in rising precision.

use ndarray::ArrayView2;

use super::exact::ModularMinors;
use super::float::{self, Precision};
use super::minors::{Minors, MinorsFormula};
use crate::engines::interface::{Prepared, Task};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::shape::Shape;
use crate::model::{Error, Estimate, Quantity, Values};
use crate::numeric::{self, Attempt, is_non_negative};

#[derive(Debug)]
pub(super) struct DenseMinors {
    /// In row-major order, with the zeros.
    values: Values,
    minors: Minors,
    formula: MinorsFormula,
    /// The outputs that are wanted. Only they need to be accurate.
    places: Vec<usize>,
}

impl DenseMinors {
    /// `None` if the matrix is beyond these formulas.
    pub(super) fn new(task: &Task) -> Option<Self> {
        let (rows, columns) = task.pattern.sides();
        Shape::new((rows, columns)).written_out()?;
        let (rows, minors, places) = match task.quantity {
            Quantity::SubPermanents if rows > 1 => {
                (rows - 1, Minors::SubPermanents, (0..columns).collect())
            }
            _ => (rows, Minors::First, task.places()),
        };
        Some(Self {
            formula: MinorsFormula::new(rows, columns, minors).ok()?,

            values: Values::collect(task.values().kind(), task.matrix().dense_rows(rows)),
            minors,
            places,
        })
    }

    /// `None` where the vectorised kernel does not apply.
    fn float_cost(&self, precision: Precision, context: &Context) -> Option<Cost> {
        let (sides, complex) = (self.formula.dimensions, self.values.kind().is_complex());
        float::minors::cost(sides, complex, self.minors, precision)
            .filter(|_| context.rounds(&self.values))
    }

    /// By the vectorised kernel for exact numbers, where that applies.
    fn exactly<'a>(&'a self, context: &'a Context) -> Option<Attempt<'a>> {
        let kernel = ModularMinors::new(&self.formula, context)?;
        Some(Attempt::new(
            move || kernel.cost(&self.values, context),
            move || kernel.run(&self.values, context),
        ))
    }

    /// Without the vectorised kernel for floats.
    fn by_formula<'a>(&'a self, context: &'a Context) -> Attempt<'a> {
        let cost = || numeric::cost(&self.formula, &self.values, context);
        let exactly = self
            .exactly(context)
            .filter(|_| !context.rounds(&self.values));
        exactly.unwrap_or_else(|| {
            Attempt::new(cost, || {
                numeric::evaluate(&self.formula, &self.values, context)
            })
        })
    }
}

impl Prepared for DenseMinors {
    fn describe(&self) -> String {
        "reverse sweep of the dense formula".to_owned()
    }

    fn cost(&self, _: &Task, context: &Context) -> Result<Cost, Error> {
        let in_floats = self.float_cost(Precision::Double, context);
        Ok(in_floats.unwrap_or_else(|| (self.by_formula(context).cost)()))
    }

    fn run(&self, _: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let select = |all: Vec<Estimate>| self.places.iter().map(|&at| all[at].clone()).collect();
        if self.float_cost(Precision::Double, context).is_none() {
            return (self.by_formula(context).run)().map(select);
        }
        let (entries, kind) = (self.values.to_complex(), self.values.kind());
        let block =
            ArrayView2::from_shape(self.formula.dimensions, &entries).expect("it has its zeros");
        let [double, longer] = [Precision::Double, Precision::DoubleDouble].map(|precision| {
            let cost = move || {
                self.float_cost(precision, context)
                    .unwrap_or(Cost::BEYOND_REACH)
            };
            let run = move || float::minors::run(block, kind, self.minors, precision, context);
            Attempt::new(cost, move || {
                run().unwrap_or_else(self.by_formula(context).run)
            })
        });
        let exactly = self
            .exactly(context)
            .unwrap_or_else(|| numeric::exact_attempt(&self.formula, &self.values, context));
        let attempts = [double, longer, exactly].map(|attempt| attempt.map(select));
        numeric::raise_precision(attempts.into(), is_non_negative(&self.values), context)
    }
}
