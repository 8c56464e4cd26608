//! The best path, and the k best.

use std::cell::Cell;
use std::cmp::Ordering;

use perm_algebra::{Selective, Semiring};

use crate::survivors::Survivors;
use crate::{Edge, Error, Estimate, Options, Trellis};

/// A rough cost of one product and one comparison.
const SECONDS_PER_RIVAL: f64 = 1e-8;

/// A complete path and its weight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path<'a, L, T> {
    /// Its edges, from the root on.
    pub edges: Vec<&'a Edge<L>>,
    /// The product of their weights.
    pub weight: T,
}

impl<'a, L, T> Path<'a, L, T> {
    /// The word that it spells.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &'a L> {
        self.edges.iter().map(|edge| &edge.label)
    }
}

impl<L> Trellis<L> {
    /// The best path, by Viterbi's algorithm. `weight` receives a section's index and a label. Ties
    /// go to the earlier edge. `None` if every path weighs zero, or there is none.
    ///
    /// It takes one product an edge, and holds two depths and the decisions: one bit for a vertex
    /// that two edges enter. For log-likelihoods, a [`Decoder`](crate::Decoder) is much faster.
    ///
    /// # Errors
    /// If two weights cannot be compared, as after an overflow.
    ///
    /// ```
    /// use perm_algebra::MaxProduct;
    /// let choice = trellis::Trellis::from_words([[0], [1], [2]])?;
    /// let best = choice.viterbi(&MaxProduct, |_, &label| [0.2, 0.7, 0.1][label])?.unwrap();
    /// assert_eq!((best.edges[0].label, best.weight), (1, 0.7));
    /// # Ok::<(), trellis::Error>(())
    /// ```
    ///
    /// A semiring whose sums have no best term does not compile:
    ///
    /// ```compile_fail,E0277
    /// let choice = trellis::Trellis::from_words([[0], [1], [2]]).unwrap();
    /// choice.viterbi(&perm_algebra::Reals, |_, &label| [0.2, 0.7, 0.1][label].into());
    /// ```
    pub fn viterbi<S: Selective>(
        &self,
        semiring: &S,
        weight: impl FnMut(usize, &L) -> S::Element,
    ) -> Result<Option<Path<'_, L, S::Element>>, Error> {
        let judge = Judge::new(semiring);
        let path = self.survivor(semiring, weight, |best, rival| judge.improves(best, rival));
        judge.check().map(|()| path)
    }

    /// Prefer [`viterbi`](Self::viterbi), which accepts only the semirings that have a best path.
    ///
    /// This is the path that attains the [`flow`](Self::flow) in a semiring whose addition picks
    /// one of its operands, such as `MinPlus`. In any other, such as `Reals`, the result means
    /// nothing. Ties go to the earlier edge. `None` if every path weighs zero, or there is none.
    pub fn best_path<S: Semiring<Element: PartialEq>>(
        &self,
        semiring: &S,
        weight: impl FnMut(usize, &L) -> S::Element,
    ) -> Option<Path<'_, L, S::Element>> {
        self.survivor(semiring, weight, |best, rival| {
            semiring.add(best, rival) != *best
        })
    }

    fn survivor<S: Semiring>(
        &self,
        semiring: &S,
        mut weight: impl FnMut(usize, &L) -> S::Element,
        improves: impl Fn(&S::Element, &S::Element) -> bool,
    ) -> Option<Path<'_, L, S::Element>> {
        let (mut layer, mut survivors) = (vec![semiring.one()], Survivors::default());
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![semiring.zero(); self.widths[depth + 1]];
            let (mut entered, mut decisions) = (vec![0; next.len()], vec![0; next.len()]);
            for edge in section {
                let rival = semiring.mul(&layer[edge.from], &weight(depth, &edge.label));
                if improves(&next[edge.to], &rival) {
                    (next[edge.to], decisions[edge.to]) = (rival, entered[edge.to]);
                }
                entered[edge.to] += 1;
            }
            survivors.push(1, &decisions);
            layer = next;
        }
        let ends = layer.into_iter().enumerate();
        let (end, weight) = ends
            .reduce(|a, b| if improves(&a.1, &b.1) { b } else { a })
            .filter(|(_, weight)| !semiring.is_zero(weight))?;
        let edges = survivors.trace(self, end, 0)?;
        Some(Path { edges, weight })
    }

    /// The `count` best paths, best first, or all that do not weigh zero if they are fewer. The
    /// copies of a multiple edge count as one, and the first path is that of
    /// [`viterbi`](Self::viterbi).
    ///
    /// This is the parallel list Viterbi algorithm: each vertex keeps its `count` best paths. It
    /// takes up to `count` products an edge, and a few bits for each path at each vertex.
    ///
    /// # Errors
    /// If two weights cannot be compared, as after an overflow, or the work is beyond the limits of
    /// `options` or is cancelled.
    ///
    /// ```
    /// use perm_algebra::{MinPlus, Tropical::Finite};
    /// let bits = trellis::Trellis::from_words([[0, 0], [0, 1], [1, 0], [1, 1]])?;
    /// let cost = |at: usize, bit: &u32| Finite(bit * [5, 3][at]);
    /// let paths = bits.best_paths(&MinPlus::new(), 3, cost, &trellis::Options::new())?;
    /// assert!(paths.iter().map(|path| path.weight).eq([0, 3, 5].map(Finite)));
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn best_paths<S: Selective>(
        &self,
        semiring: &S,
        count: usize,
        mut weight: impl FnMut(usize, &L) -> S::Element,
        options: &Options,
    ) -> Result<Vec<Path<'_, L, S::Element>>, Error> {
        let cost = self.cost_of_lists(count, size_of::<(S::Element, u64)>())?;
        options.admit(&format!("finding {count} paths"), cost, 1)?;
        options.control.add_work(self.length() as u64);
        let (judge, mut survivors) = (Judge::new(semiring), Survivors::default());
        let (mut layer, mut length) = (vec![vec![(semiring.one(), 0)]], 1);
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![Vec::new(); self.widths[depth + 1]];
            let mut entered = vec![0; next.len()];
            for edge in section {
                options.control.check()?;
                let weight = weight(depth, &edge.label);
                let extended = layer[edge.from]
                    .iter()
                    .map(|(w, _)| semiring.mul(w, &weight));
                judge.merge(
                    &mut next[edge.to],
                    extended,
                    entered[edge.to] * length,
                    count,
                );
                entered[edge.to] += 1;
            }
            length = next.iter().map(Vec::len).fold(1, usize::max) as u64;
            let padded = next.iter().flat_map(|list| {
                (0..length as usize).map(|place| list.get(place).map_or(0, |entry| entry.1))
            });
            survivors.push(length as u32, &Vec::from_iter(padded));
            options.control.advance(1)?;
            layer = next;
        }
        let mut best = Vec::new();
        for (end, list) in (0..).zip(layer) {
            let weights = list.into_iter().map(|(weight, _)| weight);
            judge.merge(&mut best, weights, end * length, count);
        }
        judge.check()?;
        let mut paths = Vec::with_capacity(best.len());
        for (weight, code) in best {
            options.control.check()?;
            let edges = survivors.trace(self, (code / length) as usize, (code % length) as usize);
            paths.extend(edges.map(|edges| Path { edges, weight }));
        }
        Ok(paths)
    }

    /// The cost of [`best_paths`](Self::best_paths), from the number of paths to each vertex.
    fn cost_of_lists(&self, count: usize, entry_bytes: usize) -> Result<Estimate, Error> {
        let (mut layer, mut longest) = (vec![1.0], 1.0_f64);
        let (mut rivals, mut decision_bits, mut entries) = (0.0, 0.0, 0.0_f64);
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![(0.0_f64, 0.0_f64); self.widths[depth + 1]];
            for edge in section {
                let (paths, degree) = &mut next[edge.to];
                (*paths, *degree) = ((*paths + layer[edge.from]).min(count as f64), *degree + 1.0);
                rivals += *paths;
            }
            let degree = next.iter().fold(1.0, |most, vertex| vertex.1.max(most));
            let bits = (degree * longest).log2().ceil();
            layer = next.iter().map(|vertex| vertex.0).collect();
            longest = layer.iter().copied().fold(1.0, f64::max);
            if longest > f64::from(u32::MAX) {
                return Err(Error::too_large(
                    "a list of best paths holds fewer than 2^32",
                ));
            }
            decision_bits += layer.len() as f64 * longest * bits + 64.0;
            entries = entries.max(layer.len() as f64 * (longest + 2.0));
        }
        let paths = layer.iter().sum::<f64>().min(count as f64);
        let path_bytes = (8 * self.length() + 2 * entry_bytes + 16) as f64;
        Ok(Estimate {
            seconds: (rivals + paths * self.edge_count() as f64 / 10.0) * SECONDS_PER_RIVAL,
            bytes: decision_bits / 8.0
                + entries * (2 * entry_bytes + 8) as f64
                + paths * path_bytes,
        })
    }
}

