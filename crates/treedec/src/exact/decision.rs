//! The question whether a graph has an order of a given width, as a search that can be continued.

use std::cmp::Reverse;

use super::blocks::{Blocks, Resumable, Verdict};
use crate::Graph;
use crate::graph::index_of;
use crate::meter::Meter;

/// The most vertices, apart from isolated ones, that a graph may have.
pub(super) const MOST_VERTICES: usize = 1024;

pub(super) struct Decision {
    search: Box<dyn Resumable>,
    /// The vertex that each number of the search stands for, and then the isolated ones.
    names: Vec<u32>,
}

impl Decision {
    /// The root will be at or near the widest of `bags`. Returns nothing if the graph is too large.
    pub(super) fn new(
        graph: &Graph,
        width: u32,
        bags: &[Vec<u32>],
        meter: &mut Meter<'_>,
    ) -> Option<Self> {
        meter.charge(2000 + 30 * graph.size());
        let mut names = Vec::from_iter(graph.vertices());
        let center = bags
            .iter()
            .max_by_key(|bag| bag.len())
            .map_or(&[][..], Vec::as_slice);
        let position = index_of(center, names.len());
        // No block holds the first vertex outside its separator, so the first ones prune the most.
        names.sort_by_key(|&vertex| {
            let degree = graph.adjacent(vertex).len();
            Reverse((
                degree > 0 && position[vertex as usize] != crate::NONE,
                degree,
            ))
        });
        let count = names.partition_point(|&vertex| !graph.adjacent(vertex).is_empty());
        let graph = &graph.induced(&names[..count], &[]);
        let width = width.min(count as u32);
        let search: Box<dyn Resumable> = match count {
            ..=64 => Box::new(Blocks::<1>::new(graph, width)),
            65..=128 => Box::new(Blocks::<2>::new(graph, width)),
            129..=256 => Box::new(Blocks::<4>::new(graph, width)),
            257..=512 => Box::new(Blocks::<8>::new(graph, width)),
            513..=MOST_VERTICES => Box::new(Blocks::<16>::new(graph, width)),
            _ => return None,
        };
        Some(Self { search, names })
    }

    /// Has the search try these bags next. Those of a nearly good order give it a head start.
    pub(super) fn suggest(&mut self, bags: &[Vec<u32>]) {
        let numbers = index_of(&self.names, self.names.len());
        // An isolated vertex has no number in the search, and a bag to itself.
        for bag in bags.iter().rev().filter(|bag| bag.len() > 1) {
            self.search
                .suggest(&mut bag.iter().map(|&it| numbers[it as usize]));
        }
    }

    /// Returns nothing if the meter runs out first.
    pub(super) fn resume(&mut self, memory: usize, meter: &mut Meter<'_>) -> Option<Verdict> {
        let mut verdict = self.search.resume(memory, meter)?;
        if let Verdict::Fits(order) = &mut verdict {
            order.extend(order.len() as u32..self.names.len() as u32);
            order
                .iter_mut()
                .for_each(|it| *it = self.names[*it as usize]);
        }
        Some(verdict)
    }

    pub(super) fn bytes(&self) -> usize {
        self.search.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::testing::{random_graph, random_order, treewidth};

    /// Decides in many short turns, and checks any order.
    fn fits(graph: &Graph, width: u32) -> bool {
        let mut decision = Decision::new(graph, width, &[], &mut Meter::unlimited()).unwrap();
        let turn = || decision.resume(usize::MAX, &mut Meter::new(500, None, None));
        let Some(Verdict::Fits(order)) = std::iter::repeat_with(turn).flatten().next() else {
            return false;
        };
        let order = Vec::from_iter(order.iter().map(|&vertex| vertex as usize));
        let found = crate::TreeDecomposition::from_order(graph, &order).unwrap();
        assert!(found.width() <= width as usize);
        true
    }

    fn check(graph: &Graph, treewidth: u32) {
        assert!(fits(graph, treewidth), "{graph:?}");
        assert!(treewidth == 0 || !fits(graph, treewidth - 1), "{graph:?}");
    }

    #[test]
    fn decisions_agree_with_the_subset_recurrence() {
        let random = &mut Random::new(1);
        for case in 0..2000 {
            let count = 1 + case % 12;
            let graph = random_graph(count, random.below(count * count / 2 + 2), random);
            check(&graph, treewidth(&graph));
        }
    }

    #[test]
    fn sets_of_every_size_agree() {
        let random = &mut Random::new(2);
        for pieces in [8, 9, 16, 17, 32, 33, 64, 65, 128] {
            let (mut edges, mut widest) = (Vec::new(), 0);
            for start in (0..pieces).map(|piece| 8 * piece) {
                let piece = random_graph(8, 24, random);
                widest = widest.max(treewidth(&piece));
                edges.extend(piece.edges().map(|(a, b)| (start + a, start + b)));
            }
            check(&Graph::from_edges(8 * pieces, edges).unwrap(), widest);
        }
    }

    #[test]
    fn a_planted_order_is_never_ruled_out() {
        let random = &mut Random::new(3);
        for case in 0..60 {
            let (count, width) = (20 + case / 4, 4 + case % 7);
            let names = random_order(&random_graph(count, 0, random), random);
            let (mut bags, mut edges) = (vec![names[..=width].to_vec()], Vec::new());
            for &vertex in &names[width + 1..] {
                let mut bag = bags[bags.len() - 1 - random.below(bags.len().min(3))].clone();
                bag.swap_remove(random.below(bag.len()));
                edges.extend(
                    bag.iter()
                        .map(|&it| (it, vertex))
                        .filter(|_| random.below(3) > 0),
                );
                bag.push(vertex);
                bags.push(bag);
            }
            assert!(fits(&Graph::from_pairs(count, &edges), width as u32));
        }
    }
}
