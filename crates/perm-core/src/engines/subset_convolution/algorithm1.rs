//! Algorithm 1: the permanent from a decomposition of the column graph.

use perm_algebra::Ring;
use treedec::TreeDecomposition;

use super::entries::Nonzeros;
use super::graphs;
use super::lemma2::{self, Counts, RowSets};
use super::rooted::{self, Node, Rooted};
use super::sweep::{OverTree, Recursion, Sweep, Table, over_tree};
use crate::exec::Context;
use crate::model::{Error, NumberKind, Pattern};

/// The permanent in Õ(n·4^w) operations at most, where w is the width of the column graph.
pub(crate) type ColsPerm = OverTree<ByColumns>;

/// Each row is given to one node whose bag holds all its columns. P_t(Ȳ) is the permanent of the
/// rows of t's subtree against Ȳ and the columns that only that subtree has.
#[derive(Clone, Debug)]
pub(crate) struct ByColumns {
    /// A_t for each node.
    rows: Vec<Vec<usize>>,
}

impl ColsPerm {
    /// Takes the decomposition in `context`, or finds one. It may be of the column graph, or of the
    /// bipartite graph with the rows first. `kind` only affects the price.
    pub(crate) fn new(
        pattern: &Pattern,
        kind: NumberKind,
        context: &Context,
    ) -> Result<Self, Error> {
        let entries = Nonzeros::new(pattern);
        let given = context.decomposition.as_deref();
        let given = given.map(|given| project(given, &entries)).transpose()?;
        let tree = Rooted::new(
            &graphs::of_columns(pattern)?,
            "column",
            given.as_ref(),
            context,
        )?;
        let rows = assign_rows(&entries, &tree);
        Ok(over_tree(ByColumns { rows }, entries, tree, kind, context))
    }
}

impl Recursion for ByColumns {
    const TITLE: &str = "Algorithm 1 on the column graph";
    const INCLUDES_EXCLUDES: bool = false;

    fn is_optional(entries: &Nonzeros, _column: usize) -> bool {
        entries.shape().0 < entries.shape().1
    }

    fn counts(&self, entries: &Nonzeros, tree: &Rooted, t: usize) -> Counts {
        let (rows, columns) = (self.rows[t].len(), tree.nodes[t].bag.len());
        if !rows_are_optional(entries) {
            return lemma2::counts(rows, columns, RowSets::Last);
        }
        Counts {
            products: (rows * columns) as f64 * (columns as f64).exp2(),
            ..Counts::default()
        }
    }

    /// P_t = Q_t * Q_c1 * … * Q_ck.
    fn eval_recursion<R: Ring + 'static>(
        &self,
        sweep: &Sweep<R>,
        t: usize,
        children: Vec<(&Node, Table<R>)>,
    ) -> Result<Table<R>, Error> {
        let mut p_t = sub_perms(sweep, &self.rows[t], &sweep.tree.nodes[t].bag)?;
        for (child, q_c) in children {
            p_t = sweep.convolve(&sweep.extend(q_c, child.in_parent, p_t.len()), &p_t)?;
        }
        Ok(p_t)
    }
}

fn rows_are_optional(entries: &Nonzeros) -> bool {
    entries.shape().0 > entries.shape().1
}

/// SubPerms: Q_t(Ȳ) = perm(A_t, Ȳ) for all Ȳ ⊆ χ(t).
fn sub_perms<R: Ring + 'static>(
    sweep: &Sweep<R>,
    rows: &[usize],
    bag: &[usize],
) -> Result<Table<R>, Error> {
    let mut table = vec![sweep.ring.zero(); 1 << bag.len()];
    if rows_are_optional(sweep.entries) {
        add_optional_rows(sweep, rows, bag, &mut table)?;
    } else if rows.len() <= bag.len() {
        let block = sweep.entries.block(rows, bag);
        let levels = block.permanents(sweep.ring, sweep.values, RowSets::Last, sweep.meter)?;
        for (_, columns, permanent) in levels[rows.len()].iter() {
            table[columns as usize] = permanent.clone();
        }
    }
    Ok(table)
}

/// With more rows than columns, Q_t(Ȳ) sums perm(D, Ȳ) over all D ⊆ A_t. Larger sets go first,
/// so that no row is used twice.
fn add_optional_rows<R: Ring + 'static>(
    sweep: &Sweep<R>,
    rows: &[usize],
    bag: &[usize],
    table: &mut Table<R>,
) -> Result<(), Error> {
    let Sweep {
        ring,
        values,
        meter,
        ..
    } = sweep;
    table[0] = ring.one();
    for &row in rows {
        let entries = sweep.entries.block(&[row], bag).entries;
        for set in (1..table.len()).rev() {
            let (smaller, rest) = table.split_at_mut(set);
            for column in lemma2::members(set as u64) {
                if let Some(value) = entries[column] {
                    ring.add_product(&mut rest[0], &values[value], &smaller[set ^ 1 << column]);
                }
            }
        }
        meter.tick((table.len() * bag.len()) as u64)?;
    }
    Ok(())
}

/// A row's columns are a clique, so the first node to drop one of them has them all (Lemma 1).
fn assign_rows(entries: &Nonzeros, tree: &Rooted) -> Vec<Vec<usize>> {
    let mut last_node = vec![0; entries.shape().1];
    for (t, node) in tree.nodes.iter().enumerate() {
        node.bag.iter().for_each(|&column| last_node[column] = t);
    }
    let mut rows = vec![Vec::new(); tree.nodes.len()];
    for row in 0..entries.shape().0 {
        let nodes = entries
            .columns_of(row)
            .iter()
            .map(|&column| last_node[column]);
        rows[nodes.min().unwrap_or(0)].push(row);
    }
    rows
}

/// A decomposition of the bipartite graph becomes one of the column graph when each row is replaced
/// by its columns. One that names no more vertices than there are columns is taken as it is.
fn project(given: &TreeDecomposition, entries: &Nonzeros) -> Result<TreeDecomposition, Error> {
    let (rows, columns) = entries.shape();
    if given.bags().flatten().all(|&vertex| vertex < columns) {
        return Ok(given.clone());
    }
    rooted::validate(
        given,
        &graphs::of_rows_and_columns(&entries.pattern)?,
        "bipartite",
    )?;
    let bags = given.bags().map(|bag| {
        let mut projected = Vec::new();
        for &vertex in bag {
            match vertex.checked_sub(rows) {
                Some(column) => projected.push(column),
                None => projected.extend(entries.columns_of(vertex)),
            }
        }
        projected.sort_unstable();
        projected.dedup();
        projected
    });
    Ok(TreeDecomposition::new(bags, given.edges().iter().copied()))
}
