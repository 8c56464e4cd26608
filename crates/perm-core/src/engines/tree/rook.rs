//! Rook polynomials: the sweep over matchings of any size, with polynomials in its cells.

use perm_algebra::Polynomials;

use super::planning::{self, Effort};
use super::problem::Problem;
use super::program::Program;
use super::too_wide::TooWide;
use crate::engines::interface::{Budget, ByFormula, Task};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::model::{Error, Quantity};
use crate::numeric::rings::Prices;
use crate::numeric::{
    Arithmetic, Formula, Meter, Outline, Outputs, Pass, Wanted, Work, in_any_ring,
};

/// The total weight of the matchings of each size, from 0 up.
#[derive(Debug)]
pub(crate) struct Rooks {
    problem: Problem,
    program: Program,
    work: Work,
}

impl Rooks {
    pub(super) fn new(
        task: &Task,
        budget: &Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let problem = Problem::rooks(task.pattern.clone());
        let (of_numbers, most) = (task.price(1, context), task.pattern.most_edges());
        let price = &|work: &Work| {
            let products = work.joined * (most + 1) as f64;
            of_numbers(&Work {
                products,
                joined: 0.0,
                cells: work.cells * (most + 3) as f64,
                overhead_bytes: work.overhead_bytes + 32.0 * work.cells,
                ..*work
            })
        };
        let found = planning::search(&problem, &Effort { price, budget }, context)?;
        Ok(found.map(|(_, program)| Self {
            work: polynomial_work(&program, most),
            problem,
            program,
        }))
    }
}

/// A table's polynomials have at most one coefficient for each star below it, and one more.
fn polynomial_work(program: &Program, most_rooks: usize) -> Work {
    let longest = most_rooks as f64 + 1.0;
    let mut work = Work {
        joined: 0.0,
        cells: program.work.cells * (longest + 2.0),
        overhead_bytes: program.work.overhead_bytes + 32.0 * program.work.cells,
        ..program.work
    };
    let mut lengths: Vec<f64> = Vec::new();
    for step in &program.steps {
        let mut length = 2.0;
        if let Some(join) = step.action.join().map(|join| &program.joins[join]) {
            let [a, b] =
                [lengths.pop(), lengths.pop()].map(|length| length.expect("operands come first"));
            work.products += join.effort() * (a * b / 2.0 + 4.0);
            work.depth += 1.0 + join.relation.most_summands() * a.min(b);
            length = longest.min(a + b - 1.0);
        }
        lengths.push(length);
    }
    work
}

impl ByFormula for Rooks {
    fn describe(&self) -> String {
        format!("tree sweep of width {}", self.program.width)
    }
}

impl Formula for Rooks {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let ring = pass.ring;
        let products_each = self.work.products / self.program.work.joined.max(1.0);
        let joined = products_each * R::PRICES.product;
        let meter = Meter::new(
            pass.meter.control(),
            Prices {
                joined,
                ..R::PRICES
            },
        );
        let monomials = Vec::from_iter(values.iter().map(|it| vec![ring.zero(), it.clone()]));
        // The products of coefficients are the work, so the sweep around them is compiled once.
        let mut sums = in_any_ring(
            &Polynomials::new(ring),
            |_, it| it.clone(),
            &monomials,
            &|ring, values| {
                let mut kernel = Kernel::unsigned(ring, meter.control());
                kernel.meter = meter;
                Ok(vec![self.program.sweep(&kernel, values)?])
            },
        )?;
        let mut coefficients = sums.remove(0);
        coefficients.resize(self.outputs(), ring.zero());
        Ok(coefficients)
    }
}

impl Outline for Rooks {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::RookNumbers, &self.problem.pattern))
    }

    fn work(&self) -> Work {
        self.work
    }
}
