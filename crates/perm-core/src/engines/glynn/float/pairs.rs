//! The fastest kernel, which multiplies two columns at a time.
//!
//! Let a column sum be `w + q + y`, with `q` from the middle rows and `y` from the inner rows. The
//! product of two such sums is quadratic in the signs, so it falls into parts that each miss one of
//! the three:
//!
//! ```text
//! (w₁ + q₁ + y₁)(w₂ + q₂ + y₂) = w₁w₂ + (w₁q₂ + w₂q₁) + (w₁y₂ + w₂y₁) + (q₁ + y₁)(q₂ + y₂)
//! ```
//!
//! The first part, the *centre*, is found once for a block, the two *slopes* once for each `q` or
//! `y` of it, and the last part, the *square*, once for the whole matrix. The four combinations of
//! `±q` and `±y` share these up to sign. A pair of columns then costs two additions and one
//! multiplication, where it would take two of each.
//!
//! Each square is read by one addition only, which lets AVX-512 broadcast it as part of that
//! instruction. On Zen 4, a separate broadcast takes a turn of the arithmetic units.

use std::hint::black_box;

use fearless_simd::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::total::BlockSum;
use crate::engines::glynn::signs::{INLINE_COLUMNS, INNER_ROWS, Layout, Signs};
use crate::kernels::simd::{Doubles, LANES, Lanes, Plain, first_lanes, splat};

// The inner patterns up to sign fill one `Lanes`, and negating one keeps the sign of its term.
const _: () = assert!(1 << INNER_ROWS == 2 * LANES && INNER_ROWS.is_multiple_of(2));

const INLINE_SCRATCH: usize = (INLINE_COLUMNS / 2 * (LANES + 2)).next_power_of_two();

pub(super) fn applies(layout: Layout) -> bool {
    layout.middle > 0
}

/// The squares by middle pattern, pair of columns, sign of `y` and plane, with inner patterns
/// across lanes.
#[inline(always)]
pub(super) fn squares<S: Simd, T: Plain<S>>(simd: S, signs: &Signs) -> Vec<Lanes> {
    let mut inner: SmallVec<[Lanes; (2 * INLINE_COLUMNS).next_power_of_two()]> =
        smallvec![Lanes::default(); signs.width];
    for pattern in 0..LANES {
        for (lanes, &sum) in inner.iter_mut().zip(signs.inner(pattern)) {
            lanes.0[pattern] = sum;
        }
    }
    let mut table = vec![Lanes::default(); signs.width << (signs.layout.middle - 1)];
    for (pattern, row) in table.chunks_exact_mut(signs.width).enumerate() {
        let sums = (signs.middle(pattern).chunks_exact(2 * T::PLANES))
            .zip(inner.chunks_exact(2 * T::PLANES));
        for (both, (q, y)) in row.chunks_exact_mut(2 * T::PLANES).zip(sums) {
            let (q1, q2) = (T::splat(simd, q), T::splat(simd, &q[T::PLANES..]));
            for lane in first_lanes::<S>() {
                let (y1, y2) = (T::load(simd, y, lane), T::load(simd, &y[T::PLANES..], lane));
                q1.add(y1).mul(q2.add(y2)).store(both, lane);
                q1.sub(y1)
                    .mul(q2.sub(y2))
                    .store(&mut both[T::PLANES..], lane);
            }
        }
    }
    table
}

#[inline(always)]
pub(super) fn block<S: Simd, T: Plain<S>>(
    simd: S,
    signs: &Signs,
    squares: &[Lanes],
    outer: &[f64],
) -> BlockSum {
    // Eight terms at once hide the latency of their products, and share their loads.
    if const { is_cramped::<S, T>() } {
        block_by::<S, T, 1>(simd, signs, squares, outer)
    } else {
        block_by::<S, T, 2>(simd, signs, squares, outer)
    }
}

/// Whether four terms already take half of the registers, as complex ones do of 16.
const fn is_cramped<S: Simd, T: Plain<S>>() -> bool {
    cfg!(target_arch = "x86_64") && Doubles::<S>::LEN < LANES && T::PLANES > 1
}

