//! The best order and bound so far, and the stages that improve them.

use super::schedule::Schedule;
use crate::bound::Bound;
use crate::exact::{Finding, Prover};
use crate::greedy::{Greedy, Rule};
use crate::meter::Meter;
use crate::problem::{Candidate, Goal, Problem};
use crate::reduce::Kernel;
use crate::{Graph, Options, bound, local, mcs, minimal, sweep};

/// The most that one lower bound may take: a fixed part, and a part for each vertex and arc.
const BOUND_TICKS: u64 = 1_000_000;
const BOUND_TICKS_PER_ITEM: u64 = 200;
/// The exact search waits until it costs no more than a fixed part, and a multiple of the work so
/// far. Often a bound has ended the search by then.
const EXACT_TICKS: u64 = 1_000_000;
const EXACT_TICKS_PER_TICK_SPENT: u64 = 8;

/// The best order so far, and what is proven.
pub(crate) struct Search<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) best: Candidate,
    /// On the treewidth.
    pub(crate) bound: Bound,
    /// Whether all orders have been searched.
    exhausted: bool,
    /// A lower bound to confirm or refute, after which the search ends.
    claim: Option<u32>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, best: Candidate, claim: Option<u32>) -> Self {
        Self {
            problem,
            best,
            bound: Bound::trivial(&problem.graph),
            exhausted: false,
            claim,
        }
    }

    pub(crate) fn is_optimal(&self) -> bool {
        self.exhausted || self.best.score.cost <= self.floor()
    }

    /// A lower bound on the cost.
    fn floor(&self) -> f64 {
        if matches!(self.problem.goal, Goal::Width) {
            self.bound.width.into()
        } else {
            0.0
        }
    }

    fn is_over(&self, meter: &mut Meter<'_>) -> bool {
        let is_settled =
            |claim| self.bound.width >= claim || self.best.score.cost < f64::from(claim);
        self.is_optimal() || self.claim.is_some_and(is_settled) || meter.is_out()
    }

    /// Follows a first pass of min-fill.
    pub(crate) fn run(&mut self, options: &Options<'_>, meter: &mut Meter<'_>) {
        self.raise_bounds(meter);
        self.quick_passes(options, meter);
        self.improve(options, meter);
    }

    pub(crate) fn raise_bounds(&mut self, meter: &mut Meter<'_>) {
        let problem = self.problem;
        if matches!(problem.goal, Goal::Width) {
            for method in [bound::by_deletion, bound::by_contraction] {
                let bound = self.quick_bound(&problem.graph, method, meter);
                self.bound.keep_higher(bound);
            }
        }
    }

    /// Searches until the budget ends or the result is proven optimal.
    pub(crate) fn improve(&mut self, options: &Options<'_>, meter: &mut Meter<'_>) {
        let problem = self.problem;
        let mut schedule = Schedule::new(problem.path, options.seed, !options.sequential);
        let mut prover = Prover::new(&problem.graph, options);
        while !self.is_over(meter) && !prover.has_given_up(meter) {
            if problem.is_treewidth() {
                self.narrow(&mut schedule, &mut prover, meter);
            } else {
                let floor = self.floor();
                self.exhausted = advance(problem, &mut self.best, floor, &mut schedule, meter);
            }
        }
    }

    fn quick_bound(
        &self,
        minor: &Graph,
        method: fn(&Graph, &mut Meter<'_>) -> Bound,
        meter: &mut Meter<'_>,
    ) -> Bound {
        if self.is_over(meter) {
            return Bound::default();
        }
        let allowance =
            (meter.left() / 2).min(BOUND_TICKS + BOUND_TICKS_PER_ITEM * minor.size() as u64);
        meter.within(allowance, |meter| method(minor, meter))
    }

    /// One pass of each cheap heuristic, so that a small budget still sees some variety.
    fn quick_passes(&mut self, options: &Options<'_>, meter: &mut Meter<'_>) {
        let (problem, seed) = (self.problem, options.seed);
        let graph = &problem.graph;
        let first = self.best.forest.order.clone();
        type QuickPass<'p> = &'p dyn Fn(&mut Meter<'_>) -> Vec<u32>;
        let passes: [QuickPass<'_>; 5] = [
            &|meter| sweep::sweep(graph, 0, meter),
            &|meter| Greedy::new(Rule::FillPerDegree, seed).order(graph, meter),
            &|meter| Greedy::new(Rule::Degree, seed).order(graph, meter),
            &|meter| mcs::order(graph, seed, meter),
            &|meter| {
                meter.within(meter.left().min(meter.spent()), |meter| {
                    minimal::minimize(graph, first.clone(), meter)
                })
            },
        ];
        for pass in passes {
            if self.is_over(meter) {
                return;
            }
            let order = pass(meter);
            if order.len() == graph.vertex_count() && !meter.is_interrupted() {
                self.best.keep_better(problem.price(&order, meter));
            }
        }
    }

    /// Reduces the graph for a width below the best, and searches the kernel until it gets there or
    /// the prover shows that it cannot.
    fn narrow(&mut self, schedule: &mut Schedule, prover: &mut Prover, meter: &mut Meter<'_>) {
        let problem = self.problem;
        let width = self.best.forest.width();
        // On a wide graph, leave room for one round to gain more than 1.
        let limit = (width - 1 - width / 8).max(self.bound.width);
        let Some(kernel) = Kernel::new(&problem.graph, &self.best.forest.order, limit, meter)
        else {
            return;
        };
        let mut best = kernel.problem.price(&kernel.order, meter);
        let is_stuck = |best: &Candidate| best.score.cost >= f64::from(width);
        if is_stuck(&best) {
            let bound = self.quick_bound(&kernel.minor, bound::by_contraction, meter);
            self.raise_by(&kernel, &bound);
        }
        prover.start_afresh();
        while is_stuck(&best) && !self.is_over(meter) && !prover.has_given_up(meter) {
            if prover.is_due(&kernel.minor, meter) {
                let order = kernel.with_twins(&best.forest.order);
                let open = self.bound.width..width.min(self.claim.unwrap_or(width));
                let findings = prover.round(&kernel.minor, &order, open, meter);
                schedule.diverted = prover.spent();
                for finding in findings {
                    match finding {
                        Finding::Bound(bound) => self.raise_by(&kernel, &bound),
                        Finding::Order(order) => {
                            let order = kernel.lift_from_minor(&order);
                            self.best.keep_better(problem.price(&order, meter));
                        }
                    }
                }
                if self.best.forest.width() < width {
                    return;
                }
            } else if advance(&kernel.problem, &mut best, limit.into(), schedule, meter) {
                self.raise_by(
                    &kernel,
                    &Bound::whole(&kernel.minor, best.score.cost as u32),
                );
            }
        }
        if !is_stuck(&best) {
            self.best
                .keep_better(problem.price(&kernel.lift(&best.forest.order), meter));
        }
    }

    /// Takes a bound for the kernel's minor, if it is higher.
    fn raise_by(&mut self, kernel: &Kernel, bound: &Bound) {
        if bound.width > self.bound.width {
            self.bound = kernel.lift_bound(bound);
        }
    }
}

/// Runs the exact search if it is affordable by now, and otherwise one round of the schedule.
/// Says whether `best` is proven optimal.
fn advance(
    problem: &Problem<'_>,
    best: &mut Candidate,
    floor: f64,
    schedule: &mut Schedule,
    meter: &mut Meter<'_>,
) -> bool {
    let affordable =
        (meter.left() / 2).min(EXACT_TICKS + EXACT_TICKS_PER_TICK_SPENT * meter.spent());
    if problem.is_constrained()
        || local::exact_ticks(problem.graph.vertex_count()).is_none_or(|ticks| ticks > affordable)
    {
        schedule.round(problem, best, floor, meter);
        return false;
    }
    let Some(order) = local::optimum(problem, best, meter) else {
        return false;
    };
    best.keep_better(problem.price(&order, meter));
    true
}
