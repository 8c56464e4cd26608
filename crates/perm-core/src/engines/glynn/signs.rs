//! Glynn's signed column sums, as tables.
//!
//! The rows fall into four sets, and a column sum is the sum of one number from each:
//!
//! - up to three *lane* rows, whose sign patterns lie across the vector lanes;
//! - up to four *inner* rows and seven *middle* rows, with a table entry for each pattern;
//! - the *outer* rows, whose pattern is the number of a *block*. The last of them is never negated.
//!
//! No sum is updated, so none drifts, and a block needs nothing from the one before. Patterns are in
//! Gray order, so the signs of the terms alternate along each of the four.

use std::ops::Range;

use fearless_simd::Simd;
use smallvec::SmallVec;

use crate::kernels::shape::gray_code;
use crate::kernels::simd::{LANES, Lanes, Vector};

const LANE_ROWS: usize = LANES.ilog2() as usize;
pub(super) const INNER_ROWS: usize = 4;
const MIDDLE_ROWS: usize = 7;
/// Blocks shrink to take about this long at most, since cancellation is seen between them.
const BLOCK_NANOSECONDS: f64 = 2e7;

/// Small matrices keep their vectors on the stack, since aligned allocation is slow.
pub(super) const INLINE_COLUMNS: usize = 14;

/// A vector for each column.
pub(super) type Sums<T> = SmallVec<[T; INLINE_COLUMNS]>;

/// How many rows each set has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) lane: usize,
    pub(super) inner: usize,
    pub(super) middle: usize,
    /// Not counting the last row.
    pub(super) outer: usize,
}

impl Layout {
    pub(super) fn new(rows: usize, term_nanoseconds: f64) -> Self {
        let affordable = ((BLOCK_NANOSECONDS / term_nanoseconds) as u64)
            .max(1)
            .ilog2() as usize;
        let in_block = affordable.max(LANE_ROWS).min(rows - 1);
        let lane = in_block.min(LANE_ROWS);
        let inner = (in_block - lane).min(INNER_ROWS);
        let middle = (in_block - lane - inner).min(MIDDLE_ROWS);
        Self {
            lane,
            inner,
            middle,
            outer: rows - 1 - lane - inner - middle,
        }
    }

    /// The most blocks that the terms of so many rows can be cut into.
    pub(super) fn most_blocks(rows: usize) -> u64 {
        1 << (rows - 1).saturating_sub(LANE_ROWS)
    }

    /// The same, with shorter blocks if that is needed for so many. A range of blocks holds the same
    /// terms either way.
    pub(super) fn with_blocks(mut self, least: usize) -> Self {
        while self.block_count() < least as u64 {
            *if self.middle > 0 {
                &mut self.middle
            } else {
                &mut self.inner
            } -= 1;
            self.outer += 1;
        }
        self
    }

    pub(super) fn block_count(self) -> u64 {
        1 << self.outer
    }

    pub(super) fn block_terms(self) -> f64 {
        f64::from(1 << (self.lane + self.inner + self.middle))
    }

    pub(super) fn inner_rows(self) -> Range<usize> {
        self.lane..self.lane + self.inner
    }

    pub(super) fn middle_rows(self) -> Range<usize> {
        self.inner_rows().end..self.inner_rows().end + self.middle
    }

    /// The lanes that are in use, each with the sign of its terms in this block.
    #[inline]
    pub(super) fn lane_signs(self, block: u64) -> impl Iterator<Item = (usize, f64)> {
        (0..1 << self.lane).map(move |lane| (lane, sign(block ^ lane as u64)))
    }
}

/// 1 or −1, by the last bit.
#[inline(always)]
pub(super) fn sign(bits: u64) -> f64 {
    if bits & 1 == 0 { 1.0 } else { -1.0 }
}

/// The tables for one matrix. A row is `width` doubles: the planes of each entry in turn.
#[derive(Debug)]
pub(super) struct Signs {
    pub(super) layout: Layout,
    pub(super) width: usize,
    entries: Vec<f64>,
    lanes: Vec<Lanes>,
    inner: Vec<f64>,
    middle: Vec<f64>,
}

