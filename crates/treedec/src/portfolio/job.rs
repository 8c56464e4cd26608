//! One slice of the search: some attempts that each make an order and improve it locally.

use crate::dissection::Dissection;
use crate::greedy::{Greedy, Rule};
use crate::local::{self, Heat, LEAST_TICKS_PER_VERTEX, Pass, Pricing, SMALL_REGION};
use crate::meter::Meter;
use crate::problem::{Candidate, Goal, Problem};
use crate::random::Random;
use crate::torso::Torso;
use crate::{minimal, sweep};

/// One attempt in this many to improve the best order solves small regions exactly.
const EXACT_PASS_ODDS: usize = 16;
/// The bounds on the capacity of an annealed region.
const LEAST_CAPACITY: usize = 128;
const MOST_CAPACITY: usize = 4096;

/// Where an attempt's order comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    /// The best order so far.
    Best,
    /// A new order of the whole graph.
    Whole(Method),
    /// The best order so far, with a new order for the region around a heaviest bag.
    Torso(Method),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Greedy,
    Dissection,
    Sweep,
}

pub(super) struct Job<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) start: Start,
    /// No attempt begins after this much work.
    pub(super) slice: u64,
    /// A cost that there is no point in going below.
    pub(super) floor: f64,
    pub(super) random: Random,
    pub(super) meter: Meter<'a>,
}

