//! The sweep over the subsets that a sparse matrix can reach (Kiah, Vardy and Yao, "Computing
//! permanents on a trellis", section 5).
//!
//! A state records only the open lines, so the matrix may have any size. The edges are listed once,
//! at eight bytes each, and pruned from both ends; every prime and precision then reuses them and
//! holds two layers of numbers.

mod build;
mod schedule;

use perm_algebra::{Semiring, WideFloat};

use self::build::{Built, Section};
use self::schedule::Schedule;
use super::kernel::Kernel;
use super::lattice::run_tasks;
use super::pricing::figure;
use crate::input::Pattern;
use crate::job::Cost;
use crate::numeric::rings::{Term, Triple};
use crate::numeric::{Arithmetic, Formula, Meter, Work};
use crate::{Error, ErrorKind, Options};

const LISTING_SECONDS_PER_EDGE: f64 = 28e-9;
/// An edge, its share of the states, and the buffers that list it.
const BYTES_PER_EDGE: f64 = 14.0;
const ORDERING_SECONDS_PER_NONZERO: f64 = 400e-9;
const SECONDS_PER_ORDERING_STEP: f64 = 50e-9;
const MAX_ORDERING_STEPS: u64 = 1_000_000;
/// Ordering and listing each spend at most this share of the time to beat.
const PLANNING_SHARE: f64 = 0.08;
const PLANNING_SECONDS: f64 = 0.3;
/// The other engines' plans are held at the same time.
const PLANNING_MEMORY_SHARE: f64 = 0.15;
/// A trellis is seldom this many times smaller than its bound.
const USUAL_SLACK: f64 = 20.0;
/// Up to these, listing a trellis takes less time than searching for a tree decomposition.
const THIN_NONZEROS_PER_STEP: f64 = 8.0;
const THIN_EDGES_PER_STEP: f64 = 200.0;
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

/// A sparse trellis. Planning lists its edges if that is quick, and otherwise estimates them.
#[derive(Debug)]
pub(super) struct Sparse {
    schedule: Schedule,
    sections: Option<Vec<Section>>,
    edges: f64,
    widest: f64,
    leading: bool,
}

impl Sparse {
    /// The trellis for the permanent, unless finding it is no way to beat `rival` seconds.
    pub(super) fn plan(
        pattern: &Pattern,
        rival: f64,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let ordering = 2e-6 + pattern.len() as f64 * ORDERING_SECONDS_PER_NONZERO;
        if ordering > PLANNING_SHARE * rival {
            return Ok(None);
        }
        let axis = usize::from(pattern.shape()[0] <= pattern.shape()[1]);
        let effort = (PLANNING_SHARE / 4.0 * rival / SECONDS_PER_ORDERING_STEP) as u64;
        let effort = effort.min(MAX_ORDERING_STEPS);
        let Some(mut schedule) = Schedule::ordered(pattern, axis, effort) else {
            return Ok(None);
        };
        let listing = schedule.edge_bound() * LISTING_SECONDS_PER_EDGE;
        if schedule.spare == 0 && 2.0 * ordering < PLANNING_SHARE * listing.min(rival).min(2.0) {
            let other = Schedule::ordered(pattern, 1 - axis, effort);
            schedule = other
                .filter(|it| it.edge_bound() < schedule.edge_bound())
                .unwrap_or(schedule);
        }
        Self::new(schedule, false, rival, options).map(Some)
    }

    /// The trellis, if a quick ordering leaves only a few states at each step.
    pub(super) fn plan_thin(pattern: &Pattern, options: &Options) -> Result<Option<Self>, Error> {
        let axis = usize::from(pattern.shape()[0] <= pattern.shape()[1]);
        let steps = pattern.shape()[axis] as f64;
        let may_be_thin = pattern.len() as f64 <= THIN_NONZEROS_PER_STEP * steps;
        let schedule = may_be_thin
            .then(|| Schedule::ordered(pattern, axis, 0))
            .flatten();
        let thin = schedule.filter(|it| it.edge_bound() <= THIN_EDGES_PER_STEP * steps);
        thin.map(|it| Self::new(it, false, f64::INFINITY, options))
            .transpose()
    }

    /// The choices made, for a stored plan.
    pub(super) fn to_words(&self) -> [u64; 2] {
        self.schedule.origin
    }

    pub(super) fn from_words(
        pattern: &Pattern,
        [axis, effort]: [u64; 2],
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let (axis, shape) = (usize::from(axis == 1), pattern.shape());
        let fits = shape[axis] >= shape[1 - axis] && effort <= MAX_ORDERING_STEPS;
        let schedule = fits
            .then(|| Schedule::ordered(pattern, axis, effort))
            .flatten();
        schedule
            .map(|it| Self::new(it, false, f64::INFINITY, options))
            .transpose()
    }

    /// The trellis for all leading permanents of a square pattern.
    pub(super) fn plan_leading(pattern: &Pattern, options: &Options) -> Result<Self, Error> {
        Self::new(Schedule::leading(pattern), true, f64::INFINITY, options)
    }

