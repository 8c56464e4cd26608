//! The general form: P A_k Q is kept as truncated series in 1/t.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::{Block, Constant, Pair, Search, Term, exponent_range};
use crate::error::Result;

/// The matrices B_k = P A_k Q, without the terms that cannot reach exponent 0 any more.
#[derive(Clone, Debug)]
pub(super) struct General {
    terms: Vec<Term>,
    /// What the longest possible descent would cost.
    work: String,
    products: f64,
}

impl General {
    /// Starts at P = 1 and Q = t^(−highest), unless the series may outgrow the memory limit.
    pub(super) fn new(search: &Search, mut terms: Vec<Term>) -> Result<Self> {
        let (lowest, highest) = exponent_range(&terms);
        let (size, range) = (search.size as f64, highest - lowest);
        let work = format!("the general form, at size {size} with an exponent range of {range},");
        // A series gains a layer with each step and loses one to truncation, so at most half of
        // them exist at once, and a quarter on average.
        let steps = size * range as f64 + 1.0;
        let largest = |term: &Term| term.layers.values().map(Block::area).max().unwrap_or(0);
        let area = terms.iter().map(largest).sum::<usize>() as f64 + size * size;
        let overhead = (terms.len() as f64 + size) * Block::OVERHEAD as f64;
        search
            .budget
            .admit_bytes(&work, steps / 2.0 * (8.0 * area + overhead))?;
        let products = steps * (steps / 4.0 * (area * size / 4.0 + overhead) + size.powi(3));
        for term in &mut terms {
            let layers = std::mem::take(&mut term.layers).into_iter();
            term.layers = layers.map(|(e, block)| (e - highest, block)).collect();
        }
        Ok(Self {
            terms,
            work,
            products,
        })
    }

    /// Refuses a descent that may outlast the time limit. An optimal start needs no descent.
    pub(super) fn admit_descent(&self, search: &Search) -> Result<()> {
        search.budget.admit_products(&self.work, self.products)
    }

    pub(super) fn leading(&self) -> Constant {
        let leading = |term: &Term| Some((term.variable, term.layers.get(&0)?.clone()));
        self.terms.iter().filter_map(leading).collect()
    }

    /// Changes the bases, and gives the distance from the block I × J up to exponent 0.
    pub(super) fn change_bases(&mut self, search: &Search, pair: &Pair) -> Result<Option<i128>> {
        let (mut top, mut bytes) = (None, 0);
        for term in &mut self.terms {
            for (&exponent, block) in term.layers.iter_mut().rev() {
                pair.change_bases(&search.field, block);
                if top < Some(exponent) && block.entries().any(|(i, j, _)| pair.covers(i, j)) {
                    top = Some(exponent);
                }
                search.tally(&mut bytes, block)?;
                search.budget.check()?;
            }
        }
        Ok(top.map(|exponent| -exponent))
    }

    /// Raises I × J and lowers the opposite block by `length`, and drops what is below `floor`.
    pub(super) fn shift(&mut self, search: &Search, pair: &Pair, length: i128, floor: i128) {
        let (rows, columns) = (&pair.rows.is_pivot, &pair.columns.is_pivot);
        for term in &mut self.terms {
            let mut shifted = BTreeMap::<i128, Block>::new();
            for (exponent, block) in std::mem::take(&mut term.layers) {
                for (pivots, target) in [
                    (0, exponent - length),
                    (1, exponent),
                    (2, exponent + length),
                ] {
                    let moves =
                        |i: usize, j: usize| u8::from(rows[i]) + u8::from(columns[j]) == pivots;
                    let Some(part) = (target >= floor).then(|| block.select(moves)).flatten()
                    else {
                        continue;
                    };
                    match shifted.entry(target) {
                        Entry::Occupied(layer) => layer.into_mut().add(&search.field, &part),
                        Entry::Vacant(layer) => _ = layer.insert(part),
                    }
                }
            }
            term.layers = shifted;
        }
    }
}
