//! The edges of a trellis, where a section that repeats is stored once.

use std::collections::HashMap;
use std::fmt::{self, Debug};
use std::hash::Hash;
use std::ops::Index;

use crate::Edge;

/// A list of sections. The depths that share one agree in their widths on both of its sides.
#[derive(Clone, Debug)]
pub(crate) struct Sections<L> {
    stored: Vec<Stored<L>>,
    /// For each depth, the index of its stored section.
    order: Vec<usize>,
}

struct Stored<L> {
    edges: Vec<Edge<L>>,
    /// Clones one of these labels, if the section may be shared. Pruning must copy such a section,
    /// but does not ask for `L: Clone`. A plain `fn(&L) -> L` would make `Trellis<L>` invariant.
    clone_label: Option<unsafe fn(*const ()) -> L>,
}

/// # Safety
/// `label` must point to a live `L`.
#[allow(unsafe_code)]
unsafe fn clone_label<L: Clone>(label: *const ()) -> L {
    // SAFETY: the caller's promise.
    unsafe { &*label.cast::<L>() }.clone()
}

impl<L> Stored<L> {
    fn copy(&self) -> Self {
        let clone = self.clone_label.expect("a shared section can be cloned");
        #[allow(unsafe_code)]
        // SAFETY: `clone_label` is only ever set together with the labels, for the type that they
        // have then. No label is added or replaced later, and a copy's labels have that type too.
        let copy = |edge: &Edge<L>| edge.labelled(unsafe { clone((&raw const edge.label).cast()) });
        Self {
            edges: self.edges.iter().map(copy).collect(),
            clone_label: self.clone_label,
        }
    }
}

impl<L: Clone> Stored<L> {
    fn shareable(edges: Vec<Edge<L>>) -> Self {
        let clone_label = Some(clone_label::<L> as _);
        Self { edges, clone_label }
    }
}

impl<L: Clone> Clone for Stored<L> {
    fn clone(&self) -> Self {
        Self::shareable(self.edges.clone())
    }
}

impl<L: Debug> Debug for Stored<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.edges.fmt(f)
    }
}

impl<L> Sections<L> {
    pub(crate) fn new() -> Self {
        let (stored, order) = (Vec::new(), Vec::new());
        Self { stored, order }
    }

    pub(crate) fn push(&mut self, edges: Vec<Edge<L>>) {
        let clone_label = None;
        self.order.push(self.stored.len());
        self.stored.push(Stored { edges, clone_label });
    }

    pub(crate) fn push_repeated(&mut self, count: usize, edges: Vec<Edge<L>>)
    where
        L: Clone,
    {
        if count > 0 {
            self.order.resize(self.len() + count, self.stored.len());
            self.stored.push(Stored::shareable(edges));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[Edge<L>]> + DoubleEndedIterator {
        self.order.iter().map(|&id| &self.stored[id].edges[..])
    }

    /// For each depth, a number that those with the same stored section share. Each new number is
    /// the next from 0.
    pub(crate) fn ids(&self) -> &[usize] {
        &self.order
    }

    pub(crate) fn has_repeats(&self) -> bool {
        self.stored.len() < self.order.len()
    }

    /// Applies to each section the edit that `choose` gives for it, from the root on. Depths that
    /// shared a section and get equal edits still share one.
    ///
    /// `prepare` turns an edit into a function of an edge's index, start and end. That gives the
    /// new start and end, or `None` to remove the edge.
    pub(crate) fn edit<E: Eq + Hash, F: Fn(usize, usize, usize) -> Option<(usize, usize)>>(
        &mut self,
        mut choose: impl FnMut(usize, &[Edge<L>]) -> E,
        prepare: impl Fn(E) -> F,
    ) {
        let (mut variants, mut order) = (HashMap::new(), Vec::with_capacity(self.len()));
        for (depth, &id) in self.order.iter().enumerate() {
            let (variant, next) = ((id, choose(depth, &self[depth])), variants.len());
            order.push(*variants.entry(variant).or_insert(next));
        }
        let mut variants = Vec::from_iter(variants);
        variants.sort_unstable_by_key(|&(_, new)| new);
        let mut uses = vec![0_usize; self.stored.len()];
        variants.iter().for_each(|((id, _), _)| uses[*id] += 1);
        let mut originals = Vec::from_iter(self.stored.drain(..).map(Some));
        self.order = order;
        for ((id, edit), _) in variants {
            uses[id] -= 1;
            let section = match uses[id] {
                0 => originals[id].take(),
                _ => originals[id].as_ref().map(Stored::copy),
            };
            let mut section = section.expect("only the last use takes the original");
            let (mut indices, apply) = (0.., prepare(edit));
            section.edges.retain_mut(|edge| {
                let ends = indices.next().and_then(|i| apply(i, edge.from, edge.to));
                ends.map(|ends| (edge.from, edge.to) = ends).is_some()
            });
            self.stored.push(section);
        }
    }

    /// The sections from the last to the first, each with its edges turned round.
    pub(crate) fn mirror(&self) -> Sections<&L> {
        let (mut mirror, mut ids) = (Sections::new(), vec![None; self.stored.len()]);
        for &id in self.order.iter().rev() {
            mirror.order.push(*ids[id].get_or_insert_with(|| {
                let edges = self.stored[id].edges.iter();
                let turned = edges.map(|e| Edge::new(e.to, e.from, &e.label).times(e.multiplicity));
                mirror.stored.push(Stored::shareable(turned.collect()));
                mirror.stored.len() - 1
            }));
        }
        mirror
    }
}

impl<L> Index<usize> for Sections<L> {
    type Output = [Edge<L>];

    fn index(&self, depth: usize) -> &[Edge<L>] {
        &self.stored[self.order[depth]].edges
    }
}

impl<L: PartialEq> PartialEq for Sections<L> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<L: Eq> Eq for Sections<L> {}
