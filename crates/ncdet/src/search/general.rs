//! The general form: P A_k Q is kept as truncated series in 1/t.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::{Block, Constant, Pair, Search, Term, exponent_range};
use crate::error::Result;

/// A descent is at most n times as long as the range of the exponents, but seldom more than this
/// many times. A longer one is priced again each time it doubles.
const USUAL_RANGES: i128 = 4;

/// The matrices B_k = P A_k Q, without the terms that cannot reach exponent 0 any more.
#[derive(Clone, Debug)]
pub(super) struct General {
    terms: Vec<Term>,
    range: i128,
    /// The length of descent that is known to fit the limits.
    admitted: i128,
}

impl General {
    /// Starts at P = 1 and Q = t^(−highest), unless the series may outgrow the memory limit.
    pub(super) fn new(search: &Search, mut terms: Vec<Term>) -> Result<Self> {
        let (lowest, highest) = exponent_range(&terms);
        for term in &mut terms {
            let layers = std::mem::take(&mut term.layers).into_iter();
            term.layers = layers.map(|(e, block)| (e - highest, block)).collect();
        }
        let form = Self {
            terms,
            range: highest - lowest,
            admitted: 0,
        };
        let (bytes, _) = form.price(search, USUAL_RANGES * form.range);
        search.budget.admit_bytes(form.description(search), bytes)?;
        Ok(form)
    }

    /// Refuses to go on if the next stretch may exceed a limit. An optimal start never gets here.
    pub(super) fn admit_descent(&mut self, search: &Search, travelled: i128) -> Result<()> {
        if travelled < self.admitted {
            return Ok(());
        }
        self.admitted = (USUAL_RANGES * self.range).max(2 * travelled) + 1;
        let (work, (bytes, products)) =
            (self.description(search), self.price(search, self.admitted));
        search.budget.admit_bytes(&work, bytes)?;
        search.budget.admit_products(&work, products)
    }

    /// The bytes and the products for a descent of this length, in steps of length 1.
    fn price(&self, search: &Search, length: i128) -> (f64, f64) {
        let (size, range) = (search.size as f64, self.range as f64);
        let steps = (length as f64).min(size * range) + 1.0;
        // A series gains a layer with each step, until truncation takes one away with each.
        let layers = (range + steps).min((size + 1.0) * range / 2.0 + 1.0);
        let largest = |term: &Term| term.layers.values().map(Block::area).max().unwrap_or(0);
        let area = self.terms.iter().map(largest).sum::<usize>() as f64 + size * size;
        let overhead = (self.terms.len() as f64 + size) * Block::OVERHEAD as f64;
        let step = layers / 2.0 * (area * size / 2.0 + overhead) + size.powi(3);
        (layers * (8.0 * area + overhead), steps * step)
    }

    fn description(&self, search: &Search) -> String {
        let (size, range) = (search.size, self.range);
        format!("the general form, at size {size} with an exponent range of {range},")
    }

    pub(super) fn leading(&self) -> Constant {
        let leading = |term: &Term| Some((term.variable, term.layers.get(&0)?.clone()));
        self.terms.iter().filter_map(leading).collect()
    }

    /// Changes the bases, and gives the distance from the block I × J up to exponent 0.
    pub(super) fn change_bases(&mut self, search: &Search, pair: &Pair) -> Result<Option<i128>> {
        let (mut top, mut bytes, keys) = (None, 0, column_keys(pair));
        for term in &mut self.terms {
            for (&exponent, block) in term.layers.iter_mut().rev() {
                pair.change_bases(&search.field, block);
                let mut rows = block.highest_keys(&pair.rows.is_pivot, &keys);
                if top < Some(exponent) && rows.any(|row| row.1 != 0) {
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
        let keys = column_keys(pair);
        for term in &mut self.terms {
            let mut shifted = BTreeMap::<i128, Block>::new();
            for (exponent, block) in std::mem::take(&mut term.layers) {
                // An entry rises by one length for each pivot among its row and column, less one.
                let targets =
                    (0_u32..3).map(|pivots| (pivots, exponent + (i128::from(pivots) - 1) * length));
                for (pivots, target) in targets.filter(|target| target.1 >= floor) {
                    let key = |i: usize| pivots.checked_sub(pair.rows.is_pivot[i].into());
                    match (block.select(key, &keys), shifted.entry(target)) {
                        (Some(part), Entry::Occupied(layer)) => {
                            layer.into_mut().add(&search.field, &part)
                        }
                        (Some(part), Entry::Vacant(layer)) => _ = layer.insert(part),
                        (None, _) => {}
                    }
                }
            }
            term.layers = shifted;
        }
    }
}

/// 1 for the columns in J, and 0 for the others.
fn column_keys(pair: &Pair) -> Vec<u32> {
    pair.columns
        .is_pivot
        .iter()
        .map(|&inside| inside.into())
        .collect()
}
