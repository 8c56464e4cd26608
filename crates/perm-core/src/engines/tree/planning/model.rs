//! A quick estimate of a join's work, for searches that price millions of them.

use crate::engines::tree::problem::Problem;
use crate::engines::tree::table::{MAX_VERTICES, PRODUCTS_PER_CELL, binomial};

/// Starting a join takes as long as this many products.
const PRODUCTS_PER_JOIN: f64 = 60.0;
/// Streaming an operand from memory takes as long as this many products for each cell.
const PRODUCTS_PER_READ: f64 = 0.3;

/// A number for the first axis, and one for all others together.
pub(super) type Sides = [u32; 2];

/// What the model knows of a table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub(super) cells: f64,
    /// The chance that a vertex on each side of the boundary is covered.
    covered: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    is_square_matrix: bool,
    /// The vertices before this one are on the first axis.
    second_axis: u32,
}

impl Model {
    pub(super) fn new(problem: &Problem) -> Self {
        let is_square_matrix = problem.axes() == 2 && problem.is_perfect();
        Self {
            is_square_matrix,
            second_axis: problem.vertices_of_axis(0).end,
        }
    }

    pub(super) fn side(&self, vertex: u32) -> usize {
        usize::from(vertex >= self.second_axis)
    }

    /// Exact for a square matrix. Otherwise, every subset of the boundary is counted.
    pub(super) fn extent(&self, boundary: Sides, finished: Sides, stars: u32) -> Extent {
        let size = boundary[0] + boundary[1];
        if size as usize >= MAX_VERTICES {
            return Extent {
                cells: f64::from(size).exp2(),
                covered: [0.5; 2],
            };
        }
        if !self.is_square_matrix {
            let cells = if stars == 1 {
                f64::from(size + 1)
            } else {
                (1_u64 << size) as f64
            };
            return Extent {
                cells,
                covered: [if stars == 1 { 1.0 / cells } else { 0.5 }; 2],
            };
        }
        let most = stars
            .min(finished[0] + boundary[0])
            .min(finished[1] + boundary[1]);
        let (mut cells, mut total_edges) = (0.0, 0.0);
        for edges in finished[0].max(finished[1])..=most {
            let states =
                |side: usize| binomial(boundary[side] as u8, (edges - finished[side]) as u8);
            let states = (states(0) * states(1)) as f64;
            cells += states;
            total_edges += states * f64::from(edges);
        }
        let chance = |side: usize| {
            (total_edges / cells - f64::from(finished[side])) / f64::from(boundary[side].max(1))
        };
        if cells == 0.0 {
            Extent::default()
        } else {
            Extent {
                cells,
                covered: [chance(0), chance(1)],
            }
        }
    }

    /// Counts the pairs of cells as if each shared vertex were covered independently. Of those
    /// vertices, `kept` stay on the boundary and `finished` leave it.
    pub(super) fn join(
        &self,
        [left, right, out]: [&Extent; 3],
        kept: Sides,
        finished: Sides,
    ) -> f64 {
        let mut products = left.cells * right.cells;
        for side in 0..2 {
            let (a, b) = (left.covered[side], right.covered[side]);
            products *= (1.0 - a * b).powi(kept[side] as i32)
                * (a + b - 2.0 * a * b).powi(finished[side] as i32);
        }
        products
            + PRODUCTS_PER_CELL * out.cells
            + PRODUCTS_PER_READ * (left.cells + right.cells)
            + PRODUCTS_PER_JOIN
    }
}
