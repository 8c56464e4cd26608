//! What Algorithms 1 and 2 share: the walk up the tree, its tables, and their cost.

use perm_algebra::Semiring;
use subsetconv::Convolver;

use super::lemma2::Block;
use super::rooted::{Node, Rooted};
use crate::input::Pattern;
use crate::numeric::{Arithmetic, Meter, Work};
use crate::{Error, NumberKind};

/// A value for each subset of a bag.
pub(super) type Table<R> = Vec<<R as Semiring>::Element>;

/// Allocations and bookkeeping for one table.
const TABLE_SECONDS: f64 = 4e-7;
/// Transforms hold about this many tables besides their factors and their product.
const SCRATCH_TABLES: f64 = 5.0;

/// The nonzeros of a matrix, row by row.
#[derive(Clone, Debug)]
pub(super) struct Entries {
    pub(super) pattern: Pattern,
    starts: Vec<usize>,
    columns: Vec<usize>,
}

impl Entries {
    pub(super) fn new(pattern: &Pattern) -> Self {
        let (rows, columns): (Vec<_>, Vec<_>) = pattern.pairs().unzip();
        let start = |row| rows.partition_point(|&other| other < row);
        let starts = (0..=pattern.shape()[0]).map(start).collect();
        Self {
            pattern: pattern.clone(),
            starts,
            columns,
        }
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.pattern.shape()[0], self.pattern.shape()[1])
    }

    /// X(a): the columns in which a row is nonzero.
    pub(super) fn columns_of(&self, row: usize) -> &[usize] {
        &self.columns[self.starts[row]..self.starts[row + 1]]
    }

    pub(super) fn block(&self, rows: &[usize], columns: &[usize]) -> Block {
        let find = |row: usize, column| {
            Some(self.starts[row] + self.columns_of(row).binary_search(column).ok()?)
        };
        let entries = rows
            .iter()
            .flat_map(|&row| columns.iter().map(move |column| find(row, column)));
        Block {
            rows: rows.len(),
            columns: columns.len(),
            entries: entries.collect(),
        }
    }
}

/// The parts of `Formula` that only say that the one output is the permanent of `self.entries`.
macro_rules! is_the_permanent {
    () => {
        fn work(&self) -> Work {
            self.work
        }

        fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
            crate::bounds::permanent(&self.entries.pattern, magnitudes)
        }

        fn group(&self, value: usize) -> usize {
            self.entries.pattern.line(value)
        }

        fn degree(&self, _output: usize, _group: usize) -> u64 {
            1
        }
    };
}
pub(super) use is_the_permanent;

/// The tables of one evaluation.
pub(super) struct Sweep<'a, R> {
    pub(super) ring: &'a R,
    pub(super) meter: &'a Meter<'a>,
}

