//! The heaviest matching.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{no_matching, weights};
use crate::numeric::{self, Estimate};
use crate::{Error, Matrix, Number, Options, reduce};

/// The units of a base-2 logarithm, which is kept as an integer so that sums are exact.
const LOG_UNITS: f64 = (1_u64 << 52) as f64;

/// A matching that covers the shorter side of a matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Matching {
    partners: Vec<usize>,
    weight: Number,
}

impl Matching {
    /// The column of each row, or the row of each column if there are more rows.
    pub fn partners(&self) -> &[usize] {
        &self.partners
    }

    /// The product of its entries.
    pub fn weight(&self) -> &Number {
        &self.weight
    }
}

/// The largest term of a non-negative matrix's permanent.
///
/// It finds shortest augmenting paths with potentials on the entries' logarithms (Edmonds and Karp,
/// "Theoretical improvements in algorithmic efficiency for network flow problems"), in
/// O(n e log n) for e nonzeros, at any width. Products within about n·1e-16 of each other count as
/// tied. For sums of weights, take [`permanent_in`](crate::permanent_in) over `MaxPlus`.
///
/// ```
/// use perm_core::{Matrix, Options, best_matching};
/// let best = best_matching(&Matrix::from_array(&ndarray::array![[1, 2], [3, 4]])?, &Options::new())?;
/// assert_eq!((best.partners(), best.weight().to_string()), (&[1, 0][..], "6".to_owned()));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn best_matching(matrix: &Matrix, options: &Options) -> Result<Matching, Error> {
    let (pattern, weights) = (matrix.pattern(), weights("the best matching", matrix)?);
    let split = reduce::split(pattern).ok_or_else(no_matching)?;
    options.stop_if_previewing(&|| "the best matching, by shortest augmenting paths".to_owned())?;
    let mut chosen = split.forced;
    for block in &split.blocks {
        let mut solver = Solver::new(block.pattern.shape()[0], block.pattern.shape()[1]);
        for ((row, column), &entry) in block.pattern.pairs().zip(&block.entries) {
            let weight = weights[entry as usize];
            let log = (i128::from(weight.exponent()) << 52)
                + (weight.mantissa().log2() * LOG_UNITS) as i128;
            solver.edges[row].push(Edge {
                column,
                cost: -log,
                entry,
            });
        }
        for row in 0..solver.edges.len() {
            options.control.check()?;
            solver.add_row(row);
        }
        chosen.extend(solver.matched.iter().flatten().map(|(_, edge)| edge.entry));
    }
    let short = usize::from(matrix.shape().0 > matrix.shape().1);
    let mut partners = vec![0; chosen.len()];
    for position in chosen.iter().map(|&entry| pattern.position(entry as usize)) {
        partners[position[short] as usize] = position[1 - short] as usize;
    }
    let factors = matrix
        .values()
        .select(&chosen)
        .iter()
        .map(Estimate::given)
        .collect();
    Ok(Matching {
        partners,
        weight: numeric::product(factors, matrix.kind(), None).value,
    })
}

#[derive(Clone, Copy)]
struct Edge {
    column: usize,
    cost: i128,
    entry: u32,
}

/// A row, and one of its edges.
type Link = (usize, Edge);

struct Solver {
    edges: Vec<Vec<Edge>>,
    /// For each column.
    matched: Vec<Option<Link>>,
    potentials: Vec<i128>,
    /// The distance and last link of each column that the current search has reached.
    reached: Vec<Option<(i128, Link)>>,
    /// For each row.
    column_of: Vec<Option<usize>>,
}

impl Solver {
    fn new(rows: usize, columns: usize) -> Self {
        Self {
            edges: vec![Vec::new(); rows],
            matched: vec![None; columns],
            potentials: vec![0; columns],
            reached: vec![None; columns],
            column_of: vec![None; rows],
        }
    }

    /// Dijkstra's search from a free row to the nearest free column, and then the exchange along it.
    fn add_row(&mut self, start: usize) {
        let (mut queue, mut touched) = (BinaryHeap::new(), Vec::new());
        let (mut row, mut base) = (start, 0);
        let (free, length) = loop {
            for &edge in &self.edges[row] {
                let distance = base + edge.cost - self.potentials[edge.column];
                let reached = &mut self.reached[edge.column];
                if reached.is_none_or(|(known, _)| distance < known) {
                    touched.extend(
                        reached
                            .replace((distance, (row, edge)))
                            .is_none()
                            .then_some(edge.column),
                    );
                    // Among ties a free column goes first, which ends the search.
                    queue.push(Reverse((
                        distance,
                        self.matched[edge.column].is_some(),
                        edge.column,
                    )));
                }
            }
            let is_current = |&(distance, _, column): &(i128, bool, usize)| {
                self.reached[column].is_some_and(|(known, _)| known == distance)
            };
            let nearest = std::iter::from_fn(|| Some(queue.pop()?.0)).find(is_current);
            let (distance, _, column) = nearest.expect("a block has a matching");
            match self.matched[column] {
                None => break (column, distance),
                Some((next, edge)) => {
                    (row, base) = (next, distance - (edge.cost - self.potentials[column]))
                }
            }
        };
        let mut next = Some(free);
        while let Some((column, (_, link))) =
            next.and_then(|column| Some((column, self.reached[column]?)))
        {
            self.matched[column] = Some(link);
            next = self.column_of[link.0].replace(column);
        }
        for column in touched {
            self.potentials[column] += self.reached[column]
                .take()
                .map_or(0, |(distance, _)| (distance - length).min(0));
        }
    }
}
