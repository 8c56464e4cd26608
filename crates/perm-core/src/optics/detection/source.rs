//! A source that is asked for one photon, as Perceval models it.

use ndarray::Array2;
use num_complex::Complex64;
use rand::{Rng, RngExt};

use crate::numeric::rings::{ComplexDoubleDouble, Mantissa};

/// The inner products of the first photons' inner states.
#[derive(Clone, Debug)]
pub(crate) enum Overlaps {
    /// Each is in a common state with the root of this chance, and otherwise in one of its own.
    Uniform(f64),
    /// For each pair, and the square of the length of the input state that they make.
    Given(Array2<Complex64>, f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// The chances of no photon, of one, and of a second beside it that is like no other.
    pub(super) emission: [f64; 3],
    pub(super) transmittance: f64,
    pub(crate) overlaps: Overlaps,
}

impl Source {
    /// `brightness` times `g2` is at most 1/2.
    pub(crate) fn new(brightness: f64, g2: f64, transmittance: f64, overlaps: Overlaps) -> Self {
        let both = brightness * g2;
        let two = (brightness * both / (1.0 - both + (1.0 - 2.0 * both).sqrt())).min(brightness);
        Self {
            emission: [1.0 - brightness, brightness - two, two],
            transmittance,
            overlaps,
        }
    }

    /// The most photons that it emits.
    pub(crate) fn most(&self) -> usize {
        1 + usize::from(self.emission[2] > 0.0)
    }

    /// Of two photons that enter by the same mode or not.
    pub(super) fn overlap(&self, [j, k]: [usize; 2], is_same_mode: bool) -> ComplexDoubleDouble {
        match self.overlaps {
            Overlaps::Given(ref all, _) => {
                ComplexDoubleDouble::from_parts([all[[j, k]].re, 0.0, all[[j, k]].im, 0.0])
            }
            Overlaps::Uniform(_) if is_same_mode => ComplexDoubleDouble::real(1.0),
            // The depth of a dip is 1 minus this, and needs its further digits.
            Overlaps::Uniform(square) => {
                let root = square.sqrt();
                let rest = if root > 0.0 {
                    root.mul_add(-root, square) / (2.0 * root)
                } else {
                    0.0
                };
                ComplexDoubleDouble::from_parts([root, rest, 0.0, 0.0])
            }
        }
    }

    /// The chance that its first photon reaches the interferometer in the common state.
    pub(crate) fn interfering(&self) -> f64 {
        (1.0 - self.emission[0]) * self.transmittance * self.overlap([0; 2], false).parts()[0]
    }

    /// What reaches the interferometer, if a share `survival` of the light does so apart from the
    /// transmittance. The overlaps are uniform.
    pub(crate) fn arrivals(&self, survival: f64) -> Arrivals {
        let ([_, one, two], arrives) = (self.emission, self.transmittance * survival);
        let (common, lost) = (
            arrives * self.overlap([0; 2], false).parts()[0],
            1.0 - arrives,
        );
        let (other, alone) = (arrives - common, one + two * lost);
        let chances = [
            alone * common,
            two * arrives * common,
            alone * other + two * arrives * lost,
            two * arrives * other,
        ];
        let mut total = 0.0;
        Arrivals(chances.map(|chance| {
            total += chance;
            total
        }))
    }
}

/// The running sums of the chances of the [`OUTCOMES`](Self::OUTCOMES) but the last.
pub(crate) struct Arrivals([f64; 4]);

impl Arrivals {
    const OUTCOMES: [(bool, usize); 5] = [(true, 0), (true, 1), (false, 1), (false, 2), (false, 0)];

    /// Whether a photon in the common state arrives, and how many others do.
    #[inline]
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> (bool, usize) {
        let point: f64 = rng.random();
        Self::OUTCOMES[self.0.iter().filter(|&&sum| sum <= point).count()]
    }
}
