//! All derivatives of a permanent, by running the sweep backwards.
//!
//! A join is linear in each operand, so an operand's adjoint is again a join: of the result's
//! adjoint with the other operand. That makes three sweeps' work in all.

use std::ops::Range;

use super::program::{Action, Program};
use super::reversal::Reversal;
use super::table::Join;
use super::too_wide::TooWide;
use crate::engines::interface::{Budget, ByFormula, Task};
use crate::exec::{Context, filled};
use crate::kernels::Kernel;
use crate::model::{Error, Quantity};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Wanted, Work};

/// The derivative of a matrix's permanent by each of a range of its entries.
#[derive(Debug)]
pub(crate) struct Gradient {
    reversal: Reversal,
    entries: Range<usize>,
}

impl Gradient {
    pub(super) fn new(
        task: &Task,
        entries: Range<usize>,
        budget: &Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let price = &*task.price(entries.len(), context);
        let found = Reversal::new(task.pattern, price, (2.0, &adjoint_work), budget, context)?;
        Ok(found.map(|reversal| Self { reversal, entries }))
    }
}

fn adjoint_work(program: &Program) -> Work {
    // For each table, the most roundings on the way down from it to a leaf.
    let (mut descents, mut joined) = (Vec::<f64>::new(), 0.0);
    for step in &program.steps {
        let below = descents.split_off(descents.len() - step.action.operands());
        let adjoints = step
            .action
            .join()
            .into_iter()
            .flat_map(|join| &program.adjoints()[join]);
        joined += adjoints.clone().map(Join::effort).sum::<f64>();
        descents.push(
            adjoints
                .zip(below)
                .map(|(join, below)| join.depth() + below)
                .fold(0.0, f64::max),
        );
    }
    Work {
        joined,
        overhead_seconds: 2.0 * program.work.overhead_seconds,
        overhead_bytes: 2.0 * program.work.overhead_bytes,
        depth: descents.iter().sum(),
        ..program.work
    }
}

impl ByFormula for Gradient {
    fn describe(&self) -> String {
        format!("reverse {}", self.reversal.describe())
    }
}

impl Formula for Gradient {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let ring = pass.ring;
        let (kernel, mut derivatives) = (&Kernel::new(pass), vec![ring.zero(); values.len()]);
        self.reversal.with_program(pass.summand, |program| {
            let last = program.steps.last().expect("a program has a step");
            // Of the tables that are still to be visited.
            let mut adjoints = vec![vec![ring.one(); last.len as usize]];
            self.reversal
                .walk_back(program, kernel, values, &mut |index, operands| {
                    let adjoint = adjoints.pop().expect("every table has an adjoint");

                    match &program.steps[index].action {
                        Action::Leaf { placements, .. } => {
                            for placement in &program.placements[placements.clone()] {
                                derivatives[placement.entry as usize] =
                                    adjoint[placement.cell as usize].clone();
                            }
                        }
                        Action::Join(join) | Action::Transform(join) => {
                            for (side, join) in
                                program.adjoints()[*join as usize].iter().enumerate()
                            {
                                let mut cells = filled(ring.zero(), join.out_len())?;
                                let salt = index + (side + 1) * program.steps.len();
                                join.run(kernel, &mut cells, [&adjoint, operands[1 - side]], salt)?;
                                adjoints.push(cells);
                            }
                        }
                    }
                    Ok(())
                })
        })?;
        Ok(derivatives.drain(self.entries.clone()).collect())
    }
}

impl Outline for Gradient {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::Gradient, &self.reversal.problem.pattern))
    }

    fn outputs(&self) -> usize {
        self.entries.len()
    }

    fn summands(&self) -> usize {
        self.reversal.slice_count()
    }

    fn work(&self) -> Work {
        self.reversal.work
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        Wanted(Quantity::Gradient, &self.reversal.problem.pattern)
            .degree(self.entries.start + output, group)
    }
}
