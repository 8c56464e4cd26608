//! The mixed discriminant as a signed sum of determinants.

use perm_algebra::{Ring, Semiring, WideFloat};

use crate::exec::{Context, Cut};
use crate::kernels::elimination::computation::{
    Computation, Operations, Progress, hadamard, least, product,
};
use crate::kernels::elimination::front::{self, Shape};
use crate::kernels::elimination::scalars::{Pivoting, Stop, Total, signed};
use crate::model::{Error, Pattern};

/// A summand has at least 2^this determinants if it can, and there are at most 2^that summands.
const MIN_FREE_MATRICES: usize = 8;
const MAX_FIXED_MATRICES: usize = 10;
/// The number of determinants must fit a word.
pub(super) const MAX_ORDER: usize = 63;

/// The mixed discriminant of the matrices A₁, …, Aₙ along the first axis, in O(n³·2^n) operations.
///
/// It is the coefficient of x₁⋯xₙ in det(Σ xᵢAᵢ). So it is the mean of x₁⋯xₙ·det(Σ xᵢAᵢ) over the
/// signs xᵢ = ±1 with x₁ = 1. A ring that cannot halve takes xᵢ = 0, 1 instead, and twice as long.
#[derive(Clone, Debug)]
pub(crate) struct DeterminantSum<'a> {
    pattern: &'a Pattern,
    order: usize,
    /// The matrices after the first whose coefficients a summand fixes.
    fixed: usize,
}

impl<'a> DeterminantSum<'a> {
    /// For a cubic pattern of up to [`MAX_ORDER`].
    pub(super) fn new(pattern: &'a Pattern) -> Self {
        let order = pattern.shape()[0];
        let fixed = MAX_FIXED_MATRICES.min(order.saturating_sub(MIN_FREE_MATRICES + 1));
        Self {
            pattern,
            order,
            fixed,
        }
    }

    /// With the summands of the stored parts, if there are any.
    pub(super) fn keep_cut(self, context: &Context) -> Result<Self, Error> {
        let order = self.order;
        let is_valid = |[fixed]: [usize; 1]| fixed < order.min(2 * MAX_FIXED_MATRICES);
        let [fixed] = context.cut(Cut::Polarisation { order }, [self.fixed], is_valid)?;
        Ok(Self { fixed, ..self })
    }
}

impl Computation for DeterminantSum<'_> {
    fn pattern(&self) -> &Pattern {
        self.pattern
    }

    fn summands(&self) -> usize {
        1 << self.fixed
    }

    fn summand<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        summand: usize,
        progress: &mut Progress,
    ) -> Result<Vec<Total<S>>, Stop> {
        let (totals, n, [zero, one, minus_one]) =
            (scalars.totals(), self.order, scalars.constants());
        let mut matrices = vec![zero; n * n * n];
        for (at, &value) in self.pattern.positions().zip(values) {
            matrices[at.iter().fold(0, |index, &at| index * n + at as usize)] = value;
        }
        let mean = totals.divide(&totals.one(), &totals.natural(1 << n.saturating_sub(1)));
        let sum = Sum {
            scalars,
            engine: self,
            matrices,
            summand,
            halves: mean.is_some(),
            coefficients: [one, if mean.is_some() { minus_one } else { zero }],
        };
        let total = sum.from(0, &mut vec![zero; (n + 1) * n * n], progress)?;
        Ok(vec![totals.mul(&total, &mean.unwrap_or(totals.one()))])
    }

    fn work(&self) -> Operations {
        let (shape, n) = (Shape::square(self.order), self.order as f64);
        let sums = Operations {
            single: 2.0 * n * n,
            cells: (2.0 * n + 1.0) * n * n,
            ..Operations::default()
        };
        Operations::default().and((n - 1.0).exp2(), shape.work().and(1.0, sums))
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        let n = self.order;
        let [mut per_matrix, mut per_cell] = [n, n * n].map(|it| vec![WideFloat::ZERO; it]);
        for (at, &magnitude) in self.pattern.positions().zip(magnitudes) {
            let [matrix, row, column] = [0, 1, 2].map(|axis| at[axis] as usize);
            per_matrix[matrix] = per_matrix[matrix] + magnitude;
            per_cell[row * n + column] = per_cell[row * n + column] + magnitude;
        }
        // A mean of determinants is no larger than the largest can be.
        let cells = per_cell.into_iter().enumerate();
        let by_cells = hadamard(n, cells.map(|(cell, sum)| ((cell / n, cell % n), sum)));
        least(by_cells, product(per_matrix))
    }
}

/// One summand's walk over the coefficients.
struct Sum<'a, S: Pivoting> {
    scalars: &'a S,
    engine: &'a DeterminantSum<'a>,
    matrices: Vec<S::Value>,
    summand: usize,
    halves: bool,
    /// Terms with the second count negatively.
    coefficients: [S::Value; 2],
}

impl<S: Pivoting> Sum<'_, S> {
    /// Sums over the coefficients of `matrix` and those after it. `stack` starts with the
    /// combination of those before, so no rounding outlives its term.
    fn from(
        &self,
        matrix: usize,
        stack: &mut [S::Value],
        progress: &mut Progress,
    ) -> Result<Total<S>, Stop> {
        let (totals, n) = (self.scalars.totals(), self.engine.order);
        let (partial, rest) = stack.split_at_mut(n * n);
        if matrix == n {
            return front::eliminate(self.scalars, partial, Shape::square(n), progress);
        }
        let mut total = totals.zero();
        for choice in (0..2).filter(|&choice| self.allows(matrix, choice)) {
            let (next, source) = (&mut rest[..n * n], &self.matrices[matrix * n * n..]);
            next.copy_from_slice(partial);
            self.scalars
                .add_multiples(next, &self.coefficients[choice..=choice], source, 0);
            let term = self.from(matrix + 1, rest, progress)?;
            total = totals.add(&total, &signed(totals, term, choice == 1));
        }
        Ok(total)
    }

    fn allows(&self, matrix: usize, choice: usize) -> bool {
        match matrix.checked_sub(1) {
            None => choice == 0 || !self.halves,
            Some(bit) => bit >= self.engine.fixed || self.summand >> bit & 1 == choice,
        }
    }
}
