//! What a lattice costs, before it is built.

use super::STATES_PER_TASK;
use crate::numeric::Work;

/// The shared tables cover at most this many states, so that 16 bits number them.
const MAX_TABLE_STATES: f64 = (1 << 15) as f64;
const MAX_MEAN_BLOCK: f64 = 64.0;
/// The totals are nearly normal, so the widest layer has 1 / sqrt(2π variance) of the states. A
/// factor below 2π errs on the wide side.
const PEAK_FACTOR: f64 = 5.5;

/// The size of a lattice, found without building it. The figures are upper estimates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) states: f64,
    pub(crate) widest: f64,
    edges: f64,
    symbols: f64,
    depth: f64,
    /// The number of counts that vary within a block.
    pub(super) inner: usize,
    table_states: f64,
    mean_block: f64,
}

/// `C(n + k, k)`.
fn simplex(n: f64, k: usize) -> f64 {
    (1..=k).map(|i| (n + i as f64) / i as f64).product()
}

impl Size {
    pub(crate) fn new(bounds: &[usize], depth: usize) -> Self {
        let capped = || bounds.iter().map(|&bound| bound.min(depth) as f64);
        let (symbols, depth) = (bounds.len() as f64, depth as f64);
        let all: f64 = capped().map(|bound| bound + 1.0).product();
        let states = all.min(simplex(depth, bounds.len()));
        let variance: f64 = capped().map(|bound| bound * (bound + 2.0) / 12.0).sum();
        let widest = (all / (PEAK_FACTOR * variance).sqrt().max(1.0))
            .min(simplex(depth, bounds.len().saturating_sub(1)));
        let degree: f64 = capped().map(|bound| bound / (bound + 1.0)).sum();
        let (mut inner, mut table_states, mut sums) = (0, 1.0, 1.0);
        for bound in capped() {
            let larger = table_states * (bound + 1.0);
            let room = MAX_TABLE_STATES.min(states / 4.0);
            if larger > room.min(MAX_MEAN_BLOCK * (sums + bound)) {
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

    /// The work of [`Lattice::product`](super::Lattice::product) over this many forms.
    pub(crate) fn product_work(&self, forms: usize) -> Work {
        self.work(forms as f64, forms as f64 - self.depth)
    }

    /// The work of all [`Lattice::layers`](super::Lattice::layers) over this many forms.
    pub(crate) fn layers_work(&self, forms: usize) -> Work {
        Work {
            cells: self.states + self.widest,
            ..self.work(forms as f64, forms as f64 - self.depth / 2.0)
        }
    }

    /// Each layer is formed `spare` times more than once.
    fn work(&self, forms: f64, spare: f64) -> Work {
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

    /// Adds the work of [`Lattice::weigh`](super::Lattice::weigh) on this many states, and of the
    /// tables that it takes.
    pub(crate) fn add_weighing(&self, work: &mut Work, states: f64) {
        let (tables, task) = (self.symbols * (self.depth + 1.0), STATES_PER_TASK as f64);
        work.products += states * (self.symbols + 1.0) + 2.0 * tables;
        work.cells += tables;
        work.depth += self.depth + self.symbols + states.min(2.0 * task + self.widest / task);
    }
}
