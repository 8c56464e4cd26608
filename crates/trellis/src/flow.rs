//! Flows over a semiring: the total weight of the paths, and of those through each part.

use perm_algebra::Semiring;

use crate::prune::count;
use crate::{Edge, Operations, Trellis, Vertex};

/// The flows into, out of and through every part of a trellis.
#[derive(Clone, Debug, PartialEq)]
pub struct Flows<T> {
    forward: Vec<Vec<T>>,
    backward: Vec<Vec<T>>,
    through: Vec<Vec<T>>,
}

impl<T> Flows<T> {
    /// The weight of all complete paths.
    pub fn total(&self) -> &T {
        &self.backward[0][0]
    }

    /// The weight of the paths from the root to `vertex`, if there is such a vertex.
    pub fn forward(&self, vertex: Vertex) -> Option<&T> {
        self.forward.get(vertex.depth)?.get(vertex.index)
    }

    /// The weight of the paths from `vertex` to the end, if there is such a vertex.
    pub fn backward(&self, vertex: Vertex) -> Option<&T> {
        self.backward.get(vertex.depth)?.get(vertex.index)
    }

    /// The weight of the complete paths through each edge, laid out as [`Trellis::sections`].
    pub fn through_edges(&self) -> impl ExactSizeIterator<Item = &[T]> {
        self.through.iter().map(Vec::as_slice)
    }
}

impl<L> Trellis<L> {
    /// The sum, over complete paths, of the product of their edges' weights from the root on.
    /// `weight` receives a section's index and a label. What it gives is used as it is, so a residue
    /// must already be reduced.
    ///
    /// This is the Viterbi algorithm as McEliece gives it in "On the BCJR trellis for linear block
    /// codes". It takes [`operations`](Self::operations), and holds two depths.
    ///
    /// ```
    /// use perm_algebra::{BigInt, Integers};
    /// let matrix = [[1, 2], [3, 4]];
    /// let entry = |column: usize, &row: &usize| BigInt::from(matrix[row][column]);
    /// assert_eq!(trellis::families::canonical(2)?.flow(&Integers, entry), 10.into());
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn flow<S: Semiring>(
        &self,
        semiring: &S,
        mut weight: impl FnMut(usize, &L) -> S::Element,
    ) -> S::Element {
        self.flow_with_units(semiring, |depth, label| Some(weight(depth, label)))
    }

    /// As [`flow`](Self::flow), where a weight of `None` is one and costs no multiplication.
    pub(crate) fn flow_with_units<S: Semiring>(
        &self,
        semiring: &S,
        mut weight: impl FnMut(usize, &L) -> Option<S::Element>,
    ) -> S::Element {
        let mut layer = vec![Some(semiring.one())];
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![None; self.widths[depth + 1]];
            for edge in section {
                let Some(before) = &layer[edge.from] else {
                    continue;
                };
                let term = match weight(depth, &edge.label) {
                    None => before.clone(),
                    Some(weight) if depth == 0 => weight,
                    Some(weight) => semiring.mul(before, &weight),
                };
                match (&mut next[edge.to], copies(semiring, edge, term)) {
                    (Some(sum), term) => semiring.add_assign(sum, &term),
                    (empty, term) => *empty = Some(term),
                }
            }
            layer = next;
        }
        let ends = layer.into_iter().flatten();
        ends.reduce(|a, b| semiring.add(&a, &b))
            .filter(|total| !semiring.is_zero(total))
            .unwrap_or_else(|| semiring.zero())
    }

    /// The forward-backward algorithm: the flow to and from each vertex, and through each edge.
    /// It takes four multiplications an edge, and holds a value for every edge and vertex, even of
    /// a section that repeats. [`Decoder::posteriors`](crate::Decoder::posteriors) needs far less.
    pub fn flows<S: Semiring>(
        &self,
        semiring: &S,
        mut weight: impl FnMut(usize, &L) -> S::Element,
    ) -> Flows<S::Element> {
        let zeros = self.widths.iter().map(|&w| vec![semiring.zero(); w]);
        let mut forward: Vec<_> = zeros.collect();
        let mut backward = forward.clone();
        forward[0].fill(semiring.one());
        backward[self.length()].fill(semiring.one());
        let mut through = Vec::with_capacity(self.length());
        for (depth, section) in self.sections.iter().enumerate() {
            let weigh = |edge| copies(semiring, edge, weight(depth, &edge.label));
            let weights: Vec<_> = section.iter().map(weigh).collect();
            for (edge, weight) in section.iter().zip(&weights) {
                let term = semiring.mul(&forward[depth][edge.from], weight);
                semiring.add_assign(&mut forward[depth + 1][edge.to], &term);
            }
            through.push(weights);
        }
        for (depth, section) in self.sections.iter().enumerate().rev() {
            for (edge, weight) in section.iter().zip(&mut through[depth]) {
                let term = semiring.mul(weight, &backward[depth + 1][edge.to]);
                semiring.add_assign(&mut backward[depth][edge.from], &term);
                *weight = semiring.mul(&forward[depth][edge.from], &term);
            }
        }
        Flows {
            forward,
            backward,
            through,
        }
    }

    /// The operations that [`flow`](Self::flow) performs, apart from forming multiplicities.
    ///
    /// With one toor, no unreachable vertex and no multiple edge, these are |E| − deg(root)
    /// multiplications and |E| − |V| + 1 additions.
    pub fn operations(&self) -> Operations {
        let reached = self.reached_from_root();
        let count = |vertices: &[bool]| count(vertices) as u64;
        let mut total = Operations::default();
        for (depth, section) in self.sections.iter().enumerate() {
            for edge in section.iter().filter(|edge| reached[depth][edge.from]) {
                total.multiplications += u64::from(depth > 0) + u64::from(edge.multiplicity > 1);
                total.additions += 1;
            }
            total.additions -= count(&reached[depth + 1]);
        }
        total.additions += count(&reached[self.length()]).saturating_sub(1);
        total
    }
}

fn copies<S: Semiring, L>(semiring: &S, edge: &Edge<L>, term: S::Element) -> S::Element {
    match edge.multiplicity {
        1 => term,
        count => semiring.mul(&term, &semiring.natural(count)),
    }
}
