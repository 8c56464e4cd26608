//! Reductions that are safe for the question "is the treewidth at most k?".
//!
//! Each one eliminates vertices in bags of at most k + 1 and leaves a minor of the graph, so the
//! answer does not change (Bodlaender, Koster and van den Eijkhof, "Preprocessing rules for
//! triangulation of probabilistic networks"). The search takes k from the width it is trying to
//! reach, not from a lower bound, which removes far more.

mod minor;
mod separators;
mod twins;
mod vertices;

use smallvec::SmallVec;

use crate::Graph;
use crate::bound::{Bound, homes_after};
use crate::graph::index_of;
use crate::meter::Meter;
use crate::problem::Problem;
use minor::Minor;

/// What is left of a graph after the reductions.
pub(crate) struct Kernel {
    /// The minor that is left, before twins are merged.
    pub(crate) minor: Graph,
    /// The minor with twins merged into weighted vertices.
    pub(crate) problem: Problem<'static>,
    /// The order that the kernel was made from, carried over. It is no wider.
    pub(crate) order: Vec<u32>,
    eliminated: Vec<u32>,
    merges: Vec<(u32, u32)>,
    /// The original name of each vertex of the minor.
    names: Vec<u32>,
    /// The original vertices that each vertex of the problem stands for.
    members: Vec<SmallVec<[u32; 2]>>,
}

impl Kernel {
    /// Returns nothing if the meter runs out.
    pub(crate) fn new(
        graph: &Graph,
        order: &[u32],
        limit: u32,
        meter: &mut Meter<'_>,
    ) -> Option<Self> {
        let mut minor = Minor {
            graph: graph.clone(),
            names: graph.vertices().collect(),
            rank: index_of(order, order.len()),
            eliminated: Vec::new(),
            merges: Vec::new(),
        };
        vertices::eliminate_almost_simplicial(&mut minor, limit, meter);
        while !meter.is_out() && separators::eliminate_solved_parts(&mut minor, limit, meter) {
            vertices::eliminate_almost_simplicial(&mut minor, limit, meter);
        }
        if meter.is_out() {
            return None;
        }
        let classes = twins::classes(&minor.graph, meter);
        let leaders: Vec<u32> = classes.iter().map(|class| class[0]).collect();
        let mut problem = Problem::of_width(minor.graph.induced(&leaders, &[]));
        if classes.len() < minor.names.len() {
            problem
                .weights
                .extend(classes.iter().map(|class| class.len() as f64));
        }
        // Once one twin is eliminated the others are simplicial, so the class goes with its first.
        let mut order: Vec<u32> = problem.graph.vertices().collect();
        order.sort_by_cached_key(|&class| {
            classes[class as usize]
                .iter()
                .map(|&twin| minor.rank[twin as usize])
                .min()
        });
        let members = classes
            .iter()
            .map(|class| {
                class
                    .iter()
                    .map(|&twin| minor.names[twin as usize])
                    .collect()
            })
            .collect();
        meter.charge(30 * minor.graph.size());
        Some(Self {
            minor: minor.graph,
            problem,
            order,
            eliminated: minor.eliminated,
            merges: minor.merges,
            names: minor.names,
            members,
        })
    }

    /// Extends an order of the kernel to the original graph.
    pub(crate) fn lift(&self, order: &[u32]) -> Vec<u32> {
        let rest = order
            .iter()
            .flat_map(|&class| &self.members[class as usize]);
        self.eliminated.iter().chain(rest).copied().collect()
    }

    /// Turns an order of the kernel into one of its minor.
    pub(crate) fn with_twins(&self, order: &[u32]) -> Vec<u32> {
        let index = self.index();
        let rest = &self.lift(order)[self.eliminated.len()..];
        rest.iter().map(|&name| index[name as usize]).collect()
    }

    /// Extends an order of the minor to the original graph.
    pub(crate) fn lift_from_minor(&self, order: &[u32]) -> Vec<u32> {
        let rest = order.iter().map(|&vertex| &self.names[vertex as usize]);
        self.eliminated.iter().chain(rest).copied().collect()
    }

    /// Turns a bound for the minor into one for the original graph.
    pub(crate) fn lift_bound(&self, bound: &Bound) -> Bound {
        let index = self.index();
        let homes = homes_after(index.len(), &self.merges);
        bound.lifted(&index).lifted(&homes)
    }

    /// The vertex of the minor that has each original name.
    fn index(&self) -> Vec<u32> {
        index_of(&self.names, self.names.len() + self.eliminated.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::optimum;
    use crate::random::Random;
    use crate::testing::{random_graph, random_order};

    fn solved(problem: &Problem<'_>, order: &[u32]) -> crate::problem::Candidate {
        let meter = &mut Meter::unlimited();
        let start = problem.price(order, meter);
        problem.price(&optimum(problem, &start, meter).unwrap(), meter)
    }

    #[test]
    fn kernels_keep_the_answer_and_the_order() {
        let (random, meter) = (&mut Random::new(3), &mut Meter::unlimited());
        let (mut shrunk, mut merged) = (0, 0);
        for case in 0..400 {
            let base = random_graph(9, 8 + case % 25, random);
            // Vertices 9 to 11 are twins of 0 to 2.
            let class = |vertex: usize| [vertex, if vertex < 3 { vertex + 9 } else { vertex }];
            let graph = Graph::from_hyperedges(
                12,
                base.edges().map(|(a, b)| [class(a), class(b)].concat()),
            )
            .unwrap();
            let whole = Problem::of_width(graph.clone());
            let start = whole.price(&random_order(&graph, random), meter);
            let treewidth = solved(&whole, &start.forest.order).score.cost;
            let limit = random.below(7) as u32;
            let kernel = Kernel::new(&graph, &start.forest.order, limit, meter).unwrap();
            assert!(kernel.problem.price(&kernel.order, meter).score.cost <= start.score.cost);
            let best = solved(&kernel.problem, &kernel.order);
            assert!(best.score.cost <= treewidth);
            let lifted = whole.price(&kernel.lift(&best.forest.order), meter);
            assert!(lifted.score.cost <= best.score.cost.max(limit.into()));
            let sets = kernel
                .lift_bound(&Bound::whole(&kernel.minor, 0))
                .branch_sets();
            let rebuilt = crate::Witness::new(0, sets).minor(&graph).unwrap();
            assert_eq!(rebuilt.vertex_count(), kernel.minor.vertex_count());
            assert!(rebuilt.edge_count() >= kernel.minor.edge_count());
            shrunk += usize::from(kernel.minor.vertex_count() < 12);
            merged += usize::from(!kernel.problem.weights.is_empty());
        }
        assert!(
            shrunk > 100 && merged > 100,
            "{shrunk} shrunk, {merged} merged"
        );
    }

    #[test]
    fn a_solved_part_behind_a_small_separator_goes() {
        // A cube has no almost simplicial vertex. It hangs on a larger clique by two edges.
        let cube = (0..8).flat_map(|corner| [1, 2, 4].map(|axis| vec![corner, corner ^ axis]));
        let graph =
            Graph::from_hyperedges(16, cube.chain([vec![0, 8], vec![7, 9], (8..16).collect()]))
                .unwrap();
        let order: Vec<u32> = graph.vertices().collect();
        let kernel = Kernel::new(&graph, &order, 6, &mut Meter::unlimited()).unwrap();
        assert_eq!(kernel.minor.vertex_count(), 8);
    }
}
