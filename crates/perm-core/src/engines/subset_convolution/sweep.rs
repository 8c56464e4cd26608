//! What Algorithms 1 and 2 share: the walk up the tree, and its tables.

use std::fmt;

use perm_algebra::{Ring, Semiring, SimdLevel};
use subsetconv::Convolver;

use super::entries::Nonzeros;
use super::lemma2::Counts;
use super::rooted::{Node, Rooted};
use super::work::{self, convolution_products};
use crate::engines::interface::ByFormula;
use crate::exec::Context;
use crate::model::{Error, NumberKind, Quantity};
use crate::numeric::{
    Arithmetic, Formula, Meter, Outline, Outputs, Pass, Wanted, Work, in_any_ring,
};

/// A value for each subset of a bag.
pub(super) type Table<R> = Vec<<R as Semiring>::Element>;

/// What one of the two algorithms does at a node.
pub(super) trait Recursion: fmt::Debug + Send + Sync + 'static {
    const TITLE: &str;
    /// Whether each child takes one more convolution, over Λ, which subtracts.
    const INCLUDES_EXCLUDES: bool;

    /// Whether a vertex may stay unmatched, as it lies on the longer side of the matrix.
    fn is_optional(entries: &Nonzeros, vertex: usize) -> bool;

    /// The size of SubPerms at `t`.
    fn counts(&self, entries: &Nonzeros, tree: &Rooted, t: usize) -> Counts;

    /// EvalRecursion: P_t, given each child c with P_c(Ȳ ∪ Δ) for all Ȳ ⊆ Λ.
    fn eval_recursion<R: Ring + 'static>(
        &self,
        sweep: &Sweep<R>,
        t: usize,
        children: Vec<(&Node, Table<R>)>,
    ) -> Result<Table<R>, Error>;
}

/// The permanent by the recursion `A` over a decomposition.
#[derive(Clone, Debug)]
pub(crate) struct OverTree<A> {
    recursion: A,
    entries: Nonzeros,
    tree: Rooted,
    work: Work,
    simd: SimdLevel,
}

/// `kind` only affects the price.
pub(super) fn over_tree<A: Recursion>(
    recursion: A,
    entries: Nonzeros,
    tree: Rooted,
    kind: NumberKind,
    context: &Context,
) -> OverTree<A> {
    let counts = |t| recursion.counts(&entries, &tree, t);
    let work = work::of_sweep(&tree, kind, A::INCLUDES_EXCLUDES, &counts);
    OverTree {
        work: if context.ring.is_some() {
            work
        } else {
            work.boxed()
        },
        recursion,
        entries,
        tree,
        simd: context.simd,
    }
}

impl<A: Recursion> Formula for OverTree<A> {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        // Residues in a word have the fastest convolution, so they keep code of their own.
        if const { size_of::<R::Element>() == size_of::<u64>() } {
            self.run(pass.ring, values, &pass.meter, R::EXACT)
        } else {
            in_any_ring(pass.ring, R::neg, values, &|ring, values| {
                self.run(ring, values, &pass.meter, R::EXACT)
            })
        }
    }
}

impl<A: Recursion> OverTree<A> {
    fn run<R: Ring + 'static>(
        &self,
        ring: &R,
        values: &[R::Element],
        meter: &Meter,
        is_exact: bool,
    ) -> Outputs<R> {
        let Self { entries, tree, .. } = self;
        let sweep = Sweep {
            entries,
            tree,
            ring,
            values,
            meter,
            simd: self.simd,
            is_exact,
        };
        let mut waiting: Vec<(&Node, Table<R>)> = Vec::new();
        for (t, node) in tree.nodes.iter().enumerate() {
            let children = waiting.split_off(waiting.len() - node.children.len());
            let table = self.recursion.eval_recursion(&sweep, t, children)?;
            let optional = node.mask(|vertex| A::is_optional(entries, vertex));
            waiting.push((node, sweep.restrict(&table, node.kept, optional)));
        }
        Ok(waiting.pop().expect("the root is last").1)
    }
}

impl<A: Recursion> Outline for OverTree<A> {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::Sum, &self.entries.pattern))
    }

    fn work(&self) -> Work {
        self.work
    }

    fn subtracts(&self) -> bool {
        A::INCLUDES_EXCLUDES
    }
}

impl<A: Recursion> ByFormula for OverTree<A> {
    fn describe(&self) -> String {
        format!("{}, of width {}", A::TITLE, self.tree.width())
    }
}

/// One evaluation.
pub(super) struct Sweep<'a, R: Ring> {
    pub(super) entries: &'a Nonzeros,
    pub(super) tree: &'a Rooted,
    pub(super) ring: &'a R,
    pub(super) values: &'a [R::Element],
    pub(super) meter: &'a Meter<'a>,
    simd: SimdLevel,
    is_exact: bool,
}

impl<R: Ring + 'static> Sweep<'_, R> {
    /// The table over the subsets of `kept`. The rest of the bag must be matched by now, unless it
    /// is `optional`.
    fn restrict(&self, table: &Table<R>, kept: usize, optional: usize) -> Table<R> {
        let leaving = (table.len() - 1) ^ kept;
        let sum = |set: usize| {
            let mut terms =
                subsets(leaving & optional).map(|unused| &table[set | (leaving ^ unused)]);
            let first = terms.next().expect("the empty set is a subset").clone();
            terms.fold(first, |sum, term| self.ring.add(&sum, term))
        };
        subsets(kept).map(sum).collect()
    }

    /// A table over a whole bag of `length` subsets from one over the subsets of `mask`.
    pub(super) fn extend(&self, table: Table<R>, mask: usize, length: usize) -> Table<R> {
        let mut extended = vec![self.ring.zero(); length];
        for (set, value) in subsets(mask).zip(table) {
            extended[set] = value;
        }
        extended
    }

    /// SubsetConvolution of two tables. Transforms would cost floats their accuracy.
    pub(super) fn convolve(&self, sparser: &Table<R>, other: &Table<R>) -> Result<Table<R>, Error> {
        let convolver = Convolver::new(self.ring)
            .control(self.meter.control().clone())
            .simd(self.simd);
        let product = if self.is_exact {
            convolver.convolve(sparser, other)
        } else {
            convolver.convolve_directly(sparser, other)
        };
        let size = other.len().ilog2() as usize;
        self.meter
            .tick(convolution_products(size, size, self.is_exact) as u64)?;
        product.map_err(|cause| match cause {
            subsetconv::Error::Cancelled(cancelled) => cancelled.into(),
            _ => unreachable!("the tables are over one bag: {cause}"),
        })
    }
}

/// The subsets of `mask`, in increasing order.
pub(super) fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&set: &usize| {
        (set != mask).then(|| set.wrapping_sub(mask) & mask)
    })
}
