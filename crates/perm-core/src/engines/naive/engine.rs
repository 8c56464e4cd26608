//! The definition and Ryser's formula, which run only when they are asked for.

use perm_algebra::{Control, Semiring};

use super::definition::hafnian;
use super::permanent_naive;
use crate::engines::interface::{
    Budget, ByFormula, Engine, Offer, Prepared, Task, downcast, offer,
};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::kernels::gray::permanent_ryser;
use crate::model::{Error, Method, Pattern, Quantity};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Wanted, Work, in_any_ring};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Textbook {
    Naive,
    Ryser,
}

impl Engine for Textbook {
    fn method(&self) -> Method {
        [Method::Naive, Method::Ryser][*self as usize]
    }

    fn gives(&self, task: &Task) -> bool {
        match self {
            Self::Naive => task.is_plain_sum() || task.is_hafnian(),
            Self::Ryser => task.is_plain_sum() && task.has_numbers(),
        }
    }

    fn offer(&self, task: &Task, _: &Budget, _: &Context) -> Offer {
        offer(Sum(*self, task.pattern.clone()))
    }

    fn run_in<S: Semiring>(
        &self,
        work: &dyn Prepared,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Option<Result<S::Element, Error>> {
        Some(downcast::<Sum>(work)?.by_definition(kernel.ring, values, kernel.meter.control()))
    }
}

#[derive(Debug)]
struct Sum(Textbook, Pattern);

impl Sum {
    fn by_definition<S: Semiring>(
        &self,
        ring: &S,
        values: &[S::Element],
        control: &Control,
    ) -> Result<S::Element, Error> {
        match self.1.is_graph() {
            true => hafnian(ring, &self.1, values, control),
            false => permanent_naive(ring, &self.1.to_array(values, ring.zero()), control),
        }
    }
}

impl ByFormula for Sum {
    fn describe(&self) -> String {
        ["the definition", "Ryser's formula"][self.0 as usize].to_owned()
    }
}

impl Formula for Sum {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let control = pass.meter.control();
        let sums = in_any_ring(pass.ring, R::neg, values, &|ring, values| {
            Ok(vec![match self.0 {
                Textbook::Naive => self.by_definition(ring, values, control)?,
                Textbook::Ryser => {
                    permanent_ryser(ring, &self.1.to_array(values, ring.zero()), control)?
                }
            }])
        })?;
        pass.meter.tick(self.work().products as u64)?;
        Ok(sums)
    }
}

impl Outline for Sum {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::Sum, &self.1))
    }

    fn work(&self) -> Work {
        let ((rows, columns), loops) = (self.1.sides(), f64::from(self.1.has_loops()));
        let (short, long) = (rows.min(columns), rows.max(columns));
        // The first vertex takes a partner, or its loop.
        let covers = |(less, last): (f64, f64), n: usize| {
            (last, (loops * last + n as f64 * less).min(1e300))
        };
        let terms: f64 = match self.0 {
            Textbook::Ryser => (short as f64).exp2(),
            _ if self.1.is_graph() => (0..rows).fold((0.0, 1.0), covers).1,
            _ => (0..short).map(|taken| (long - taken) as f64).product(),
        };
        let (each, summed) = match self.0 {
            Textbook::Naive => (if self.1.is_graph() { 30 } else { 3 }, terms),
            Textbook::Ryser => (long * (1 + (long - short).min(short)), terms.sqrt()),
        };
        Work {
            products: terms * each as f64,
            depth: long as f64 + summed,
            cells: 3.0 * rows as f64 * columns as f64,
            ..Work::default()
        }
        .boxed()
    }

    fn subtracts(&self) -> bool {
        self.0 == Textbook::Ryser
    }
}
