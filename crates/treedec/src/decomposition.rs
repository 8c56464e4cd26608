//! Bags joined in a tree.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use crate::forest::Forest;
use crate::{Error, Graph, NONE};

pub(crate) type Bag<V> = SmallVec<[V; 6]>;

/// Bags of vertices, numbered from 0, and the edges of a tree on them.
///
/// What this crate builds is one tree even for a disconnected graph, with sorted bags of which
/// none contains another. The empty graph gets one empty bag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeDecomposition<V = usize> {
    pub(crate) bags: Vec<Bag<V>>,
    pub(crate) edges: Vec<(usize, usize)>,
}

impl<V> TreeDecomposition<V> {
    /// Wraps bags and tree edges from elsewhere, unchecked: see [`validate`](Self::validate).
    pub fn new(
        bags: impl IntoIterator<Item = impl IntoIterator<Item = V>>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        Self {
            bags: bags.into_iter().map(Bag::from_iter).collect(),
            edges: edges.into_iter().collect(),
        }
    }

    /// The number of bags.
    pub fn bag_count(&self) -> usize {
        self.bags.len()
    }

    /// The vertices of one bag.
    ///
    /// # Panics
    /// If there is no such bag.
    pub fn bag(&self, index: usize) -> &[V] {
        &self.bags[index]
    }

    /// All bags, by number.
    pub fn bags(&self) -> impl ExactSizeIterator<Item = &[V]> {
        self.bags.iter().map(Bag::as_slice)
    }

    /// The edges of the tree, as pairs of bag numbers.
    pub fn edges(&self) -> &[(usize, usize)] {
        &self.edges
    }

    /// The size of the largest bag minus one, or 0 if there are no vertices.
    pub fn width(&self) -> usize {
        self.largest_bag().saturating_sub(1)
    }

    pub(crate) fn largest_bag(&self) -> usize {
        self.bags().map(<[V]>::len).max().unwrap_or(0)
    }

    /// The sum of 2^|bag|, which is infinite if it overflows.
    pub fn table_size(&self) -> f64 {
        self.bags().map(|bag| (bag.len() as f64).exp2()).sum()
    }

    /// Exchanges the numbers of two bags.
    pub(crate) fn swap_bags(&mut self, a: usize, b: usize) {
        self.bags.swap(a, b);
        for end in self.edges.iter_mut().flat_map(|(from, to)| [from, to]) {
            if *end == a || *end == b {
                *end = a + b - *end;
            }
        }
    }

    /// The same decomposition with its vertices renamed.
    pub fn map<W>(&self, mut rename: impl FnMut(&V) -> W) -> TreeDecomposition<W> {
        TreeDecomposition {
            bags: self
                .bags()
                .map(|bag| bag.iter().map(&mut rename).collect())
                .collect(),
            edges: self.edges.clone(),
        }
    }
}

impl TreeDecomposition {
    /// The decomposition that eliminating the vertices in this order gives.
    ///
    /// # Errors
    /// If the order does not list every vertex once.
    pub fn from_order(graph: &Graph, order: &[usize]) -> Result<Self, Error> {
        let forest = Forest::new(graph, &graph.checked_order(order)?, false);
        Ok(Self::from_forest(graph, &forest))
    }

    pub(crate) fn from_forest(graph: &Graph, forest: &Forest) -> Self {
        let absorbers = forest.absorbers();
        let mut bag_of = vec![0; graph.vertex_count()];
        let mut bags = Vec::new();
        forest.walk(graph, &[], &mut |step| {
            let vertex = step.vertex();
            if absorbers[vertex] == NONE {
                let mut bag = Bag::with_capacity(step.separator().len() + 1);
                bag.extend(step.separator().iter().map(|&other| other as usize));
                bag.insert(bag.partition_point(|&other| other < vertex), vertex);
                bag_of[vertex] = bags.len();
                bags.push(bag);
            } else {
                bag_of[vertex] = bag_of[absorbers[vertex] as usize];
            }
            ControlFlow::Continue(())
        });
        let Some(&last) = forest.order.last() else {
            return Self {
                bags: vec![Bag::new()],
                edges: Vec::new(),
            };
        };
        let edges = forest.order.iter().map(|&vertex| {
            let parent = forest.parent[vertex as usize];
            let above = if parent == NONE { last } else { parent };
            (bag_of[vertex as usize], bag_of[above as usize])
        });
        Self {
            bags,
            edges: edges.filter(|(a, b)| a != b).collect(),
        }
    }
}