/// Compares weights, and remembers whether it always could.
struct Judge<'a, S> {
    semiring: &'a S,
    failed: Cell<bool>,
}

impl<'a, S: Selective> Judge<'a, S> {
    fn new(semiring: &'a S) -> Self {
        let failed = Cell::new(false);
        Self { semiring, failed }
    }

    #[inline]
    fn improves(&self, best: &S::Element, rival: &S::Element) -> bool {
        let order = self.semiring.compare(rival, best);
        if order.is_none() {
            self.failed.set(true);
        }
        order == Some(Ordering::Greater)
    }

    /// Merges ordered `rivals`, numbered from `first`, into an ordered list of at most `count`.
    fn merge(
        &self,
        list: &mut Vec<(S::Element, u64)>,
        rivals: impl ExactSizeIterator<Item = S::Element>,
        first: u64,
        count: usize,
    ) {
        let (zero, room) = (self.semiring.zero(), count.min(list.len() + rivals.len()));
        let mut held = std::mem::replace(list, Vec::with_capacity(room))
            .into_iter()
            .peekable();
        let rivals = rivals.zip(first..);
        let mut rivals = rivals
            .take_while(|(rival, _)| self.improves(&zero, rival))
            .peekable();
        let merged = std::iter::from_fn(|| match held.peek() {
            Some((best, _)) => rivals
                .next_if(|(rival, _)| self.improves(best, rival))
                .or_else(|| held.next()),
            None => rivals.next(),
        });
        list.extend(merged.take(count));
    }

    fn check(&self) -> Result<(), Error> {
        match self.failed.get() {
            false => Ok(()),
            true => Err(Error::invalid(
                "the paths cannot be compared: a weight is not a valid number, or a total has left \
                 the range of its type; for long products of likelihoods, add their logarithms",
            )),
        }
    }
}
