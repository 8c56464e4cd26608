//! An order of the columns that keeps a sparse trellis narrow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Error;
use crate::error::require;
use crate::limits::check_size;

/// Improving an order is worth one step for this many vertices of the bound.
const VERTICES_PER_STEP: f64 = 20.0;
/// Sifting scans this many nonzeros in one step.
const SIFTED_PER_STEP: f64 = 8.0;
/// A prime, whose multiples scatter the columns from which tries start.
const START_STRIDE: usize = 7919;

/// An order of the columns under which few rows are open, that is, have nonzeros both among the
/// columns taken and among the rest. A trellis has at most 2^w vertices where w rows are open.
///
/// A try takes next the column that opens the fewest rows less those that it closes, in
/// O(z log z) time for z nonzeros. Two tries compete with the given order. Then up to `steps` steps,
/// of some 50 ns each, go to further tries and to moving single columns to their best places, for
/// as long as that costs less than the trellis that it might shrink.
///
/// It is public for `perm-core` alone, and is not part of the stable interface.
///
/// # Errors
/// If a position is outside the matrix.
///
/// ```
/// // Columns 0 and 2 share a row, and so do columns 1 and 3.
/// let order = trellis::column_order(2, 4, [(0, 0), (0, 2), (1, 1), (1, 3)], 0)?;
/// assert_eq!(order, [0, 2, 1, 3]);
/// # Ok::<(), trellis::Error>(())
/// ```
pub fn column_order(
    rows: usize,
    columns: usize,
    nonzeros: impl IntoIterator<Item = (usize, usize)>,
    steps: u64,
) -> Result<Vec<usize>, Error> {
    let pattern = Pattern::new(rows, columns, nonzeros)?;
    let affordable = |bound: f64| (steps as f64).min(bound / VERTICES_PER_STEP) / 2.0;
    let (order, bound) = pattern.best_of_tries(affordable);
    Ok(pattern.sifted(order, bound, affordable))
}

/// Sums of 2 to this power are still finite.
const MOST_OPEN: i32 = 900;

/// `2^open`, kept finite.
fn subsets(open: i32) -> f64 {
    f64::from_bits(((1023 + open.clamp(0, MOST_OPEN)) as u64) << 52)
}

struct Pattern {
    rows_of: Vec<Vec<usize>>,
    columns_of: Vec<Vec<usize>>,
}

impl Pattern {
    fn new(
        rows: usize,
        columns: usize,
        nonzeros: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        check_size(rows.max(columns) as f64)?;
        let (mut rows_of, mut columns_of) = (vec![Vec::new(); columns], vec![Vec::new(); rows]);
        for (row, column) in nonzeros {
            require!(
                row < rows && column < columns,
                "the position ({row}, {column}) is outside a {rows}x{columns} matrix"
            );
            if rows_of[column].last() != Some(&row) {
                rows_of[column].push(row);
                columns_of[row].push(column);
            }
        }
        Ok(Self {
            rows_of,
            columns_of,
        })
    }

    /// The steps of one pass over the columns and their nonzeros.
    fn steps_per_pass(&self) -> f64 {
        self.rows_of
            .iter()
            .map(|rows| 1 + rows.len())
            .sum::<usize>() as f64
    }

    /// The best among the given order and some greedy ones, with its bound. `affordable` gives the
    /// steps that a bound is worth.
    fn best_of_tries(&self, affordable: impl Fn(f64) -> f64) -> (Vec<usize>, f64) {
        let (columns, pass) = (self.rows_of.len(), self.steps_per_pass());
        let mut best: Vec<usize> = (0..columns).collect();
        let (mut least, mut start) = (self.vertex_bound(&best), 0);
        for tried in 0..2 * columns {
            if tried >= 2 && tried as f64 * pass > affordable(least) {
                break;
            }
            let order = self.greedy_order(start);
            // An order ends at an extreme of the pattern, which is a good place to start from.
            start = if tried % 2 == 0 {
                order[columns - 1]
            } else {
                (tried / 2 + 1) * START_STRIDE % columns
            };
            let bound = self.vertex_bound(&order);
            if bound < least {
                (best, least) = (order, bound);
            }
        }
        (best, least)
    }

