//! What a search returns.

use crate::NONE;
use crate::bound::Bound;
use crate::forest::Forest;
use crate::graph::index_of;
use crate::portfolio::Search;
use crate::{Graph, NiceDecomposition, TreeDecomposition, Witness};

/// The best elimination order found, with what is known about it.
#[derive(Clone, Debug)]
pub struct Solution<V = usize> {
    /// The order, in the caller's names.
    order: Vec<V>,
    found: Findings,
}

/// The part of a solution that does not depend on what the vertices are called.
#[derive(Clone, Debug)]
struct Findings {
    graph: Graph,
    /// The graph with the kept vertices joined.
    joined: Graph,
    kept: Vec<u32>,
    /// The order, in vertex numbers.
    numbers: Vec<u32>,
    forest: Forest,
    cost: f64,
    bound: Bound,
    optimal: bool,
    steps: u64,
}

impl Solution {
    pub(crate) fn new(graph: &Graph, search: Search<'_>, steps: u64) -> Self {
        let problem = search.problem;
        let order = problem.kept_last(&search.best.forest.order);
        let found = Findings {
            graph: graph.clone(),
            joined: problem.graph.clone(),
            kept: problem.kept.clone(),
            optimal: search.is_optimal(),
            bound: search.bound,
            cost: search.best.score.cost,
            forest: search.best.forest,
            numbers: order,
            steps,
        };
        let order = found
            .numbers
            .iter()
            .map(|&vertex| vertex as usize)
            .collect();
        Self { order, found }
    }

    #[cfg(feature = "petgraph")]
    pub(crate) fn renamed<V: Copy>(self, names: &[V]) -> Solution<V> {
        Solution {
            order: self.order.iter().map(|&vertex| names[vertex]).collect(),
            found: self.found,
        }
    }
}

impl Findings {
    fn decomposition(&self) -> TreeDecomposition {
        let mut tree = TreeDecomposition::from_forest(&self.joined, &self.forest);
        let holds_kept = |bag: &[usize]| {
            let mut kept = self.kept.iter();
            kept.all(|&vertex| bag.binary_search(&(vertex as usize)).is_ok())
        };
        let last = tree.bag_count() - 1;
        let root = (0..=last).rfind(|&bag| holds_kept(tree.bag(bag)));
        tree.swap_bags(root.expect("every clique lies in a bag"), last);
        tree
    }
}

impl<V> Solution<V> {
    /// The vertices in the order of elimination. Each subtree of the elimination tree is
    /// contiguous in it, so a dynamic programme can keep its tables on a stack. Only
    /// [kept](crate::Options::keep) vertices are out of place: they all come last.
    ///
    /// With [`path_only`](crate::Options::path_only) that tree is a path, which
    /// [`TreeDecomposition::from_order`] does not rebuild: take
    /// [`decomposition`](Self::decomposition).
    pub fn order(&self) -> &[V] {
        &self.order
    }

    /// The size of the largest bag minus one, or 0 for the empty graph.
    pub fn width(&self) -> usize {
        self.found.forest.width() as usize
    }

    /// The sum of the sizes of the bags that [`decomposition`](Self::decomposition) would build.
    pub fn total_bag_size(&self) -> u64 {
        let forest = &self.found.forest;
        let bags = forest.absorbers().into_iter().zip(&forest.sizes);
        bags.filter(|&(absorber, _)| absorber == NONE)
            .map(|(_, &separator)| u64::from(separator) + 1)
            .sum()
    }

    /// The value of the objective, which is infinite if it overflows.
    pub fn cost(&self) -> f64 {
        self.found.cost
    }

    /// A proven lower bound on the treewidth. Only the portfolio spends effort on it, and mostly
    /// when the objective is the width.
    pub fn lower_bound(&self) -> usize {
        self.found.bound.width as usize
    }

    /// Whether it is proven that no elimination order has a lower [`cost`](Self::cost). Infinite
    /// costs count as equal.
    pub fn is_optimal(&self) -> bool {
        self.found.optimal
    }

    /// The work done, in the unit of [`Options::steps`](crate::Options::steps).
    pub fn steps(&self) -> u64 {
        self.found.steps
    }
}

impl<V: Copy> Solution<V> {
    /// Builds the bags, in time and memory that grow with the vertices times the width. On a large
    /// graph, look at [`total_bag_size`](Self::total_bag_size) first.
    pub fn decomposition(&self) -> TreeDecomposition<V> {
        let names = self.names();
        self.found.decomposition().map(|&vertex| names[vertex])
    }

    /// Builds the nice form of [`decomposition`](Self::decomposition).
    pub fn nice(&self) -> NiceDecomposition<V> {
        let names = self.names();
        let nice = self.found.decomposition().nice(&self.found.graph);
        nice.expect("the bags of an elimination order are a decomposition")
            .map(|&vertex| names[vertex])
    }

    /// The [`lower_bound`](Self::lower_bound) with a minor that is at least so wide. If vertices
    /// were [kept](crate::Options::keep), it is a minor of the graph in which they are all adjacent.
    pub fn witness(&self) -> Witness<V> {
        let (names, sets) = (self.names(), self.found.bound.branch_sets());
        let named = |set: Vec<usize>| set.into_iter().map(|vertex| names[vertex]);
        Witness::new(self.lower_bound(), sets.into_iter().map(named))
    }

    /// The caller's name for each vertex number.
    fn names(&self) -> Vec<V> {
        let positions = index_of(&self.found.numbers, self.order.len());
        positions
            .into_iter()
            .map(|position| self.order[position as usize])
            .collect()
    }
}
