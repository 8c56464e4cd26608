//! The inner products of a matrix's columns. All work here is cubic, so it reports its progress and
//! can be cancelled.

use ndarray::{Array2, ArrayView2, Axis, linalg::general_mat_mul};
use num_complex::Complex64;
use perm_algebra::Control;

use super::lanczos::largest_eigenvalue;
use crate::exec::try_for_each;
use crate::model::Error;

/// For one complex product within a product of matrices, and within a factorisation.
pub(super) const PRODUCT_SECONDS: f64 = 0.5e-9;
pub(super) const FACTOR_SECONDS: f64 = 1.5e-9;
const ROWS_PER_TASK: usize = 64;
const PRECISION: f64 = 1e-15;

pub(super) struct Gram(Array2<Complex64>);

impl Gram {
    pub(super) fn of(matrix: &Array2<Complex64>, control: &Control) -> Result<Self, Error> {
        let adjoint = matrix.t().mapv(|z| z.conj());
        product(adjoint.view(), matrix, control).map(Self)
    }

    /// `matrix` times this.
    pub(super) fn after(
        &self,
        matrix: &Array2<Complex64>,
        control: &Control,
    ) -> Result<Array2<Complex64>, Error> {
        product(matrix.view(), &self.0, control)
    }

    pub(super) fn trace(&self) -> f64 {
        self.0.diag().sum().re
    }

    /// A bound on the distance of every eigenvalue from `centre`: the lesser of Gershgorin's and
    /// Frobenius's.
    pub(super) fn radius(&self, centre: f64) -> f64 {
        let (mut widest, mut squares) = (0.0_f64, 0.0);
        for (i, row) in self.0.outer_iter().enumerate() {
            let mut sum = 0.0;
            for (j, z) in row.iter().enumerate() {
                let z = z - centre * f64::from(i == j);
                (sum, squares) = (sum + z.l1_norm(), squares + z.norm_sqr());
            }
            widest = widest.max(sum);
        }
        // Squares of tiny entries underflow.
        widest.min((squares + f64::MIN_POSITIVE).sqrt())
    }

    /// The triangle L with LL† = `shift` I + `sign` G, if that is positive definite.
    pub(super) fn factor(
        &self,
        shift: f64,
        sign: f64,
        control: &Control,
    ) -> Result<Option<Array2<Complex64>>, Error> {
        let size = self.0.nrows();
        let mut cells = vec![Complex64::ZERO; size * size];
        for i in 0..size {
            for j in 0..=i {
                let terms = cells[i * size..][..j].iter().zip(&cells[j * size..]);
                let known: Complex64 = terms.map(|(a, b)| a * b.conj()).sum();
                let rest = self.0[[i, j]] * sign - known;
                cells[i * size + j] = match rest.re + shift {
                    _ if j < i => rest / cells[j * size + j].re,
                    pivot if pivot > 0.0 => pivot.sqrt().into(),
                    _ => return Ok(None),
                };
            }
            control.advance((FACTOR_SECONDS * 0.5e9 * (i * i) as f64) as u64)?;
        }
        Ok(Array2::from_shape_vec((size, size), cells).ok())
    }

    /// The largest eigenvalue, from above. A factor proves each bound, and the first that is tried,
    /// just above Lanczos's estimate, is usually the last.
    pub(super) fn largest(&self, control: &Control) -> Result<f64, Error> {
        let estimate = largest_eigenvalue(self.0.nrows(), usize::MAX, &mut |vector, out| {
            for (out, row) in out.iter_mut().zip(self.0.outer_iter()) {
                *out = row.iter().zip(vector).map(|(a, b)| a * b).sum();
            }
            Ok(control.check()?)
        })?;
        // The floor keeps a matrix of zeros from being a special case.
        let mut low = estimate.at_least.max(1e-200);
        let (mut high, mut step) = (
            self.radius(0.0).max(low) * (1.0 + 4.0 * PRECISION),
            PRECISION,
        );
        while high > low * (1.0 + PRECISION) {
            let bound = (low * (1.0 + step)).min((low + high) / 2.0);
            match self.factor(bound, -1.0, control)? {
                Some(_) => high = bound,
                None => (low, step) = (bound, 8.0 * step),
            }
        }
        Ok(high)
    }
}

/// Whether no eigenvalue of a Hermitian matrix is below minus the tolerance.
pub(crate) fn is_semidefinite(
    matrix: &Array2<Complex64>,
    tolerance: f64,
    control: &Control,
) -> Result<bool, Error> {
    Ok(Gram(matrix.clone())
        .factor(tolerance, 1.0, control)?
        .is_some())
}

fn product(
    left: ArrayView2<Complex64>,
    right: &Array2<Complex64>,
    control: &Control,
) -> Result<Array2<Complex64>, Error> {
    let mut out = Array2::zeros((left.nrows(), right.ncols()));
    let parts = out.axis_chunks_iter_mut(Axis(0), ROWS_PER_TASK);
    let tasks = parts.zip(left.axis_chunks_iter(Axis(0), ROWS_PER_TASK));
    try_for_each(tasks, |(part, rows)| {
        control.check()?;
        general_mat_mul(Complex64::ONE, rows, right, Complex64::ZERO, part);
        let products = rows.nrows() as f64 * right.len() as f64;
        Ok(control.advance((PRODUCT_SECONDS * 1e9 * products) as u64)?)
    })?;
    Ok(out)
}
