//! What a join allows at one vertex.

use std::hash::{Hash, Hasher};

/// The operands of a join, as indices.
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;
pub(super) const OUT: usize = 2;

/// The ways in which one vertex can be covered in the three operands of a join.
///
/// A way is a number with a bit for each operand, and a set of ways has a bit for each such number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engines::tree) struct Rule {
    pub(in crate::engines::tree) axis: u8,
    /// A bit for each operand that has the vertex on its boundary.
    present: u8,
    ways: u8,
    /// The ways that negate the product.
    negating: u8,
}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(u32::from_le_bytes([
            self.axis,
            self.present,
            self.ways,
            self.negating,
        ]));
    }
}

const NEITHER: u8 = 1 << 0b000;
const BY_LEFT: u8 = 1 << 0b101;
const BY_RIGHT: u8 = 1 << 0b110;
const FINISHED: u8 = 1 << 0b001 | 1 << 0b010;
const OUT_ALONE: u8 = 1 << 0b100;
const ALL: u8 = 1 << 0b111;

impl Rule {
    /// At most one side covers the vertex. If it leaves the boundary, one must, unless `optional`.
    pub(in crate::engines::tree) fn matching(
        axis: usize,
        [left, right, out]: [bool; 3],
        optional: bool,
    ) -> Self {
        let only_if = |condition: bool, ways: u8| if condition { ways } else { 0 };
        let ways = match out {
            true => NEITHER | only_if(left, BY_LEFT) | only_if(right, BY_RIGHT),
            false => FINISHED | only_if(optional, NEITHER),
        };
        let present = u8::from(left) | u8::from(right) << RIGHT | u8::from(out) << OUT;
        Self {
            axis: axis as u8,
            present,
            ways,
            negating: 0,
        }
    }

    /// Whether both sides may cover the vertex, and it stays on the boundary.
    pub(in crate::engines::tree) fn is_convolved(self) -> bool {
        self.present == 0b111
    }

    pub(in crate::engines::tree) fn is_in(self, operand: usize) -> bool {
        self.present >> operand & 1 == 1
    }

    /// In a step with one operand, the vertex is left as it is.
    pub(in crate::engines::tree) fn copied(self) -> Self {
        Self {
            present: 0b101,
            ways: NEITHER | BY_LEFT,
            negating: 0,
            ..self
        }
    }

    /// The zeta transform on this vertex, or its inverse.
    pub(in crate::engines::tree) fn summed(self, inverse: bool) -> Self {
        let negating = if inverse { OUT_ALONE } else { 0 };
        Self {
            ways: NEITHER | BY_LEFT | OUT_ALONE,
            negating,
            ..self.copied()
        }
    }

    /// The pointwise product on this vertex.
    pub(in crate::engines::tree) fn pointwise(self) -> Self {
        Self {
            ways: NEITHER | ALL,
            ..self
        }
    }

    /// Each way, as whether each operand covers the vertex and whether the product is negated.
    #[inline]
    pub(super) fn ways(self) -> impl Iterator<Item = ([u8; 3], bool)> {
        let mut rest = self.ways;
        std::iter::from_fn(move || {
            let way = (rest != 0).then(|| rest.trailing_zeros() as u8)?;
            rest &= rest - 1;
            Some((
                [way & 1, way >> 1 & 1, way >> 2],
                self.negating >> way & 1 == 1,
            ))
        })
    }

    /// The ways that agree with the output. Each side has a 1 or 0 for whether it can leave the
    /// vertex uncovered, and for whether it can cover it.
    #[inline]
    pub(super) fn open_ways(
        self,
        left: [u8; 2],
        right: [u8; 2],
        out: bool,
    ) -> impl Iterator<Item = ([u8; 3], bool)> {
        let by_left = left[0] * 0b0101_0101 + left[1] * 0b1010_1010;
        let by_right = right[0] * 0b0011_0011 + right[1] * 0b1100_1100;
        Self {
            ways: self.ways & by_left & by_right & if out { 0xf0 } else { 0x0f },
            ..self
        }
        .ways()
    }

    pub(super) fn permuted(self, sources: [usize; 3]) -> Self {
        let bits = |word: u8| (0..3).fold(0, |bits, at| bits | (word >> sources[at] & 1) << at);
        let set = |ways: u8| (0..8).fold(0, |set, way| set | (ways >> way & 1) << bits(way));
        Self {
            present: bits(self.present),
            ways: set(self.ways),
            negating: set(self.negating),
            ..self
        }
    }
}
