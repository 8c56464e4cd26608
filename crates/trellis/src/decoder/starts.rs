//! Reading and writing the starts of four butterflies, wherever the bit that tells them apart lies.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use super::room::Quad;

/// Where the lost bit is: nowhere, at one of the two places within a quad, or above those.
pub(super) const NONE: u8 = 0;
pub(super) const FIRST: u8 = 1;
pub(super) const SECOND: u8 = 2;
pub(super) const HIGHER: u8 = 3;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, quad: &Quad) -> f64x4<S> {
    f64x4::load_array_ref(simd, quad)
}

#[derive(Clone, Copy)]
pub(super) struct Starts<const LOST: u8> {
    /// The length of the depth.
    pub(super) quads: usize,
    /// The distance between the two quads that hold four butterflies' starts.
    stride: usize,
}

impl<const LOST: u8> Starts<LOST> {
    /// For `count` fours of butterflies, with the lost bit in this place.
    #[inline(always)]
    pub(super) fn new(count: usize, place: u32) -> Self {
        let (quads, stride) = match LOST {
            NONE => (count, 0),
            HIGHER => (2 * count, 1 << (place - 2)),
            _ => (2 * count, 1),
        };
        Self { quads, stride }
    }

    #[inline(always)]
    fn positions(self, index: usize) -> [usize; 2] {
        let first = index + (index & self.stride.wrapping_neg());
        [first, first + self.stride]
    }

    /// The values with the lost bit clear, and with it set.
    #[inline(always)]
    pub(super) fn read<S: Simd>(self, simd: S, layer: &[Quad], index: usize) -> [f64x4<S>; 2] {
        let [first, second] = self.positions(index);
        let (b, a) = (load(simd, &layer[second]), load(simd, &layer[first]));
        match LOST {
            FIRST => a.deinterleave(b).into(),
            SECOND => swap_middle(a, b),
            _ => [a, b],
        }
    }

    /// The way back from [`read`](Self::read).
    #[inline(always)]
    pub(super) fn write<S: Simd>(self, layer: &mut [Quad], index: usize, [a, b]: [f64x4<S>; 2]) {
        let [first, second] = self.positions(index);
        let [a, b] = match LOST {
            FIRST => a.interleave(b).into(),
            SECOND => swap_middle(a, b),
            _ => [a, b],
        };
        if LOST != NONE {
            b.store_array(&mut layer[second]);
        }
        a.store_array(&mut layer[first]);
    }
}

/// Exchanges the upper two values of the first vector with the lower two of the second.
#[inline(always)]
fn swap_middle<S: Simd>(a: f64x4<S>, b: f64x4<S>) -> [f64x4<S>; 2] {
    let ((a, c), (b, d)) = (a.split(), b.split());
    [a.combine(b), c.combine(d)]
}
