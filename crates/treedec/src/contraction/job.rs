//! One attempt: a tree from some source, annealed and then polished.

use super::anneal::Heat;
use super::hypergraph::Hypergraph;
use super::pieces::{self, Method};
use super::tree::{Builder, Goal, Tree};
use super::{eliminate, sweep};
use crate::dissection::Dissection;
use crate::greedy::{Greedy, Rule};
use crate::meter::Meter;
use crate::portfolio::Search;
use crate::problem::Problem;
use crate::random::Random;
use crate::{mcs, pass};

/// The most tensors that are annealed together.
const ANNEALED_PIECE: usize = 2000;
/// Annealing ends at this temperature, or lower if it begins cool.
const LAST_HEAT: f64 = 0.06;
/// The tensors of a subtree that is solved exactly.
const SOLVED_PIECE: usize = 8;

/// Where a new tree comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Sweep,
    Greedy,
    Dissection,
    /// The portfolio for tree decompositions.
    Portfolio,
}

/// A network and what to minimise on it.
pub(super) struct Task<'a> {
    graph: &'a Hypergraph,
    goal: Goal,
    /// The graph of indices, unless it is too dense.
    indices: Option<Problem<'static>>,
}

impl<'a> Task<'a> {
    pub(super) fn new(graph: &'a Hypergraph, goal: Goal, meter: &mut Meter<'_>) -> Self {
        Self {
            graph,
            goal,
            indices: eliminate::index_problem(graph, meter),
        }
    }

    /// One quick tree, whatever is left of the budget.
    pub(super) fn first_tree(&self, meter: &mut Meter<'_>) -> Tree {
        let unlimited = &mut Meter::unlimited();
        let builder = Builder::new(self.graph, self.goal, unlimited);
        let tree = match &self.indices {
            Some(problem @ Problem { graph, .. }) => {
                let mut order = meter.within(pass::allowance(graph), |meter| {
                    Greedy::new(Rule::Degree, 0).order(graph, meter)
                });
                mcs::complete(graph, &mut order, meter);
                eliminate::tree(
                    builder,
                    &problem.price(&order, meter).forest.order,
                    unlimited,
                )
            }
            None => sweep::tree(
                builder,
                &vec![0.0; self.graph.tensors.len()],
                0.0,
                unlimited,
            ),
        };
        meter.absorb(unlimited);
        tree.expect("nothing stops an unlimited meter")
    }

    /// The best of as many new trees as take about `ticks`, unless the meter runs out first.
    pub(super) fn draw(
        &self,
        source: Source,
        ticks: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Option<Tree> {
        let end = meter.spent() + ticks;
        let mut best = self.new_tree(source, ticks, random, meter)?;
        while meter.spent() < end && !meter.is_out() && source != Source::Portfolio {
            best.keep_better(self.new_tree(source, ticks, random, meter));
        }
        Some(best)
    }

    fn new_tree(
        &self,
        source: Source,
        ticks: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Option<Tree> {
        let builder = Builder::new(self.graph, self.goal, meter);
        let Some(problem) = self.indices.as_ref().filter(|_| source != Source::Sweep) else {
            let places = sweep::axis(self.graph, random.pick(&[0, 10, 40, 160]), random, meter);
            return sweep::tree(
                builder,
                &places,
                random.pick(&[0.5, 4.0, 16.0, 64.0, 256.0]),
                meter,
            );
        };
        let count = problem.graph.vertex_count();
        let order = if source == Source::Dissection {
            Dissection::varied(count, random).order(problem, random, meter)
        } else {
            let rule = random.pick(&[Rule::Fill, Rule::FillPerDegree, Rule::FillLessDegree]);
            Greedy::new(rule, random.next()).order(&problem.graph, meter)
        };
        if order.len() < count {
            return None;
        }
        let mut best = problem.price(&order, meter);
        if source == Source::Portfolio {
            let options = crate::Options::new().seed(random.next()).parallel(false);
            let options = options.raise_bound(false);
            let mut search = Search::new(problem, best, None);
            meter.within(ticks.min(meter.left()), |meter| search.run(&options, meter));
            best = search.best;
        }
        eliminate::tree(builder, &best.forest.order, meter)
    }

    /// Cools from the temperature `first`. Under a limit, it aims below the best `peak` so far.
    pub(super) fn anneal(
        &self,
        tree: &mut Tree,
        (first, peak): (f64, f64),
        ticks: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) {
        let heat = Heat {
            first,
            last: first.min(1.0) * LAST_HEAT,
        };
        let limit = self.goal.limit.max(peak - random.pick(&[0.0, 0.9, 2.0]));
        let plan = (Method::Anneal { heat, ticks, limit }, ANNEALED_PIECE);
        tree.keep_better(pieces::improve(
            self.graph, self.goal, tree, plan, random, meter,
        ));
    }

    /// Solves small subtrees exactly, for about `ticks`.
    pub(super) fn polish(
        &self,
        tree: &mut Tree,
        ticks: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) {
        let end = meter.spent() + ticks;
        while meter.spent() < end && !meter.is_out() {
            let plan = (Method::Exact, SOLVED_PIECE);
            tree.keep_better(pieces::improve(
                self.graph, self.goal, tree, plan, random, meter,
            ));
        }
    }
}
