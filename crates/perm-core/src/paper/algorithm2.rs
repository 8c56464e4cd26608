//! Algorithm 2: the permanent from a decomposition of the bipartite graph.

use std::fmt;

use perm_algebra::WideFloat;

use super::graphs;
use super::lemma2::{self, Level, RowSets};
use super::rooted::Rooted;
use super::sweep::{self, Entries, Sweep, Table, is_the_permanent, subsets};
use crate::input::Pattern;
use crate::numeric::{Arithmetic, Formula, Meter, Work};
use crate::{Error, NumberKind, Options};

/// The permanent in Õ(n·2^w) operations, where w is the width of the bipartite graph.
///
/// P_t(D̄, Ȳ) is the permanent of D̄ and Ȳ together with the rows and columns that only t's subtree
/// has. Rows come first in a bag, so D̄ is the low bits of a table's index and Ȳ the high ones. An
/// entry that lies in a node and in its child is counted by both, and inclusion-exclusion takes it
/// out of the child (Lemma 10).
#[derive(Clone, Debug)]
pub(crate) struct BipartPerm {
    entries: Entries,
    tree: Rooted,
    work: Work,
}

impl BipartPerm {
    /// Takes the decomposition in `options`, or finds one. `kind` only affects the price.
    pub(crate) fn new(
        pattern: &Pattern,
        kind: NumberKind,
        options: &Options,
    ) -> Result<Self, Error> {
        let (graph, given) = (
            graphs::of_rows_and_columns(pattern)?,
            options.decomposition.as_deref(),
        );
        let mut algorithm = Self {
            entries: Entries::new(pattern),
            tree: Rooted::new(&graph, "bipartite", given, options)?,
            work: Work::default(),
        };
        algorithm.work = sweep::work(&algorithm.tree, kind, true, |t| {
            let (alpha, chi) = algorithm.sides(t);
            lemma2::counts(alpha.len(), chi.len(), RowSets::All)
        });
        Ok(algorithm)
    }

    /// α(t) and χ(t).
    fn sides(&self, t: usize) -> (&[usize], Vec<usize>) {
        let (bag, rows) = (&self.tree.nodes[t].bag, self.entries.shape().0);
        let (alpha, chi) = bag.split_at(bag.partition_point(|&vertex| vertex < rows));
        (alpha, chi.iter().map(|vertex| vertex - rows).collect())
    }

    /// SubPerms: Q_t(D̄, Ȳ) = perm(D̄, Ȳ) for all D̄ ⊆ α(t) and Ȳ ⊆ χ(t).
    fn sub_perms<R: Arithmetic>(
        &self,
        t: usize,
        sweep: &Sweep<R>,
        values: &[R::Element],
    ) -> Result<Table<R>, Error> {
        let (alpha, chi) = self.sides(t);
        let block = self.entries.block(alpha, &chi);
        let levels = block.permanents(sweep.ring, values, RowSets::All, sweep.meter)?;
        let mut table = vec![sweep.ring.zero(); 1 << (alpha.len() + chi.len())];
        for (rows, columns, permanent) in levels.iter().flat_map(Level::iter) {
            table[(columns << alpha.len() | rows) as usize] = permanent.clone();
        }
        Ok(table)
    }
}

impl Formula for BipartPerm {
    fn evaluate<R: Arithmetic>(
        &self,
        ring: &R,
        values: &[R::Element],
        _summand: usize,
        meter: &Meter,
    ) -> Result<Vec<R::Element>, Error> {
        let (sweep, (rows, columns)) = (Sweep { ring, meter }, self.entries.shape());
        let is_optional = |vertex| {
            if vertex < rows {
                rows > columns
            } else {
                rows < columns
            }
        };
        sweep.run(&self.tree, is_optional, |t, children| {
            // EvalRecursion: P_t = Q_t * (Q_tc1 * Q_cc1) * … * (Q_tck * Q_cck).
            let q_t = self.sub_perms(t, &sweep, values)?;
            let mut p_t = q_t.clone();
            for (child, q_cc) in children {
                // Q_tc = (−1)^|D̄| Q_t, where D̄ is half of any set whose value is not zero.
                let signed = |set: usize| match set.count_ones() / 2 % 2 {
                    0 => q_t[set].clone(),
                    _ => ring.neg(&q_t[set]),
                };
                let q_tc = subsets(child.in_parent).map(signed).collect();
                let own = sweep.convolve(&q_tc, &q_cc)?;
                p_t = sweep.convolve(&sweep.extend(own, child.in_parent, p_t.len()), &p_t)?;
            }
            Ok(p_t)
        })
    }

    fn subtracts(&self) -> bool {
        true
    }

    is_the_permanent!();
}

impl fmt::Display for BipartPerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Algorithm 2 on the bipartite graph, of width {}",
            self.tree.width()
        )
    }
}
