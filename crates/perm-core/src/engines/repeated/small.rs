//! The minors of a small matrix of doubles, by a sweep from each end of the trellis.
//!
//! Column after column takes a row or is skipped. A state is the set of rows taken and the number of
//! columns skipped, so m ≤ n takes m 2^m (n − m + 1) products. Nothing is subtracted, so non-negative
//! entries lose no digits, and a minor without a matching is exactly zero.

use num_traits::Num;

/// With more products, planning costs little beside them, and may save much.
const MOST_PRODUCTS: usize = 120_000;
/// Entries lie within 2 to this power of 1, divided among the rows, so no product leaves the range.
const EXPONENT_RANGE: i32 = 900;

/// The sides of a matrix whose sweep is short, and stays in range.
#[derive(Clone, Copy)]
pub(crate) struct SmallTrellis {
    height: usize,
    width: usize,
}

impl SmallTrellis {
    /// `None` if the matrix is empty or large, or one of its entries' `sizes` is negative or far out of
    /// scale.
    pub(crate) fn new(height: usize, width: usize, sizes: &[f64]) -> Option<Self> {
        let (rows, spare) = (height.min(width), height.abs_diff(width));
        ((1..=16).contains(&rows) && spare < MOST_PRODUCTS / (rows << rows)).then_some(())?;
        let largest = 2_f64.powi(EXPONENT_RANGE / rows as i32);
        let is_in_range = |&it: &f64| it == 0.0 || (largest.recip()..=largest).contains(&it);
        sizes
            .iter()
            .all(is_in_range)
            .then_some(Self { height, width })
    }

    /// The most that a term of a minor meets, with complex entries.
    pub(crate) fn roundings(self) -> f64 {
        let (rows, columns) = (self.height.min(self.width), self.height.max(self.width));
        (columns * (rows + 4) + (1 << rows)) as f64
    }

    /// The permanent, and the minors in the row-major order of the entries.
    #[inline]
    pub(crate) fn sweep<T: Copy + Num>(self, entries: &[T]) -> (T, Vec<T>) {
        let Self { height, width } = self;
        let (rows, spare) = (height.min(width), height.abs_diff(width));
        let sets = 1_usize << rows;
        let place = |row: usize, column: usize| match height <= width {
            true => row * width + column,
            false => column * width + row,
        };
        let members = |mut set: usize| {
            std::iter::from_fn(move || {
                let row = (set != 0).then(|| set.trailing_zeros() as usize)?;
                set &= set - 1;
                Some(row)
            })
        };
        // The last column that a state has passed.
        let column = |state: usize| (state >> rows) + (state % sets).count_ones() as usize - 1;
        let mut before = vec![T::one(); (spare + 1) * sets];
        for state in 1..before.len() {
            let skipping = state
                .checked_sub(sets)
                .map_or(T::zero(), |from| before[from]);
            let taking = members(state % sets)
                .map(|row| before[state ^ 1 << row] * entries[place(row, column(state))]);
            before[state] = taking.fold(skipping, T::add);
        }
        let (mut after, mut minors) = (
            vec![T::zero(); before.len()],
            vec![T::zero(); entries.len()],
        );
        after[before.len() - 1] = T::one();
        for state in (1..before.len()).rev() {
            let (onwards, column) = (after[state], column(state));
            if let Some(from) = state.checked_sub(sets) {
                after[from] = after[from] + onwards;
            }
            for row in members(state % sets) {
                let (from, at) = (state ^ 1 << row, place(row, column));
                after[from] = after[from] + entries[at] * onwards;
                minors[at] = minors[at] + before[from] * onwards;
            }
        }
        (before[before.len() - 1], minors)
    }
}
