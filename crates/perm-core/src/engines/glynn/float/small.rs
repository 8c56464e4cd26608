//! Small square matrices of ordinary doubles, without balancing or threads.
//!
//! A matrix whose rows differ widely in scale gets a large error estimate here, and a better value
//! from [`permanent`](super::permanent).

use fearless_simd::{Level, Simd};
use num_complex::Complex64;

use super::ROUNDING;
use super::sweep::{Refine, Sweep};
use super::total::Total;
use crate::engines::glynn::signs::{LANE_PATTERNS, Layout, sign};
use crate::kernels::balance::Planar;
use crate::kernels::shape::{Shape, gray_code};
use crate::kernels::simd::{Complex, Lanes, Real, Vector, first_lanes, splat, vectorised};

/// Larger matrices gain from threads.
const LARGEST: usize = 17;
/// Up to this size there are no tables, and nothing is allocated.
pub(super) const TINY: usize = 9;
/// Columns within this factor of 1 keep all products, and their squares, within range.
pub(super) const RANGE: f64 = 1e7;
/// The same for the squared lengths of the columns of a tiny matrix.
const TINY_RANGE: f64 = 1e30;
/// Double factorials. By the inequalities of Hölder and Khintchine, they bound the mean size of a
/// term over the product of the lengths of the columns.
pub(super) const MOMENTS: [f64; TINY + 1] =
    [1.0, 1.0, 2.0, 3.0, 8.0, 15.0, 48.0, 105.0, 384.0, 945.0];

/// The permanent of a row-major `n × n` matrix and its absolute error, or `None` if the matrix is
/// too large, or its entries are too far from 1 or not finite.
pub(crate) fn small_real(level: Level, n: usize, entries: &[f64]) -> Option<(f64, f64)> {
    let [value, _, error] = if n <= TINY {
        vectorised!(level, simd => tiny::<_, Real<_>, _, 1>(simd, n, entries, |&x| [x]))
    } else {
        tabled(level, n, 1, || entries.to_vec())
    }?;
    Some((value, error))
}

/// As [`small_real`].
pub(crate) fn small_complex(
    level: Level,
    n: usize,
    entries: &[Complex64],
) -> Option<(Complex64, f64)> {
    let planes = |z: &Complex64| [z.re, z.im];
    let [re, im, error] = if n <= TINY {
        vectorised!(level, simd => tiny::<_, Complex<Real<_>>, _, 2>(simd, n, entries, planes))
    } else {
        tabled(level, n, 2, || entries.iter().flat_map(planes).collect())
    }?;
    Some((Complex64::new(re, im), error))
}

fn tabled(
    level: Level,
    n: usize,
    planes: usize,
    entries: impl FnOnce() -> Vec<f64>,
) -> Option<[f64; 3]> {
    let matrix = Planar {
        shape: Shape::new((n, n)),
        planes,
        entries: (n <= LARGEST).then(entries)?,
        skips: Vec::new(),
    };
    let layout = Layout::new(n, 1.0);
    let sweep = Sweep::new(level, matrix, layout, Refine::None);
    let in_range = |length| (1.0 / RANGE..RANGE).contains(length);
    sweep.column_lengths().iter().all(in_range).then(|| {
        let mut total = Total::default();
        (0..layout.block_count()).for_each(|block| total.merge(sweep.block(block)));
        sweep.mean(total)
    })
}

/// Three rows across the lanes, and a Gray code over the rest.
#[inline(always)]
fn tiny<S: Simd, T: Vector<S>, E, const PLANES: usize>(
    simd: S,
    n: usize,
    entries: &[E],
    planes: impl Fn(&E) -> [f64; PLANES],
) -> Option<[f64; 3]> {
    if n == 0 {
        return Some([1.0, 0.0, 0.0]);
    }
    let mut squared_lengths = 1.0;
    for column in 0..n {
        let mut square = 0.0;
        for row in 0..n {
            square += planes(&entries[row * n + column])
                .iter()
                .map(|x| x * x)
                .sum::<f64>();
        }
        squared_lengths *= (1.0 / TINY_RANGE..TINY_RANGE)
            .contains(&square)
            .then_some(square)?;
    }
    let lane_rows = LANE_PATTERNS.len().min(n - 1);
    let mut lanes = [Lanes::default(); PLANES];
    for lane in first_lanes::<S>() {
        let mut sums = [T::constant(simd, 0.0); TINY];
        let sums = &mut sums[..n];
        for row in 0..n {
            let signs = if row < lane_rows {
                LANE_PATTERNS[row].load(simd, lane)
            } else {
                splat(simd, 1.0)
            };
            for (sum, entry) in sums.iter_mut().zip(&entries[row * n..]) {
                *sum = sum.add(T::splat(simd, &planes(entry)).scale(signs));
            }
        }
        let mut total = sums[0];
        for &sum in &sums[1..] {
            total = total.mul(sum);
        }
        for step in 1..1_u64 << (n - 1 - lane_rows) {
            let bit = step.trailing_zeros();
            let change = 2.0 * sign(gray_code(step) >> bit);
            let row = &entries[(lane_rows + bit as usize) * n..];
            let mut term = T::constant(simd, sign(step));
            for (sum, entry) in sums.iter_mut().zip(row) {
                *sum = sum.add(T::splat(simd, &planes(entry).map(|x| x * change)));
                term = term.mul(*sum);
            }
            total = total.add(term);
        }
        total.store(&mut lanes, lane);
    }
    let mut result = [
        0.0,
        0.0,
        ROUNDING * (2 * n) as f64 * MOMENTS[n] * squared_lengths.sqrt(),
    ];
    for (value, lanes) in result.iter_mut().zip(&lanes) {
        let terms = (0..1 << lane_rows).map(|lane| sign(lane as u64) * lanes.0[lane]);
        *value = terms.sum::<f64>() / f64::from(1 << (n - 1));
    }
    Some(result)
}
