//! Sets of vertices that fit in a few registers, for use as keys.

use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::ops::{BitAnd, BitOr, Sub};

use crate::bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Set<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Set<WORDS> {
    pub(super) const EMPTY: Self = Self([0; WORDS]);

    pub(super) fn of(members: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self::EMPTY;
        for member in members {
            bits::insert(&mut set.0, member);
        }
        set
    }

    pub(super) fn len(self) -> u32 {
        bits::count(&self.0)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub(super) fn contains(self, member: u32) -> bool {
        bits::contains(&self.0, member)
    }

    pub(super) fn is_within(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    /// The subset that has only the least member.
    pub(super) fn least(self) -> Self {
        let mut is_found = false;
        Self(self.0.map(|word| {
            let least = if is_found {
                0
            } else {
                word & word.wrapping_neg()
            };
            is_found |= word != 0;
            least
        }))
    }

    #[inline]
    pub(super) fn for_each(self, visit: impl FnMut(u32)) {
        bits::for_each(self.0, visit);
    }
}

/// A connected set, with its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Part<const WORDS: usize> {
    pub(super) inside: Set<WORDS>,
    pub(super) separator: Set<WORDS>,
}

macro_rules! by_word {
    ($operator:ident, $method:ident, $word:expr) => {
        impl<const WORDS: usize> $operator for Set<WORDS> {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: Self) -> Self {
                for index in 0..WORDS {
                    self.0[index] = $word(self.0[index], other.0[index]);
                }
                self
            }
        }
    };
}

by_word!(BitAnd, bitand, |a: u64, b: u64| a & b);
by_word!(BitOr, bitor, |a: u64, b: u64| a | b);
by_word!(Sub, sub, |a: u64, b: u64| a & !b);

impl<const WORDS: usize> Hash for Set<WORDS> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|&word| state.write_u64(word));
    }
}

pub(super) type Hashing = BuildHasherDefault<Folding>;

/// One multiplication a word, where the standard hasher would take as long as the search.
#[derive(Default)]
pub(super) struct Folding(u64);

impl Hasher for Folding {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x94d0_49bb_1331_11eb) * 0x9e37_79b9_7f4a_7c15;
        self.0 = (product >> 64) as u64 ^ product as u64;
    }
}
