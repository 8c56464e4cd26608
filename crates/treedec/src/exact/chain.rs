//! A sequence of contractions that grows and shrinks at its end, with the minor that it leaves.

use super::edges;
use crate::Graph;
use crate::forest::{Forest, find};
use crate::graph::index_of;
use crate::meter::Meter;
use crate::random::Random;

/// The edges are rated again each time that one in this many of the vertices has gone.
const RATING_DIVISOR: usize = 64;

pub(super) struct Chain {
    graph: Graph,
    /// Each joins two branch sets, which it names by a vertex of each.
    contracted: Vec<(u32, u32)>,
    /// Edges whose contraction is known to make the minor too narrow, from the given depth on.
    barred: Vec<((u32, u32), usize)>,
    pub(super) minor: Graph,
    /// The vertex of the minor that each vertex of the graph went into.
    pub(super) homes: Vec<u32>,
    /// One vertex of the graph for each of the minor.
    leaders: Vec<u32>,
    /// Sorting the vertices of the graph by this gives the latest order.
    ranks: Vec<u32>,
}

impl Chain {
    pub(super) fn new(graph: &Graph, order: &[u32]) -> Self {
        Self {
            graph: graph.clone(),
            contracted: Vec::new(),
            barred: Vec::new(),
            minor: graph.clone(),
            homes: graph.vertices().collect(),
            leaders: graph.vertices().collect(),
            ranks: index_of(order, order.len()),
        }
    }

    /// The number of contractions.
    pub(super) fn depth(&self) -> usize {
        self.contracted.len()
    }

    /// Contracts up to `count` more edges, and says whether there was any that is not barred.
    pub(super) fn extend(
        &mut self,
        count: usize,
        hub_toll: f64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> bool {
        let start = self.depth();
        while self.depth() < start + count {
            meter.charge(20 * self.barred.len());
            let home = |vertex: u32| self.homes[vertex as usize];
            let barred = Vec::from_iter(self.barred.iter().map(|&((a, b), _)| (home(a), home(b))));
            let barred = Graph::from_pairs(self.leaders.len(), &barred);
            let wanted =
                (1 + self.leaders.len() / RATING_DIVISOR).min(start + count - self.depth());
            let chosen =
                edges::least_harmful(&self.minor, &barred, wanted, hub_toll, random, meter);
            if chosen.is_empty() {
                break;
            }
            let leader = |vertex: u32| self.leaders[vertex as usize];
            self.contracted
                .extend(chosen.iter().map(|&(a, b)| (leader(a), leader(b))));
            self.rebuild(meter);
        }
        self.depth() > start
    }

    /// Undoes contractions, because the minor is too narrow. If it is only one, that is barred.
    pub(super) fn shorten(&mut self, count: usize, meter: &mut Meter<'_>) {
        let depth = self.depth().saturating_sub(count);
        self.barred.retain(|&(_, since)| since <= depth);
        if let (1, &[only]) = (count, &self.contracted[depth..]) {
            self.barred.push((only, depth));
        }
        self.contracted.truncate(depth);
        self.rebuild(meter);
    }

    /// Bars the edges that lie in all the widest bags, if those are too wide by only one.
    pub(super) fn bar_saving_edges(&mut self, forest: &Forest, width: u32) {
        if forest.width() != width + 1 {
            return;
        }
        let (mut counts, mut widest) = (vec![0; self.leaders.len()], 0);
        forest.walk(&self.minor, &[], &mut |step| {
            if step.separator().len() > width as usize {
                widest += 1;
                counts[step.vertex()] += 1;
                step.separator()
                    .iter()
                    .for_each(|&it| counts[it as usize] += 1);
            }
            std::ops::ControlFlow::Continue(())
        });
        let depth = self.depth();
        let saving = self
            .minor
            .edges()
            .filter(|&(a, b)| counts[a].min(counts[b]) == widest);
        self.barred
            .extend(saving.map(|(a, b)| ((self.leaders[a], self.leaders[b]), depth)));
    }

    /// Keeps an order of the minor, to be carried over to the minors that follow.
    pub(super) fn remember(&mut self, order: &[u32]) {
        let position = index_of(order, order.len());
        self.ranks = Vec::from_iter(self.homes.iter().map(|&home| position[home as usize]));
    }

    /// The latest order, for the present minor. A merged vertex goes when its last member did.
    pub(super) fn order(&self) -> Vec<u32> {
        let mut last = vec![0; self.leaders.len()];
        for (&home, &rank) in self.homes.iter().zip(&self.ranks) {
            last[home as usize] = rank.max(last[home as usize]);
        }
        let mut order = Vec::from_iter(self.minor.vertices());
        order.sort_by_key(|&it| (last[it as usize], self.minor.adjacent(it).len()));
        order
    }

    fn rebuild(&mut self, meter: &mut Meter<'_>) {
        meter.charge(500 + 8 * self.graph.size());
        let mut link = Vec::from_iter(self.graph.vertices());
        for &(a, b) in &self.contracted {
            let [a, b] = [a, b].map(|end| find(&mut link, end));
            link[a as usize] = b;
        }
        self.leaders = Vec::from_iter(self.graph.vertices().filter(|&it| link[it as usize] == it));
        let index = index_of(&self.leaders, link.len());
        self.homes = Vec::from_iter(
            self.graph
                .vertices()
                .map(|it| index[find(&mut link, it) as usize]),
        );
        self.minor = self.graph.quotient(&self.homes, self.leaders.len());
    }
}
