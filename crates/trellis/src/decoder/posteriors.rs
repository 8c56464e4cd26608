//! The forward-backward algorithm, in blocks that are computed again rather than kept.

use std::mem::{replace, swap};
use std::ops::Range;

use fearless_simd::{Level, Simd};
use perm_algebra::{Control, vectorised};

use super::arithmetic::{Arithmetic, OutOfRange, Scale, Spread};
use super::butterflies::{BYTE_RANGE, TABLE};
use super::plan::{Plan, Weigh};
use super::room::padded;
use crate::estimate::table;
use crate::{Error, Options};

/// A trellis whose forward values take no more doubles is one block, and is swept forward once.
const ONE_BLOCK: usize = 1 << 20;
/// The blocks of a longer one hold at least this many, which stay in the cache.
const LEAST_BLOCK: usize = 1 << 15;

/// The probability of each symbol in each section, given all the weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Posteriors {
    symbols: usize,
    table: Vec<f64>,
    log_total: f64,
}

impl Posteriors {
    /// The probability of `symbol` in this section. It is zero if either does not exist.
    pub fn probability(&self, section: usize, symbol: usize) -> f64 {
        let row = self.sections().nth(section);
        row.and_then(|row| row.get(symbol)).copied().unwrap_or(0.0)
    }

    /// For each section, the probabilities of the symbols from 0 to the largest in the trellis.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.table.chunks_exact(self.symbols)
    }

    /// The natural logarithm of the sum of all paths' likelihoods. For a hidden Markov model, that
    /// is the log-likelihood of the observations.
    pub fn log_total(&self) -> f64 {
        self.log_total
    }

    /// `symbols` has the symbol of each of the plan's labels.
    pub(super) fn sweep(
        plan: &Plan,
        weigh: Weigh,
        symbols: &[usize],
        level: Level,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let count = symbols
            .iter()
            .max()
            .map_or(1, |most| most.saturating_add(1));
        let blocks = blocks(plan);
        let largest = |size: fn(&Block) -> usize| blocks.iter().map(size).fold(0, usize::max);
        let sizes = [
            plan.widest,
            plan.widest,
            largest(|block| block.values) + plan.widest,
            largest(|block| block.weights) + BYTE_RANGE,
            plan.most_labels.max(BYTE_RANGE),
            plan.tables,
            TABLE,
        ];
        let longest = largest(|block| block.depths.len());
        let kept = (blocks.len() * plan.widest + 2 * longest) as f64;
        let bytes = 8.0 * (kept + count as f64 * plan.length() as f64);
        plan.admit(4.0, bytes, &sizes, options)?;
        plan.room.lend(
            sizes,
            |[
                behind,
                scratch,
                forward,
                weights,
                by_label,
                weight_tables,
                symbol_table,
            ]| {
                let mut sweep = Sweep {
                    plan,
                    weigh,
                    symbols,
                    control: &options.control,
                    arithmetic: Arithmetic::Scaled,
                    behind,
                    scratch,
                    forward,
                    weights,
                    by_label,
                    weight_tables,
                    symbol_table,
                    spreads: Vec::with_capacity(longest),
                    posteriors: Self {
                        symbols: count,
                        table: table(count * plan.length(), 0.0)?,
                        log_total: 0.0,
                    },
                };
                loop {
                    match vectorised!(level, simd => sweep.run(simd, &blocks)) {
                        Ok(()) => return Ok(Some(sweep.posteriors)),
                        Err(Stop::Impossible) => return Ok(None),
                        Err(Stop::Failed(error)) => return Err(error),
                        Err(Stop::OutOfRange) => sweep.arithmetic = Arithmetic::Logarithms,
                    }
                }
            },
        )
    }
}

/// Consecutive sections, with the doubles that their forward values and their weights take.
struct Block {
    depths: Range<usize>,
    values: usize,
    weights: usize,
}

/// The first depth of each block is kept, so the memory is least where those take as much as a block.
fn blocks(plan: &Plan) -> Vec<Block> {
    let size = match plan.held <= ONE_BLOCK {
        true => usize::MAX,
        false => LEAST_BLOCK.max(plan.held.isqrt() * plan.widest.isqrt()),
    };
    let starting = |depth| Block {
        depths: depth..depth,
        values: 0,
        weights: 0,
    };
    let (mut blocks, mut last) = (Vec::new(), starting(0));
    for (depth, step) in plan.steps(0..plan.length()).enumerate() {
        if last.values + last.weights >= size {
            blocks.push(replace(&mut last, starting(depth)));
        }
        last.depths.end += 1;
        last.values += padded(step.starts);
        last.weights += step.labels.len();
    }
    blocks.push(last);
    blocks
}

enum Stop {
    /// Every path weighs zero.
    Impossible,
    OutOfRange,
    Failed(Error),
}

impl From<OutOfRange> for Stop {
    fn from(_: OutOfRange) -> Self {
        Self::OutOfRange
    }
}

struct Sweep<'a> {
    plan: &'a Plan<'a>,
    weigh: Weigh<'a>,
    symbols: &'a [usize],
    control: &'a Control,
    arithmetic: Arithmetic,
    /// The backward values of the depth that has been reached, and room for the one before.
    behind: &'a mut [f64],
    scratch: &'a mut [f64],
    /// The forward values of the block, one depth after another.
    forward: &'a mut [f64],
    weights: &'a mut [f64],
    /// Room for a number for each label of a section.
    by_label: &'a mut [f64],
    weight_tables: &'a mut [f64],
    symbol_table: &'a mut [f64],
    spreads: Vec<Spread>,
    posteriors: Posteriors,
}

