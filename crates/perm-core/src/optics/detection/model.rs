//! The matrix whose permanent generates the chances.
//!
//! Let w be the interferometer, with rows for its loss, η the transmittance and S the overlaps. Then
//! `L[j, k] = S[j, k] ((1 − η) δ + η Σ z[i] conj(w[i, j]) w[i, k])`, where δ is 1 if the two photons
//! enter by one mode, and z is 1 in the modes that are not watched. A source emits no photon, one or
//! two with the chances p, which makes the matrix `(p₁ + p₂ L[j, j]) L[j, k] + p₀ δ S[j, k]`. Its
//! permanent is divided by that of δ S.

use ndarray::Array2;
use num_complex::Complex64;

use super::source::{Overlaps, Source};
use crate::model::ROUNDING;
use crate::numeric::rings::{ComplexDoubleDouble, Mantissa};

pub(crate) struct Model<'a> {
    pub(super) source: &'a Source,
    /// Orthonormal columns. The `watched` rows come first.
    pub(super) matrix: Array2<Complex64>,
    pub(super) watched: usize,
    /// The photons of each column, and the column of each photon.
    pub(super) counts: &'a [usize],
    pub(super) columns: Vec<usize>,
}

impl<'a> Model<'a> {
    /// The `watched` rows are distinct.
    pub(crate) fn new(
        source: &'a Source,
        matrix: &Array2<Complex64>,
        counts: &'a [usize],
        watched: &[usize],
    ) -> Self {
        let mut is_watched = vec![false; matrix.nrows()];
        watched.iter().for_each(|&row| is_watched[row] = true);
        let others = (0..matrix.nrows()).filter(|&row| !is_watched[row]);
        let rows = Vec::from_iter(watched.iter().copied().chain(others));
        let copies = |(column, &count)| std::iter::repeat_n(column, count);
        Self {
            source,
            matrix: Array2::from_shape_fn(matrix.dim(), |(i, j)| matrix[[rows[i], j]]),
            watched: watched.len(),
            counts,
            columns: counts.iter().enumerate().flat_map(copies).collect(),
        }
    }

    pub(super) fn photons(&self) -> usize {
        self.columns.len()
    }

    /// The most that can be detected.
    pub(crate) fn most_photons(&self) -> usize {
        self.photons() * self.source.most()
    }

    /// Every pair of photons, row by row, and whether they enter by one mode.
    pub(super) fn pairs(&self) -> impl Iterator<Item = ([usize; 2], bool)> {
        let pair = move |j: usize| {
            (0..self.photons()).map(move |k| ([j, k], self.columns[j] == self.columns[k]))
        };
        (0..self.photons()).flat_map(pair)
    }

    /// The two factors of a row's term in the sum over z.
    pub(super) fn amplitudes(&self, row: usize, [j, k]: [usize; 2]) -> [Complex64; 2] {
        [
            self.matrix[[row, self.columns[j]]].conj(),
            self.matrix[[row, self.columns[k]]],
        ]
    }

    /// Their product, in twice the precision.
    pub(super) fn product(&self, row: usize, pair: [usize; 2]) -> ComplexDoubleDouble {
        let widened = |z: Complex64| ComplexDoubleDouble::from_parts([z.re, 0.0, z.im, 0.0]);
        let [a, b] = self.amplitudes(row, pair).map(widened);
        a * b
    }

    /// What the permanent is divided by.
    pub(super) fn norm(&self) -> f64 {
        match self.source.overlaps {
            Overlaps::Given(_, norm) => norm,
            Overlaps::Uniform(_) => self
                .counts
                .iter()
                .flat_map(|&count| 1..=count)
                .map(|it| it as f64)
                .product(),
        }
    }

    /// The relative error of each chance from the rounding of the source's own numbers and of the norm.
    pub(crate) fn rounding(&self) -> f64 {
        32.0 * (self.photons() + 1) as f64 * ROUNDING
    }
}
