//! A connected piece of an elimination tree that can be rearranged on its own.
//!
//! Whatever happens inside the piece, the subtrees that hang off it and the separator above it stay
//! as they are. So its vertices and that separator are all that its bit rows need to cover.

use smallvec::SmallVec;

use super::partition::Piece;
use crate::bits::{self, BitMatrix};
use crate::forest::{Forest, post_order};
use crate::problem::Problem;
use crate::{Graph, NONE};

/// A position in the tree. Rotations move vertices between slots.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    /// [`NONE`] in a slot that stands for a whole frozen subtree.
    pub(super) vertex: u32,
    pub(super) parent: u32,
    pub(super) first_child: u32,
    pub(super) next_sibling: u32,
    pub(super) summary: Summary,
    pub(super) energy: f64,
}

/// What depends only on the set of vertices in a subtree.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// The size of the separator.
    pub(super) size: u32,
    /// The weight of the separator.
    pub(super) weight: f64,
    pub(super) tag_sum: i64,
}

/// Vertices have local numbers, in the order of their names.
pub(super) struct Region {
    pub(super) names: Vec<u32>,
    pub(super) weights: Vec<f64>,
    pub(super) tags: Vec<i64>,
    pub(super) adjacency: BitMatrix,
    /// The movable neighbours of each movable vertex.
    pub(super) neighbors: Vec<SmallVec<[u32; 6]>>,
    /// The separator of each slot.
    pub(super) separators: BitMatrix,
    /// The first `movable` slots hold vertices.
    pub(super) slots: Vec<Slot>,
    pub(super) movable: usize,
    /// [`NONE`] for the vertices of the separator above.
    pub(super) slot_of: Vec<u32>,
    pub(super) path: bool,
    /// What rotations overwrote, oldest first.
    journal: Vec<Saved>,
    saved_rows: Vec<u64>,
    row: Vec<u64>,
}

/// Prices the elimination in a slot.
pub(super) trait SlotEnergy {
    fn of_slot(&mut self, region: &Region, slot: u32) -> f64;
}

struct Saved {
    lower: u32,
    summary: Summary,
    energies: [f64; 2],
}

impl Region {
    /// `index` is scratch space with an entry per vertex of the graph, full of [`NONE`].
    pub(super) fn new(
        problem: &Problem<'_>,
        forest: &Forest,
        piece: &Piece,
        index: &mut [u32],
    ) -> Self {
        let mut names = [&piece.vertices[..], &piece.boundary].concat();
        names.sort_unstable();
        (0..)
            .zip(&names)
            .for_each(|(local, &name)| index[name as usize] = local);
        let mut region = Self::unlinked(problem, names, piece);
        region.place_vertices(&problem.graph, piece, index);
        region.hang_frozen(piece, index);
        region.link_vertices(forest, piece, index);
        for &name in &region.names {
            index[name as usize] = NONE;
        }
        region
    }

    fn unlinked(problem: &Problem<'_>, names: Vec<u32>, piece: &Piece) -> Self {
        let movable = piece.vertices.len();
        let slot_count = movable + piece.frozen.len();
        let blank = Slot {
            vertex: NONE,
            parent: NONE,
            first_child: NONE,
            next_sibling: NONE,
            summary: Summary::default(),
            energy: 0.0,
        };
        Self {
            weights: names
                .iter()
                .filter_map(|&name| problem.weights.get(name as usize).copied())
                .collect(),
            tags: names
                .iter()
                .map(|&name| problem.tags.get(name as usize).copied().unwrap_or(0))
                .collect(),
            adjacency: BitMatrix::new(names.len(), names.len()),
            separators: BitMatrix::new(slot_count, names.len()),
            slots: vec![blank; slot_count],
            neighbors: vec![SmallVec::new(); names.len()],
            movable,
            slot_of: vec![NONE; names.len()],
            path: problem.path,
            journal: Vec::new(),
            saved_rows: Vec::new(),
            row: vec![0; names.len().div_ceil(64)],
            names,
        }
    }

