//! The column sums at each choice of roots of unity.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;
use perm_algebra::{WideComplex, WideFloat};

/// A row, and the points that its variable visits.
pub(super) struct Circle {
    pub(super) row: Vec<Complex64>,
    /// Each root, and the number of roots that it stands for.
    points: Vec<(Complex64, f64)>,
}

impl Circle {
    /// The first `points` roots of this order. Each stands for its conjugate too, if that is left out.
    pub(super) fn new(row: Vec<Complex64>, order: usize, points: usize) -> Self {
        let is_paired = |k: usize| (order - k) % order >= points;
        let point = |k| (root(k, order), if is_paired(k) { 2.0 } else { 1.0 });
        Self {
            row,
            points: (0..points).map(point).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }
}

/// `exp(2 π i k / order)`. Quarter turns are taken exactly, which leaves a small, accurate angle.
fn root(k: usize, order: usize) -> Complex64 {
    let quarters = (4 * k + order / 2) / order;
    let rest = ((4 * k) as f64 - (quarters * order) as f64) / order as f64;
    (0..quarters).fold(Complex64::cis(rest * FRAC_PI_2), |z, _| {
        Complex64::new(-z.im, z.re)
    })
}

/// An odometer over the circles. Every sum is built afresh from the slower circles' partial sums,
/// so no error accumulates along the walk.
pub(super) struct Walk<'a> {
    circles: &'a [Circle],
    width: usize,
    positions: Vec<usize>,
    /// For each circle, the column sums over it and those after it; then zeros.
    sums: Vec<Complex64>,
    /// Likewise the weight of a term, and the number of terms that it stands for.
    weights: Vec<(Complex64, f64)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(circles: &'a [Circle], width: usize, mut step: u64) -> Self {
        let position = |circle: &Circle| {
            let position = step % circle.len() as u64;
            step /= circle.len() as u64;
            position as usize
        };
        let mut walk = Self {
            circles,
            width,
            positions: circles.iter().map(position).collect(),
            sums: vec![Complex64::ZERO; (circles.len() + 1) * width],
            weights: vec![(Complex64::ONE, 1.0); circles.len() + 1],
        };
        walk.rebuild(circles.len());
        walk
    }

    #[inline(always)]
    pub(super) fn sums(&self) -> &[Complex64] {
        &self.sums[..self.width]
    }

    /// The weight of the current term, and its magnitude.
    #[inline(always)]
    pub(super) fn weight(&self) -> (Complex64, f64) {
        self.weights[0]
    }

    #[inline(always)]
    pub(super) fn step(&mut self) {
        for (level, circle) in self.circles.iter().enumerate() {
            self.positions[level] += 1;
            if self.positions[level] < circle.len() {
                return self.rebuild(level + 1);
            }
            self.positions[level] = 0;
        }
    }

    #[inline(always)]
    fn rebuild(&mut self, levels: usize) {
        for (level, circle) in self.circles[..levels].iter().enumerate().rev() {
            let (root, count) = circle.points[self.positions[level]];
            let (sums, slower) = self.sums[level * self.width..].split_at_mut(self.width);
            for ((sum, slower), entry) in sums.iter_mut().zip(slower).zip(&circle.row) {
                *sum = *slower + root * entry;
            }
            // A root of order m + 1 is its own power −m.
            let (weight, magnitude) = self.weights[level + 1];
            self.weights[level] = (weight * root * count, magnitude * count);
        }
    }
}

/// The sums of some terms for each output, and of the bounds beside them.
pub(super) struct Sums {
    pub(super) values: Vec<WideComplex>,
    pub(super) bound: WideFloat,
}
