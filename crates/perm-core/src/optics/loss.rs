//! Matrices that lose photons, or whose entries are rounded.
//!
//! With G = A†A, the largest singular value of A is at most √s exactly if sI − G has a Cholesky
//! factor R. Then A and R, stacked and divided by √s, have orthonormal columns: the rows of R are
//! the modes into which photons are lost. For A = (0.6), R = (0.8). A factor of n columns takes
//! n³/6 products.
//!
//! A loss counts however small it is, unless the entries show rounding that explains it. Then the
//! nearest isometry U stands in. Since A = U√G, the state of n photons moves by at most n‖√G − I‖,
//! and each chance by twice that.

use ndarray::Array2;
use num_complex::Complex64;
use perm_algebra::Control;

use super::gram::Gram;
use super::lanczos::Eigenvalue;
use crate::model::{Error, ROUNDING};

/// Singular values may exceed 1 by this much, whatever the entries look like.
const LEAST_ALLOWANCE: f64 = 1e-3;
/// A way to be lost with a smaller chance is the rounding noise of doubles.
const NEGLIGIBLE_LOSS: f64 = 1e-13;
/// A gain up to this far above 1 is noise, as from steps in single precision, which also explains a
/// loss of its own size.
const NOISE: f64 = 1e-5;
/// Each doubles the correct digits.
const POLAR_STEPS: usize = 8;

/// What the entries show of their rounding. Both are zero if they show none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rounding {
    /// One in their last digit.
    pub(super) unit: f64,
    /// How far that can move a singular value.
    pub(super) blur: f64,
}

impl Rounding {
    /// Fails if a matrix with this largest singular value amplifies.
    pub(super) fn check_gain(self, largest: Eigenvalue) -> Result<(), Error> {
        let value = match largest.at_least {
            value if value <= 1.0 + self.blur.max(LEAST_ALLOWANCE) => return Ok(()),
            value @ ..1e6 => format!("{value:.4}"),
            value => format!("{value:.4e}"),
        };
        let bound = if largest.is_final { "" } else { "at least " };
        Err(Error::invalid(format!(
            "the matrix amplifies, so it is neither unitary nor lossy: its largest singular value \
             is {bound}{value}, which is further above 1 than rounded entries explain"
        )))
    }

    /// Whether it explains all the loss of so many columns.
    fn explains(
        self,
        (gram, width): (&Gram, f64),
        gain: f64,
        control: &Control,
    ) -> Result<bool, Error> {
        let noise = if gain <= 1.0 + NOISE { gain - 1.0 } else { 0.0 };
        let (unit, blur) = (self.unit.max(noise), self.blur.max(2.0 * noise));
        // Rounding errors mostly cancel in the mean transmission, so that tells them from loss.
        Ok(gram.trace() >= (1.0 - 1.5 * unit) * width
            && gram.factor(-(1.0 - blur).powi(2), 1.0, control)?.is_some())
    }
}

/// What becomes of lost photons.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Losses {
    /// They are left out, so the matrix stays as it is given.
    Ignored,
    /// They go to further rows, which make the columns orthonormal.
    Kept,
    /// The same, once the loss that all share is taken out. That leaves a sampler fewer photons.
    Thinned,
}

/// What the cost of a [`Passage`] depends on.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    pub(crate) rows: usize,
    /// The chance that a photon reaches the matrix at all.
    pub(crate) survival: f64,
}

impl Outline {
    /// From the largest and the mean transmission of the columns.
    pub(super) fn forecast(
        (rows, width): (usize, usize),
        gain: f64,
        mean: f64,
        losses: Losses,
    ) -> Self {
        let survival = match losses {
            Losses::Thinned => gain.clamp(f64::MIN_POSITIVE, 1.0),
            _ => 1.0,
        };
        let has_sinks = losses != Losses::Ignored && mean < survival * (1.0 - NOISE);
        Self {
            rows: rows + width * usize::from(has_sinks),
            survival,
        }
    }
}

