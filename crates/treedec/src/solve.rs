//! The entry point and its result.

use std::time::Instant;

use crate::forest::Forest;
use crate::greedy::{Greedy, Rule};
use crate::meter::{Meter, TICKS_PER_STEP};
use crate::problem::{Problem, Score};
use crate::{Error, Graph, Heuristic, Options, TreeDecomposition};

/// Finds a decomposition of `graph`. However early the search is stopped, the result is valid.
///
/// # Errors
/// If the warm start, the weights or the tags do not fit the graph.
pub fn decompose(graph: &Graph, options: &Options<'_>) -> Result<Solution, Error> {
    let problem = Problem::new(graph, options.objective, options.path_only)?;
    let warm_start = options
        .warm_start
        .map(|order| graph.checked_order(order))
        .transpose()?;
    let limit = options
        .steps
        .map_or(u64::MAX, |steps| steps.saturating_mul(TICKS_PER_STEP));
    let deadline = options
        .time
        .and_then(|time| Instant::now().checked_add(time));
    let mut meter = Meter::new(
        limit.max(100_000 + 500 * graph.size() as u64),
        deadline,
        options.hook,
    );
    let rule = if options.heuristic == Heuristic::MinDegree {
        Rule::Degree
    } else {
        Rule::Fill
    };
    let mut order = Greedy::new(rule, options.seed).order(graph, &mut meter);
    let mut done = vec![false; graph.vertex_count()];
    order
        .iter()
        .for_each(|&vertex| done[vertex as usize] = true);
    order.extend(graph.vertices().filter(|&vertex| !done[vertex as usize]));
    let mut best = problem.price(&order, &mut meter);
    if let Some(warm) = warm_start.map(|order| problem.price(&order, &mut meter))
        && warm.score < best.score
    {
        best = warm;
    }
    Ok(Solution {
        graph: graph.clone(),
        order: best
            .forest
            .order
            .iter()
            .map(|&vertex| vertex as usize)
            .collect(),
        forest: best.forest,
        score: best.score,
        lower_bound: 0,
        optimal: false,
        steps: meter.spent() / TICKS_PER_STEP,
    })
}

/// The best elimination order found, with what is known about it.
#[derive(Clone, Debug)]
pub struct Solution<V = usize> {
    graph: Graph,
    forest: Forest,
    order: Vec<V>,
    score: Score,
    lower_bound: u32,
    optimal: bool,
    steps: u64,
}

impl Solution {
    pub(crate) fn renamed<V: Copy>(self, names: &[V]) -> Solution<V> {
        let Self {
            graph,
            forest,
            order,
            score,
            lower_bound,
            optimal,
            steps,
        } = self;
        let order = order.into_iter().map(|vertex| names[vertex]).collect();
        Solution {
            graph,
            forest,
            order,
            score,
            lower_bound,
            optimal,
            steps,
        }
    }
}

impl<V: Copy> Solution<V> {
    /// The vertices in the order of elimination. Each subtree of the elimination tree is
    /// contiguous in it, so a dynamic programme can keep its tables on a stack.
    pub fn order(&self) -> &[V] {
        &self.order
    }

    /// The size of the largest bag minus one, or 0 for the empty graph.
    pub fn width(&self) -> usize {
        self.score.width as usize
    }

    /// The value of the objective, which is infinite if it overflows.
    pub fn cost(&self) -> f64 {
        self.score.cost
    }

    /// A proven lower bound on the treewidth. Only the portfolio spends effort on it, and mostly
    /// when the objective is the width.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound as usize
    }

    /// Whether it is proven that no elimination order has a lower value of the objective.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    /// The work done, in the unit of [`Options::steps`].
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Builds the bags, in time and memory that grow with their total size. On a large graph of
    /// unknown width, look at [`width`](Self::width) first.
    pub fn decomposition(&self) -> TreeDecomposition<V> {
        let mut names = self.order.clone();
        for (&vertex, &name) in self.forest.order.iter().zip(&self.order) {
            names[vertex as usize] = name;
        }
        TreeDecomposition::from_forest(&self.graph, &self.forest).map(|&vertex| names[vertex])
    }
}
