//! The choice of an order of the columns that keeps the fronts small.

use perm_algebra::Modular;
use treedec::{Graph, Heuristic};

use super::front::Shape;
use super::scalars::Pivoting;
use super::schedule::{Row, Schedule};
use crate::exec::Context;
use crate::model::Error;

/// Up to this order, or from this share of nonzeros, sparsity is not worth looking for.
const DENSE_ORDER: usize = 24;
const DENSE_SHARE: f64 = 0.3;
/// The most steps that finding the fronts of one order may take: a few seconds.
const MAX_STEPS: f64 = 1e9;
/// The most pairs of entries within rows for which the column graph is built.
const MAX_PAIRS: f64 = 3e7;
/// What the minimum degree heuristic takes for each such pair.
const PAIR_NANOSECONDS: f64 = 40.0;
/// A row is long if it has this many times the entries of the median row. It is then cut into
/// pieces of the second length.
const LONG_ROW_FACTOR: usize = 16;
const PIECE: usize = 8;

/// The cheapest schedule that a few heuristics find. The matrix's own `values` are followed by 1 and −1.
pub(super) fn schedule(rows: Vec<Row>, values: u32, context: &Context) -> Result<Schedule, Error> {
    let order = rows.len() as f64;
    if rows.len() <= DENSE_ORDER || f64::from(values) >= DENSE_SHARE * order * order {
        return Ok(Schedule::dense(rows));
    }
    let dense = Shape::square(rows.len()).work();
    let mut search = Search {
        best: None,
        nanoseconds: dense.nanoseconds(Modular::prices()),
        context,
    };
    let mut lengths: Vec<usize> = rows.iter().map(Vec::len).collect();
    let long = LONG_ROW_FACTOR * (*lengths.select_nth_unstable(rows.len() / 2).1).max(2);
    if lengths.iter().any(|&length| length > long) {
        search.try_orders(&stretch(&rows, long, values))?;
    }
    search.try_orders(&rows)?;
    Ok(search.best.unwrap_or_else(|| Schedule::dense(rows)))
}

struct Search<'a> {
    best: Option<Schedule>,
    /// The time of one pass over the best schedule, or else over a dense one.
    nanoseconds: f64,
    context: &'a Context,
}

impl Search<'_> {
    fn try_orders(&mut self, rows: &[Row]) -> Result<(), Error> {
        self.offer(rows, &breadth_first(rows))?;
        let pairs: f64 = rows.iter().map(|it| (it.len() as f64).powi(2) / 2.0).sum();
        // There are at least three passes for floats, and many more for integers.
        if pairs <= MAX_PAIRS
            && pairs * PAIR_NANOSECONDS < 3.0 * self.nanoseconds
            && let Some(order) = minimum_degree(rows, self.context)
        {
            self.offer(rows, &order)?;
        }
        Ok(())
    }

    fn offer(&mut self, rows: &[Row], order: &[usize]) -> Result<(), Error> {
        self.context.control.check()?;
        if let Some(schedule) = Schedule::ordered(rows, order, MAX_STEPS.min(self.nanoseconds)) {
            let nanoseconds = schedule.work.nanoseconds(Modular::prices());
            if nanoseconds < self.nanoseconds {
                (self.best, self.nanoseconds) = (Some(schedule), nanoseconds);
            }
        }
        Ok(())
    }
}

fn minimum_degree(rows: &[Row], context: &Context) -> Option<Vec<usize>> {
    let columns = |row: &Row| row.iter().map(|&(at, _)| at as usize).collect::<Vec<_>>();
    let graph = Graph::from_hyperedges(rows.len(), rows.iter().map(columns)).ok()?;
    let cancelled = || context.control.is_cancelled();
    let search = treedec::Options::new()
        .heuristic(Heuristic::MinDegree)
        .steps(MAX_STEPS as u64 / 4)
        .seed(context.seed)
        .cancel_when(&cancelled);
    Some(treedec::decompose(&graph, &search).ok()?.order().to_vec())
}

/// The columns by their distance from a far end of their component, which recovers a band.
fn breadth_first(rows: &[Row]) -> Vec<usize> {
    let mut rows_of = vec![Vec::new(); rows.len()];
    for (index, row) in rows.iter().enumerate() {
        row.iter()
            .for_each(|&(column, _)| rows_of[column as usize].push(index));
    }
    let search = |starts: &mut dyn Iterator<Item = usize>| {
        let (mut is_listed, mut is_read) = (vec![false; rows.len()], vec![false; rows.len()]);
        let is_new = |marks: &mut [bool], at: usize| !std::mem::replace(&mut marks[at], true);
        let mut order = Vec::with_capacity(rows.len());
        for next in 0..rows.len() {
            while order.len() == next {
                order.extend(starts.next().filter(|&start| is_new(&mut is_listed, start)));
            }
            let reached = rows_of[order[next]].iter();
            for &row in reached.filter(|&&row| is_new(&mut is_read, row)) {
                let columns = rows[row].iter().map(|&(column, _)| column as usize);
                order.extend(columns.filter(|&column| is_new(&mut is_listed, column)));
            }
        }
        order
    };
    let outward = search(&mut (0..rows.len()));
    let mut order = search(&mut outward.into_iter().rev());
    order.reverse();
    order
}

/// Cuts each long row, which would put all its columns in one front, into a chain of short ones.
///
/// Each further piece gets a new row and column, with 1 where they meet and −1 in the row before.
/// Eliminating those adds the pieces up again, so the determinant stays the same.
fn stretch(rows: &[Row], long: usize, one: u32) -> Vec<Row> {
    let short = |row: &Row| Row::from(if row.len() > long { &[] } else { &row[..] });
    let mut stretched: Vec<Row> = rows.iter().map(short).collect();
    let mut positions = vec![0; rows.len()];
    for (position, column) in breadth_first(&stretched).into_iter().enumerate() {
        positions[column] = position;
    }
    for (mut previous, row) in rows.iter().enumerate().filter(|(_, row)| row.len() > long) {
        let mut row = row.clone();
        row.sort_unstable_by_key(|&(column, _)| positions[column as usize]);
        for piece in row.chunks(PIECE) {
            let link = stretched.len() as u32;
            stretched[previous].push((link, one + 1));
            previous = stretched.len();
            stretched.push([piece, &[(link, one)]].concat());
        }
    }
    stretched
}
