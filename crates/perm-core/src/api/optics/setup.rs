//! The source and the detectors of an experiment.

use ndarray::Array2;
use num_complex::Complex64;
use perm_algebra::Control;

use crate::api::permanent;
use crate::model::{Error, Matrix, Options};
use crate::optics::{Overlaps, Source, is_semidefinite};

/// A Gram matrix may miss being one by this much.
const GRAM_TOLERANCE: f64 = 1e-9;
const NORM_TOLERANCE: f64 = 4e-15;

/// An imperfect source of photons, with the parameters of Perceval's `NoiseModel`.
///
/// Each photon of an input state stands for one request to such a source. The default is perfect.
///
/// ```
/// let source = perm_core::Noise::new().transmittance(0.5).indistinguishability(0.92).g2(0.01);
/// assert!(source.check().is_ok() && source.g2(0.6).check().is_err());
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Noise {
    brightness: f64,
    transmittance: f64,
    indistinguishability: f64,
    g2: f64,
    gram: Option<Array2<Complex64>>,
}

impl Default for Noise {
    fn default() -> Self {
        Self {
            brightness: 1.0,
            transmittance: 1.0,
            indistinguishability: 1.0,
            g2: 0.0,
            gram: None,
        }
    }
}

impl Noise {
    /// A perfect source.
    pub fn new() -> Self {
        Self::default()
    }

    /// The chance that it emits anything.
    #[must_use]
    pub fn brightness(self, brightness: f64) -> Self {
        Self { brightness, ..self }
    }

    /// The chance that an emitted photon is not lost, apart from any loss in the interferometer.
    #[must_use]
    pub fn transmittance(self, transmittance: f64) -> Self {
        Self {
            transmittance,
            ..self
        }
    }

    /// The depth of the dip of two photons at a balanced beam splitter. It replaces any Gram matrix.
    #[must_use]
    pub fn indistinguishability(self, indistinguishability: f64) -> Self {
        Self {
            indistinguishability,
            gram: None,
            ..self
        }
    }

    /// The second-order correlation at zero delay. It sets the chance of a second photon, which is
    /// distinguishable from all others.
    #[must_use]
    pub fn g2(self, g2: f64) -> Self {
        Self { g2, ..self }
    }

    /// The inner products of the photons' inner states, in place of one indistinguishability.
    ///
    /// Photons are numbered in the order of their input modes, and entry `(j, k)` is ⟨j|k⟩. Two photons
    /// have the square of its magnitude as their indistinguishability.
    #[must_use]
    pub fn gram(self, gram: Array2<Complex64>) -> Self {
        Self {
            gram: Some(gram),
            ..self
        }
    }

    /// Every call that takes it checks it like this.
    ///
    /// # Errors
    ///
    /// A parameter is not in [0, 1], or the brightness times g2 is above 1/2. Or the Gram matrix is not
    /// Hermitian and positive semidefinite with ones on its diagonal, to within 1e-9.
    pub fn check(&self) -> Result<(), Error> {
        let named = [
            ("brightness", self.brightness),
            ("transmittance", self.transmittance),
            ("indistinguishability", self.indistinguishability),
            ("g2", self.g2),
        ];
        if let Some((name, value)) = named.into_iter().find(|it| !(0.0..=1.0).contains(&it.1)) {
            return Err(Error::invalid(format!(
                "the {name} {value} is not in [0, 1]"
            )));
        } else if self.brightness * self.g2 > 0.5 {
            return Err(Error::invalid(format!(
                "no source of one or two photons has the brightness {} and g2 = {}: their product is above 1/2",
                self.brightness, self.g2
            )));
        }
        self.gram.as_ref().map_or(Ok(()), check_gram)
    }

    /// For so many photons in each occupied mode.
    pub(super) fn source(&self, counts: &[usize], options: &Options) -> Result<Source, Error> {
        self.check()?;
        let overlaps = match &self.gram {
            None => Overlaps::Uniform(self.indistinguishability),
            Some(gram) => self.given(gram, counts, options)?,
        };
        Ok(Source::new(
            self.brightness,
            self.g2,
            self.transmittance,
            overlaps,
        ))
    }