/// Takes `YS` inner patterns at a time.
#[inline(always)]
fn block_by<S: Simd, T: Plain<S>, const YS: usize>(
    simd: S,
    signs: &Signs,
    squares: &[Lanes],
    outer: &[f64],
) -> BlockSum {
    let pairs = signs.width / (2 * T::PLANES);
    let zero = T::constant(simd, 0.0);
    // Hidden from the compiler, which would turn multiplying by them into adding.
    let units = [splat(simd, black_box(1.0)), splat(simd, black_box(-1.0))];
    let mut scratch: SmallVec<[T; INLINE_SCRATCH]> = smallvec![zero; pairs * (LANES + 2)];
    let (shared, inner) = scratch.split_at_mut(2 * pairs);
    // Each pair's centre with its middle slope, and its inner slopes.
    let (shared, inner) = (shared.as_chunks_mut().0, inner.as_chunks_mut::<YS>().0);
    let mut result = BlockSum::default();
    for lane in first_lanes::<S>() {
        let base = signs.base::<S, T>(simd, outer, lane);
        let base = base.as_chunks().0;
        for ([centre, _], &[w1, w2]) in shared.iter_mut().zip(base) {
            *centre = w1.mul(w2);
        }
        for y in 0..LANES {
            let row = &mut inner[y / YS * pairs..][..pairs];
            slopes(simd, row, y % YS, base, signs.inner(y));
        }
        let (mut total, mut size) = (zero, splat(simd, 0.0));
        for (q, squares) in squares.chunks_exact(signs.width).enumerate() {
            slopes(simd, shared, 1, base, signs.middle(q));
            let mut sums = [zero; 2];
            for y in (0..LANES / YS).map(|it| it * YS) {
                let inner = &inner[y / YS * pairs..][..pairs];
                let terms = four_terms(simd, shared, inner, squares, y, units);
                for (y, [a, b, c, d]) in (y..).zip(terms) {
                    sums = [
                        sums[0].alternate(y, a.add(b)),
                        sums[1].alternate(y, c.add(d)),
                    ];
                    // The multiplier has time for these additions.
                    let first = a.size().mul_add(units[0], b.size());
                    size += first.mul_add(units[0], c.size().mul_add(units[0], d.size()));
                }
            }
            total = total.alternate(q, sums[0].alternate(signs.layout.middle, sums[1]));
        }
        result.store(lane, total, size);
    }
    result
}

/// Puts `w₁x₂ + w₂x₁` at one `place` for each pair of columns.
#[inline(always)]
fn slopes<S: Simd, T: Plain<S>, const PLACES: usize>(
    simd: S,
    row: &mut [[T; PLACES]],
    place: usize,
    base: &[[T; 2]],
    shift: &[f64],
) {
    let sums = base.iter().zip(shift.chunks_exact(2 * T::PLANES));
    for (slopes, (&[w1, w2], shift)) in row.iter_mut().zip(sums) {
        let (x1, x2) = (T::splat(simd, shift), T::splat(simd, &shift[T::PLANES..]));
        slopes[place] = w1.mul_add(x2, w2.mul(x1));
    }
}

/// The terms for `(q, y)`, `(q, −y)`, `(−q, y)` and `(−q, −y)`, for the lanes of `squares` from `y` on.
#[inline(always)]
fn four_terms<S: Simd, T: Plain<S>, const YS: usize>(
    simd: S,
    shared: &[[T; 2]],
    inner: &[[T; YS]],
    squares: &[Lanes],
    y: usize,
    [plus, minus]: [Doubles<S>; 2],
) -> [[T; 4]; YS] {
    let pairs = shared.len();
    // Loading the parts twice beats spilling the terms to keep them.
    let parts = (shared, inner);
    let again = if is_cramped::<S, T>() {
        black_box(parts)
    } else {
        parts
    };
    let mut parts = (shared.iter().zip(inner))
        .zip(again.0[..pairs].iter().zip(&again.1[..pairs]))
        .zip(squares[..pairs * 2 * T::PLANES].chunks_exact(2 * T::PLANES));
    let mut terms = [[T::constant(simd, 0.0); 4]; YS];
    if let Some(((parts, again), squares)) = parts.next() {
        for (k, [a, b, c, d]) in terms.iter_mut().enumerate() {
            // Nothing is multiplied yet, so the multiplier can take these additions.
            let (even, odd) = even_and_odd(simd, parts, squares, y, k, false);
            (*a, *d) = (even.add_scaled(odd, plus), even.add_scaled(odd, minus));
            let (even, odd) = even_and_odd(simd, again, squares, y, k, true);
            (*b, *c) = (even.add_scaled(odd, plus), even.add_scaled(odd, minus));
        }
    }
    for ((parts, again), squares) in parts {
        for (k, [a, b, c, d]) in terms.iter_mut().enumerate() {
            let (even, odd) = even_and_odd(simd, parts, squares, y, k, false);
            (*a, *d) = (a.mul(even.add_where_idle(odd, plus)), d.mul(even.sub(odd)));
            let (even, odd) = even_and_odd(simd, again, squares, y, k, true);
            (*b, *c) = (b.mul(even.add_where_idle(odd, plus)), c.mul(even.sub(odd)));
        }
    }
    terms
}

/// The part of a pair's product for `q` and the inner pattern `y + k`, which may be `negated`, that
/// stays when both signs change, and the part that changes with them.
#[inline(always)]
fn even_and_odd<S: Simd, T: Plain<S>, const YS: usize>(
    simd: S,
    ([centre, middle], inner): (&[T; 2], &[T; YS]),
    squares: &[Lanes],
    y: usize,
    k: usize,
    negated: bool,
) -> (T, T) {
    let square = T::broadcast(simd, &squares[usize::from(negated) * T::PLANES..], y + k);
    (
        centre.add(square),
        middle.alternate(negated.into(), inner[k]),
    )
}
