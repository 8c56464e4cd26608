//! The implicit trellis of multisets.
//!
//! A state counts how often each symbol has been chosen, up to a bound, and a layer holds the
//! states of one total. Its flows are the coefficients of a product of linear forms. Bounds of 1
//! give the canonical trellis of subsets, multiplicities give the trellis for repeated rows (Kiah,
//! Vardy and Yao, "Computing permanents on a trellis"), and no bounds give Barvinok's polynomials.
//!
//! States are numbered with the last count most significant. Those that differ in the first few
//! counts alone form a block, whose edges come from tables that all blocks share.

use std::collections::VecDeque;
use std::ops::Range;

use perm_algebra::Semiring;
use rayon::prelude::*;

use super::kernel::Kernel;
use crate::Error;
use crate::numeric::Work;
use crate::numeric::rings::{Term, Triple};

/// The shared tables cover at most this many states, so that 16 bits number them.
const MAX_TABLE_STATES: f64 = (1 << 15) as f64;
const MAX_MEAN_BLOCK: f64 = 64.0;
const STATES_PER_TASK: usize = 1 << 12;

/// A state as its running totals: entry `l` is the sum of the first `l` counts.
type Totals = [usize];

pub(super) struct Lattice {
    bounds: Vec<usize>,
    depth: usize,
    /// The sum of the first `l` bounds.
    capacity: Vec<usize>,
    /// `below[l][s]`: the number of lists of the first `l` counts whose sum is below `s`.
    below: Vec<Vec<usize>>,
    /// The number of counts that vary within a block.
    inner: usize,
    /// For each sum of those counts, the edges that raise one of them.
    inner_edges: Vec<Vec<Triple>>,
    /// The edges that raise another count, and so join equal places of two blocks.
    outer_edges: Vec<Triple>,
}

/// The size of a lattice, found without building it. The figures are upper estimates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) states: f64,
    pub(super) widest: f64,
    edges: f64,
    symbols: f64,
    depth: f64,
    inner: usize,
    table_states: f64,
    mean_block: f64,
}

/// `C(n + k, k)`.
fn simplex(n: f64, k: usize) -> f64 {
    (1..=k).map(|i| (n + i as f64) / i as f64).product()
}

impl Size {
    pub(super) fn new(bounds: &[usize], depth: usize) -> Self {
        let capped = || bounds.iter().map(|&bound| bound.min(depth) as f64);
        let (symbols, depth) = (bounds.len() as f64, depth as f64);
        let all: f64 = capped().map(|bound| bound + 1.0).product();
        let states = all.min(simplex(depth, bounds.len()));
        let variance: f64 = capped().map(|bound| bound * (bound + 2.0) / 12.0).sum();
        let widest = (all / (5.5 * variance).sqrt().max(1.0))
            .min(simplex(depth, bounds.len().saturating_sub(1)));
        let degree: f64 = capped().map(|bound| bound / (bound + 1.0)).sum();
        let (mut inner, mut table_states, mut sums) = (0, 1.0, 1.0);
        for bound in capped() {
            let larger = table_states * (bound + 1.0);
            if larger
                > MAX_TABLE_STATES
                    .min(states / 4.0)
                    .min(MAX_MEAN_BLOCK * (sums + bound))
            {
                break;
            }
            (inner, table_states, sums) = (inner + 1, larger, sums + bound);
        }
        Self {
            states,
            widest,
            edges: states * degree.min(symbols),
            symbols,
            depth,
            inner,
            table_states,
            mean_block: table_states / sums,
        }
    }

    /// The work of [`Lattice::product`] over this many forms.
    pub(super) fn product_work(&self, forms: usize) -> Work {
        let (forms, spare) = (forms as f64, forms as f64 - self.depth);
        let per_block = 25e-9 + 4e-9 * (self.symbols - self.inner as f64);
        let per_sweep = self.states / self.mean_block * per_block + self.depth * 150e-9;
        let window = (self.widest * (spare + 1.0)).min(self.states);
        Work {
            products: self.states * spare / 3.0,
            joined: (self.edges + self.states) * (spare + 1.0),
            overhead_seconds: per_sweep * (spare + 1.0) + self.table_states * self.symbols * 3e-9,
            cells: window + self.widest,
            overhead_bytes: 8.0 * (self.symbols + 1.0) * (self.depth + self.table_states),
            depth: forms * (self.symbols + 2.0),
        }
    }

    /// Adds the work of [`Lattice::weigh`] on this many states, and of the tables that it takes.
    pub(super) fn add_weighing(&self, work: &mut Work, states: f64) {
        let (tables, task) = (self.symbols * (self.depth + 1.0), STATES_PER_TASK as f64);
        work.products += states * (self.symbols + 1.0) + 2.0 * tables;
        work.cells += tables;
        work.depth += self.depth + self.symbols + states.min(2.0 * task + self.widest / task);
    }
}

