//! Matchings drawn by weight, by walking down from the root.
//!
//! A cell is a sum of products of two cells. Choosing one product in proportion to its weight, at
//! every join, chooses a matching in proportion to its own.

use perm_algebra::Semiring;
use rand_chacha::ChaCha8Rng;

use super::program::{Action, Program};
use super::reversal::Reversal;
use super::too_wide::TooWide;
use crate::engines::interface::{Budget, Chooser, Prepared, Task};
use crate::exec::{Context, Cost};
use crate::kernels::{Kernel, Urn};
use crate::model::{Error, Pattern};
use crate::numeric::rings::{Floats, Scaled};
use crate::numeric::{Arithmetic, Pass, Work};

/// Finding the products of one cell scans about this many others.
const SCANNED_PER_CHOICE: f64 = 4000.0;

#[derive(Debug)]
pub(crate) struct Sampler {
    reversal: Reversal,
    count: usize,
}

impl Sampler {
    pub(super) fn new(
        pattern: &Pattern,
        count: usize,
        budget: &Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let price = &|work: &Work| work.cost(Floats::<f64>::PRICES, pattern.len());
        let descents = &|program: &Program| {
            let (mut scanned, mut waiting, mut most_waiting) = (0.0, 0, 0);
            for step in &program.steps {
                scanned += step.action.join().map_or(0.0, |it| {
                    100.0 + program.joins[it].effort().min(SCANNED_PER_CHOICE)
                });
                waiting = waiting + 1 - step.action.operands();
                most_waiting = most_waiting.max(waiting);
            }
            let overhead_bytes = count as f64 * (most_waiting + 5) as f64 * 8.0;
            Work {
                overhead_seconds: count as f64 * scanned * 5e-10,
                overhead_bytes,
                ..Work::default()
            }
        };
        let found = Reversal::new(pattern, price, (0.0, descents), budget, context)?;
        Ok(found.map(|reversal| Self { reversal, count }))
    }

    /// Draws these samples from one slice.
    fn descend(
        &self,
        program: &Program,
        kernel: &Kernel<Floats<f64>>,
        values: &[Scaled<f64>],
        samples: &[usize],
        rng: &mut ChaCha8Rng,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        // For each table that is still to be visited, the cell that each sample goes through.
        let mut pending = vec![vec![0; samples.len()]];
        let (mut entries, mut products) = (Urn::default(), Urn::default());
        self.reversal
            .walk_back(program, kernel, values, &mut |index, [left, right]| {
                kernel.meter.control().check()?;
                let cells = pending.pop().expect("every table is reached");
                match &program.steps[index].action {
                    Action::Leaf { placements, .. } => {
                        for (&sample, &cell) in samples.iter().zip(&cells) {
                            let placed = program.placements[placements.clone()]
                                .iter()
                                .filter(|at| at.cell as usize == cell);
                            entries.fill(placed.map(|at| {
                                (at.entry as usize, values[at.entry as usize].export().re)
                            }));
                            entries
                                .draw(rng)
                                .into_iter()
                                .for_each(|entry| choose(sample, entry));
                        }
                    }
                    Action::Join(join) | Action::Transform(join) => {
                        let mut chosen = [vec![0; cells.len()], vec![0; cells.len()]];
                        program.joins[*join as usize].for_each_source(&cells, |places, pairs| {
                            let product = |&[a, b]: &[usize; 2]| {
                                kernel.ring.mul(&left[a], &right[b]).export().re
                            };
                            products.fill(pairs.iter().map(|pair| (*pair, product(pair))));
                            for &at in places {
                                [chosen[0][at], chosen[1][at]] = products
                                    .draw(rng)
                                    .expect("a positive sum has a positive term");
                            }
                        });
                        pending.extend(chosen);
                    }
                }
                Ok(())
            })
    }
}

impl Prepared for Sampler {
    fn describe(&self) -> String {
        format!("{}, and {} descents", self.reversal.describe(), self.count)
    }

    fn cost(&self, task: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self
            .reversal
            .work
            .cost(Floats::<f64>::PRICES, task.pattern.len()))
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let (ring, reversal) = (Floats::<f64>::plain(), &self.reversal);
        let weights = task.values().rounded();
        let values = Vec::from_iter(weights.map(|weight| ring.import(weight, 0)));
        let kernel = &Kernel::new(&Pass::new(&ring, 0, &context.control));
        let mut by_slice = vec![Vec::new(); reversal.slice_count()];
        if let [all] = &mut by_slice[..] {
            all.extend(0..self.count);
        } else {
            let total =
                |slice| reversal.with_program(slice, |program| program.sweep(kernel, &values));
            let totals: Vec<_> = (0..by_slice.len()).map(total).collect::<Result<_, _>>()?;
            let slices = Urn::of(totals.into_iter().map(|it| it.export().re).enumerate());
            for sample in 0..self.count {
                by_slice[slices.draw(rng).expect("there is a matching")].push(sample);
            }
        }
        for (slice, samples) in by_slice.iter().enumerate().filter(|it| !it.1.is_empty()) {
            reversal.with_program(slice, |program| {
                self.descend(program, kernel, &values, samples, rng, choose)
            })?;
        }
        Ok(())
    }
}
