//! The fastest kernel, which multiplies two columns at a time.
//!
//! Let a column sum be `w + q + y`, with `q` from the middle rows and `y` from the inner rows. The
//! product of two such sums is quadratic in the signs, so its mixed difference does not depend on `w`:
//!
//! ```text
//! F(q, y) = F(q, 0) + [F(0, y) − F(0, 0)] + (q₁y₂ + q₂y₁)
//! ```
//!
//! The first two parts are found once for each `q` or `y` of a block, and the *cross term* once for
//! the whole matrix. A pair of columns then costs two additions and one multiplication, where it
//! would take two of each. One cross term serves the four combinations of `±q` and `±y`.

use std::hint::black_box;

use fearless_simd::Simd;
use smallvec::{SmallVec, smallvec};

use super::sweep::BlockSum;
use crate::dense::signs::{INLINE_COLUMNS, INNER_ROWS, Layout, Signs};
use crate::dense::simd::{Doubles, LANES, Lanes, Plain, first_lanes, splat};

// The inner patterns up to sign fill one `Lanes`, and negating one keeps the sign of its term.
const _: () = assert!(1 << INNER_ROWS == 2 * LANES && INNER_ROWS.is_multiple_of(2));

const INLINE_SCRATCH: usize = (INLINE_COLUMNS / 2 * (LANES + 1)).next_power_of_two();

pub(super) fn applies(layout: Layout) -> bool {
    layout.middle > 0
}

/// The cross terms by middle pattern, pair of columns and plane, with inner patterns across lanes.
#[inline(always)]
pub(super) fn cross_terms<S: Simd, T: Plain<S>>(simd: S, signs: &Signs) -> Vec<Lanes> {
    let mut inner: SmallVec<[Lanes; (2 * INLINE_COLUMNS).next_power_of_two()]> =
        smallvec![Lanes::default(); signs.width];
    for pattern in 0..LANES {
        for (lanes, &sum) in inner.iter_mut().zip(signs.inner(pattern)) {
            lanes.0[pattern] = sum;
        }
    }
    let mut table = vec![Lanes::default(); (signs.width / 2) << (signs.layout.middle - 1)];
    for (pattern, row) in table.chunks_exact_mut(signs.width / 2).enumerate() {
        let sums = (signs.middle(pattern).chunks_exact(2 * T::PLANES))
            .zip(inner.chunks_exact(2 * T::PLANES));
        for (cross, (q, y)) in row.chunks_exact_mut(T::PLANES).zip(sums) {
            let (q1, q2) = (T::splat(simd, q), T::splat(simd, &q[T::PLANES..]));
            for lane in first_lanes::<S>() {
                let (y1, y2) = (T::load(simd, y, lane), T::load(simd, &y[T::PLANES..], lane));
                q1.mul_add(y2, q2.mul(y1)).store(cross, lane);
            }
        }
    }
    table
}

#[inline(always)]
pub(super) fn block<S: Simd, T: Plain<S>>(
    simd: S,
    signs: &Signs,
    cross: &[Lanes],
    outer: &[f64],
) -> BlockSum {
    let pairs = signs.width / (2 * T::PLANES);
    let zero = T::constant(simd, 0.0);
    // Hidden from the compiler, which would turn multiplying by them into adding.
    let units = [splat(simd, black_box(1.0)), splat(simd, black_box(-1.0))];
    let mut scratch: SmallVec<[[T; 2]; INLINE_SCRATCH]> = smallvec![[zero; 2]; pairs * (LANES + 1)];
    let (middle, inner) = scratch.split_at_mut(pairs);
    let mut result = BlockSum::default();
    for lane in first_lanes::<S>() {
        let base = &signs.base::<S, T>(simd, outer, lane)[..];
        for (pattern, row) in inner.chunks_exact_mut(pairs).enumerate() {
            products::<S, T, true>(simd, row, base, signs.inner(pattern));
        }
        let (mut total, mut size) = (zero, splat(simd, 0.0));
        for (q, cross) in cross.chunks_exact(pairs * T::PLANES).enumerate() {
            products::<S, T, false>(simd, middle, base, signs.middle(q));
            let mut row = zero;
            for y in 0..LANES {
                let inner = &inner[y * pairs..][..pairs];
                let [a, b, c, d] = four_terms(simd, middle, inner, cross, y, units);
                row = row.alternate(y, a.add(b).alternate(signs.layout.middle, c.add(d)));
                size += (a.size() + b.size()) + (c.size() + d.size());
            }
            total = total.alternate(q, row);
        }
        result.store(lane, total, size);
    }
    result
}

/// For each pair of columns, `F` with `shift` added and subtracted; less `F(0, 0)` if `DIFFERENCE`.
#[inline(always)]
fn products<S: Simd, T: Plain<S>, const DIFFERENCE: bool>(
    simd: S,
    row: &mut [[T; 2]],
    base: &[T],
    shift: &[f64],
) {
    let sums = (base.as_chunks().0.iter()).zip(shift.chunks_exact(2 * T::PLANES));
    for (both, (&[w1, w2], shift)) in row.iter_mut().zip(sums) {
        let (x1, x2) = (T::splat(simd, shift), T::splat(simd, &shift[T::PLANES..]));
        *both = if DIFFERENCE {
            let centre = w1.mul(w2);
            let plus = w1.add(x1).mul_sub(w2.add(x2), centre);
            [plus, w1.sub(x1).mul_sub(w2.sub(x2), centre)]
        } else {
            [w1.add(x1).mul(w2.add(x2)), w1.sub(x1).mul(w2.sub(x2))]
        };
    }
}

/// The terms for `(q, y)`, `(q, −y)`, `(−q, y)` and `(−q, −y)`.
#[inline(always)]
fn four_terms<S: Simd, T: Plain<S>>(
    simd: S,
    middle: &[[T; 2]],
    inner: &[[T; 2]],
    cross: &[Lanes],
    y: usize,
    units: [Doubles<S>; 2],
) -> [T; 4] {
    let mut terms = four_factors(middle[0], inner[0], T::broadcast(simd, cross, y), units);
    let rest =
        (middle[1..].iter().zip(&inner[1..])).zip(cross[T::PLANES..].chunks_exact(T::PLANES));
    for ((&middle, &inner), cross) in rest {
        let [a, b, c, d] = four_factors(middle, inner, T::broadcast(simd, cross, y), units);
        let [e, f, g, h] = terms;
        terms = [e.mul(a), f.mul(b), g.mul(c), h.mul(d)];
    }
    terms
}

#[inline(always)]
fn four_factors<S: Simd, T: Plain<S>>(
    [q_plus, q_minus]: [T; 2],
    [y_plus, y_minus]: [T; 2],
    cross: T,
    [plus, minus]: [Doubles<S>; 2],
) -> [T; 4] {
    [
        q_plus.add(y_plus).add_with_sign(cross, plus, false),
        q_plus.add(y_minus).sub(cross),
        q_minus.add(y_plus).add_with_sign(cross, minus, true),
        q_minus.add(y_minus).add(cross),
    ]
}
