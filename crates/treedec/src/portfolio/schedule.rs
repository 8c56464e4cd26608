//! Shares the work among the kinds of attempt, in rounds that can run in parallel.
//!
//! A round's jobs, seeds and allowances depend only on the work counted so far, and its results
//! are merged in a fixed order. So the number of threads changes nothing but the time.

use super::job::{Job, Method, Start};
use crate::local::LEAST_TICKS_PER_VERTEX;
use crate::meter::Meter;
use crate::problem::{Candidate, Problem};
use crate::random::Random;
use crate::threads;

/// The most jobs in a round, and so the most threads in use.
const MOST_JOBS: u64 = 8;
/// A job gets this fraction of all the work so far, so slices grow with the search.
const SLICE_DIVISOR: u64 = 24;

/// A job succeeds if it brings the cost below this share of what it was.
const SUCCESS_RATIO: f64 = 0.999;
/// The work of a job that succeeds counts this many times less towards its debt.
const SUCCESS_DISCOUNT: u64 = 4;

pub(super) struct Schedule {
    arms: Vec<Arm>,
    random: Random,
    parallel: bool,
    /// The work that has gone to the lower bound. It changes nothing in the rounds.
    pub(super) diverted: u64,
}

/// A kind of attempt, and its record.
struct Arm {
    start: Start,
    /// The work it has had, discounted by its successes. The least goes next.
    debt: u64,
}

impl Schedule {
    pub(super) fn new(path: bool, seed: u64, parallel: bool) -> Self {
        let methods = [Method::Sweep, Method::Greedy, Method::Dissection];
        let torsos = methods.map(Start::Torso).into_iter().filter(|_| !path);
        let starts = [Start::Best]
            .into_iter()
            .chain(methods.map(Start::Whole))
            .chain(torsos);
        Self {
            arms: starts.map(|start| Arm { start, debt: 0 }).collect(),
            random: Random::new(seed),
            parallel,
            diverted: 0,
        }
    }

    /// Runs one round, and updates `best`. No job tries for a cost below `floor`.
    pub(super) fn round(
        &mut self,
        problem: &Problem<'_>,
        best: &mut Candidate,
        floor: f64,
        meter: &mut Meter<'_>,
    ) {
        let least = 2 * LEAST_TICKS_PER_VERTEX * problem.graph.vertex_count() as u64 + 1;
        // While the budget is tight for the graph, each job should build on the one before.
        let spent = meter.spent() - self.diverted;
        let count = (spent / (SLICE_DIVISOR * least)).clamp(1, MOST_JOBS);
        let allowance = meter.left().div_ceil(count);
        let slice = (spent / SLICE_DIVISOR).max(least).min(allowance);
        let mut jobs = Vec::new();
        for _ in 0..count {
            let arm = (0..self.arms.len())
                .min_by_key(|&arm| self.arms[arm].debt)
                .unwrap_or(0);
            self.arms[arm].debt += slice;
            let (start, random) = (self.arms[arm].start, Random::new(self.random.next()));
            jobs.push((
                arm,
                Job {
                    problem,
                    start,
                    slice,
                    floor,
                    random,
                    meter: meter.fork(allowance),
                },
            ));
        }
        let results = threads::run_all(&mut jobs, slice, self.parallel, |(_, job)| job.run(best));
        let before = best.score;
        for ((arm, job), found) in jobs.into_iter().zip(results) {
            meter.absorb(&job.meter);
            let gained = found
                .as_ref()
                .is_some_and(|found| found.score.cost < SUCCESS_RATIO * before.cost);
            let debt = &mut self.arms[arm].debt;
            *debt = *debt - slice + job.meter.spent() / if gained { SUCCESS_DISCOUNT } else { 1 };
            if let Some(found) = found.filter(|found| found.score <= best.score) {
                *best = found;
            }
        }
    }
}
