//! A matrix as its distinct rows and columns, with how often each occurs.

use perm_algebra::{Semiring, WideFloat};

/// More distinct lines than this, on both sides, are beyond any limit.
pub(crate) const MAX_DISTINCT: usize = 64;

/// The engines count rows and step through columns, so they transpose a table where that is cheaper.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(super) rows: Vec<usize>,
    pub(super) columns: Vec<usize>,
    /// The row and column of each value. Other cells are zero.
    pub(super) cells: Vec<[u32; 2]>,
    /// The axis whose lines are all matched, and in each of which a permanent is homogeneous.
    short_axis: usize,
}

impl Table {
    pub(crate) fn new(rows: Vec<usize>, columns: Vec<usize>, cells: Vec<[u32; 2]>) -> Self {
        let short_axis = usize::from(rows.iter().sum::<usize>() > columns.iter().sum());
        Self {
            rows,
            columns,
            cells,
            short_axis,
        }
    }

    pub(super) fn transposed(&self) -> Self {
        let cells = self.cells.iter().map(|&[row, column]| [column, row]);
        Self::new(self.columns.clone(), self.rows.clone(), cells.collect())
    }

    /// The numbers of rows and columns of the matrix that it stands for.
    pub(super) fn shape(&self) -> (usize, usize) {
        (self.rows.iter().sum(), self.columns.iter().sum())
    }

    /// Each column in full, with `height` cells.
    pub(super) fn scatter<S: Semiring>(
        &self,
        ring: &S,
        values: &[S::Element],
        height: usize,
    ) -> Vec<Vec<S::Element>> {
        let mut columns = vec![vec![ring.zero(); height]; self.columns.len()];
        for (&[row, column], value) in self.cells.iter().zip(values) {
            columns[column as usize][row as usize] = value.clone();
        }
        columns
    }

    /// Each column, as often as it occurs.
    pub(super) fn columns_in_turn(&self) -> Vec<usize> {
        let copies = |(column, &copies)| std::iter::repeat_n(column, copies);
        self.columns.iter().enumerate().flat_map(copies).collect()
    }

    pub(super) fn group(&self, value: usize) -> usize {
        self.cells[value][self.short_axis] as usize
    }

    pub(super) fn degree(&self, group: usize) -> u64 {
        self.multiplicities(self.short_axis)[group] as u64
    }

    fn multiplicities(&self, axis: usize) -> &[usize] {
        [&self.rows, &self.columns][axis]
    }

    /// The product of the short side's sums of magnitudes, each taken as at least `floor`.
    pub(super) fn bound(&self, magnitudes: &[WideFloat], floor: WideFloat) -> WideFloat {
        let axis = self.short_axis;
        let (short, long) = (self.multiplicities(axis), self.multiplicities(1 - axis));
        let mut sums = vec![WideFloat::ZERO; short.len()];
        for (cell, &magnitude) in self.cells.iter().zip(magnitudes) {
            let (sum, copies) = (
                &mut sums[cell[axis] as usize],
                long[cell[1 - axis] as usize],
            );
            *sum = *sum + magnitude * (copies as f64).into();
        }
        let power = |(&sum, &copies): (&WideFloat, &usize)| {
            perm_algebra::Reals.pow(if sum < floor { &floor } else { &sum }, copies as u64)
        };
        sums.iter()
            .zip(short)
            .map(power)
            .fold(WideFloat::ONE, |a, b| a * b)
    }
}
