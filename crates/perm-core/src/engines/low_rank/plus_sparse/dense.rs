//! A matrix or graph written out in doubles, with each line scaled so that its usual entry is near 1.

use num_complex::Complex64;
use perm_algebra::{WideComplex, WideFloat};

use crate::model::{Pattern, Values};

/// Side 0 is that of the rows, and side 1 that of the columns. A graph's diagonal is left empty.
pub(super) struct Dense {
    pub(super) sides: [usize; 2],
    pub(super) is_graph: bool,
    cells: Vec<Complex64>,
    /// The binary exponent that each line has lost.
    pub(super) shifts: [Vec<i64>; 2],
}

impl Dense {
    pub(super) fn new(pattern: &Pattern, values: &Values) -> Self {
        let (sides, is_graph) = (<[usize; 2]>::from(pattern.sides()), pattern.is_graph());
        let mut wide = vec![WideComplex::ZERO; sides[0] * sides[1]];
        for ((i, j), value) in pattern.pairs().zip(values.rounded()) {
            if !is_graph || i != j {
                wide[i * sides[1] + j] = value;
            }
            if is_graph && i != j {
                wide[j * sides[1] + i] = value;
            }
        }
        let (cells, shifts) = (Vec::new(), Default::default());
        let mut dense = Self {
            sides,
            is_graph,
            cells,
            shifts,
        };
        for side in 0..2 {
            for line in 0..sides[side] {
                // The median is not moved by a few huge exceptions.
                let places =
                    Vec::from_iter((0..sides[1 - side]).map(|it| dense.place(side, line, it)));
                let nonzeros = places.iter().map(|&at| wide[at]).filter(|it| !it.is_zero());
                let mut exponents =
                    Vec::from_iter(nonzeros.map(|z| (z.re.abs() + z.im.abs()).exponent()));
                exponents.sort_unstable();
                let shift = exponents.get(exponents.len() / 2).copied().unwrap_or(0);
                places
                    .into_iter()
                    .for_each(|at| wide[at] = wide[at].scale(-shift));
                dense.shifts[side].push(shift);
            }
        }
        let narrow = |z: WideComplex| {
            // An entry beyond the range of doubles agrees with nothing.
            let part = |x: WideFloat| x.to_f64().unwrap_or(f64::NAN);
            Complex64::new(part(z.re), part(z.im))
        };
        dense.cells = wide.into_iter().map(narrow).collect();
        dense
    }

    /// Where a line of one side crosses a line of the other, row by row.
    pub(super) fn place(&self, side: usize, line: usize, other: usize) -> usize {
        let [row, column] = if side == 0 {
            [line, other]
        } else {
            [other, line]
        };
        row * self.sides[1] + column
    }

    pub(super) fn at(&self, side: usize, line: usize, other: usize) -> Complex64 {
        self.cells[self.place(side, line, other)]
    }

    /// The rows that count in a column.
    pub(super) fn rows(&self, column: usize) -> impl Iterator<Item = usize> {
        (0..self.sides[0]).filter(move |&row| !self.is_graph || row != column)
    }

    /// The two vertices of a position, in order.
    pub(super) fn ends(&self, row: usize, column: usize) -> [usize; 2] {
        match self.is_graph {
            true => [row.min(column), row.max(column)],
            false => [row, self.sides[0] + column],
        }
    }
}
