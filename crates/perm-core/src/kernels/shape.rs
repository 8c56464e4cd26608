//! The two sides of a dense block.

use std::ops::Range;

use ndarray::ArrayView2;

use crate::exec::{Context, Cut, Terms};
use crate::model::Error;

/// The subsets of this many rows can be counted in a `u64`.
const MAX_ROWS: usize = 63;
const MAX_POSITIONS: f64 = 1e7;

/// The size of a block that is turned to have no more rows than columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl Shape {
    pub(crate) fn new((rows, columns): (usize, usize)) -> Self {
        let (rows, columns) = (rows.min(columns), rows.max(columns));
        // With no rows the columns play no part, however many there are.
        let columns = if rows == 0 { 0 } else { columns };
        Self { rows, columns }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        if self.rows > MAX_ROWS {
            return Err(Error::too_large(format!(
                "a dense formula for {} rows has about 2^{0} terms; the most is {MAX_ROWS} rows",
                self.rows
            )));
        }
        Ok(self)
    }

    /// `None` if the block is too large to write out with its zeros, or for any dense formula.
    pub(crate) fn written_out(self) -> Option<Self> {
        self.checked()
            .ok()
            .filter(|_| self.rows as f64 * self.columns as f64 <= MAX_POSITIONS)
    }

    pub(crate) fn is_square(self) -> bool {
        self.rows == self.columns
    }

    /// How many columns each matching leaves out.
    pub(crate) fn excess(self) -> usize {
        self.columns - self.rows
    }

    /// The square that rows of ones complete this to, if at most `most` are missing. They multiply
    /// the permanent by [`orderings`](Self::orderings), and each doubles the number of terms.
    pub(crate) fn padded(self, most: usize) -> Self {
        if self.excess() <= most && self.columns <= MAX_ROWS {
            Self::new((self.columns, self.columns))
        } else {
            self
        }
    }

    /// `padded`, or the shape that stored parts were summed over.
    pub(crate) fn keep_padding(
        self,
        padded: Self,
        terms: Terms,
        context: &Context,
    ) -> Result<Self, Error> {
        // The factorial of the added rows must fit a word.
        let is_valid =
            |[rows]: [usize; 1]| self.rows > 0 && [self.rows, self.padded(20).rows].contains(&rows);
        let [rows] = context.cut(
            Cut::Padding {
                sides: self.sides(),
                terms,
            },
            [padded.rows],
            is_valid,
        )?;
        Ok(Self { rows, ..padded })
    }

    pub(crate) fn sides(self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// The number of ways to order the rows that `padded` adds.
    pub(crate) fn orderings(self, padded: Self) -> u64 {
        (1..=(padded.rows - self.rows) as u64).product()
    }

    /// How many of the columns up to and including this one a matching can use.
    #[inline]
    pub(crate) fn degrees(self, column: usize) -> Range<usize> {
        (column + 1).saturating_sub(self.excess())..self.rows.min(column + 1) + 1
    }

    /// The multiplications that one symmetric polynomial takes.
    pub(crate) fn products(self) -> f64 {
        self.rows as f64 * (self.excess() + 1) as f64
    }

    /// The number of terms in Glynn's formula.
    pub(crate) fn terms(self) -> f64 {
        2_f64.powi(self.rows.clamp(1, 900) as i32 - 1)
    }

    /// A block's entries row by row, turned as needed, with `filler` in any further rows.
    pub(crate) fn arrange<T: Clone>(self, block: ArrayView2<T>, filler: T) -> Vec<T> {
        let mut arranged = Vec::from_iter(short_side_as_rows(block).iter().cloned());
        arranged.resize(self.rows * self.columns, filler);
        arranged
    }
}

pub(crate) fn short_side_as_rows<T>(matrix: ArrayView2<'_, T>) -> ArrayView2<'_, T> {
    if matrix.nrows() > matrix.ncols() {
        matrix.reversed_axes()
    } else {
        matrix
    }
}

/// The subset at this place in Gray order. Its size has the parity of `index`.
#[inline]
pub(crate) fn gray_code(index: u64) -> u64 {
    index ^ index >> 1
}
