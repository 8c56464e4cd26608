//! All minors of a small square matrix of ordinary doubles, without balancing or threads.

use fearless_simd::{Level, Simd};

use super::minors::Sweep;
use super::sensitivity::column_lengths;
use super::small::{MOMENTS, RANGE, TINY};
use super::{ROUNDING, SECOND_ORDER};
use crate::engines::glynn::signs::{LANE_PATTERNS, sign};
use crate::kernels::shape::gray_code;
use crate::kernels::simd::{Complex, LANES, Lanes, Real, Vector, first_lanes, splat, vectorised};

const LANE_ROWS: usize = LANE_PATTERNS.len();

/// For each position of a row-major `n × n` matrix, whose entries have one or two `planes`: the real
/// part, the imaginary part and the error. `None` if the entries are too far from 1 or not finite.
pub(crate) fn small_minors(
    level: Level,
    n: usize,
    planes: usize,
    entries: &[f64],
) -> Option<Vec<[f64; 3]>> {
    let lengths = column_lengths(entries, n * planes, planes);
    let is_in_range = lengths.iter().all(|it| (1.0 / RANGE..RANGE).contains(it));
    let all: f64 = is_in_range.then(|| lengths.iter().product())?;
    if n > TINY {
        let totals = Sweep::of_small(level, n, planes, entries, &lengths).all_blocks();
        let floors = lengths.iter().map(|it| all / it * SECOND_ORDER * ROUNDING);
        let means = totals.into_iter().zip(floors.cycle());
        return Some(
            means
                .map(|(total, floor)| total.mean(f64::from(1 << (n - 1)), floor))
                .collect(),
        );
    }
    let error = ROUNDING * (2 * n) as f64 * MOMENTS[n - 1] * all;
    let mut minors = Vec::with_capacity(n * n);
    minors.extend(lengths.iter().map(|it| [0.0, 0.0, error / it]));
    (1..n).for_each(|_| minors.extend_from_within(..n));
    match planes {
        1 => vectorised!(level, simd => tiny::<_, Real<_>, 1>(simd, n, entries, &mut minors)),
        _ => {
            vectorised!(level, simd => tiny::<_, Complex<Real<_>>, 2>(simd, n, entries, &mut minors))
        }
    }
    Some(minors)
}

/// Three rows across the lanes, and a Gray code over the rest but the last. A minor is the mean
/// product of the other columns' sums, with the sign of the term and that of its own row.
#[inline(always)]
fn tiny<S: Simd, T: Vector<S>, const PLANES: usize>(
    simd: S,
    n: usize,
    entries: &[f64],
    minors: &mut [[f64; 3]],
) {
    let (entries, _) = entries.as_chunks::<PLANES>();
    let lane_rows = LANE_ROWS.min(n - 1);
    let coded_rows = n - 1 - lane_rows;
    // For each column: the sum with the sign of each coded row, and then the plain one.
    let mut totals = [[[Lanes::default(); PLANES]; TINY]; TINY - LANE_ROWS];
    for lane in first_lanes::<S>() {
        let (mut sums, mut products) = (
            [T::constant(simd, 0.0); TINY],
            [T::constant(simd, 0.0); TINY],
        );
        let (sums, products) = (&mut sums[..n], &mut products[..n]);
        for (row, entries) in entries.chunks_exact(n).enumerate() {
            let signs = match row < lane_rows {
                true => LANE_PATTERNS[row].load(simd, lane),
                false => splat(simd, 1.0),
            };
            for (sum, entry) in sums.iter_mut().zip(entries) {
                *sum = sum.add(T::splat(simd, entry).scale(signs));
            }
        }
        for step in 0..1_u64 << coded_rows {
            if step > 0 {
                let bit = step.trailing_zeros();
                let change = 2.0 * sign(gray_code(step) >> bit);
                for (sum, entry) in sums
                    .iter_mut()
                    .zip(&entries[(lane_rows + bit as usize) * n..])
                {
                    *sum = sum.add(T::splat(simd, &entry.map(|x| x * change)));
                }
            }
            let (mut before, mut after) = (T::constant(simd, sign(step)), T::constant(simd, 1.0));
            for (product, &sum) in products.iter_mut().zip(&*sums) {
                (*product, before) = (before, before.mul(sum));
            }
            for (product, &sum) in products.iter_mut().zip(&*sums).rev() {
                (*product, after) = (product.mul(after), after.mul(sum));
            }
            for (bit, totals) in totals[..=coded_rows].iter_mut().enumerate() {
                let signs = splat(simd, sign(gray_code(step) >> bit));
                for (total, product) in totals.iter_mut().zip(&*products) {
                    (T::load(simd, total, lane).add(product.scale(signs))).store(total, lane);
                }
            }
        }
    }
    let scale = 1.0 / f64::from(1 << (n - 1));
    for (row, minors) in minors.chunks_exact_mut(n).enumerate() {
        let (mut weights, has_own_sum) = ([0.0; LANES], row >= lane_rows);
        for (lane, weight) in weights[..1 << lane_rows].iter_mut().enumerate() {
            let own = if has_own_sum {
                1.0
            } else {
                LANE_PATTERNS[row].0[lane]
            };
            *weight = scale * sign(lane as u64) * own;
        }
        let totals = &totals[if has_own_sum {
            row - lane_rows
        } else {
            coded_rows
        }];
        for (minor, total) in minors.iter_mut().zip(totals) {
            for (part, lanes) in minor.iter_mut().zip(total) {
                let [a, b, c, d] = [0, 1, 2, 3]
                    .map(|at| weights[at] * lanes.0[at] + weights[at + 4] * lanes.0[at + 4]);
                *part = (a + c) + (b + d);
            }
        }
    }
}
