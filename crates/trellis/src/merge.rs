//! Merging vertices without changing the multiset of words.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use num_traits::{One, Zero};
use perm_algebra::BigRational;

use crate::words::add_count;
use crate::{Edge, Error, Trellis, Vertex};

/// The side on which merged vertices agree. One copy of it is kept, and the other sides add up.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Past,
    Future,
}

/// For each depth and each of its vertices, the vertex that stands for it.
type Representatives = Vec<Vec<usize>>;

/// A sparse vector over the vertices of one depth.
type Vector = BTreeMap<usize, BigRational>;

impl<L: Clone + Eq + Hash> Trellis<L> {
    /// Whether two distinct vertices of one depth have equal pasts or equal futures, as multisets.
    ///
    /// That is Definition 1 of Kiah, Vardy and Yao, "Computing permanents on a trellis". The test
    /// is exact and lists no words: it follows a basis of the path counts from depth to depth, in
    /// time at most cubic in the width and near linear for a proper or co-proper trellis.
    ///
    /// # Errors
    /// If either vertex does not exist, and as for [`merged`](Self::merged).
    pub fn mergeable(&self, a: Vertex, b: Vertex) -> Result<bool, Error> {
        Ok(self.agreeing_side(a, b)?.is_some())
    }

    /// Merges two [`mergeable`](Self::mergeable) vertices and prunes, which renumbers vertices.
    ///
    /// # Errors
    /// If the vertices do not exist or are not mergeable, and as for [`merged`](Self::merged).
    pub fn merge(&mut self, a: Vertex, b: Vertex) -> Result<(), Error> {
        let Some(side) = self.agreeing_side(a, b)? else {
            return Err(Error::invalid(format!(
                "{a:?} and {b:?} are not two vertices of one depth with equal pasts or futures"
            )));
        };
        let mut chosen: Representatives = self.widths.iter().map(|&w| (0..w).collect()).collect();
        chosen[a.depth][b.index] = a.index;
        *self = self.collapsed(side, &chosen)?;
        Ok(())
    }

    /// Prunes, and merges until no two vertices are mergeable.
    ///
    /// # Errors
    /// If a multiplicity exceeds 64 bits, or sections repeat and have over 2^26 edges in all.
    ///
    /// ```
    /// let tree = trellis::families::permutation_tree(4)?;
    /// assert_eq!(tree.widths(), [1, 4, 12, 24, 1]);
    /// assert_eq!(tree.merged()?.widths(), [1, 4, 6, 4, 1]);
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn merged(&self) -> Result<Self, Error> {
        self.check_unrolled()?;
        let mut merged = self.clone();
        merged.prune();
        loop {
            let before = merged.vertex_count();
            for side in [Side::Future, Side::Past] {
                merged = merged.collapsed(side, &merged.representatives(side))?;
            }
            if merged.vertex_count() == before {
                return Ok(merged);
            }
        }
    }

    /// Merges all vertices that have equal futures.
    pub(crate) fn merged_futures(&self) -> Result<Self, Error> {
        self.collapsed(Side::Future, &self.representatives(Side::Future))
    }

    fn agreeing_side(&self, a: Vertex, b: Vertex) -> Result<Option<Side>, Error> {
        self.check_vertex(a)?;
        self.check_vertex(b)?;
        if a.depth != b.depth || a == b {
            return Ok(None);
        }
        self.check_unrolled()?;
        Ok([Side::Future, Side::Past].into_iter().find(|&side| {
            let chosen = &self.representatives(side)[a.depth];
            chosen[a.index] == chosen[b.index]
        }))
    }

    fn representatives(&self, side: Side) -> Representatives {
        if side == Side::Future {
            return equal_pasts(&self.mirror()).into_iter().rev().collect();
        }
        let mut chosen = equal_pasts(self);
        // Final vertices have no edges that could add up, so they merge by their futures alone.
        chosen[self.length()] = (0..self.widths[self.length()]).collect();
        chosen
    }

    fn collapsed(&self, side: Side, chosen: &Representatives) -> Result<Self, Error> {
        let mut result = Self::new();
        for (depth, section) in self.sections.iter().enumerate() {
            let (mut edges, mut known) = (Vec::new(), HashMap::new());
            for edge in section {
                let (from, to) = (chosen[depth][edge.from], chosen[depth + 1][edge.to]);
                let is_spare_copy = match side {
                    Side::Past => to != edge.to,
                    Side::Future => from != edge.from,
                };
                if !is_spare_copy {
                    let index = *known.entry((from, to, &edge.label)).or_insert_with(|| {
                        edges.push(Edge::new(from, to, edge.label.clone()).times(0));
                        edges.len() - 1
                    });
                    add_count(&mut edges[index].multiplicity, edge.multiplicity)?;
                }
            }
            result.push_layer(self.widths[depth + 1], edges)?;
        }
        result.prune();
        Ok(result)
    }
}

/// Each word gives a vector: how many of its paths reach each vertex. Two vertices have equal
/// pasts exactly when they agree in a basis of those vectors.
fn equal_pasts<L: Eq + Hash>(trellis: &Trellis<L>) -> Representatives {
    let roots = (0..trellis.widths[0]).map(|root| (root, BigRational::one()));
    let mut basis: Vec<Vector> = vec![roots.collect()];
    let mut chosen = vec![agreeing(&basis, trellis.widths[0])];
    for depth in 0..trellis.length() {
        let leaving = trellis.leaving(depth);
        let mut echelon = BTreeMap::new();
        for vector in &basis {
            let mut by_label: HashMap<&L, Vector> = HashMap::new();
            for (&from, count) in vector {
                for edge in &leaving[from] {
                    let copies = BigRational::from_integer(edge.multiplicity.into());
                    let extended = by_label.entry(&edge.label).or_default();
                    add_entry(extended, edge.to, count * copies);
                }
            }
            by_label.into_values().for_each(|v| insert(&mut echelon, v));
        }
        basis = echelon.into_values().collect();
        chosen.push(agreeing(&basis, trellis.widths[depth + 1]));
    }
    chosen
}

fn add_entry(vector: &mut Vector, at: usize, added: BigRational) {
    let sum = match vector.remove(&at) {
        Some(entry) => entry + added,
        None => added,
    };
    if !sum.is_zero() {
        vector.insert(at, sum);
    }
}

/// Adds `vector` to a basis that is filed by first nonzero, unless the basis spans it.
fn insert(echelon: &mut BTreeMap<usize, Vector>, mut vector: Vector) {
    while let Some((&first, leading)) = vector.first_key_value() {
        let Some(pivot) = echelon.get(&first) else {
            echelon.insert(first, vector);
            return;
        };
        let factor = -leading / &pivot[&first];
        for (&at, entry) in pivot {
            add_entry(&mut vector, at, entry * &factor);
        }
    }
}

/// For each vertex, the first one that equals it in every vector.
fn agreeing(basis: &[Vector], width: usize) -> Vec<usize> {
    let mut coordinates = vec![Vec::new(); width];
    for (number, vector) in basis.iter().enumerate() {
        for (&at, entry) in vector {
            coordinates[at].push((number, entry.numer(), entry.denom()));
        }
    }
    let mut first = HashMap::new();
    let numbered = coordinates.into_iter().enumerate();
    numbered
        .map(|(vertex, key)| *first.entry(key).or_insert(vertex))
        .collect()
}
