//! Transforms and products of doubles, each value with a bound on its error.
//!
//! Transforms subtract, so a small value next to large ones can lose every digit. Each bound here
//! is the same computation on magnitudes, times the number of roundings and 2^-53. It is proved
//! rather than estimated, and covers underflow. Overflow, NaN and infinity are errors.
//!
//! ```
//! use subsetconv::float::FloatConvolver;
//! let product = FloatConvolver::new().convolve(&[1.0, 2.0], &[0.5, 0.25])?;
//! assert_eq!(product.values(), [0.5, 1.25]);
//! assert!(product.errors()[1] < 1e-15);
//! # Ok::<(), subsetconv::Error>(())
//! ```

use perm_algebra::{Cancelled, Control, Ring, Semiring, SimdLevel};

use crate::table::{self, subsets};
use crate::threads::prelude::*;
use crate::transform::Transform;
use crate::{Convolver, Error, blocked};

/// The relative error of one rounding, with room for second-order terms and for the rounding of
/// the bound itself.
const ROUNDOFF: f64 = 0.505 * f64::EPSILON;
/// More than underflow can take from one product.
const UNDERFLOW: f64 = f64::MIN_POSITIVE * f64::EPSILON;
const DEFAULT_TOLERANCE: f64 = 1e-6;

/// Values, each with a bound on its absolute error.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounded {
    values: Vec<f64>,
    errors: Vec<f64>,
}

impl Bounded {
    /// The computed values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How far each value can be from the exact result for the given doubles.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// `magnitudes` are the sums of the magnitudes of the terms, each of which has been through at
    /// most `roundings` roundings. At most `products` products have gone into a value.
    fn new(values: Vec<f64>, mut magnitudes: Vec<f64>, roundings: u32, products: f64) -> Self {
        let (relative, floor) = (
            f64::from(roundings) * ROUNDOFF,
            (products + 2.0) * UNDERFLOW,
        );
        magnitudes
            .iter_mut()
            .for_each(|x| *x = *x * relative + floor);
        Self {
            values,
            errors: magnitudes,
        }
    }

    fn finite(self) -> Result<Self, Error> {
        let overflowed = first_not_finite(&self.values).or(first_not_finite(&self.errors));
        overflowed.map_or(Ok(self), |index| Err(Error::Overflow { index }))
    }
}

/// [`subset_zeta`](crate::subset_zeta) of doubles.
///
/// # Errors
/// If the length is not a power of two, a value is not finite, or a result or its bound overflows.
pub fn subset_zeta(f: &[f64]) -> Result<Bounded, Error> {
    bounded_transform(f, crate::subset_zeta, crate::subset_zeta)
}

/// [`subset_mobius`](crate::subset_mobius) of doubles.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn subset_mobius(f: &[f64]) -> Result<Bounded, Error> {
    bounded_transform(f, crate::subset_mobius, crate::subset_zeta)
}

/// [`superset_zeta`](crate::superset_zeta) of doubles.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn superset_zeta(f: &[f64]) -> Result<Bounded, Error> {
    bounded_transform(f, crate::superset_zeta, crate::superset_zeta)
}

/// [`superset_mobius`](crate::superset_mobius) of doubles.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn superset_mobius(f: &[f64]) -> Result<Bounded, Error> {
    bounded_transform(f, crate::superset_mobius, crate::superset_zeta)
}

/// [`walsh_hadamard`](crate::walsh_hadamard) of doubles.
///
/// # Errors
/// As for [`subset_zeta`].
pub fn walsh_hadamard(f: &[f64]) -> Result<Bounded, Error> {
    bounded_transform(f, crate::walsh_hadamard, |_, f| {
        f.fill(f.iter().sum());
        Ok(())
    })
}

/// Products of set functions of doubles.
#[derive(Clone, Debug)]
pub struct FloatConvolver {
    tolerance: f64,
    control: Control,
    simd: SimdLevel,
}

impl Default for FloatConvolver {
    fn default() -> Self {
        Self {
            tolerance: DEFAULT_TOLERANCE,
            control: Control::new(),
            simd: SimdLevel::default(),
        }
    }
}

impl FloatConvolver {
    /// With a tolerance of 1e-6.
    pub fn new() -> Self {
        Self::default()
    }

    /// The relative error bound above which [`convolve`](Self::convolve) sums a value again by its
    /// definition. That takes 2^|S| products, so up to 3^n in all. Infinity turns it off.
    ///
    /// The covering and XOR products only report their bounds, whatever the tolerance.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Stops with [`Error::Cancelled`] once this handle is cancelled.
    #[must_use]
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// As [`Convolver::simd`].
    #[must_use]
    pub fn simd(self, simd: SimdLevel) -> Self {
        Self { simd, ..self }
    }

    /// The subset convolution, by two runs of the vectorised ranked transform.
    ///
    /// Each value is within the [`tolerance`](Self::tolerance), or else as accurate as its own
    /// terms allow: within about 2^-52 of the sum of their magnitudes.
    ///
    /// # Errors
    /// If the tolerance is negative or NaN, and as for
    /// [`covering_product`](Self::covering_product).
    pub fn convolve(&self, f: &[f64], g: &[f64]) -> Result<Bounded, Error> {
        if self.tolerance.is_nan() || self.tolerance < 0.0 {
            return Err(Error::Tolerance);
        }
        let ground = check_pair(f, g)?;
        let mut product = self.by_transforms(f, g, ground)?;
        let entries = product.values.par_iter_mut().zip(&mut product.errors);
        entries.enumerate().try_for_each(|(set, (value, error))| {
            if !(value.is_finite() && error.is_finite()) || *error > self.tolerance * value.abs() {
                self.control.check()?;
                (*value, *error) = sum_by_definition(f, g, set);
            }
            Ok::<_, Cancelled>(())
        })?;
        product.finite()
    }