impl Lattice {
    /// The states with totals up to `depth`. The caller has checked that their [`Size`] is modest.
    pub(super) fn new(bounds: &[usize], depth: usize) -> Self {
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
            let (mut edges, length) = (Vec::new(), self.count(self.inner, sum));
            self.for_each_block(0..self.inner, sum, 0..length, |totals, state| {
                self.for_each_edge(0..self.inner, totals, state.start, |symbol, from| {
                    edges.push(triple(from, symbol, state.start));
                });
            });
            // Neighbouring edges then add into different cells, and need not wait for each other.
            edges.sort_by_key(|edge| edge.right);
            self.inner_edges.push(edges);
            let known = self.outer_edges.len();
            self.outer_edges
                .extend((known..length).map(|at| triple(at, 0, at)));
        }
    }

    /// The number of lists of the first `levels` counts with this sum.
    fn count(&self, levels: usize, sum: usize) -> usize {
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
    fn for_each_block(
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
    fn for_each_edge(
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

    fn outer_levels(&self) -> Range<usize> {
        self.inner..self.bounds.len()
    }

    /// Cuts a layer between blocks. The cut does not depend on the threads.
    fn tasks(&self, depth: usize) -> Vec<Range<usize>> {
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

    /// Lists the edges into a block: `right` numbers the symbol, and `out` the place in the block.
    fn list_edges<'a>(&'a self, totals: &Totals, block: &Range<usize>, terms: &mut Vec<Term<'a>>) {
        let term = |left, right, triples| Term {
            left,
            right,
            triples,
            negated: false,
        };
        terms.clear();
        let same = self.for_each_edge(self.outer_levels(), totals, block.start, |symbol, from| {
            terms.push(term(from, symbol, &self.outer_edges[..block.len()]));
        });
        if totals[self.inner] > 0 {
            terms.push(term(same, 0, &self.inner_edges[totals[self.inner]]));
        }
    }

    /// Multiplies the layer before `depth` by a linear form. `step` numbers the call.
    pub(super) fn advance<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        [layer, form]: [&[S::Element]; 2],
        depth: usize,
        step: usize,
    ) -> Result<Vec<S::Element>, Error> {
        let mut next = vec![kernel.ring.zero(); self.count(self.bounds.len(), depth)];
        let mut rest = &mut next[..];
        let cut = |task: Range<usize>| Some((rest.split_off_mut(..task.len())?, task));
        let pieces: Vec<_> = self.tasks(depth).into_iter().filter_map(cut).collect();
        run_tasks(pieces, |(piece, task)| {
            let (mut terms, mut edges, first) = (Vec::new(), task.len(), task.start);
            self.for_each_block(self.outer_levels(), depth, task, |totals, block| {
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
    pub(super) fn product<'a, S: Semiring<Element: 'a>>(
        &self,
        kernel: &Kernel<S>,
        count: usize,
        forms: impl Iterator<Item = &'a [S::Element]>,
    ) -> Result<Vec<S::Element>, Error> {
        let mut window = VecDeque::from([vec![kernel.ring.one()]]);
        let (mut lowest, mut step) = (0, 0);
        for (index, form) in forms.enumerate() {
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
            if index + self.depth >= count {
                window.pop_front();
                lowest += 1;
            }
        }
        Ok(window.pop_back().unwrap_or_default())
    }

    /// The sum over a layer of `flow(state)` times `weights[l][count l]` for each symbol `l`.
    pub(super) fn weigh<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        depth: usize,
        weights: &[&[S::Element]],
        flow: &(dyn Fn(usize) -> S::Element + Sync),
    ) -> Result<S::Element, Error> {
        let ring = kernel.ring;
        let sums = run_tasks(self.tasks(depth), |task| {
            kernel
                .meter
                .tick((task.len() * (weights.len() + 1)) as u64)?;
            let mut sum = ring.zero();
            self.for_each_block(0..weights.len(), depth, task, |totals, state| {
                let counts = totals.windows(2).map(|pair| pair[1] - pair[0]);
                let factors = weights
                    .iter()
                    .zip(counts)
                    .map(|(table, count)| &table[count]);
                ring.add_assign(
                    &mut sum,
                    &factors.fold(flow(state.start), |a, b| ring.mul(&a, b)),
                );
            });
            Ok(sum)
        })?;
        Ok(sums.iter().fold(ring.zero(), |a, b| ring.add(&a, b)))
    }

    /// For each symbol, the sum over its edges into `depth` of the flow `before` the edge times the
    /// flow `after` it.
    pub(super) fn across_edges<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        [before, after]: [&[S::Element]; 2],
        depth: usize,
    ) -> Result<Vec<S::Element>, Error> {
        let zeros = || vec![kernel.ring.zero(); self.bounds.len()];
        let turn = |edges: &Vec<Triple>| -> Vec<Triple> {
            let turned = edges.iter().map(|&Triple { left, right, out }| Triple {
                left,
                right: out,
                out: right,
            });
            turned.collect()
        };
        let (inner, outer) = (self.inner_edges.iter().map(turn), turn(&self.outer_edges));
        let inner: Vec<_> = inner.collect();
        let parts = run_tasks(self.tasks(depth), |task| {
            let (mut lists, mut edges, place) =
                (vec![Vec::new(); self.bounds.len() + 1], 0, task.start);
            self.for_each_block(self.outer_levels(), depth, task, |totals, block| {
                let mut list = |list: usize, left, triples| {
                    let term = Term {
                        left,
                        right: block.start,
                        triples,
                        negated: false,
                    };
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
            let (mut sums, flows) = (zeros(), [before, after]);
            kernel.join(&mut sums[..self.inner], flows, &lists[0], [!depth, place]);
            for symbol in self.outer_levels() {
                let out = &mut sums[symbol..=symbol];
                kernel.join(out, flows, &lists[symbol + 1], [!depth, place + symbol + 1]);
            }
            kernel.meter.tick_joined(edges as u64).map(|()| sums)
        })?;
        let add = |sums: Vec<_>, part: &Vec<_>| {
            sums.iter()
                .zip(part)
                .map(|(a, b)| kernel.ring.add(a, b))
                .collect()
        };
        Ok(parts.iter().fold(zeros(), add))
    }
}

/// The results in order. A lone task stays on this thread.
pub(super) fn run_tasks<T: Send, U: Send>(
    tasks: Vec<T>,
    run: impl Fn(T) -> Result<U, Error> + Send + Sync,
) -> Result<Vec<U>, Error> {
    if tasks.len() < 2 {
        tasks.into_iter().map(run).collect()
    } else {
        tasks.into_par_iter().map(run).collect()
    }
}
