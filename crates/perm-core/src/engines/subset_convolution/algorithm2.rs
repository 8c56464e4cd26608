//! Algorithm 2: the permanent from a decomposition of the bipartite graph.

use perm_algebra::Ring;

use super::entries::Nonzeros;
use super::graphs;
use super::lemma2::{self, Counts, Level, RowSets};
use super::rooted::{Node, Rooted};
use super::sweep::{OverTree, Recursion, Sweep, Table, over_tree, subsets};
use crate::exec::Context;
use crate::model::{Error, NumberKind, Pattern};

/// The permanent in Õ(n·2^w) operations, where w is the width of the bipartite graph.
pub(crate) type BipartPerm = OverTree<ByRowsAndColumns>;

/// P_t(D̄, Ȳ) is the permanent of D̄ and Ȳ together with the rows and columns that only t's subtree
/// has. Rows come first in a bag, so D̄ is the low bits of a table's index and Ȳ the high ones. An
/// entry that lies in a node and in its child is counted by both, and inclusion-exclusion takes it
/// out of the child (Lemma 10).
#[derive(Clone, Debug)]
pub(crate) struct ByRowsAndColumns;

impl BipartPerm {
    /// Takes the decomposition in `context`, or finds one. `kind` only affects the price.
    pub(crate) fn new(
        pattern: &Pattern,
        kind: NumberKind,
        context: &Context,
    ) -> Result<Self, Error> {
        let graph = graphs::of_rows_and_columns(pattern)?;
        let tree = Rooted::new(
            &graph,
            "bipartite",
            context.decomposition.as_deref(),
            context,
        )?;
        Ok(over_tree(
            ByRowsAndColumns,
            Nonzeros::new(pattern),
            tree,
            kind,
            context,
        ))
    }
}

impl Recursion for ByRowsAndColumns {
    const TITLE: &str = "Algorithm 2 on the bipartite graph";
    const INCLUDES_EXCLUDES: bool = true;

    fn is_optional(entries: &Nonzeros, vertex: usize) -> bool {
        let (rows, columns) = entries.shape();
        if vertex < rows {
            rows > columns
        } else {
            rows < columns
        }
    }

    fn counts(&self, entries: &Nonzeros, tree: &Rooted, t: usize) -> Counts {
        let (alpha, chi) = sides(entries, &tree.nodes[t].bag);
        lemma2::counts(alpha.len(), chi.len(), RowSets::All)
    }

    /// P_t = Q_t * (Q_tc1 * Q_cc1) * … * (Q_tck * Q_cck).
    fn eval_recursion<R: Ring + 'static>(
        &self,
        sweep: &Sweep<R>,
        t: usize,
        children: Vec<(&Node, Table<R>)>,
    ) -> Result<Table<R>, Error> {
        let q_t = sub_perms(sweep, &sweep.tree.nodes[t].bag)?;
        let mut p_t = q_t.clone();
        for (child, q_cc) in children {
            // Q_tc = (−1)^|D̄| Q_t, where D̄ is half of any set whose value is not zero.
            let signed = |set: usize| match set.count_ones() / 2 % 2 {
                0 => q_t[set].clone(),
                _ => sweep.ring.neg(&q_t[set]),
            };
            let q_tc = subsets(child.in_parent).map(signed).collect();
            let own = sweep.convolve(&q_tc, &q_cc)?;
            p_t = sweep.convolve(&sweep.extend(own, child.in_parent, p_t.len()), &p_t)?;
        }
        Ok(p_t)
    }
}

/// α(t) and χ(t).
fn sides<'a>(entries: &Nonzeros, bag: &'a [usize]) -> (&'a [usize], Vec<usize>) {
    let rows = entries.shape().0;
    let (alpha, chi) = bag.split_at(bag.partition_point(|&vertex| vertex < rows));
    (alpha, chi.iter().map(|vertex| vertex - rows).collect())
}

/// SubPerms: Q_t(D̄, Ȳ) = perm(D̄, Ȳ) for all D̄ ⊆ α(t) and Ȳ ⊆ χ(t).
fn sub_perms<R: Ring + 'static>(sweep: &Sweep<R>, bag: &[usize]) -> Result<Table<R>, Error> {
    let (alpha, chi) = sides(sweep.entries, bag);
    let block = sweep.entries.block(alpha, &chi);
    let levels = block.permanents(sweep.ring, sweep.values, RowSets::All, sweep.meter)?;
    let mut table = vec![sweep.ring.zero(); 1 << (alpha.len() + chi.len())];
    for (rows, columns, permanent) in levels.iter().flat_map(Level::iter) {
        table[(columns << alpha.len() | rows) as usize] = permanent.clone();
    }
    Ok(table)
}