    fn new(
        schedule: Schedule,
        leading: bool,
        rival: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        let is_hopeful = schedule.edge_bound() * LISTING_SECONDS_PER_EDGE <= USUAL_SLACK * rival;
        let share = if is_hopeful {
            PLANNING_SHARE
        } else {
            PLANNING_SHARE / 8.0
        };
        let seconds = PLANNING_SECONDS.min(share * rival);
        let bytes = options.memory.map_or(f64::INFINITY, |bytes| bytes as f64);
        let room = PLANNING_MEMORY_SHARE * bytes / BYTES_PER_EDGE;
        let budget = f64::min(seconds / LISTING_SECONDS_PER_EDGE, room);
        let (sections, edges, widest) =
            match schedule.build(budget / schedule.slowdown(), &options.control)? {
                Built::Whole(sections) => {
                    let edges: usize = sections.iter().map(|section| section.edges.len()).sum();
                    let widest = sections.iter().map(Section::width).max().unwrap_or(1);
                    (Some(sections), edges as f64, widest as f64)
                }
                Built::Unfinished(edges) => {
                    let largest = schedule
                        .steps
                        .iter()
                        .map(|step| step.edge_bound)
                        .fold(0.0, f64::max);
                    (
                        None,
                        edges,
                        edges * (largest / schedule.edge_bound().max(1.0)) / 2.0,
                    )
                }
            };
        Ok(Self {
            schedule,
            sections,
            edges,
            widest,
            leading,
        })
    }

    /// Adds the listing, if that is still to do, to the cost of evaluating.
    pub(super) fn with_listing(&self, evaluation: Cost) -> Cost {
        let edges = if self.sections.is_some() {
            0.0
        } else {
            self.edges
        };
        let listing = edges * self.schedule.slowdown();
        Cost {
            seconds: evaluation.seconds + listing * LISTING_SECONDS_PER_EDGE,
            bytes: evaluation.bytes + self.edges * BYTES_PER_EDGE + listing.min(self.widest) * 60.0,
        }
    }

    pub(super) fn describe(&self) -> String {
        let about = if self.sections.is_some() {
            ""
        } else {
            "about "
        };
        let (edges, open) = (figure(self.edges), self.schedule.slots);
        format!("a sweep over {about}{edges} edges, with up to {open} lines open")
    }

    /// Calls `evaluate` once the edges are listed.
    pub(super) fn listed<T>(
        &self,
        options: &Options,
        evaluate: impl FnOnce(Flow) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.sections.is_some() {
            return evaluate(self.flow());
        }
        let room = options.memory_limit() / BYTES_PER_EDGE / self.schedule.slowdown();
        let Built::Whole(sections) = self.schedule.build(room, &options.control)? else {
            let message = "the sparse trellis outgrew its estimate, and the memory limit";
            return Err(Error::new(ErrorKind::MemoryLimit, message));
        };
        let listing = self.with_listing(Cost::default()).seconds;
        options.control.advance((listing * 1e9) as u64)?;
        evaluate(Flow {
            trellis: self,
            sections: &sections,
        })
    }

    /// The formula, which can be priced at once but needs [`listed`](Self::listed) to be evaluated.
    pub(super) fn flow(&self) -> Flow<'_> {
        Flow {
            trellis: self,
            sections: self.sections.as_deref().unwrap_or_default(),
        }
    }
}

pub(super) struct Flow<'a> {
    trellis: &'a Sparse,
    sections: &'a [Section],
}

impl Flow<'_> {
    pub(super) fn run<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Result<Vec<S::Element>, Error> {
        assert_eq!(self.sections.len(), self.trellis.schedule.steps.len());
        let ring = kernel.ring;
        let weights = [values, &[ring.one()]].concat();
        let (mut layer, mut outputs) = (vec![ring.one()], Vec::new());
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![ring.zero(); section.width()];
            let tasks = next
                .chunks_mut(STATES_PER_TASK)
                .zip((0..).step_by(STATES_PER_TASK));
            run_tasks(tasks.collect(), |(piece, first)| {
                fill(kernel, section, [&layer, &weights], piece, [depth, first])
            })?;
            layer = next;
            if self.trellis.leading {
                outputs.push(
                    section
                        .output
                        .map_or(ring.zero(), |at| layer[at as usize].clone()),
                );
            }
        }
        if !self.trellis.leading {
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
            terms.extend(section.entering(start + place).iter().map(|edge| Term {
                left: edge.from as usize,
                right: edge.entry as usize,
                triples: &ONE_PRODUCT[place..=place],
                negated: false,
            }));
        }
        edges += terms.len();
        kernel.join(out, operands, &terms, [depth, start]);
    }
    kernel.meter.tick_joined(2 * edges as u64)
}

impl Formula for Flow<'_> {
    fn evaluate<R: Arithmetic>(
        &self,
        ring: &R,
        values: &[R::Element],
        _: usize,
        meter: &Meter,
    ) -> Result<Vec<R::Element>, Error> {
        self.run(&Kernel::new(ring, meter), values)
    }

    fn outputs(&self) -> usize {
        if self.trellis.leading {
            self.trellis.schedule.steps.len()
        } else {
            1
        }
    }

    fn work(&self) -> Work {
        let Sparse {
            schedule,
            edges,
            widest,
            ..
        } = self.trellis;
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
        let schedule = &self.trellis.schedule;
        let mut sums = vec![WideFloat::ZERO; schedule.steps.len() - schedule.spare];
        for (&group, &magnitude) in schedule.groups.iter().zip(magnitudes) {
            sums[group as usize] = sums[group as usize] + magnitude;
        }
        super::leading::greatest_prefix_product(sums)
    }

    fn subtracts(&self) -> bool {
        false
    }

    fn group(&self, value: usize) -> usize {
        self.trellis.schedule.groups[value] as usize
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        u64::from(!self.trellis.leading || group <= output)
    }
}
