//! Flows from layer to layer of a lattice.

use std::collections::VecDeque;
use std::ops::Range;

use perm_algebra::Semiring;

use super::states::{Lattice, Totals};
use crate::exec::try_for_each;
use crate::kernels::{Kernel, term};
use crate::model::Error;
use crate::numeric::rings::{Term, Triple};

/// How many linear forms there are, and the coefficients of each.
type Forms<'a, T> = (usize, &'a dyn Fn(usize) -> &'a [T]);

impl Lattice {
    /// Lists the edges into a block: `right` numbers the symbol, and `out` the place in the block.
    fn list_edges<'a>(&'a self, totals: &Totals, block: &Range<usize>, terms: &mut Vec<Term<'a>>) {
        terms.clear();
        let same = self.for_each_edge(self.outer_levels(), totals, block.start, |symbol, from| {
            terms.push(term(from, symbol, &self.outer_edges[..block.len()]));
        });
        if totals[self.inner] > 0 {
            terms.push(term(same, 0, &self.inner_edges[totals[self.inner]]));
        }
    }

    /// Multiplies the layer before `depth` by a linear form. `step` numbers the call.
    pub(crate) fn advance<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        [layer, form]: [&[S::Element]; 2],
        depth: usize,
        step: usize,
    ) -> Result<Vec<S::Element>, Error> {
        let mut next = vec![kernel.ring.zero(); self.count(self.bounds.len(), depth)];
        let mut rest = &mut next[..];
        let cut = |task: Range<usize>| Some((rest.split_off_mut(..task.len())?, task));
        let pieces = self.tasks(depth).into_iter().filter_map(cut);
        try_for_each(pieces, |(piece, task)| {
            let (mut terms, mut edges, first) = (Vec::new(), task.len(), task.start);
            self.for_each_block(self.outer_levels(), depth, task.clone(), |totals, block| {
                self.list_edges(totals, &block, &mut terms);
                edges += terms.iter().map(|term| term.triples.len()).sum::<usize>();
                let out = &mut piece[block.start - first..block.end - first];
                kernel.join(out, [layer, form], &terms, [step, block.start]);
            });
            kernel.meter.tick_joined(edges as u64)
        })?;
        Ok(next)
    }

    /// The last layer of the product of these linear forms. If there are more forms than layers,
    /// it is the sum over all choices of as many as are needed.
    pub(crate) fn product<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        forms: Forms<S::Element>,
    ) -> Result<Vec<S::Element>, Error> {
        Ok(self
            .layers(kernel, forms, self.depth)?
            .pop_back()
            .unwrap_or_default())
    }

    /// For each depth from `least`, the sum of the products of so many of these forms.
    pub(crate) fn layers<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        forms: Forms<S::Element>,
        least: usize,
    ) -> Result<VecDeque<Vec<S::Element>>, Error> {
        let mut window = VecDeque::from([vec![kernel.ring.one()]]);
        let (mut lowest, mut step, (count, form)) = (0, 0, forms);
        for index in 0..count {
            let form = form(index);
            for at in (0..window.len().min(self.depth - lowest)).rev() {
                step += 1;
                let next = self.advance(kernel, [&window[at], form], lowest + at + 1, step)?;
                let Some(skipped) = window.get_mut(at + 1) else {
                    window.push_back(next);
                    continue;
                };
                for (sum, term) in skipped.iter_mut().zip(&next) {
                    kernel.ring.add_assign(sum, term);
                }
            }
            if index + least >= count {
                window.pop_front();
                lowest += 1;
            }
        }
        Ok(window)
    }

    /// The sum over a layer of `flow(state)` times `weights[l][count l]` for each symbol `l`.
    pub(crate) fn weigh<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        depth: usize,
        weights: &[&[S::Element]],
        flow: &(dyn Fn(usize) -> S::Element + Sync),
    ) -> Result<S::Element, Error> {
        let ring = kernel.ring;
        let mut sums = self.tasks_with(depth, ring.zero());
        try_for_each(sums.iter_mut(), |(task, sum)| {
            self.for_each_block(0..weights.len(), depth, task.clone(), |totals, state| {
                let counts = totals.windows(2).map(|pair| pair[1] - pair[0]);
                let factors = weights
                    .iter()
                    .zip(counts)
                    .map(|(table, count)| &table[count]);
                ring.add_assign(
                    sum,
                    &factors.fold(flow(state.start), |a, b| ring.mul(&a, b)),
                );
            });
            kernel.meter.tick((task.len() * (weights.len() + 1)) as u64)
        })?;
        Ok(sums.iter().fold(ring.zero(), |a, (_, b)| ring.add(&a, b)))
    }

    /// For each symbol, the sum over its edges into `depth` of the flow `before` the edge times the
    /// flow `after` it.
    pub(crate) fn across_edges<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        [before, after]: [&[S::Element]; 2],
        depth: usize,
    ) -> Result<Vec<S::Element>, Error> {
        let zeros = vec![kernel.ring.zero(); self.bounds.len()];
        let inner: Vec<_> = self.inner_edges.iter().map(|edges| turned(edges)).collect();
        let outer = turned(&self.outer_edges);
        let mut parts = self.tasks_with(depth, zeros.clone());
        try_for_each(parts.iter_mut(), |(task, sums)| {
            // The inner symbols share the first list, and each other symbol has its own.
            let (mut lists, mut edges) = (vec![Vec::new(); self.bounds.len() + 1], 0);
            self.for_each_block(self.outer_levels(), depth, task.clone(), |totals, block| {
                let mut list = |list: usize, from, triples| {
                    let term = term(from, block.start, triples);
                    edges += term.triples.len();
                    lists[list].push(term);
                };
                let same =
                    self.for_each_edge(self.outer_levels(), totals, block.start, |symbol, from| {
                        list(symbol + 1, from, &outer[..block.len()]);
                    });
                if totals[self.inner] > 0 {
                    list(0, same, &inner[totals[self.inner]]);
                }
            });
            let (flows, place) = ([before, after], task.start);
            kernel.join(&mut sums[..self.inner], flows, &lists[0], [!depth, place]);
            for symbol in self.outer_levels() {
                let out = &mut sums[symbol..=symbol];
                kernel.join(out, flows, &lists[symbol + 1], [!depth, place + symbol + 1]);
            }
            kernel.meter.tick_joined(edges as u64)
        })?;
        let mut totals = zeros;
        for (_, sums) in &parts {
            for (total, sum) in totals.iter_mut().zip(sums) {
                kernel.ring.add_assign(total, sum);
            }
        }
        Ok(totals)
    }

    /// The tasks of a layer, each with a place for its result.
    fn tasks_with<T: Clone>(&self, depth: usize, blank: T) -> Vec<(Range<usize>, T)> {
        let tasks = self.tasks(depth).into_iter();
        tasks.map(|task| (task, blank.clone())).collect()
    }
}

/// The same edges, summed by their symbol rather than by the state that they enter.
fn turned(edges: &[Triple]) -> Vec<Triple> {
    let turn = |&Triple { left, right, out }| Triple {
        left,
        right: out,
        out: right,
    };
    edges.iter().map(turn).collect()
}
