//! The dense fronts that eliminate a sparse matrix, whichever rows become pivots.
//!
//! A row joins the work at its first column. All rows that reach a column lie in one front, so any
//! of them can be its pivot, and the others move on together to their next column. The fronts
//! therefore depend on the pattern alone (George and Ng, "Symbolic factorization for sparse Gaussian
//! elimination with partial pivoting").

use super::computation::Operations;
use super::front::{PANEL, Shape};
use crate::reduce::is_odd;

/// The column of a nonzero, and which value it has.
pub(super) type Nonzero = (u32, u32);
pub(super) type Row = Vec<Nonzero>;

#[derive(Clone, Debug, Default)]
pub(super) struct Front {
    pub(super) shape: Shape,
    /// The earlier fronts whose remaining rows come first.
    pub(super) children: Vec<usize>,
    /// The rows of the matrix that follow.
    pub(super) new_rows: Vec<u32>,
    /// In the order of elimination.
    pub(super) columns: Vec<u32>,
}

/// The default is that of a singular pattern.
#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    /// With the columns numbered in the order of elimination.
    pub(super) rows: Vec<Row>,
    /// `None` if the pattern alone makes the determinant zero.
    pub(super) fronts: Option<Vec<Front>>,
    /// Whether the orders of the rows and the columns differ by an odd permutation.
    pub(super) negated: bool,
    pub(super) work: Operations,
}

/// Why no fronts were found.
enum Failure {
    Singular,
    OutOfSteps,
}

impl Schedule {
    /// One front that holds everything.
    pub(super) fn dense(rows: Vec<Row>) -> Self {
        let all: Vec<u32> = (0..rows.len() as u32).collect();
        let front = Front {
            shape: Shape::square(rows.len()),
            children: Vec::new(),
            new_rows: all.clone(),
            columns: all,
        };
        Self::of_fronts(rows, vec![front], false)
    }

    /// Eliminates the columns in this order, unless merging their lists takes more than `steps`.
    pub(super) fn ordered(rows: &[Row], order: &[usize], steps: f64) -> Option<Self> {
        let mut positions = vec![0; order.len()];
        for (&column, position) in order.iter().zip(0..) {
            positions[column] = position;
        }
        let mut rows = rows.to_vec();
        for (column, _) in rows.iter_mut().flatten() {
            *column = positions[*column as usize];
        }
        match merge_rows(&rows, steps) {
            Ok(fronts) => {
                let negated = is_odd(pivot_rows(&fronts)) != is_odd(positions);
                Some(Self::of_fronts(rows, fronts, negated))
            }
            Err(Failure::Singular) => Some(Self::default()),
            Err(Failure::OutOfSteps) => None,
        }
    }

    fn of_fronts(rows: Vec<Row>, fronts: Vec<Front>, negated: bool) -> Self {
        let (mut work, mut waiting) = (Operations::default(), 0.0);
        for front in &fronts {
            let (mut own, left) = (front.shape.work(), front.shape.cells_left());
            own.cells += waiting + left;
            work = work.and(1.0, own);
            let children = front.children.iter().map(|&child| fronts[child].shape);
            waiting += left - children.map(Shape::cells_left).sum::<f64>();
        }
        Self {
            rows,
            fronts: Some(fronts),
            negated,
            work,
        }
    }
}

fn merge_rows(rows: &[Row], mut steps: f64) -> Result<Vec<Front>, Failure> {
    let mut starting = vec![Vec::new(); rows.len()];
    for (row, index) in rows.iter().zip(0..) {
        let first = row.iter().map(|&(column, _)| column).min();
        starting[first.ok_or(Failure::Singular)? as usize].push(index);
    }
    let mut arriving: Vec<Vec<Front>> = vec![Vec::new(); rows.len()];
    let mut seen = vec![usize::MAX; rows.len()];
    let mut finished = Vec::new();
    for (column, new_rows) in starting.into_iter().enumerate() {
        let mut children = std::mem::take(&mut arriving[column]);
        children.sort_by_key(|child| child.shape.width);
        // A front grows until it fills a panel, and beyond that only if nothing joins it.
        let is_alone = children.len() == 1 && new_rows.is_empty();
        let grows = |child: &mut Front| is_alone || child.shape.pivots < PANEL;
        let mut front = children.pop_if(grows).unwrap_or_default();
        if !is_alone {
            let inherited = children.iter().flat_map(Front::columns_left);
            let entries = new_rows.iter().flat_map(|&row: &u32| &rows[row as usize]);
            let columns = inherited.chain(entries.map(|(column, _)| column));
            (front.columns.iter()).for_each(|&at| seen[at as usize] = column);
            let is_new = |&&at: &&u32| std::mem::replace(&mut seen[at as usize], column) != column;
            front.columns.extend(columns.filter(is_new));
            front.columns.sort();
            steps -= front.columns.len() as f64;
        }
        front.absorb(children, new_rows, &mut finished);
        let Shape { rows, pivots, .. } = front.shape;
        if rows < pivots || rows > front.shape.width {
            return Err(Failure::Singular);
        } else if steps < 0.0 {
            return Err(Failure::OutOfSteps);
        } else if rows == pivots {
            finished.push(front);
        } else {
            arriving[front.columns[pivots] as usize].push(front);
        }
    }
    Ok(finished)
}

impl Front {
    pub(super) fn columns_left(&self) -> &[u32] {
        &self.columns[self.shape.pivots..]
    }

    /// Takes one more pivot, with the rows that reach it. The columns are already in.
    fn absorb(&mut self, children: Vec<Self>, new_rows: Vec<u32>, finished: &mut Vec<Self>) {
        for child in children {
            self.shape.rows += child.shape.rows - child.shape.pivots;
            self.children.push(finished.len());
            finished.push(child);
        }
        self.shape.rows += new_rows.len();
        self.new_rows.extend(new_rows);
        self.shape.width = self.columns.len();
        self.shape.pivots += 1;
    }
}

/// The rows in the order in which they would become pivots if none were ever swapped.
fn pivot_rows(fronts: &[Front]) -> Vec<u32> {
    let mut order = Vec::new();
    let mut remaining: Vec<Vec<u32>> = Vec::with_capacity(fronts.len());
    for front in fronts {
        let inherit = |&child: &usize| std::mem::take(&mut remaining[child]);
        let mut rows = Vec::from_iter(front.children.iter().flat_map(inherit));
        rows.extend(&front.new_rows);
        order.extend(front.columns.iter().zip(rows.drain(..front.shape.pivots)));
        remaining.push(rows);
    }
    order.sort_unstable();
    order.into_iter().map(|(_, row)| row).collect()
}