/// The columns by which photons enter, as the work takes them.
pub(crate) struct Passage {
    /// In standard layout. The rows beyond the interferometer's own take lost photons.
    pub(crate) matrix: Array2<Complex64>,
    pub(crate) survival: f64,
    /// A bound on the square of the matrix's largest singular value.
    pub(crate) gain: f64,
    /// How far one photon's chances may be from those of the columns as they were given.
    drift: f64,
}

impl Passage {
    pub(super) fn new(
        matrix: Array2<Complex64>,
        rounding: Rounding,
        losses: Losses,
        control: &Control,
    ) -> Result<Self, Error> {
        let (gram, width) = (Gram::of(&matrix, control)?, matrix.ncols() as f64);
        let (deviation, negligible) = (gram.radius(1.0), width * NEGLIGIBLE_LOSS);
        let mut passage = Self {
            // For ‖G − I‖ = d, this bounds 2‖√G − I‖. The other term is the rounding of G.
            drift: deviation * (1.0 + deviation) + (matrix.nrows() as f64 + 2.0) * ROUNDING,
            matrix,
            survival: 1.0,
            gain: 1.0,
        };
        let is_isometry = deviation <= negligible;
        let gain = match is_isometry {
            true => 1.0 + deviation,
            false => gram.largest(control)?,
        };
        rounding.check_gain(Eigenvalue {
            at_least: gain.sqrt(),
            is_final: true,
        })?;
        if losses == Losses::Ignored {
            (passage.gain, passage.drift) = (gain, 0.0);
        } else if is_isometry {
            return Ok(passage);
        } else if rounding.explains((&gram, width), gain, control)? {
            passage.orthonormalise(gram, control)?;
        } else {
            if losses == Losses::Thinned {
                passage.survival = gain.min(1.0);
            }
            passage.dilate(&gram, gain.max(passage.survival), control)?;
            passage.drift = negligible + (gain - 1.0).max(0.0);
        }
        Ok(passage)
    }

    pub(crate) fn outline(&self) -> Outline {
        Outline {
            rows: self.matrix.nrows(),
            survival: self.survival,
        }
    }

    /// How far what was taken for rounding may have moved a chance of so many photons.
    pub(crate) fn error(&self, photons: usize) -> f64 {
        (photons as f64 * self.drift.ln_1p()).exp_m1().min(1.0)
    }

    /// The iteration of Newton and Schulz for the nearest isometry.
    fn orthonormalise(&mut self, mut gram: Gram, control: &Control) -> Result<(), Error> {
        for _ in 0..POLAR_STEPS {
            let cubed = gram.after(&self.matrix, control)?;
            (self.matrix).zip_mut_with(&cubed, |z, cubed| *z = *z * 1.5 - cubed * 0.5);
            if gram.radius(1.0).powi(2) <= ROUNDING {
                break;
            }
            gram = Gram::of(&self.matrix, control)?;
        }
        Ok(())
    }

    /// Divides by √`square`, after which the matrix does not amplify, and adds the rows for loss.
    fn dilate(&mut self, gram: &Gram, mut square: f64, control: &Control) -> Result<(), Error> {
        let mut nudge = f64::EPSILON;
        let factor = loop {
            match gram.factor(square, -1.0, control)? {
                Some(factor) => break factor,
                // Rounding may deny the factor to a square that is just above one which has it.
                None => (square, nudge) = (square * (1.0 + nudge), 4.0 * nudge),
            }
        };
        let is_sink = |&column: &usize| {
            let lost: f64 = (0..factor.nrows())
                .map(|it| factor[[it, column]].norm_sqr())
                .sum();
            lost > NEGLIGIBLE_LOSS * square
        };
        let sinks = Vec::from_iter((0..factor.ncols()).filter(is_sink));
        let (rows, width) = self.matrix.dim();
        let taller = Array2::from_shape_fn((rows + sinks.len(), width), |(i, j)| {
            match i.checked_sub(rows) {
                Some(sink) => factor[[j, sinks[sink]]].conj(),
                None => self.matrix[[i, j]],
            }
        });
        self.matrix = taller / square.sqrt();
        Ok(())
    }
}