impl Sweep<'_> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, blocks: &[Block]) -> Result<(), Stop> {
        self.behind[..self.plan.ends].fill(self.arithmetic.one());
        self.posteriors.table.fill(self.arithmetic.zero());
        let (mut starts, mut scale) = (vec![vec![self.arithmetic.one()]], Scale::UNKNOWN);
        // Out to the last block, keeping only where each starts; then back, one block at a time.
        let outward = (0..blocks.len() - 1).map(|index| (index, false));
        let visits = outward.chain((0..blocks.len()).rev().map(|index| (index, true)));
        self.control.add_work(2 * blocks.len() as u64 - 1);
        for (index, is_returning) in visits {
            let block = &blocks[index];
            self.forward[..starts[index].len()].copy_from_slice(&starts[index]);
            self.weigh_block(block).map_err(Stop::Failed)?;
            self.forward_block(simd, block)?;
            match is_returning {
                true => self.backward_block(simd, block, &mut scale)?,
                false => starts.push(self.forward[block.values..][..self.plan.widest].to_vec()),
            }
            self.control
                .advance(1)
                .map_err(|cause| Stop::Failed(cause.into()))?;
        }
        self.posteriors.log_total = self.arithmetic.logarithm(self.behind[0], scale);
        Ok(())
    }

    #[inline(always)]
    fn weigh_block(&mut self, block: &Block) -> Result<(), Error> {
        self.plan
            .weigh(block.depths.clone(), self.weigh, self.weights)?;
        let mut rest = &mut *self.weights;
        self.spreads.clear();
        for step in self.plan.steps(block.depths.clone()) {
            let weights;
            (weights, rest) = rest.split_at_mut(step.labels.len());
            weights
                .iter_mut()
                .zip(&step.log_copies)
                .for_each(|(weight, copies)| *weight += copies);
            self.spreads.push(self.arithmetic.level(weights));
        }
        self.arithmetic.convert(&mut self.weights[..block.weights]);
        Ok(())
    }

    #[inline(always)]
    fn forward_block<S: Simd>(&mut self, simd: S, block: &Block) -> Result<(), Stop> {
        let (arithmetic, tables) = (self.arithmetic, &mut *self.weight_tables);
        let has_vectors = arithmetic == Arithmetic::Scaled;
        let (mut rest, mut weights) = (&mut *self.forward, &*self.weights);
        let (mut spreads, mut scale) = (self.spreads.iter(), Scale::UNKNOWN);
        for (step, count) in self.plan.stretches(block.depths.clone()) {
            let butterflies = step.butterflies.as_ref().filter(|_| has_vectors);
            if let Some(butterflies) = butterflies {
                butterflies.tabulate(simd, weights, step.labels.len(), count, tables);
            }
            for (turn, &spread) in (0..count).zip(&mut spreads) {
                let layer;
                (layer, rest) = rest.split_at_mut(padded(step.starts));
                let layer = &mut layer[..step.starts];
                arithmetic.prepare(layer, spread, step.entering_bits, &mut scale)?;
                if let Some(butterflies) = butterflies {
                    let table = &tables[turn * butterflies.table_size()..];
                    butterflies.forward(simd, layer, table, rest);
                } else {
                    step.links.forward(arithmetic, layer, weights, rest);
                }
                weights = &weights[step.labels.len()..];
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn backward_block<S: Simd>(
        &mut self,
        simd: S,
        block: &Block,
        scale: &mut Scale,
    ) -> Result<(), Stop> {
        let arithmetic = self.arithmetic;
        let has_vectors = arithmetic == Arithmetic::Scaled && self.posteriors.symbols <= 2;
        let (mut values, mut weights) = (block.values, block.weights);
        let Posteriors { symbols, table, .. } = &mut self.posteriors;
        let rows = table[..block.depths.end * *symbols].rchunks_exact_mut(*symbols);
        let mut sections = self.spreads.iter().rev().zip(rows);
        for (step, count) in self.plan.stretches_back(block.depths.clone()) {
            weights -= count * step.labels.len();
            let (weights, symbols) = (&self.weights[weights..], &self.symbols[step.labels.clone()]);
            let butterflies = step.butterflies.as_ref().filter(|_| has_vectors);
            if let Some(butterflies) = butterflies {
                for (value, &symbol) in self.by_label.iter_mut().zip(symbols) {
                    *value = f64::from(symbol == 1);
                }
                butterflies.tabulate(simd, self.by_label, 0, 1, self.symbol_table);
                butterflies.tabulate(simd, weights, symbols.len(), count, self.weight_tables);
            }
            for (turn, (&spread, row)) in (0..count).rev().zip(&mut sections) {
                values -= padded(step.starts);
                let forward = &self.forward[values..];
                let (after, before) = (
                    &mut self.behind[..step.ends],
                    &mut self.scratch[..step.starts],
                );
                arithmetic.prepare(after, spread, step.leaving_bits, scale)?;
                if let Some(butterflies) = butterflies {
                    let table = &self.weight_tables[turn * butterflies.table_size()..];
                    let [zero, one] = butterflies.backward(
                        simd,
                        after,
                        [table, self.symbol_table],
                        before,
                        forward,
                    );
                    (row[row.len() - 1], row[0]) = (one, zero);
                } else {
                    let (weights, flows) = (
                        &weights[turn * symbols.len()..],
                        &mut self.by_label[..symbols.len()],
                    );
                    flows.fill(arithmetic.zero());
                    step.links
                        .backward(arithmetic, after, weights, before, forward, flows);
                    for (&symbol, &flow) in symbols.iter().zip(&*flows) {
                        row[symbol] = arithmetic.add(row[symbol], flow);
                    }
                }
                swap(&mut self.behind, &mut self.scratch);
                if !arithmetic.normalise(row) {
                    return Err(Stop::Impossible);
                }
            }
        }
        Ok(())
    }
}
