//! The matrix in fractions, for the last attempt at a rare event.

use num_complex::Complex64;
use num_traits::{One, Zero};
use perm_algebra::{BigRational, GaussianRational};

use super::model::Model;
use crate::model::{Error, Matrix};
use crate::numeric::rings::Mantissa;

pub(super) struct Exact<'a> {
    model: &'a Model<'a>,
    /// For each pair of photons: S, and the rest of L where each watched z is the `origin`.
    pairs: Vec<[GaussianRational; 2]>,
    origin: f64,
}

fn real(number: f64) -> BigRational {
    BigRational::from_float(number).unwrap_or_default()
}

fn complex(z: Complex64) -> GaussianRational {
    GaussianRational::new(real(z.re), real(z.im))
}

impl<'a> Exact<'a> {
    /// `by_rank` takes the columns to be exactly orthonormal, so that the planner finds the low rank.
    /// Otherwise their rounding would pass for a loss, and swamp a rare event.
    pub(super) fn new(model: &'a Model<'a>, by_rank: bool) -> Self {
        let (mut exact, transmittance) = (
            Self {
                model,
                pairs: Vec::new(),
                origin: f64::from(by_rank),
            },
            real(model.source.transmittance),
        );
        let lost = BigRational::one()
            - if by_rank {
                BigRational::zero()
            } else {
                transmittance
            };
        for (pair, is_same) in model.pairs() {
            let [re, re_low, im, _] = model.source.overlap(pair, is_same).parts();
            let overlap = GaussianRational::new(real(re) + real(re_low), real(im));
            let unwatched = (model.watched..model.matrix.nrows()).filter(|_| !by_rank);
            let constant: GaussianRational = unwatched.map(|row| exact.share(row, pair, 1.0)).sum();
            exact
                .pairs
                .push([overlap, constant + &lost * real(is_same.into())]);
        }
        exact
    }

    fn share(&self, row: usize, pair: [usize; 2], z: f64) -> GaussianRational {
        let [a, b] = self.model.amplitudes(row, pair).map(complex);
        (a * b).scale(real(z) * real(self.model.source.transmittance))
    }

    pub(super) fn at(&self, point: &[f64]) -> Result<Matrix, Error> {
        let (photons, [none, one, two]) =
            (self.model.photons(), self.model.source.emission.map(real));
        let linear = |((pair, _), [overlap, constant]): (_, &[GaussianRational; 2])| {
            let changes = point
                .iter()
                .map(|z| z - self.origin)
                .enumerate()
                .filter(|it| it.1 != 0.0);
            changes.fold(constant.clone(), |sum, (row, z)| {
                sum + self.share(row, pair, z)
            }) * overlap
        };
        let linear = Vec::from_iter(self.model.pairs().zip(&self.pairs).map(linear));
        let emitted =
            Vec::from_iter((0..photons).map(|j| linear[j * photons + j].scale(two.clone()) + &one));
        let entry = |([j, k], is_same): ([usize; 2], bool)| {
            let unemitted = self.pairs[j * photons + k][0].scale(&none * real(is_same.into()));
            (j, k, &emitted[j] * &linear[j * photons + k] + unemitted)
        };
        Matrix::from_entries(photons, photons, self.model.pairs().map(entry))
    }
}
