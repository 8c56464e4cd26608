//! The elimination graph as adjacency lists, for as long as it is sparse.

use std::collections::HashSet;

use smallvec::SmallVec;

use super::counts::Counts;
use crate::meter::Meter;
use crate::{Graph, NONE};

/// No shorter list is hashed.
const LEAST_HUB_DEGREE: usize = 200;
/// One lookup in the hash set costs about as much as scanning this many entries of a list.
const SCANS_PER_HASH: usize = 40;

pub(crate) struct SparseGraph {
    /// Eliminated vertices linger in these lists until the next scan.
    lists: Vec<SmallVec<[u32; 6]>>,
    pub(crate) alive: Vec<bool>,
    pub(crate) counts: Counts,
    pub(crate) arcs: usize,
    /// `marks[b] == a` implies that `a` and `b` are adjacent.
    marks: Vec<u32>,
    /// Hubs are too long to scan each time a neighbour goes, so their arcs are hashed too.
    hubs: Vec<bool>,
    hub_arcs: HashSet<(u32, u32)>,
    clique: Vec<u32>,
}

impl SparseGraph {
    pub(crate) fn new(graph: &Graph, with_fill: bool, meter: &mut Meter<'_>) -> Self {
        let count = graph.vertex_count();
        meter.charge(40 * count + 2 * graph.size());
        let mut counts = Counts::of_graph(graph, with_fill);
        if with_fill {
            subtract_triangles(graph, &mut counts.fill, meter);
        }
        Self {
            lists: graph
                .vertices()
                .map(|vertex| SmallVec::from_slice(graph.adjacent(vertex)))
                .collect(),
            alive: vec![true; count],
            counts,
            arcs: 2 * graph.edge_count(),
            marks: vec![NONE; count],
            hubs: vec![false; count],
            hub_arcs: HashSet::new(),
            clique: Vec::new(),
        }
    }

    pub(crate) fn neighbors(&mut self, vertex: u32) -> &[u32] {
        let list = &mut self.lists[vertex as usize];
        if list.len() > self.counts.degree[vertex as usize] as usize {
            // This is quicker than `SmallVec::retain`, which checks for a spill at each step.
            let (entries, mut kept) = (list.as_mut_slice(), 0);
            for index in 0..entries.len() {
                let other = entries[index];
                entries[kept] = other;
                kept += usize::from(self.counts.degree[other as usize] != NONE);
            }
            list.truncate(kept);
        }
        list
    }

    /// Makes the neighbours of a vertex a clique, and removes it. If the meter runs out on the
    /// way, the clique is left incomplete.
    pub(crate) fn eliminate(&mut self, vertex: u32, meter: &mut Meter<'_>) {
        let mut clique = std::mem::take(&mut self.clique);
        clique.clear();
        clique.extend_from_slice(self.neighbors(vertex));
        meter.charge(60 + 10 * clique.len());
        if self.counts.fill.get(vertex as usize) != Some(&0) {
            // Each pair is handled from its end of higher degree, and scans the other end.
            clique.sort_unstable_by_key(|&member| (self.counts.degree[member as usize], member));
            for index in 1..clique.len() {
                if meter.is_out() {
                    break;
                }
                self.connect(clique[index], &clique[..index], meter);
            }
        }
        self.remove(vertex, &clique);
        self.clique = clique;
    }

    /// Removes a vertex, given its neighbours. The fill stays right only if they are a clique.
    #[inline]
    pub(crate) fn remove(&mut self, vertex: u32, members: &[u32]) {
        for &member in members {
            self.counts.lose_simplicial_neighbor(member, members.len());
        }
        self.arcs -= 2 * members.len();
        self.counts.degree[vertex as usize] = NONE;
        self.alive[vertex as usize] = false;
        self.lists[vertex as usize] = SmallVec::new();
    }

    /// Turns the removal of `vertex` into a contraction: of its neighbours, the one that is
    /// adjacent to the fewest others is joined to them all, and returned.
    pub(crate) fn join_least_common(&mut self, vertex: u32, members: &[u32]) -> Option<u32> {
        let unmetered = &mut Meter::unlimited();
        for &member in members {
            self.marks[member as usize] = vertex;
        }
        let overlap = |&&a: &&u32| {
            let common = if self.is_hub(a, members.len()) {
                self.prepare_lookups(a, members.len(), unmetered);
                members
                    .iter()
                    .filter(|&&b| self.is_adjacent(a, b, true))
                    .count()
            } else {
                self.neighbors(a);
                let list = self.lists[a as usize].iter();
                list.filter(|&&b| self.is_adjacent(vertex, b, false))
                    .count()
            };
            (common, self.counts.degree[a as usize])
        };
        let target = *members.iter().min_by_key(overlap)?;
        let mut others = SmallVec::<[u32; 16]>::from_slice(members);
        others.retain(|other| *other != target);
        self.connect(target, &others, unmetered);
        Some(target)
    }

