//! The sections of binary codes, and a step of each algorithm on four vertices at a time.
//!
//! In such a section a vertex's number may lose one bit, and may gain a new highest one. The bits
//! that stay name a butterfly: one or two starts, each joined to one or two ends. Both sides are then
//! read nearly in order, and only the weights are looked up. Products are never fused, so every
//! instruction set gives the same bits.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use super::distinct::distinct;
use super::links::Links;
use super::room::{LANES, Quad};
use super::starts::{FIRST, HIGHER, NONE, SECOND, Starts, load};

/// What a byte can index. Tables this long are read with no test of bounds.
pub(super) const BYTE_RANGE: usize = 256;
/// Room for one quad for each pattern.
pub(super) const TABLE: usize = BYTE_RANGE + LANES;

#[derive(Clone, Debug)]
pub(super) struct Butterflies {
    /// The place of the bit that is lost, if one is.
    lost: Option<u32>,
    gains: bool,
    /// The distinct ways in which four neighbouring edges are labelled.
    patterns: Vec<[u8; LANES]>,
    /// For each four butterflies, by gained and then by lost bit, their pattern's place in a table.
    places: Vec<[[u8; 2]; 2]>,
}

/// Calls a kernel with the lost bit and the number of ends of a butterfly as constants.
macro_rules! with_shape {
    ($self:ident.$kernel:ident $arguments:tt) => {
        match $self.gains {
            false => with_shape!($self.$kernel $arguments, 1),
            true => with_shape!($self.$kernel $arguments, 2),
        }
    };
    ($self:ident.$kernel:ident $arguments:tt, $ends:literal) => {
        match $self.lost {
            None => $self.$kernel::<_, NONE, $ends> $arguments,
            Some(0) => $self.$kernel::<_, FIRST, $ends> $arguments,
            Some(1) => $self.$kernel::<_, SECOND, $ends> $arguments,
            Some(_) => $self.$kernel::<_, HIGHER, $ends> $arguments,
        }
    };
}

impl Butterflies {
    /// The section as butterflies, if it has that form and few labels.
    pub(super) fn recognise(links: &Links, starts: usize) -> Option<Self> {
        let lists = Vec::from_iter(links.lists());
        let lost = lists.first()?.get(1).map(|link| link.from.trailing_zeros());
        let degree = 1 + usize::from(lost.is_some());
        let count = starts / degree;
        let gains = lists.len() == 2 * count;
        let start = |to: usize, bit: usize| {
            let (kept, place) = (to % count, lost.unwrap_or(0));
            match lost {
                None => kept,
                Some(_) => (kept >> place << 1 | bit) << place | kept & ((1 << place) - 1),
            }
        };
        let fits = |to: usize| {
            let found = lists[to].iter().map(|link| link.from as usize);
            found.eq((0..degree).map(|bit| start(to, bit)))
                && lists[to]
                    .iter()
                    .all(|link| (link.label as usize) < BYTE_RANGE)
        };
        let is_regular = starts.is_power_of_two()
            && count >= LANES
            && (gains || lists.len() == count)
            && lost.is_none_or(|place| place < starts.ilog2())
            && (0..lists.len()).all(fits);
        if !is_regular {
            return None;
        }
        // A bit that is neither gained nor lost repeats the pattern of its zero.
        let pattern = |index: usize| {
            let (first, gained, lost) = (index / 4 * LANES, index / 2 % 2, index % 2);
            let to = (first + gained * count) % lists.len();
            std::array::from_fn(|lane| lists[to + lane][lost % degree].label as u8)
        };
        let (patterns, numbers) = distinct((0..count / LANES * 4).map(pattern));
        let place = |&number: &u32| u8::try_from(number as usize * LANES).ok();
        let places: Vec<u8> = numbers.iter().map(place).collect::<Option<_>>()?;
        let places = places.as_chunks().0.as_chunks().0.to_vec();
        Some(Self {
            lost,
            gains,
            patterns,
            places,
        })
    }

    /// The doubles of a table that are in use.
    #[inline(always)]
    pub(super) fn table_size(&self) -> usize {
        self.patterns.len() * LANES
    }

    /// Lays out the weights by pattern, for `count` sections with so many `labels` each. `weights`
    /// must have at least [`BYTE_RANGE`] entries.
    #[inline(always)]
    pub(super) fn tabulate<S: Simd>(
        &self,
        simd: S,
        weights: &[f64],
        labels: usize,
        count: usize,
        tables: &mut [f64],
    ) {
        let (tables, patterns) = (tables.as_chunks_mut().0, self.patterns.len());
        if count == 1 {
            let weights = &weights[..BYTE_RANGE];
            for (quad, &[a, b, c, d]) in tables.iter_mut().zip(&self.patterns) {
                let at = |label: u8| weights[usize::from(label)];
                // The sum makes the compiler store a whole vector, which a load need not wait for.
                (load(simd, &[at(a), at(b), at(c), at(d)]) + 0.0).store_array(quad);
            }
            return;
        }
        let (tables, weights) = (&mut tables[..count * patterns], &weights[..count * labels]);
        for (place, &[a, b, c, d]) in self.patterns.iter().enumerate() {
            let sections = tables
                .chunks_exact_mut(patterns)
                .zip(weights.chunks_exact(labels));
            for (table, weights) in sections {
                let at = |label: u8| weights[usize::from(label)];
                table[place] = [at(a), at(b), at(c), at(d)];
            }
        }
    }