impl Signs {
    pub(super) fn new(layout: Layout, width: usize, entries: Vec<f64>) -> Self {
        let rows = |range: Range<usize>| &entries[range.start * width..range.end * width];
        Self {
            layout,
            width,
            lanes: across_lanes(rows(0..layout.lane), width),
            inner: by_pattern(rows(layout.inner_rows()), width),
            middle: by_pattern(rows(layout.middle_rows()), width),
            entries,
        }
    }

    /// The most memory that tables of this width take, with a kernel's own.
    pub(super) fn bytes(rows: usize, width: usize) -> f64 {
        8.0 * width as f64 * (rows + (8 << MIDDLE_ROWS.min(rows))) as f64
    }

    #[inline(always)]
    pub(super) fn inner(&self, pattern: usize) -> &[f64] {
        &self.inner[pattern * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn middle(&self, pattern: usize) -> &[f64] {
        &self.middle[pattern * self.width..][..self.width]
    }

    /// The sums over the outer rows.
    #[inline(always)]
    pub(super) fn outer(&self, block: u64) -> Vec<f64> {
        let rows = &self.entries[self.layout.middle_rows().end * self.width..];
        let mut sums = vec![0.0; self.width];
        for (bit, row) in rows.chunks_exact(self.width).enumerate() {
            let sign = sign(gray_code(block) >> bit);
            for (sum, entry) in sums.iter_mut().zip(row) {
                *sum += sign * entry;
            }
        }
        sums
    }

    /// For each column, the sum over the lane rows and the outer rows.
    #[inline(always)]
    pub(super) fn base<S: Simd, T: Vector<S>>(
        &self,
        simd: S,
        outer: &[f64],
        lane: usize,
    ) -> Sums<T> {
        let mut sums = Sums::with_capacity(self.width / T::PLANES);
        for (lanes, outer) in
            (self.lanes.chunks_exact(T::PLANES)).zip(outer.chunks_exact(T::PLANES))
        {
            sums.push(T::load(simd, lanes, lane).shift(T::splat(simd, outer)));
        }
        sums
    }
}

/// Sets `sums` to `base` plus a row of a table.
#[inline(always)]
pub(super) fn shift_all<S: Simd, T: Vector<S>>(simd: S, sums: &mut [T], base: &[T], row: &[f64]) {
    for ((sum, base), entry) in sums.iter_mut().zip(base).zip(row.chunks_exact(T::PLANES)) {
        *sum = base.shift(T::splat(simd, entry));
    }
}

/// The sign of each lane row in each lane.
pub(super) const LANE_PATTERNS: [Lanes; LANE_ROWS] = [
    Lanes([1.0, -1.0, -1.0, 1.0, 1.0, -1.0, -1.0, 1.0]),
    Lanes([1.0, 1.0, -1.0, -1.0, -1.0, -1.0, 1.0, 1.0]),
    Lanes([1.0, 1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0]),
];

fn across_lanes(rows: &[f64], width: usize) -> Vec<Lanes> {
    let mut table = vec![Lanes::default(); width];
    for (row, signs) in rows.chunks_exact(width).zip(&LANE_PATTERNS) {
        for (sums, entry) in table.iter_mut().zip(row) {
            for (sum, sign) in sums.0.iter_mut().zip(signs.0) {
                *sum += sign * entry;
            }
        }
    }
    table
}

/// A row of sums for each pattern. Each further row reflects the table so far.
fn by_pattern(rows: &[f64], width: usize) -> Vec<f64> {
    let mut table = vec![0.0; width << (rows.len() / width)];
    for (bit, row) in rows.chunks_exact(width).enumerate() {
        let (plus, minus) = table[..width << (bit + 1)].split_at_mut(width << bit);
        let reflected = minus.rchunks_exact_mut(width);
        for (plus, minus) in plus.chunks_exact_mut(width).zip(reflected) {
            for ((plus, minus), entry) in plus.iter_mut().zip(minus).zip(row) {
                (*plus, *minus) = (*plus + entry, *plus - entry);
            }
        }
    }
    table
}