impl<R: Arithmetic> Sweep<'_, R> {
    /// Goes through the nodes from the leaves, and returns the permanent.
    ///
    /// `recursion` makes P_t from a node's number and its children. It gets each child c with
    /// P_c(Ȳ ∪ Δ) for all Ȳ ⊆ Λ: what leaves the bags must be matched, unless it `is_optional`
    /// because it lies on the longer side of a rectangular matrix.
    pub(super) fn run(
        &self,
        tree: &Rooted,
        is_optional: impl Fn(usize) -> bool,
        recursion: impl Fn(usize, Vec<(&Node, Table<R>)>) -> Result<Table<R>, Error>,
    ) -> Result<Table<R>, Error> {
        let mut waiting: Vec<(&Node, Table<R>)> = Vec::new();
        for (index, node) in tree.nodes.iter().enumerate() {
            let children = waiting.split_off(waiting.len() - node.children.len());
            let table = recursion(index, children)?;
            let leaving = (table.len() - 1) ^ node.kept;
            let bits = node.bag.iter().enumerate();
            let optional: usize = bits
                .map(|(bit, &vertex)| usize::from(is_optional(vertex)) << bit)
                .sum();
            let restricted = subsets(node.kept).map(|set| {
                let mut terms =
                    subsets(leaving & optional).map(|unused| &table[set | (leaving ^ unused)]);
                let first = terms.next().expect("the empty set is a subset").clone();
                terms.fold(first, |sum, term| self.ring.add(&sum, term))
            });
            waiting.push((node, restricted.collect()));
        }
        Ok(waiting.pop().expect("the root is last").1)
    }

    /// A table over a whole bag of `length` subsets from one over the subsets of `mask`.
    pub(super) fn extend(&self, table: Table<R>, mask: usize, length: usize) -> Table<R> {
        let mut extended = vec![self.ring.zero(); length];
        for (set, value) in subsets(mask).zip(table) {
            extended[set] = value;
        }
        extended
    }

    /// SubsetConvolution of two tables. Transforms would cost floats their accuracy.
    pub(super) fn convolve(&self, sparser: &Table<R>, other: &Table<R>) -> Result<Table<R>, Error> {
        let convolver = Convolver::new(self.ring).control(self.meter.control().clone());
        let product = if R::EXACT {
            convolver.convolve(sparser, other)
        } else {
            convolver.convolve_directly(sparser, other)
        };
        let size = other.len().ilog2() as usize;
        self.meter
            .tick(convolution_products(size, size, R::EXACT) as u64)?;
        product.map_err(|cause| match cause {
            subsetconv::Error::Cancelled(cancelled) => cancelled.into(),
            _ => unreachable!("the tables are over one bag: {cause}"),
        })
    }
}

/// The subsets of `mask`, in increasing order.
pub(super) fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&set: &usize| {
        (set != mask).then(|| set.wrapping_sub(mask) & mask)
    })
}

/// The time of a convolution over `size` elements in products, if one factor lives on `support` of
/// them. The definition skips the sets with the wrong number of rows or columns, which is most.
fn convolution_products(size: usize, support: usize, is_exact: bool) -> f64 {
    let direct = 0.3 * 1.5_f64.powi(support as i32) + 1.0;
    let ranked = 0.3 * (size * size) as f64 + 1.0;
    (size as f64).exp2() * if is_exact { ranked } else { direct }
}

/// The work of a sweep. `sub_perms` gives the `lemma2::counts` of a node, and `includes_excludes`
/// says whether each child takes one more convolution, over Λ.
pub(super) fn work(
    tree: &Rooted,
    kind: NumberKind,
    includes_excludes: bool,
    sub_perms: impl Fn(usize) -> [f64; 3],
) -> Work {
    let is_exact = kind.is_exact();
    let (mut work, mut waiting) = (Work::default(), 0.0);
    for (index, node) in tree.nodes.iter().enumerate() {
        let ([permanents, column_sets, products], size) = (sub_perms(index), node.bag.len());
        let length = (size as f64).exp2();
        work.products += products + length;
        work.overhead_seconds += TABLE_SECONDS * (size + 4 * node.children.len()) as f64;
        work.overhead_bytes = work.overhead_bytes.max(8.0 * column_sets);
        let tables = if node.children.is_empty() {
            2.0
        } else {
            4.0 + SCRATCH_TABLES
        };
        work.cells = work.cells.max(waiting + permanents + tables * length);
        work.depth += (size * size) as f64 + length / f64::from(node.kept.count_ones()).exp2();
        for child in node.children.iter().map(|&child| &tree.nodes[child]) {
            let shared = child.kept.count_ones() as usize;
            work.products += convolution_products(size, shared, is_exact);
            if includes_excludes {
                work.products += convolution_products(shared, shared, is_exact);
            }
            // Inclusion-exclusion has its error measured, so its long sums need no worst case.
            work.depth += if includes_excludes {
                shared as f64
            } else {
                (shared as f64).exp2()
            };
            waiting -= (shared as f64).exp2();
        }
        waiting += f64::from(node.kept.count_ones()).exp2();
    }
    work
}