    /// A neighbour that is an end of every edge that eliminating `vertex` would add.
    pub(crate) fn center_of_fill(&mut self, vertex: u32, meter: &mut Meter<'_>) -> Option<u32> {
        let fill = self.counts.fill[vertex as usize];
        let members = SmallVec::<[u32; 16]>::from_slice(self.neighbors(vertex));
        members.iter().copied().find(|&a| {
            let hashed = self.prepare_lookups(a, members.len(), meter);
            members
                .iter()
                .filter(|&&b| b != a && !self.is_adjacent(a, b, hashed))
                .count() as i64
                == fill
        })
    }

    /// Whether this many lookups by hash cost less than a scan of the list of `a`.
    fn is_hub(&self, a: u32, lookups: usize) -> bool {
        self.counts.degree[a as usize] as usize > LEAST_HUB_DEGREE + SCANS_PER_HASH * lookups
    }

    /// Readies [`Self::is_adjacent`] for `a`, and says whether it must use the hash set.
    fn prepare_lookups(&mut self, a: u32, lookups: usize, meter: &mut Meter<'_>) -> bool {
        let hashed = self.is_hub(a, lookups);
        if !hashed {
            let length = self.neighbors(a).len();
            meter.charge(10 + 2 * (length + lookups));
            self.lists[a as usize]
                .iter()
                .for_each(|&other| self.marks[other as usize] = a);
        } else if !std::mem::replace(&mut self.hubs[a as usize], true) {
            let length = self.neighbors(a).len();
            meter.charge(40 * length);
            self.hub_arcs
                .extend(self.lists[a as usize].iter().map(|&other| (a, other)));
        }
        hashed
    }

    /// Joins `a` to each of `others` that it is not yet adjacent to.
    fn connect(&mut self, a: u32, others: &[u32], meter: &mut Meter<'_>) {
        let hashed = self.prepare_lookups(a, others.len(), meter);
        let lookup_ticks = if hashed { 40 } else { 3 };
        for &b in others {
            meter.charge(lookup_ticks);
            if self.is_adjacent(a, b, hashed) {
                continue;
            }
            if !self.counts.fill.is_empty() {
                let length = self.neighbors(b).len();
                meter.charge(lookup_ticks * length);
                self.update_fill(a, b, hashed);
            }
            meter.charge(30);
            self.add_arc(a, b);
            self.add_arc(b, a);
            self.marks[b as usize] = a;
        }
    }

    #[inline]
    fn is_adjacent(&self, a: u32, b: u32, hashed: bool) -> bool {
        if hashed {
            self.hub_arcs.contains(&(a, b))
        } else {
            self.marks[b as usize] == a
        }
    }

    fn update_fill(&mut self, a: u32, b: u32, hashed: bool) {
        let mut common = 0;
        for &other in self.lists[b as usize].as_slice() {
            if self.is_adjacent(a, other, hashed) {
                common += 1;
                self.counts.fill[other as usize] -= 1;
                self.counts.touch(other);
            }
        }
        for end in [a as usize, b as usize] {
            self.counts.fill[end] += i64::from(self.counts.degree[end]) - common;
        }
    }

    fn add_arc(&mut self, from: u32, to: u32) {
        self.lists[from as usize].push(to);
        self.counts.degree[from as usize] += 1;
        self.arcs += 1;
        if !self.hub_arcs.is_empty() && self.hubs[from as usize] {
            self.hub_arcs.insert((from, to));
        }
    }
}

/// Finds each triangle once, from its corner of lowest degree, so that hubs cost nothing extra.
fn subtract_triangles(graph: &Graph, fill: &mut [i64], meter: &mut Meter<'_>) {
    let rank = |vertex: u32| (graph.adjacent(vertex).len(), vertex);
    let mut starts = vec![0];
    let mut upward = Vec::with_capacity(graph.edge_count());
    for vertex in graph.vertices() {
        upward.extend(
            graph
                .adjacent(vertex)
                .iter()
                .filter(|&&other| rank(other) > rank(vertex)),
        );
        starts.push(upward.len());
    }
    let above =
        |vertex: u32| -> &[u32] { &upward[starts[vertex as usize]..starts[vertex as usize + 1]] };
    let mut marks = vec![NONE; graph.vertex_count()];
    for a in graph.vertices() {
        if meter.is_out() {
            return;
        }
        above(a).iter().for_each(|&b| marks[b as usize] = a);
        for &b in above(a) {
            meter.charge(10 + 2 * above(b).len());
            for &c in above(b).iter().filter(|&&c| marks[c as usize] == a) {
                [a, b, c]
                    .into_iter()
                    .for_each(|corner| fill[corner as usize] -= 1);
            }
        }
    }
}
