//! Shares the work between the portfolio and the searches for a lower bound, and runs the latter.
//!
//! Up to three searches run side by side. One hunt aims straight at the best width. Another raises
//! the bound a step at a time, so that there is a good one whenever the work ends. The third is an
//! exact search of the whole graph, which is quickest where few edges can be spared. Their slices
//! depend only on the work counted so far, so the number of threads changes nothing but the time.

use std::ops::Range;

use super::blocks::Verdict;
use super::decision::{Decision, MOST_VERTICES};
use super::hunt::{Finding, Hunt};
use super::repair;
use crate::bound::Bound;
use crate::meter::{Meter, TICKS_PER_STEP};
use crate::random::Random;
use crate::{Graph, Options, threads};

const DEFAULT_MEMORY: u64 = 2 << 30;
/// Unless the search is exact, the portfolio does this many times the prover's work.
const PORTFOLIO_LEAD: u64 = 9;
/// And then a graph with more vertices gets none, as the bound would hardly meet the width.
const MOST_HOPEFUL_VERTICES: usize = 2000;
/// An exact search shares evenly until the portfolio has had one part in this many of its default
/// budget. From there on the prover does [`PROVER_LEAD`] times the portfolio's work.
const EVEN_SHARE_DIVISOR: u64 = 4;
const PROVER_LEAD: u64 = 10;
/// Up to this many vertices, the search of the whole graph takes the place of the first hunt.
const SMALL: usize = 32;
/// A slice is at least about what one minor takes, and grows with the work so far up to a cap.
const LEAST_SLICE_PER_VERTEX: u64 = 10_000;
const SLICE_DIVISOR: u64 = 24;
const LONGEST_SLICE: u64 = 200_000_000;

pub(crate) struct Prover {
    is_exact: bool,
    is_wanted: bool,
    /// Whether a bound below the one sought is of no use.
    is_checking: bool,
    parallel: bool,
    memory: usize,
    /// The portfolio's default budget.
    usual_ticks: u64,
    /// Nothing until the first round on a graph. A lane that can go no further is removed.
    lanes: Option<Vec<Lane>>,
    spent: u64,
    random: Random,
}

enum Lane {
    Hunt(Box<Hunt>),
    /// Nothing once it has a verdict.
    Whole(Option<Decision>),
}

impl Prover {
    pub(crate) fn new(graph: &Graph, options: &Options<'_>) -> Self {
        Self {
            is_exact: options.exact,
            is_wanted: options.raise_bound.unwrap_or(options.steps.is_none()),
            is_checking: options.claim.is_some(),
            parallel: !options.sequential,
            memory: options
                .memory
                .unwrap_or(DEFAULT_MEMORY)
                .try_into()
                .unwrap_or(usize::MAX),
            usual_ticks: crate::options::default_steps(graph) * TICKS_PER_STEP,
            lanes: None,
            spent: 0,
            random: Random::new(!options.seed),
        }
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Forgets the graph of the rounds so far.
    pub(crate) fn start_afresh(&mut self) {
        self.lanes = None;
    }

    fn has_ended(&self) -> bool {
        self.lanes.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether an exact search is out of memory, and has given the portfolio its usual chance.
    pub(crate) fn has_given_up(&self, meter: &Meter<'_>) -> bool {
        self.is_exact && self.has_ended() && meter.spent() - self.spent >= self.usual_ticks
    }

    /// Whether the next round is the prover's, and not the portfolio's.
    pub(crate) fn is_due(&self, graph: &Graph, meter: &Meter<'_>) -> bool {
        let others = meter.spent() - self.spent;
        if self.has_ended() {
            false
        } else if self.is_exact {
            let beyond_even = others.saturating_sub(self.usual_ticks / EVEN_SHARE_DIVISOR);
            self.spent <= others + (PROVER_LEAD - 1) * beyond_even
        } else {
            self.is_wanted
                && graph.vertex_count() <= MOST_HOPEFUL_VERTICES
                && self.spent + 2 * self.slice(graph) <= others / PORTFOLIO_LEAD
        }
    }

    fn slice(&self, graph: &Graph) -> u64 {
        let least = LEAST_SLICE_PER_VERTEX * (1 + graph.vertex_count() as u64);
        (self.spent / SLICE_DIVISOR).max(least).min(LONGEST_SLICE)
    }

    /// Works on the widths in `open`, which are neither refuted nor reached. Between calls its
    /// start may rise, but the graph and its end stay the same.
    pub(crate) fn round(
        &mut self,
        graph: &Graph,
        order: &[u32],
        open: Range<u32>,
        meter: &mut Meter<'_>,
    ) -> Vec<Finding> {
        let (before, top, slice) = (meter.spent(), open.end - 1, self.slice(graph));
        let lanes = self
            .lanes
            .take()
            .unwrap_or_else(|| self.first_lanes(graph, order, &open, meter));
        let count = lanes.len() as u64;
        let (allowance, memory) = (meter.left().div_ceil(count), self.memory / lanes.len());
        // The second and third of three lanes take turns on one thread.
        let slices = if count == 3 {
            [slice, slice - slice / 3, slice / 3]
        } else {
            [slice; 3]
        };
        let jobs = lanes
            .into_iter()
            .zip(slices)
            .map(|(lane, slice)| (lane, slice, meter.fork(allowance)));
        let mut jobs = Vec::from_iter(jobs);
        let found =
            threads::run_all(
                &mut jobs,
                slice,
                self.parallel,
                |(lane, slice, meter)| match lane {
                    Lane::Hunt(hunt) => {
                        hunt.raise_to(open.start);
                        hunt.run(top, *slice, memory, meter)
                    }
                    Lane::Whole(decision) => {
                        let verdict = meter.within(allowance.min(*slice), |meter| {
                            decision.as_mut()?.resume(memory, meter)
                        });
                        *decision = decision.take().filter(|_| verdict.is_none());
                        Vec::from_iter(verdict.and_then(|verdict| match verdict {
                            Verdict::Fits(order) => Some(Finding::Order(order)),
                            Verdict::TooWide => Some(Finding::Bound(Bound::whole(graph, top + 1))),
                            Verdict::OutOfMemory => None,
                        }))
                    }
                },
            );
        let lanes = self.lanes.insert(Vec::new());
        for (lane, _, fork) in jobs {
            meter.absorb(&fork);
            match &lane {
                Lane::Hunt(hunt) if hunt.has_ended() => {}
                Lane::Whole(None) => {}
                _ => lanes.push(lane),
            }
        }
        self.spent += meter.spent() - before;
        found.into_iter().flatten().collect()
    }

    fn first_lanes(
        &mut self,
        graph: &Graph,
        order: &[u32],
        open: &Range<u32>,
        meter: &mut Meter<'_>,
    ) -> Vec<Lane> {
        let top = open.end - 1;
        let (count, mut lanes) = (graph.vertex_count(), Vec::new());
        let mut hunt = |width| Hunt::new(graph, order, width, self.random.next());
        if count > SMALL {
            lanes.push(Lane::Hunt(Box::new(hunt(top).restarting())));
        }
        if !self.is_checking {
            lanes.push(Lane::Hunt(Box::new(hunt(open.start))));
        }
        if count <= SMALL || (self.is_exact && count <= MOST_VERTICES) {
            let (_, bags) = repair::minimal_bags(graph, order.to_vec(), meter);
            let mut decision = Decision::new(graph, top, &bags, meter);
            decision
                .iter_mut()
                .for_each(|decision| decision.suggest(&bags));
            lanes.push(Lane::Whole(decision));
        }
        lanes
    }
}
