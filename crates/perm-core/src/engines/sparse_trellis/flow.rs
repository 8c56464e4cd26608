//! The flow along the listed edges of a sparse trellis.

use perm_algebra::{Semiring, WideFloat};

use super::build::Section;
use super::schedule::Schedule;
use crate::exec::try_for_each;
use crate::kernels::{Kernel, term};
use crate::model::Error;
use crate::numeric::rings::Triple;
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Work, bounds};

const STATES_PER_TASK: usize = 1 << 12;
const STATES_PER_JOIN: usize = 8;

/// One product, into each place of a join.
static ONE_PRODUCT: [Triple; STATES_PER_JOIN] = {
    let mut triples = [Triple {
        left: 0,
        right: 0,
        out: 0,
    }; STATES_PER_JOIN];
    let mut place = 0;
    while place < STATES_PER_JOIN {
        triples[place].out = place as u16;
        place += 1;
    }
    triples
};

pub(super) struct Flow<'a> {
    pub(super) schedule: &'a Schedule,
    /// Whether each section gives a leading permanent.
    pub(super) leading: bool,
    pub(super) edges: f64,
    pub(super) widest: f64,
    pub(super) sections: &'a [Section],
}

impl Flow<'_> {
    pub(super) fn run<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Result<Vec<S::Element>, Error> {
        assert_eq!(self.sections.len(), self.schedule.steps.len());
        let ring = kernel.ring;
        let weights = [values, &[ring.one()]].concat();
        let (mut layer, mut outputs) = (vec![ring.one()], Vec::new());
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![ring.zero(); section.width()];
            let tasks = next
                .chunks_mut(STATES_PER_TASK)
                .zip((0..).step_by(STATES_PER_TASK));
            try_for_each(tasks, |(piece, first)| {
                fill(kernel, section, [&layer, &weights], piece, [depth, *first])
            })?;
            layer = next;
            if self.leading {
                outputs.push(
                    section
                        .output
                        .map_or(ring.zero(), |at| layer[at as usize].clone()),
                );
            }
        }
        if !self.leading {
            outputs.push(layer.pop().unwrap_or_else(|| ring.zero()));
        }
        Ok(outputs)
    }
}

/// Computes the flows into a run of states, from the one numbered `first`.
fn fill<S: Semiring>(
    kernel: &Kernel<S>,
    section: &Section,
    operands: [&[S::Element]; 2],
    states: &mut [S::Element],
    [depth, first]: [usize; 2],
) -> Result<(), Error> {
    let (mut terms, mut edges) = (Vec::with_capacity(4 * STATES_PER_JOIN), 0);
    for (out, start) in states
        .chunks_mut(STATES_PER_JOIN)
        .zip((first..).step_by(STATES_PER_JOIN))
    {
        terms.clear();
        for place in 0..out.len() {
            let product = &ONE_PRODUCT[place..=place];
            let edges = section.entering(start + place).iter();
            terms.extend(edges.map(|edge| term(edge.from as usize, edge.entry as usize, product)));
        }
        edges += terms.len();
        kernel.join(out, operands, &terms, [depth, start]);
    }
    kernel.meter.tick_joined(2 * edges as u64)
}

impl Formula for Flow<'_> {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        self.run(&Kernel::new(pass), values)
    }
}

impl Outline for Flow<'_> {
    fn outputs(&self) -> usize {
        if self.leading {
            self.schedule.steps.len()
        } else {
            1
        }
    }

    fn work(&self) -> Work {
        let Self {
            schedule,
            edges,
            widest,
            ..
        } = self;
        let (steps, nonzeros) = (schedule.steps.len() as f64, schedule.groups.len() as f64);
        Work {
            joined: 2.0 * edges,
            overhead_seconds: edges * 3e-9 + steps * 120e-9,
            cells: 2.0 * widest + nonzeros + self.outputs() as f64,
            overhead_bytes: 200.0 * steps + 12.0 * nonzeros,
            depth: nonzeros + steps,
            ..Work::default()
        }
    }

    /// The product of the short lines' sums, or the greatest product of the first few.
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        let schedule = &self.schedule;
        let mut sums = vec![WideFloat::ZERO; schedule.steps.len() - schedule.spare];
        for (&group, &magnitude) in schedule.groups.iter().zip(magnitudes) {
            sums[group as usize] = sums[group as usize] + magnitude;
        }
        bounds::greatest_prefix_product(sums)
    }

    fn group(&self, value: usize) -> usize {
        self.schedule.groups[value] as usize
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        u64::from(!self.leading || group <= output)
    }
}
