//! The largest eigenvalue of a Hermitian matrix, from its products with a few vectors.
//!
//! Lanczos's recurrence gives a basis in which the matrix is tridiagonal, one vector for each
//! product. The largest eigenvalue of each leading block is a lower bound, which rises quickly. If
//! the matrix has k distinct eigenvalues it is exact after k steps, so a multiple of I takes one.

use num_complex::Complex64;

use crate::model::Error;

/// A new vector that is this short, beside the eigenvalue, is rounding noise.
const EXHAUSTED: f64 = 1e-12;
/// The bound is final once so many steps have changed only its last bits.
const STEPS_PER_LOOK: usize = 16;

/// Writes the product of the matrix and a vector.
type Multiply<'a> = dyn FnMut(&[Complex64], &mut [Complex64]) -> Result<(), Error> + 'a;

pub(super) struct Eigenvalue {
    pub(super) at_least: f64,
    /// Whether more steps would change only its last digits.
    pub(super) is_final: bool,
}

/// For a matrix of this size with no negative eigenvalue, in at most so many steps.
pub(super) fn largest_eigenvalue(
    size: usize,
    steps: usize,
    multiply: &mut Multiply,
) -> Result<Eigenvalue, Error> {
    // No structure of a matrix singles out these phases.
    let start = |i: usize| Complex64::cis((i as f64).powi(2)) / (size as f64).sqrt();
    let mut vector = Vec::from_iter((0..size).map(start));
    let [mut before, mut next] = [(); 2].map(|()| vec![Complex64::ZERO; size]);
    let (mut rows, mut beside, mut is_final) = (Vec::new(), 0.0, size <= steps);
    let mut seen = 0.0;
    for step in 1..=steps.min(size) {
        multiply(&vector, &mut next)?;
        let products = vector.iter().zip(&next).map(|(a, b)| (a.conj() * b).re);
        let diagonal: f64 = products.sum();
        for ((next, vector), before) in next.iter_mut().zip(&vector).zip(&before) {
            *next -= vector * diagonal + before * beside;
        }
        rows.push((diagonal, beside));
        beside = next.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let has_settled = step % STEPS_PER_LOOK == 0 && {
            let earlier = std::mem::replace(&mut seen, of_tridiagonal(&rows));
            seen <= earlier * (1.0 + 4.0 * f64::EPSILON)
        };
        if has_settled || beside <= EXHAUSTED * rows[0].0.max(0.0) {
            is_final = true;
            break;
        }
        next.iter_mut().for_each(|z| *z /= beside);
        (before, vector, next) = (vector, next, before);
    }
    Ok(Eigenvalue {
        at_least: of_tridiagonal(&rows),
        is_final,
    })
}

/// By bisection. Each row has its entry on the diagonal, and the one to the left of that.
fn of_tridiagonal(rows: &[(f64, f64)]) -> f64 {
    let is_above = |bound: f64| {
        let pivot = |before: f64, &(diagonal, beside): &(f64, f64)| {
            Some(bound - diagonal - beside * beside / before).filter(|&it| it > 0.0)
        };
        rows.iter().try_fold(1.0, pivot).is_some()
    };
    let mut low = rows.iter().fold(0.0, |low, row| row.0.max(low));
    let mut high = low + 2.0 * rows.iter().fold(0.0, |most, row| row.1.max(most));
    loop {
        let middle = (low + high) / 2.0;
        if !(low < middle && middle < high) {
            return low;
        }
        *(if is_above(middle) {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Laplacian of a path has the eigenvalues 2 − 2 cos(kπ / (n + 1)).
    #[test]
    fn the_bound_rises_to_the_eigenvalue_of_a_path() {
        for size in [1, 2, 9, 60] {
            let exact = 2.0 + 2.0 * (std::f64::consts::PI / (size as f64 + 1.0)).cos();
            let mut multiply = |x: &[Complex64], out: &mut [Complex64]| {
                let at = |i: usize| x.get(i).copied().unwrap_or_default();
                (0..size).for_each(|i| out[i] = at(i) * 2.0 - at(i + 1) - at(i.wrapping_sub(1)));
                Ok(())
            };
            let mut after = |steps| largest_eigenvalue(size, steps, &mut multiply).unwrap();
            let (early, last) = (after(8), after(size));
            assert_eq!((early.is_final, last.is_final), (size <= 8, true));
            assert!((0.9 * exact..exact + 1e-13).contains(&early.at_least));
            assert!((last.at_least - exact).abs() < 1e-12, "{size}");
        }
    }
}
