//! The minimal span form of a matrix over a prime field.

use std::mem::swap;

use perm_algebra::{PrimeField, Ring, Semiring};

/// A row, held from its first nonzero to its last.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) start: usize,
    entries: Vec<u32>,
}

impl Span {
    /// `None` for a row of zeros.
    fn new(start: usize, mut entries: Vec<u32>) -> Option<Self> {
        let first = entries.iter().position(|&entry| entry != 0)?;
        entries.truncate(entries.iter().rposition(|&entry| entry != 0)? + 1);
        entries.drain(..first);
        let start = start + first;
        Some(Self { start, entries })
    }

    /// The position of the last nonzero.
    pub(super) fn end(&self) -> usize {
        self.start + self.entries.len() - 1
    }

    pub(super) fn at(&self, position: usize) -> u64 {
        let entry = position
            .checked_sub(self.start)
            .and_then(|index| self.entries.get(index));
        entry.map_or(0, |&entry| entry.into())
    }

    /// What `other` must be multiplied by to cancel this row at `position`.
    fn cancelling(&self, position: usize, other: &Self, field: &PrimeField) -> u64 {
        let factor = field.divide(&field.neg(&self.at(position)), &other.at(position));
        factor.expect("a span starts and ends with a nonzero")
    }

    /// Adds a nonzero multiple of `other`. `None` if that leaves zeros.
    fn plus(mut self, factor: u64, other: &Self, field: &PrimeField) -> Option<Self> {
        let (start, end) = (self.start.min(other.start), self.end().max(other.end()));
        self.entries
            .splice(..0, std::iter::repeat_n(0, self.start - start));
        self.entries.resize(end + 1 - start, 0);
        let pairs = self.entries[other.start - start..]
            .iter_mut()
            .zip(&other.entries);
        match field.modulus() {
            2 => pairs.for_each(|(entry, other)| *entry ^= other),
            _ => pairs.for_each(|(entry, &other)| {
                let mut sum = u64::from(*entry);
                field.add_product(&mut sum, &factor, &other.into());
                *entry = sum as u32;
            }),
        }
        Self::new(start, self.entries)
    }

    fn cleared(self, position: usize, other: &Self, field: &PrimeField) -> Option<Self> {
        let factor = self.cancelling(position, other, field);
        self.plus(factor, other, field)
    }
}

/// A basis of the rows' span in which no two start or end at one position, in order of their starts.
/// No other basis has shorter spans.
pub(super) fn minimal_spans(rows: &[Vec<u32>], length: usize, field: &PrimeField) -> Vec<Span> {
    let mut by_start: Vec<Option<Span>> = vec![None; length];
    for row in rows {
        let mut rest = Span::new(0, row.clone());
        while let Some(mut row) = rest.take() {
            let start = row.start;
            match &mut by_start[start] {
                Some(pivot) => {
                    if row.end() < pivot.end() {
                        swap(&mut row, pivot);
                    }
                    rest = row.cleared(start, pivot, field);
                }
                empty => *empty = Some(row),
            }
        }
    }
    // A row is shortened by those that start later, so its own start stays.
    let mut by_end: Vec<Option<Span>> = vec![None; length];
    for mut row in by_start.into_iter().rev().flatten() {
        while let Some(inner) = &by_end[row.end()] {
            let shorter = row.cleared(inner.end(), inner, field);
            row = shorter.expect("the first entry stays");
        }
        let end = row.end();
        by_end[end] = Some(row);
    }
    let mut basis: Vec<Span> = by_end.into_iter().flatten().collect();
    basis.sort_unstable_by_key(|row| row.start);
    basis
}

/// The same form for the words that pass `checks`, without ever holding a dense generator.
///
/// From the last position back, it keeps a basis of the columns so far, each with a word that has
/// that syndrome and ends as early as it can. A column that they cancel gives the shortest codeword
/// that starts there.
pub(super) fn dual_spans(checks: &[Span], length: usize, field: &PrimeField) -> Vec<Span> {
    let mut pivots: Vec<Option<(Span, Span)>> = vec![None; checks.len()];
    let mut basis = Vec::new();
    'positions: for start in (0..length).rev() {
        let column = checks.iter().map(|check| check.at(start) as u32).collect();
        let (mut rest, mut word) = (
            Span::new(0, column),
            Span {
                start,
                entries: vec![1],
            },
        );
        while let Some(mut syndrome) = rest {
            let Some((pivot, pivot_word)) = &mut pivots[syndrome.start] else {
                let check = syndrome.start;
                pivots[check] = Some((syndrome, word));
                continue 'positions;
            };
            if word.end() < pivot_word.end() {
                swap(&mut syndrome, pivot);
                swap(&mut word, pivot_word);
            }
            let factor = syndrome.cancelling(pivot.start, pivot, field);
            rest = syndrome.plus(factor, pivot, field);
            word = word
                .plus(factor, pivot_word, field)
                .expect("the words end apart");
        }
        basis.push(word);
    }
    basis.reverse();
    basis
}
