//! Rows of bits packed in one allocation, for the loops that work a word at a time.
//!
//! The crate `bitvec` is about ten times slower at uniting and listing rows this short, and `fixedbitset` takes
//! an allocation for each row.

/// A matrix of bits.
#[derive(Clone, Debug)]
pub(crate) struct BitMatrix {
    words: usize,
    data: Vec<u64>,
}

impl BitMatrix {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        let words = columns.div_ceil(64);
        Self {
            words,
            data: vec![0; rows * words],
        }
    }

    /// The number of words in a row.
    pub(crate) fn words(&self) -> usize {
        self.words
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[u64] {
        &self.data[row as usize * self.words..][..self.words]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: u32) -> &mut [u64] {
        &mut self.data[row as usize * self.words..][..self.words]
    }

    /// Makes a row the union of two other rows.
    #[inline]
    pub(crate) fn set_union(&mut self, row: u32, a: u32, b: u32) {
        let span = |row: u32| row as usize * self.words..(row as usize + 1) * self.words;
        let rows = self.data.get_disjoint_mut([row, a, b].map(span));
        let [row, a, b] = rows.expect("the rows are distinct");
        for ((word, a), b) in row.iter_mut().zip(&*a).zip(&*b) {
            *word = a | b;
        }
    }
}

#[inline]
pub(crate) fn contains(row: &[u64], bit: u32) -> bool {
    row[bit as usize / 64] >> (bit % 64) & 1 != 0
}

#[inline]
pub(crate) fn insert(row: &mut [u64], bit: u32) {
    row[bit as usize / 64] |= 1 << (bit % 64);
}

#[inline]
pub(crate) fn remove(row: &mut [u64], bit: u32) {
    row[bit as usize / 64] &= !(1 << (bit % 64));
}

#[inline]
pub(crate) fn unite(row: &mut [u64], other: &[u64]) {
    row.iter_mut()
        .zip(other)
        .for_each(|(word, other)| *word |= other);
}

#[inline]
pub(crate) fn count(row: &[u64]) -> u32 {
    row.iter().map(|word| word.count_ones()).sum()
}

#[inline]
pub(crate) fn count_common(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

/// Visits the set bits of a sequence of words, in increasing order.
#[inline]
pub(crate) fn for_each(words: impl IntoIterator<Item = u64>, mut visit: impl FnMut(u32)) {
    for (index, mut word) in words.into_iter().enumerate() {
        while word != 0 {
            visit(index as u32 * 64 + word.trailing_zeros());
            word &= word - 1;
        }
    }
}
