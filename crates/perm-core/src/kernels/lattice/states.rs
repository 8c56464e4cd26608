//! How the states of a lattice are numbered, and which edges join them.

use std::ops::Range;

use super::{STATES_PER_TASK, Size};
use crate::numeric::rings::Triple;

/// A state as its running totals: entry `l` is the sum of the first `l` counts.
pub(super) type Totals = [usize];

pub(crate) struct Lattice {
    pub(super) bounds: Vec<usize>,
    pub(super) depth: usize,
    /// The sum of the first `l` bounds.
    capacity: Vec<usize>,
    /// `below[l][s]`: the number of lists of the first `l` counts whose sum is below `s`.
    below: Vec<Vec<usize>>,
    /// The number of counts that vary within a block.
    pub(super) inner: usize,
    /// For each sum of those counts, the edges that raise one of them.
    pub(super) inner_edges: Vec<Vec<Triple>>,
    /// The edges that raise another count, and so join equal places of two blocks.
    pub(super) outer_edges: Vec<Triple>,
}

impl Lattice {
    /// The states with totals up to `depth`. The caller has checked that their [`Size`] is modest.
    pub(crate) fn new(bounds: &[usize], depth: usize) -> Self {
        let bounds: Vec<usize> = bounds.iter().map(|&bound| bound.min(depth)).collect();
        let (mut capacity, mut below) = (vec![0], vec![vec![1; depth + 2]]);
        below[0][0] = 0;
        for (level, &bound) in bounds.iter().enumerate() {
            let mut counts = vec![0; depth + 2];
            for sum in 0..=depth {
                let shorter = &below[level];
                counts[sum + 1] =
                    counts[sum] + shorter[sum + 1] - shorter[sum.saturating_sub(bound)];
            }
            below.push(counts);
            capacity.push(capacity[level] + bound);
        }
        let mut lattice = Self {
            inner: Size::new(&bounds, depth).inner,
            bounds,
            depth,
            capacity,
            below,
            inner_edges: Vec::new(),
            outer_edges: Vec::new(),
        };
        lattice.tabulate_edges();
        lattice
    }

    fn tabulate_edges(&mut self) {
        let triple = |left: usize, right: usize, out: usize| Triple {
            left: left as u16,
            right: right as u16,
            out: out as u16,
        };
        for sum in 0..=self.capacity[self.inner].min(self.depth) {
            let mut edges = Vec::new();
            let length = self.list_layer(self.inner, sum, &mut |[from, to], symbol, _| {
                edges.push(triple(from, symbol, to));
            });
            // Neighbouring edges then add into different cells, and need not wait for each other.
            edges.sort_by_key(|edge| edge.right);
            self.inner_edges.push(edges);
            let known = self.outer_edges.len();
            self.outer_edges
                .extend((known..length).map(|at| triple(at, 0, at)));
        }
    }

    /// Visits each edge into a layer of the first `levels` symbols: its two states, its symbol, and
    /// how often the later state holds that. Returns the length of the layer.
    pub(crate) fn list_layer(
        &self,
        levels: usize,
        sum: usize,
        visit: &mut dyn FnMut([usize; 2], usize, usize),
    ) -> usize {
        let length = self.count(levels, sum);
        if length > 0 {
            self.for_each_block(0..levels, sum, 0..length, |totals, state| {
                self.for_each_edge(0..levels, totals, state.start, |symbol, from| {
                    visit(
                        [from, state.start],
                        symbol,
                        totals[symbol + 1] - totals[symbol],
                    );
                });
            });
        }
        length
    }

    /// The number of lists of the first `levels` counts with this sum.
    pub(super) fn count(&self, levels: usize, sum: usize) -> usize {
        self.below[levels][sum + 1] - self.below[levels][sum]
    }

    /// Sets the counts of `levels` to those of the state numbered `index`, and returns the place of
    /// that state among those which share these counts.
    fn seek(&self, levels: Range<usize>, totals: &mut Totals, mut index: usize) -> usize {
        for level in levels.rev() {
            let mut rest = totals[level + 1].min(self.capacity[level]);
            while index >= self.count(level, rest) {
                index -= self.count(level, rest);
                rest -= 1;
            }
            totals[level] = rest;
        }
        index
    }

    /// Visits the runs of `states` that share their counts of `levels`, among those of this `sum`.
    pub(super) fn for_each_block(
        &self,
        levels: Range<usize>,
        sum: usize,
        states: Range<usize>,
        mut visit: impl FnMut(&Totals, Range<usize>),
    ) {
        let (mut totals, mut start) = (vec![sum; levels.end + 1], states.start);
        self.seek(levels.clone(), &mut totals, start);
        loop {
            let end = start + self.count(levels.start, totals[levels.start]);
            visit(&totals, start..end);
            let can_rise = |&l: &usize| totals[l] > 0 && totals[l + 1] - totals[l] < self.bounds[l];
            let Some(risen) = levels.clone().find(can_rise).filter(|_| end < states.end) else {
                return;
            };
            totals[risen] -= 1;
            for level in (levels.start..risen).rev() {
                totals[level] = totals[level + 1].min(self.capacity[level]);
            }
            start = end;
        }
    }

    /// Visits each symbol of `levels` that the block at `start` holds, with the start of the block
    /// that holds it once less. Returns the start of the block with the same counts of `levels` in
    /// the layer before.
    #[inline]
    pub(super) fn for_each_edge(
        &self,
        levels: Range<usize>,
        totals: &Totals,
        start: usize,
        mut visit: impl FnMut(usize, usize),
    ) -> usize {
        let (mut lower_part, mut upper_part) = (start, 0);
        for level in levels.rev() {
            let (below, low, high) = (&self.below[level], totals[level], totals[level + 1]);
            lower_part -= below[high + 1] - below[low + 1];
            if high > low {
                visit(
                    level,
                    lower_part + upper_part + below[high] - below[low + 1],
                );
            }
            upper_part += below[high] - below[low];
        }
        upper_part
    }

    pub(super) fn outer_levels(&self) -> Range<usize> {
        self.inner..self.bounds.len()
    }

    /// Cuts a layer between blocks. The cut does not depend on the threads.
    pub(super) fn tasks(&self, depth: usize) -> Vec<Range<usize>> {
        let (length, mut tasks, mut start) = (self.count(self.bounds.len(), depth), Vec::new(), 0);
        while start < length {
            let mut end = length.min(start + STATES_PER_TASK);
            if end < length {
                let mut totals = vec![depth; self.bounds.len() + 1];
                end -= self.seek(self.outer_levels(), &mut totals, end);
                end += self.count(self.inner, totals[self.inner]);
            }
            tasks.push(start..end);
            start = end;
        }
        tasks
    }
}
