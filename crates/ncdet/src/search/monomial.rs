//! The monomial form: P = diag(t^α) S and Q = T diag(t^β), so no polynomial is ever formed.

use super::{Block, Constant, Pair, Search};
use crate::Error;
use crate::error::Result;

/// The constant matrices C_k = S A_k T, and the exponent c_k of each.
#[derive(Clone, Debug)]
pub(super) struct Monomial {
    pub(super) terms: Constant,
    pub(super) weights: Vec<i128>,
}

/// The exponents α and β.
pub(super) type Potentials<'a> = [&'a [i128]; 2];

impl Monomial {
    /// Refuses a descent of the usual length, about a step for each row, if that is too long.
    pub(super) fn admit_descent(&self, search: &Search) -> Result<()> {
        let size = search.size as f64;
        let area = self.terms.iter().map(|term| term.1.area()).sum::<usize>() as f64;
        // Sparse terms keep the eliminations sparse.
        let elimination = size * size * (area / size).min(size / 2.0);
        let steps = size.min(self.terms.len() as f64);
        let work = format_args!("a descent at size {size} with {} terms", self.terms.len());
        search
            .budget
            .admit_products(work, steps * (elimination + 4.0 * area))
    }

    fn weighted(&self) -> impl Iterator<Item = (&(usize, Block), i128)> {
        self.terms.iter().zip(self.weights.iter().copied())
    }

    /// The entries without slack.
    pub(super) fn leading(&self, [alpha, beta]: Potentials) -> Constant {
        let tight = self.weighted().filter_map(|((variable, block), weight)| {
            Some((
                *variable,
                block.select(|i, j| alpha[i] + beta[j] == -weight)?,
            ))
        });
        tight.collect()
    }

    /// Changes the bases, and gives the least slack in the block I × J.
    pub(super) fn change_bases(
        &mut self,
        search: &Search,
        pair: &Pair,
        [alpha, beta]: Potentials,
    ) -> Result<Option<i128>> {
        // The canonical pair is unique, so it shares the leading matrix's symmetry under scaling.
        for (subspace, potential) in [(&pair.rows, alpha), (&pair.columns, beta)] {
            if subspace
                .tail_entries()
                .any(|(i, j, _)| potential[i] != potential[j])
            {
                return Err(Error::internal(
                    "a change of basis mixes different potentials",
                ));
            }
        }
        if pair.rows.tails.is_some() || pair.columns.tails.is_some() {
            let mut bytes = 0;
            for (_, block) in &mut self.terms {
                pair.change_bases(&search.field, block);
                search.tally(&mut bytes, block)?;
                search.budget.check()?;
            }
        }
        let slacks = self.weighted().filter_map(|((_, block), weight)| {
            let covered = block.entries().filter(|&(i, j, _)| pair.covers(i, j));
            Some(-weight - covered.map(|(i, j, _)| alpha[i] + beta[j]).max()?)
        });
        Ok(slacks.min())
    }
}
