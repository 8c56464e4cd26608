//! The decisions of a search for best paths, packed into bits, and the way back through them.

use crate::{Edge, Trellis};

/// For each vertex past the root, a list of decisions: one for each path that survives there.
///
/// A decision is `rank * length + place`. Its path enters by the edge with that `rank` among those
/// into the vertex, and stood at that `place` in the lists of the depth before, of that `length`.
#[derive(Default)]
pub(crate) struct Survivors {
    words: Vec<u64>,
    bits: usize,
    /// For each section, the length of its lists and the bits of each decision.
    layouts: Vec<(u32, u8)>,
}

impl Survivors {
    /// Adds a depth, given as one list of this `length` after another.
    pub(crate) fn push(&mut self, length: u32, decisions: &[u64]) {
        let all = decisions.iter().fold(0, |all, decision| all | decision);
        let size = (u64::BITS - all.leading_zeros()) as usize;
        self.layouts.push((length, size as u8));
        self.words
            .resize((self.bits + size * decisions.len()) / 64 + 2, 0);
        for &decision in decisions {
            let shifted = u128::from(decision) << (self.bits % 64);
            self.words[self.bits / 64] |= shifted as u64;
            self.words[self.bits / 64 + 1] |= (shifted >> 64) as u64;
            self.bits += size;
        }
    }

    fn read(&self, bit: usize, size: usize) -> u64 {
        let pair = u128::from(self.words[bit / 64 + 1]) << 64 | u128::from(self.words[bit / 64]);
        (pair >> (bit % 64) & ((1 << size) - 1)) as u64
    }

    /// The edges of the path at this `place` in the list of a last `vertex`.
    pub(crate) fn trace<'a, L>(
        &self,
        trellis: &'a Trellis<L>,
        mut vertex: usize,
        mut place: usize,
    ) -> Option<Vec<&'a Edge<L>>> {
        let (mut edges, mut start) = (Vec::with_capacity(trellis.length()), self.bits);
        for (depth, section) in trellis.sections.iter().enumerate().rev() {
            let (length, size) = (self.layouts[depth].0 as usize, self.layouts[depth].1.into());
            start -= trellis.widths[depth + 1] * length * size;
            let decision = self.read(start + (vertex * length + place) * size, size);
            let before = depth.checked_sub(1).map_or(1, |d| self.layouts[d].0.into());
            let mut entering = section.iter().filter(|edge| edge.to == vertex);
            let edge = entering.nth((decision / before) as usize)?;
            (vertex, place) = (edge.from, (decision % before) as usize);
            edges.push(edge);
        }
        edges.reverse();
        Some(edges)
    }
}
