//! Algorithm 1: the permanent from a decomposition of the column graph.

use std::fmt;

use perm_algebra::WideFloat;
use treedec::TreeDecomposition;

use super::graphs;
use super::lemma2::{self, RowSets};
use super::rooted::{self, Rooted};
use super::sweep::{self, Entries, Sweep, Table, is_the_permanent};
use crate::input::Pattern;
use crate::numeric::{Arithmetic, Formula, Meter, Work};
use crate::{Error, NumberKind, Options};

/// The permanent in Õ(n·4^w) operations at most, where w is the width of the column graph.
///
/// Each row is given to one node whose bag holds all its columns. P_t(Ȳ) is the permanent of the
/// rows of t's subtree against Ȳ and the columns that only that subtree has.
#[derive(Clone, Debug)]
pub(crate) struct ColsPerm {
    entries: Entries,
    tree: Rooted,
    /// A_t for each node.
    rows: Vec<Vec<usize>>,
    work: Work,
}

impl ColsPerm {
    /// Takes the decomposition in `options`, or finds one. It may be of the column graph, or of the
    /// bipartite graph with the rows first. `kind` only affects the price.
    pub(crate) fn new(
        pattern: &Pattern,
        kind: NumberKind,
        options: &Options,
    ) -> Result<Self, Error> {
        let entries = Entries::new(pattern);
        let given = options.decomposition.as_deref();
        let given = given.map(|given| project(given, &entries)).transpose()?;
        let tree = Rooted::new(
            &graphs::of_columns(pattern)?,
            "column",
            given.as_ref(),
            options,
        )?;
        let rows = assign_rows(&entries, &tree);
        let mut algorithm = Self {
            entries,
            tree,
            rows,
            work: Work::default(),
        };
        algorithm.work = sweep::work(&algorithm.tree, kind, false, |t| {
            let (rows, columns) = (algorithm.rows[t].len(), algorithm.tree.nodes[t].bag.len());
            if algorithm.rows_are_optional() {
                [0.0, 0.0, (rows * columns) as f64 * (columns as f64).exp2()]
            } else {
                lemma2::counts(rows, columns, RowSets::Last)
            }
        });
        Ok(algorithm)
    }

    fn rows_are_optional(&self) -> bool {
        self.entries.shape().0 > self.entries.shape().1
    }

    /// SubPerms: Q_t(Ȳ) = perm(A_t, Ȳ) for all Ȳ ⊆ χ(t).
    fn sub_perms<R: Arithmetic>(
        &self,
        t: usize,
        sweep: &Sweep<R>,
        values: &[R::Element],
    ) -> Result<Table<R>, Error> {
        let (rows, bag) = (&self.rows[t], &self.tree.nodes[t].bag);
        let mut table = vec![sweep.ring.zero(); 1 << bag.len()];
        if self.rows_are_optional() {
            self.add_optional_rows(t, &mut table, sweep, values)?;
        } else if rows.len() <= bag.len() {
            let block = self.entries.block(rows, bag);
            let levels = block.permanents(sweep.ring, values, RowSets::Last, sweep.meter)?;
            for (_, columns, permanent) in levels[rows.len()].iter() {
                table[columns as usize] = permanent.clone();
            }
        }
        Ok(table)
    }

    /// With more rows than columns, Q_t(Ȳ) sums perm(D, Ȳ) over all D ⊆ A_t. Larger sets go first,
    /// so that no row is used twice.
    fn add_optional_rows<R: Arithmetic>(
        &self,
        t: usize,
        table: &mut Table<R>,
        Sweep { ring, meter }: &Sweep<R>,
        values: &[R::Element],
    ) -> Result<(), Error> {
        let bag = &self.tree.nodes[t].bag;
        table[0] = ring.one();
        for &row in &self.rows[t] {
            let entries = self.entries.block(&[row], bag).entries;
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
}

impl Formula for ColsPerm {
    fn evaluate<R: Arithmetic>(
        &self,
        ring: &R,
        values: &[R::Element],
        _summand: usize,
        meter: &Meter,
    ) -> Result<Vec<R::Element>, Error> {
        let (sweep, (rows, columns)) = (Sweep { ring, meter }, self.entries.shape());
        sweep.run(
            &self.tree,
            |_| rows < columns,
            |t, children| {
                // EvalRecursion: P_t = Q_t * Q_c1 * … * Q_ck.
                let mut p_t = self.sub_perms(t, &sweep, values)?;
                for (child, q_c) in children {
                    p_t = sweep.convolve(&sweep.extend(q_c, child.in_parent, p_t.len()), &p_t)?;
                }
                Ok(p_t)
            },
        )
    }

    fn subtracts(&self) -> bool {
        false
    }

    is_the_permanent!();
}

impl fmt::Display for ColsPerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Algorithm 1 on the column graph, of width {}",
            self.tree.width()
        )
    }
}

/// A row's columns are a clique, so the first node to drop one of them has them all (Lemma 1).
fn assign_rows(entries: &Entries, tree: &Rooted) -> Vec<Vec<usize>> {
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
fn project(given: &TreeDecomposition, entries: &Entries) -> Result<TreeDecomposition, Error> {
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