    /// As [`Links::maximise`].
    #[inline(always)]
    pub(super) fn maximise<S: Simd>(
        &self,
        simd: S,
        before: &[f64],
        table: &[f64],
        after: &mut [f64],
        decisions: &mut [u8],
    ) {
        with_shape!(self.maximise_with(simd, before, table, after, decisions))
    }

    #[inline(always)]
    fn maximise_with<S: Simd, const LOST: u8, const ENDS: usize>(
        &self,
        simd: S,
        before: &[f64],
        table: &[f64],
        after: &mut [f64],
        decisions: &mut [u8],
    ) {
        let (count, table, starts) = (self.places.len(), &table[..TABLE], self.starts::<LOST>());
        let (before, after) = (
            &before.as_chunks().0[..starts.quads],
            halves_mut::<_, ENDS>(after.as_chunks_mut().0, count),
        );
        let decisions = halves_mut::<_, ENDS>(decisions, if LOST == NONE { 0 } else { count });
        for (index, places) in self.places.iter().enumerate() {
            let [first, second] = starts.read(simd, before, index);
            for end in 0..ENDS {
                let mut best = first + look_up(simd, table, places[end][0]);
                if LOST != NONE {
                    let rival = second + look_up(simd, table, places[end][1]);
                    decisions[end][index] = rival.simd_gt(best).to_bitmask() as u8;
                    best = best.max(rival);
                }
                best.store_array(&mut after[end][index]);
            }
        }
    }

    /// As [`Links::forward`].
    #[inline(always)]
    pub(super) fn forward<S: Simd>(
        &self,
        simd: S,
        before: &[f64],
        table: &[f64],
        after: &mut [f64],
    ) {
        with_shape!(self.forward_with(simd, before, table, after))
    }

    #[inline(always)]
    fn forward_with<S: Simd, const LOST: u8, const ENDS: usize>(
        &self,
        simd: S,
        before: &[f64],
        table: &[f64],
        after: &mut [f64],
    ) {
        let (count, table, starts) = (self.places.len(), &table[..TABLE], self.starts::<LOST>());
        let (before, after) = (
            &before.as_chunks().0[..starts.quads],
            halves_mut::<_, ENDS>(after.as_chunks_mut().0, count),
        );
        for (index, places) in self.places.iter().enumerate() {
            let [first, second] = starts.read(simd, before, index);
            for end in 0..ENDS {
                let mut sum = first * look_up(simd, table, places[end][0]);
                if LOST != NONE {
                    sum += second * look_up(simd, table, places[end][1]);
                }
                sum.store_array(&mut after[end][index]);
            }
        }
    }

    /// As [`Links::backward`]. The tables hold the weights and the symbols, which are 0 or 1. It
    /// returns the flow of each symbol.
    #[inline(always)]
    pub(super) fn backward<S: Simd>(
        &self,
        simd: S,
        after: &[f64],
        tables: [&[f64]; 2],
        before: &mut [f64],
        forward: &[f64],
    ) -> [f64; 2] {
        with_shape!(self.backward_with(simd, after, tables, before, forward))
    }

    #[inline(always)]
    fn backward_with<S: Simd, const LOST: u8, const ENDS: usize>(
        &self,
        simd: S,
        after: &[f64],
        [table, symbols]: [&[f64]; 2],
        before: &mut [f64],
        forward: &[f64],
    ) -> [f64; 2] {
        let (count, table, symbols) = (self.places.len(), &table[..TABLE], &symbols[..TABLE]);
        let (starts, after) = (self.starts::<LOST>(), after.as_chunks().0);
        let (low, high) = (&after[..count], &after[(ENDS - 1) * count..][..count]);
        let before = &mut before.as_chunks_mut().0[..starts.quads];
        let forward = &forward.as_chunks().0[..starts.quads];
        let [mut zeros, mut ones] = [f64x4::splat(simd, 0.0); 2];
        for (index, places) in self.places.iter().enumerate() {
            let ends = [load(simd, &low[index]), load(simd, &high[index])];
            let (opposite, mut sums) = (starts.read(simd, forward, index), ends);
            for start in 0..1 + usize::from(LOST != NONE) {
                let [mut zero, mut one] = ends;
                for end in 0..ENDS {
                    let term = ends[end] * look_up(simd, table, places[end][start]);
                    // Both parts are exact: one is the whole term, and the other is zero.
                    let part = term * look_up(simd, symbols, places[end][start]);
                    (sums[start], zero, one) = match end {
                        0 => (term, term - part, part),
                        _ => (sums[start] + term, zero + (term - part), one + part),
                    };
                }
                (zeros, ones) = (zeros + zero * opposite[start], ones + one * opposite[start]);
            }
            starts.write(before, index, sums);
        }
        let total = |[a, b, c, d]: Quad| (a + c) + (b + d);
        [total(zeros.to_array()), total(ones.to_array())]
    }

    #[inline(always)]
    fn starts<const LOST: u8>(&self) -> Starts<LOST> {
        Starts::new(self.places.len(), self.lost.unwrap_or(0))
    }
}

#[inline(always)]
fn look_up<S: Simd>(simd: S, table: &[f64], place: u8) -> f64x4<S> {
    f64x4::from_slice(simd, &table[usize::from(place)..][..LANES])
}

/// The first `PARTS` runs of `count` values. If there is one, the second is empty.
#[inline(always)]
fn halves_mut<T, const PARTS: usize>(values: &mut [T], count: usize) -> [&mut [T]; 2] {
    let (low, high) = values.split_at_mut(count);
    [low, &mut high[..(PARTS - 1) * count]]
}