    /// [`Convolver::covering_product`] of doubles.
    ///
    /// # Errors
    /// If the lengths are not the same power of two, a value is not finite, a result or its bound
    /// overflows, or the caller cancels.
    pub fn covering_product(&self, f: &[f64], g: &[f64]) -> Result<Bounded, Error> {
        let ground = check_pair(f, g)?;
        let (convolver, zeta) = (self.in_doubles(), crate::subset_zeta);
        let values = convolver.diagonalised(f, g, zeta, crate::subset_mobius)?;
        let sums = convolver.diagonalised(&magnitudes(f), &magnitudes(g), zeta, zeta)?;
        Bounded::new(values, sums, 3 * ground + 1, f.len() as f64).finite()
    }

    /// [`Convolver::xor_product`] of doubles. All values have the same bound.
    ///
    /// # Errors
    /// As for [`covering_product`](Self::covering_product).
    pub fn xor_product(&self, f: &[f64], g: &[f64]) -> Result<Bounded, Error> {
        let ground = check_pair(f, g)?;
        let (forward, backward) = (crate::walsh_hadamard, crate::inverse_walsh_hadamard);
        let values = self.in_doubles().diagonalised(f, g, forward, backward)?;
        let [f_sum, g_sum] = [f, g].map(|f| f.iter().map(|x| x.abs()).sum::<f64>());
        Bounded::new(values, vec![f_sum * g_sum; f.len()], 3 * ground + 1, 2.0).finite()
    }

    /// A table too short for vectors gets infinite bounds, which send it to the definition.
    fn by_transforms(&self, f: &[f64], g: &[f64], ground: u32) -> Result<Bounded, Cancelled> {
        if f.len() < blocked::MIN_VECTOR_LENGTH {
            return Ok(Bounded {
                values: vec![0.0; f.len()],
                errors: vec![f64::INFINITY; f.len()],
            });
        }
        let run = blocked::Run::new(self.simd, &self.control);
        let values = blocked::in_doubles::<true>(f, g, run)?;
        let sums = blocked::in_doubles::<false>(&magnitudes(f), &magnitudes(g), run)?;
        // Three transforms, and the product of two polynomials.
        let roundings = 3 * (ground + blocked::task_additions(ground)) + ground + 1;
        let products = f64::from(ground + 1) * f.len() as f64;
        Ok(Bounded::new(values, sums, roundings, products))
    }

    fn in_doubles(&self) -> Convolver<'static, Doubles> {
        Convolver::new(&Doubles).control(self.control.clone())
    }
}

/// One value of the convolution and its error bound, by a compensated sum.
fn sum_by_definition(f: &[f64], g: &[f64], set: usize) -> (f64, f64) {
    let (mut sum, mut lost, mut magnitude, mut count) = (0.0, 0.0, 0.0, 0.0);
    for subset in subsets(set) {
        let term = f[subset] * g[set ^ subset];
        let next = sum + term;
        let absorbed = next - sum;
        lost += (sum - (next - absorbed)) + (term - absorbed);
        (sum, magnitude, count) = (next, magnitude + term.abs(), count + 1.0);
    }
    let relative = 2.0 * ROUNDOFF + (count * ROUNDOFF).powi(2);
    (sum + lost, relative * magnitude + (count + 2.0) * UNDERFLOW)
}

fn bounded_transform(
    f: &[f64],
    signed: Transform<Doubles>,
    unsigned: Transform<Doubles>,
) -> Result<Bounded, Error> {
    let ground = check(f)?;
    let (mut values, mut sums) = (f.to_vec(), magnitudes(f));
    signed(&Doubles, &mut values)?;
    unsigned(&Doubles, &mut sums)?;
    Bounded::new(values, sums, ground, 0.0).finite()
}

fn magnitudes(f: &[f64]) -> Vec<f64> {
    f.iter().map(|x| x.abs()).collect()
}

fn first_not_finite(f: &[f64]) -> Option<usize> {
    f.iter().position(|x| !x.is_finite())
}

/// Returns the size of the ground set.
fn check(f: &[f64]) -> Result<u32, Error> {
    let ground = table::ground_size(f.len())?;
    first_not_finite(f).map_or(Ok(ground), |index| Err(Error::NotFinite { index }))
}

fn check_pair(f: &[f64], g: &[f64]) -> Result<u32, Error> {
    table::check_lengths(f.len(), g.len())?;
    check(f)?;
    check(g)
}

/// Plain doubles. They stay private because alone they say nothing of their error.
struct Doubles;

impl Semiring for Doubles {
    type Element = f64;

    fn zero(&self) -> f64 {
        0.0
    }
    fn one(&self) -> f64 {
        1.0
    }
    fn is_zero(&self, a: &f64) -> bool {
        *a == 0.0
    }
    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }
}

impl Ring for Doubles {
    #[inline]
    fn neg(&self, a: &f64) -> f64 {
        -a
    }
    fn divide(&self, a: &f64, b: &f64) -> Option<f64> {
        (*b != 0.0).then(|| a / b)
    }
}