    fn given(
        &self,
        gram: &Array2<Complex64>,
        counts: &[usize],
        options: &Options,
    ) -> Result<Overlaps, Error> {
        let (size, photons) = (gram.nrows(), counts.iter().sum::<usize>());
        if size != photons {
            return Err(Error::invalid(format!(
                "the Gram matrix is {size}x{size}, but {photons} photons enter"
            )));
        } else if self.g2 > 0.0 && counts.len() < photons {
            return Err(Error::invalid(
                "with a Gram matrix, photons can share an input mode only if g2 is 0",
            ));
        }
        let mean = |(j, k)| {
            if j == k {
                Complex64::ONE
            } else {
                (gram[[j, k]] + gram[[k, j]].conj()) / 2.0
            }
        };
        let gram = Array2::from_shape_fn(gram.dim(), mean);
        let (mut first, mut norm, options) = (
            0,
            1.0,
            Options::new()
                .tolerance(NORM_TOLERANCE)
                .control(options.control.clone()),
        );
        for &count in counts {
            if count > 1 {
                let block =
                    Array2::from_shape_fn((count, count), |(j, k)| gram[[first + j, first + k]]);
                norm *= permanent(&Matrix::from_array(&block)?, &options)?
                    .value()
                    .to_complex()
                    .re
                    .to_f64_lossy();
            }
            first += count;
        }
        Ok(Overlaps::Given(gram, norm))
    }
}

fn check_gram(gram: &Array2<Complex64>) -> Result<(), Error> {
    let is_near = |a: Complex64, b: Complex64| (a - b).norm() <= GRAM_TOLERANCE;
    let mut entries = gram.indexed_iter();
    let cause = if !gram.is_square() {
        format!("it is {}x{}", gram.nrows(), gram.ncols())
    } else if let Some((j, z)) = gram
        .diag()
        .indexed_iter()
        .find(|it| !is_near(*it.1, Complex64::ONE))
    {
        format!("its entry at index [{j}, {j}] is {z}, and not 1")
    } else if let Some(((j, k), z)) = entries.find(|&((j, k), z)| !is_near(*z, gram[[k, j]].conj()))
    {
        format!(
            "its entry at index [{j}, {k}] is {z}, and not the conjugate of {}",
            gram[[k, j]]
        )
    } else if !is_semidefinite(gram, GRAM_TOLERANCE, &Control::new())? {
        "it has a negative eigenvalue, so no photons have these overlaps".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::invalid(format!(
        "the overlaps are not a Gram matrix: {cause}"
    )))
}

/// What surrounds an [`Interferometer`](crate::Interferometer): the source, and the detectors.
///
/// By default the source is perfect, and every mode has a detector that counts photons.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    pub(super) noise: Noise,
    pub(super) threshold: bool,
    pub(super) modes: Option<Vec<usize>>,
}

impl Setup {
    /// The default.
    pub fn new() -> Self {
        Self::default()
    }

    /// The source of each photon.
    #[must_use]
    pub fn noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// Whether the detectors only click, so that a state has 1 for any number of photons.
    #[must_use]
    pub fn threshold(self, threshold: bool) -> Self {
        Self { threshold, ..self }
    }

    /// Only these output modes have detectors, and a state lists them in this order.
    #[must_use]
    pub fn modes(self, modes: impl IntoIterator<Item = usize>) -> Self {
        Self {
            modes: Some(modes.into_iter().collect()),
            ..self
        }
    }

    /// The modes that a state lists, of so many.
    pub(super) fn listed(&self, all: usize) -> Result<Vec<usize>, Error> {
        let Some(modes) = &self.modes else {
            return Ok((0..all).collect());
        };
        let mut sorted = modes.clone();
        sorted.sort_unstable();
        let cause = if let Some(mode) = sorted.last().filter(|&&last| last >= all) {
            format!("a detector is at index {mode}, but the interferometer has {all} output modes")
        } else if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            format!("the mode at index {} is listed twice", pair[0])
        } else {
            return Ok(modes.clone());
        };
        Err(Error::invalid(cause))
    }
}