    /// Puts each vertex in a slot, and copies its edges. `index` gives the local number of a name.
    fn place_vertices(&mut self, graph: &Graph, piece: &Piece, index: &[u32]) {
        for (slot, &name) in (0..).zip(&piece.vertices) {
            let vertex = index[name as usize];
            self.place(vertex, slot);
            let neighbors = graph
                .adjacent(name)
                .iter()
                .map(|&other| index[other as usize]);
            for other in neighbors.filter(|&other| other != NONE) {
                bits::insert(self.adjacency.row_mut(vertex), other);
            }
        }
    }

    fn hang_frozen(&mut self, piece: &Piece, index: &[u32]) {
        for (slot, frozen) in (self.movable as u32..).zip(&piece.frozen) {
            self.row.fill(0);
            for &name in &frozen.separator {
                bits::insert(&mut self.row, index[name as usize]);
            }
            self.store_row(slot, frozen.tag_sum);
            self.attach(slot, self.slot_of[index[frozen.parent as usize] as usize]);
        }
    }

    /// Gives each vertex its movable neighbours, its separator and its parent, from the leaves up.
    fn link_vertices(&mut self, forest: &Forest, piece: &Piece, index: &[u32]) {
        let mut later = vec![u64::MAX; self.row.len()];
        for (slot, &name) in (0..).zip(&piece.vertices) {
            let vertex = index[name as usize];
            bits::for_each(self.adjacency.row(vertex).iter().copied(), |other| {
                if self.slot_of[other as usize] != NONE {
                    self.neighbors[vertex as usize].push(other);
                }
            });
            self.gather(slot, &later);
            bits::remove(&mut later, vertex);
            let parent = forest.parent[name as usize];
            if slot as usize + 1 < self.movable && parent != NONE {
                self.attach(slot, self.slot_of[index[parent as usize] as usize]);
            }
        }
    }

    /// The separator and the summary of the subtree at a slot.
    #[inline]
    pub(super) fn subtree(&self, slot: u32) -> (&[u64], Summary) {
        (self.separators.row(slot), self.slots[slot as usize].summary)
    }

    #[inline]
    pub(super) fn children(&self, slot: u32) -> impl Iterator<Item = u32> {
        let mut next = self.slots[slot as usize].first_child;
        std::iter::from_fn(move || {
            let child = next;
            next = self.slots.get(child as usize)?.next_sibling;
            Some(child)
        })
    }

    #[inline]
    pub(super) fn weight(&self, vertex: u32) -> f64 {
        self.weights.get(vertex as usize).copied().unwrap_or(1.0)
    }

    #[inline]
    pub(super) fn summarize(&self, row: &[u64], tag_sum: i64) -> Summary {
        if self.weights.is_empty() {
            let size = bits::count(row);
            return Summary {
                size,
                weight: size.into(),
                tag_sum,
            };
        }
        let mut summary = Summary {
            tag_sum,
            ..Summary::default()
        };
        bits::for_each(row.iter().copied(), |vertex| {
            summary.size += 1;
            summary.weight += self.weights[vertex as usize];
        });
        summary
    }

    /// The names of the movable vertices, in an order that gives the present tree.
    pub(super) fn order(&self) -> Vec<u32> {
        let parents: Vec<u32> = self.slots[..self.movable]
            .iter()
            .map(|slot| slot.parent)
            .collect();
        let mut downward: Vec<u32> = (0..self.movable as u32)
            .filter(|&slot| parents[slot as usize] == NONE)
            .collect();
        for next in 0..self.movable {
            let slot = downward[next];
            downward.extend(
                self.children(slot)
                    .filter(|&child| (child as usize) < self.movable),
            );
        }
        downward.reverse();
        let name = |slot: u32| self.names[self.slots[slot as usize].vertex as usize];
        post_order(&downward, &parents)
            .into_iter()
            .map(name)
            .collect()
    }