    /// Sifts the columns in turn, until a whole round does not lower the bound from `least`.
    fn sifted(
        &self,
        mut order: Vec<usize>,
        mut least: f64,
        affordable: impl Fn(f64) -> f64,
    ) -> Vec<usize> {
        let (columns, pass) = (self.rows_of.len(), self.steps_per_pass());
        for (sifted, column) in (0..columns).cycle().enumerate() {
            if (sifted + 1) as f64 * pass / SIFTED_PER_STEP > affordable(least) {
                break;
            }
            let bound = self.sift(&mut order, column);
            if column + 1 == columns && std::mem::replace(&mut least, bound) <= bound {
                break;
            }
        }
        order
    }

    /// The sum over depths of 2^(open rows).
    fn vertex_bound(&self, order: &[usize]) -> f64 {
        let (mut seen, mut open) = (vec![0; self.columns_of.len()], 0);
        let width = |&column: &usize| {
            open += self.take(column, &mut seen);
            subsets(open)
        };
        order.iter().map(width).sum()
    }

    /// How many more rows are open after `column`, given how often each row has been `seen`.
    fn growth(&self, column: usize, seen: &[usize]) -> i32 {
        let change = |&row: &usize| {
            i32::from(seen[row] == 0) - i32::from(seen[row] + 1 == self.columns_of[row].len())
        };
        self.rows_of[column].iter().map(change).sum()
    }

    fn take(&self, column: usize, seen: &mut [usize]) -> i32 {
        let growth = self.growth(column, seen);
        self.rows_of[column].iter().for_each(|&row| seen[row] += 1);
        growth
    }

    /// Moves `column` to the place with the least [`vertex_bound`](Self::vertex_bound), which it
    /// returns.
    fn sift(&self, order: &mut Vec<usize>, column: usize) -> f64 {
        order.retain(|&other| other != column);
        let (mut seen, mut open, mut before) = (vec![0; self.columns_of.len()], 0, 0.0);
        // The best place so far, and the bound up to here with the column at that place.
        let (mut best, mut least) = (0, subsets(self.growth(column, &seen)));
        for (place, &other) in (1..).zip(order.iter()) {
            open += self.take(other, &mut seen);
            before += subsets(open);
            if before <= least {
                (best, least) = (place, before);
            }
            least += subsets(open + self.growth(column, &seen));
        }
        order.insert(best, column);
        least
    }

    fn greedy_order(&self, start: usize) -> Vec<usize> {
        let count = self.rows_of.len();
        let opened_by = |rows: &Vec<usize>| {
            let shared = rows.iter().filter(|&&row| self.columns_of[row].len() > 1);
            shared.count() as i64
        };
        let mut growth: Vec<i64> = self.rows_of.iter().map(opened_by).collect();
        let mut left: Vec<usize> = self.columns_of.iter().map(Vec::len).collect();
        let (mut taken, mut order) = (vec![false; count], Vec::with_capacity(count));
        // Growth only falls, so a column's newest entry comes out before its stale ones. Ties go
        // to the column that has waited longest, which keeps the front compact.
        let mut queue = BinaryHeap::from([Reverse((0, 0, start))]);
        let mut unreached = 0..count;
        while let Some(column) = queue
            .pop()
            .map(|Reverse(e)| e.2)
            .or_else(|| unreached.next())
        {
            if std::mem::replace(&mut taken[column], true) {
                continue;
            }
            order.push(column);
            for &row in &self.rows_of[column] {
                let opens = left[row] == self.columns_of[row].len();
                left[row] -= 1;
                let gain = i64::from(opens) + i64::from(left[row] == 1);
                if gain > 0 {
                    for &other in self.columns_of[row].iter().filter(|&&other| !taken[other]) {
                        growth[other] -= gain;
                        queue.push(Reverse((growth[other], order.len(), other)));
                    }
                }
            }
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn more_steps_give_a_narrower_trellis_and_a_shuffled_band_is_recovered() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let scattered = (0..360).map(|at| (at / 3, random.random_range(0..120)));
        let band = (0..120_usize).flat_map(|row| {
            (row.saturating_sub(2)..120.min(row + 3)).map(move |j| (row, (j * 49 + 7) % 120))
        });
        let bounds = |nonzeros: std::collections::BTreeSet<(usize, usize)>| {
            let pattern = Pattern::new(120, 120, nonzeros.iter().copied()).unwrap();
            [0, 200_000].map(|steps| {
                let order = column_order(120, 120, nonzeros.iter().copied(), steps).unwrap();
                assert!((0..120).all(|column| order.contains(&column)) && order.len() == 120);
                pattern.vertex_bound(&order)
            })
        };
        let [quick, thorough] = bounds(scattered.collect());
        assert!(thorough < quick / 2.0);
        assert!(bounds(band.collect())[0] <= 120.0 * 16.0);
    }
}
