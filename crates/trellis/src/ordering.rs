//! An order of the columns that keeps a sparse trellis narrow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Error;
use crate::build::check_size;
use crate::error::require;

/// The search stops after visiting this many nonzeros, once two orders have been tried.
const MAX_VISITS: f64 = 2e6;
/// Visiting a nonzero takes about as long as building this many vertices.
const VERTICES_PER_VISIT: f64 = 20.0;

/// An order of the columns under which few rows are open, that is, have nonzeros both among the
/// columns taken and among the rest. A trellis has at most 2^w vertices where w rows are open.
///
/// Each try takes next the column that opens the fewest rows less those that it closes, in
/// O(z log z) time for z nonzeros. The given order competes too. Tries from further starting
/// columns go on while they cost less than the trellis that they might shrink.
///
/// ```
/// // Columns 0 and 2 share a row, and so do columns 1 and 3.
/// let order = trellis::column_order(2, 4, [(0, 0), (0, 2), (1, 1), (1, 3)])?;
/// assert_eq!(order, [0, 2, 1, 3]);
/// # Ok::<(), trellis::Error>(())
/// ```
pub fn column_order(
    rows: usize,
    columns: usize,
    nonzeros: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Vec<usize>, Error> {
    check_size(rows.max(columns) as f64)?;
    let mut pattern = Pattern {
        rows_of: vec![Vec::new(); columns],
        columns_of: vec![Vec::new(); rows],
    };
    let mut visits_per_try = columns as f64;
    for (row, column) in nonzeros {
        require!(
            row < rows && column < columns,
            "the position ({row}, {column}) is outside a {rows}x{columns} matrix"
        );
        if pattern.rows_of[column].last() != Some(&row) {
            pattern.rows_of[column].push(row);
            pattern.columns_of[row].push(column);
            visits_per_try += 1.0;
        }
    }
    let mut best: Vec<usize> = (0..columns).collect();
    let (mut least, mut start) = (pattern.vertex_bound(&best), 0);
    for tried in 0..2 * columns {
        let affordable = MAX_VISITS.min(least / VERTICES_PER_VISIT);
        if tried >= 2 && tried as f64 * visits_per_try > affordable {
            break;
        }
        let order = pattern.greedy_order(start);
        // An order ends at an extreme of the pattern, which is a good place to start from.
        start = if tried % 2 == 0 {
            order[columns - 1]
        } else {
            (tried / 2 + 1) * 7919 % columns
        };
        let bound = pattern.vertex_bound(&order);
        if bound < least {
            (best, least) = (order, bound);
        }
    }
    Ok(best)
}

struct Pattern {
    rows_of: Vec<Vec<usize>>,
    columns_of: Vec<Vec<usize>>,
}

impl Pattern {
    /// The sum over depths of 2^(open rows).
    fn vertex_bound(&self, order: &[usize]) -> f64 {
        let mut seen = vec![0; self.columns_of.len()];
        let (mut open, mut total) = (0, 0.0);
        for &column in order {
            for &row in &self.rows_of[column] {
                open += i32::from(seen[row] == 0);
                seen[row] += 1;
                open -= i32::from(seen[row] == self.columns_of[row].len());
            }
            total += f64::from(open.min(900)).exp2();
        }
        total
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