impl Job<'_> {
    /// Returns an order that is no worse than `best`, if it finds one.
    pub(super) fn run(&mut self, best: &Candidate) -> Option<Candidate> {
        // The job may have waited a while for its turn.
        self.meter.poll();
        let effort = self.choose_effort();
        let mut found: Option<Candidate> = None;
        while self.meter.spent() + effort / 2 < self.slice.max(effort) && !self.meter.is_out() {
            let current = found.as_ref().unwrap_or(best);
            if current.score.cost <= self.floor {
                break;
            }
            let Some(order) = self.first_order(current) else {
                continue;
            };
            let attempt = self.improve(&order, effort);
            if attempt.score <= current.score {
                found = Some(attempt);
            }
        }
        found
    }

    /// Some graphs want many quick attempts and some a few long ones, so all scales get a turn.
    fn choose_effort(&mut self) -> u64 {
        let least = (LEAST_TICKS_PER_VERTEX * self.problem.graph.vertex_count() as u64).max(1);
        let scales = (self.slice / least).max(1).ilog2() as usize / 2 + 1;
        let scale = match self.start {
            // A sweep starts far from good, but anneals well.
            Start::Whole(Method::Sweep) => self.random.below(scales).min(self.random.below(scales)),
            _ => self.random.below(scales),
        };
        (self.slice >> (2 * scale)).max(1)
    }

    fn first_order(&mut self, best: &Candidate) -> Option<Vec<u32>> {
        let problem = self.problem;
        match self.start {
            Start::Whole(method) => self.new_order(problem, method),
            Start::Best if problem.is_rooted() => Some(best.forest.order.clone()),
            Start::Best => Some(self.rerooted(best)),
            Start::Torso(method) => {
                let rerooted = self.rerooted(best);
                let forest = problem.forest(&rerooted, &mut self.meter);
                let count = rerooted.len() as f64;
                let least = count.min(1.5 * f64::from(forest.width()) + 2.0);
                let capacity = (least * (count / least).powf(self.random.unit())) as usize;
                let torso = Torso::new(
                    problem,
                    &forest,
                    capacity,
                    &mut self.random,
                    &mut self.meter,
                )?;
                let order = self.new_order(&torso.problem, method)?;
                Some(torso.lift(&order))
            }
        }
    }

    fn rerooted(&mut self, best: &Candidate) -> Vec<u32> {
        self.meter.charge(200 + 4 * self.problem.graph.size());
        best.forest
            .rerooted(&self.problem.graph, self.random.pick(&best.heaviest()))
    }

    fn new_order(&mut self, problem: &Problem<'_>, method: Method) -> Option<Vec<u32>> {
        let Self { random, meter, .. } = self;
        let graph = &problem.graph;
        let mut order = match method {
            Method::Greedy => {
                let rule = random.pick(&[Rule::Fill, Rule::FillPerDegree, Rule::FillLessDegree]);
                Greedy::new(rule, random.next()).order(graph, meter)
            }
            Method::Dissection => {
                Dissection::varied(graph.vertex_count(), random).order(problem, random, meter)
            }
            Method::Sweep => sweep::sweep(graph, random.next(), meter),
        };
        if order.len() < graph.vertex_count() {
            return None;
        }
        if method == Method::Dissection {
            order = meter.within((self.slice / 8).min(meter.left()), |meter| {
                minimal::minimize(graph, order, meter)
            });
        }
        Some(if problem.path && method != Method::Sweep {
            sweep::flatten(graph, &order, meter)
        } else {
            order
        })
    }

    fn improve(&mut self, order: &[u32], mut effort: u64) -> Candidate {
        let problem = self.problem;
        let mut current = problem.price(order, &mut self.meter);
        if !matches!(problem.goal, Goal::Width)
            && self.start != Start::Best
            && self.random.below(3) > 0
        {
            effort /= 2;
            let order = self.rough_out(&current, effort);
            current.keep_better(problem.price(&order, &mut self.meter));
        }
        if !self.meter.is_out() {
            let pass = self.choose_pass(problem, &current);
            let order = self.apply(&pass, problem, &current, effort);
            current.keep_better(problem.price(&order, &mut self.meter));
        }
        current
    }

    /// Improves the width first, which is quicker to price and smoother than most costs. Sweeps
    /// are kept free of joins meanwhile.
    fn rough_out(&mut self, current: &Candidate, effort: u64) -> Vec<u32> {
        let mut simpler = Problem::of_width(self.problem.graph.clone());
        simpler.weights.clone_from(&self.problem.weights);
        simpler.path = self.problem.path
            || (self.start == Start::Whole(Method::Sweep) && self.random.below(2) == 0);
        let start = simpler.price(&current.forest.order, &mut self.meter);
        let heat = Heat {
            first: self.random.pick(&[0.4, 1.0]),
            last: 0.1,
            local: true,
        };
        let pricing = Pricing::Load {
            rate: 1.0,
            reference: start.score.peak,
        };
        let pass = Pass {
            capacity: self.choose_capacity(&start),
            pricing,
            heat,
        };
        self.apply(&pass, &simpler, &start, effort)
    }

    fn apply(
        &mut self,
        pass: &Pass<'_>,
        problem: &Problem<'_>,
        start: &Candidate,
        effort: u64,
    ) -> Vec<u32> {
        let allowance = effort.min(self.meter.left());
        self.meter.within(allowance, |meter| {
            pass.improve(problem, start, &mut self.random, meter)
        })
    }

    /// The temperatures and rates are a spread of those that did well on varied graphs.
    fn choose_pass<'p>(&mut self, problem: &Problem<'p>, start: &Candidate) -> Pass<'p> {
        let reference = start.score.peak;
        let for_sums = Heat {
            first: self.random.pick(&[0.1, 0.3, 0.7]),
            last: 0.02,
            local: true,
        };
        let (pricing, heat) = match problem.goal {
            Goal::Custom(cost) if start.score.cost.is_finite() => (Pricing::Custom(cost), for_sums),
            Goal::Tables if self.random.below(2) == 0 => {
                (Pricing::MaximalLoad { reference }, for_sums)
            }
            Goal::Tables => (
                Pricing::Load {
                    rate: 1.0,
                    reference,
                },
                for_sums,
            ),
            _ => local::style_for_width(reference, &mut self.random),
        };
        let exact = self.start == Start::Best && self.random.below(EXACT_PASS_ODDS) == 0;
        Pass {
            capacity: if exact {
                SMALL_REGION
            } else {
                self.choose_capacity(start)
            },
            pricing,
            heat,
        }
    }

    fn choose_capacity(&mut self, start: &Candidate) -> usize {
        (start.forest.width() as usize * self.random.pick(&[25, 50, 100]))
            .clamp(LEAST_CAPACITY, MOST_CAPACITY)
    }
}