    /// Swaps the vertex in `lower` with its parent, and returns the change in energy.
    ///
    /// The upper slot keeps its set of vertices, so only the lower one gets a new separator.
    #[inline]
    pub(super) fn rotate(&mut self, lower: u32, energy: &mut impl SlotEnergy) -> f64 {
        let Slot {
            parent: upper,
            summary,
            vertex: rising,
            ..
        } = self.slots[lower as usize];
        let energies = [lower, upper].map(|slot| self.slots[slot as usize].energy);
        self.journal.push(Saved {
            lower,
            summary,
            energies,
        });
        self.saved_rows
            .extend_from_slice(self.separators.row(lower));
        self.relink(lower, upper);
        let sinking = self.slots[lower as usize].vertex;
        let neighbors = self.adjacency.row(sinking);
        for ((word, above), neighbors) in self
            .row
            .iter_mut()
            .zip(self.separators.row(upper))
            .zip(neighbors)
        {
            *word = above & neighbors;
        }
        if bits::contains(neighbors, rising) {
            bits::insert(&mut self.row, rising);
        }
        self.add_children(lower);
        let mut change = -(energies[0] + energies[1]);
        for slot in [lower, upper] {
            let value = energy.of_slot(self, slot);
            self.slots[slot as usize].energy = value;
            change += value;
        }
        change
    }

    /// Keeps the first `kept` rotations since the last call, and takes back the others.
    #[inline]
    pub(super) fn settle(&mut self, kept: usize) {
        let words = self.row.len();
        for position in (kept..self.journal.len()).rev() {
            let Saved {
                lower,
                summary,
                energies,
            } = self.journal[position];
            let upper = self.slots[lower as usize].parent;
            self.relink(lower, upper);
            self.separators
                .row_mut(lower)
                .copy_from_slice(&self.saved_rows[position * words..][..words]);
            self.slots[lower as usize].summary = summary;
            self.slots[lower as usize].energy = energies[0];
            self.slots[upper as usize].energy = energies[1];
        }
        self.journal.clear();
        self.saved_rows.clear();
    }

    /// Swaps the vertices of two slots. The one that sinks keeps its other children, and gains
    /// those of the rising one that it is adjacent to. Doing this twice restores the tree.
    #[inline]
    fn relink(&mut self, lower: u32, upper: u32) {
        let (below, above) = (self.slots[lower as usize], self.slots[upper as usize]);
        self.place(below.vertex, upper);
        self.place(above.vertex, lower);
        self.slots[lower as usize].first_child = NONE;
        self.slots[upper as usize].first_child = NONE;
        for (mut child, was_lower) in [(above.first_child, false), (below.first_child, true)] {
            while child != NONE {
                let next = self.slots[child as usize].next_sibling;
                let rises = if was_lower {
                    !self.path && !bits::contains(self.separators.row(child), above.vertex)
                } else {
                    child == lower
                };
                self.attach(child, if rises { upper } else { lower });
                child = next;
            }
        }
    }

    #[inline]
    fn place(&mut self, vertex: u32, slot: u32) {
        self.slots[slot as usize].vertex = vertex;
        self.slot_of[vertex as usize] = slot;
    }

    #[inline]
    fn attach(&mut self, child: u32, parent: u32) {
        self.slots[child as usize].parent = parent;
        self.slots[child as usize].next_sibling =
            std::mem::replace(&mut self.slots[parent as usize].first_child, child);
    }

    /// Computes a slot's separator from its children and its neighbours among `later`.
    fn gather(&mut self, slot: u32, later: &[u64]) {
        let neighbors = self.adjacency.row(self.slots[slot as usize].vertex);
        for ((word, later), neighbors) in self.row.iter_mut().zip(later).zip(neighbors) {
            *word = later & neighbors;
        }
        self.add_children(slot);
    }

    /// Completes a slot's separator, given its vertex's later neighbours in the working row.
    #[inline]
    fn add_children(&mut self, slot: u32) {
        let Slot {
            vertex,
            first_child: mut child,
            ..
        } = self.slots[slot as usize];
        let mut tag_sum = self.tags[vertex as usize];
        while child != NONE {
            bits::unite(&mut self.row, self.separators.row(child));
            tag_sum += self.slots[child as usize].summary.tag_sum;
            child = self.slots[child as usize].next_sibling;
        }
        bits::remove(&mut self.row, vertex);
        self.store_row(slot, tag_sum);
    }

    #[inline]
    fn store_row(&mut self, slot: u32, tag_sum: i64) {
        self.slots[slot as usize].summary = self.summarize(&self.row, tag_sum);
        self.separators.row_mut(slot).copy_from_slice(&self.row);
    }
}
