//! One-line calls on arrays, which answer in the type that suits the entries.

use ndarray::ArrayRef2;
use num_complex::{Complex, Complex64};
use perm_algebra::{BigInt, BigRational, GaussianRational, WideComplex, WideFloat};
use perm_core::{Answer, Entry, Matrix, Number, Options};

use crate::{Error, ErrorKind};

/// The permanent of an array with any strides, by the method that the planner finds cheapest.
///
/// An m×n array sums over the injections of its shorter side. For sparse input, other options or
/// the error estimate, call [`perm_core::permanent`].
///
/// # Errors
/// If an entry is NaN or infinite, the work is beyond the default limits, or a float result cannot
/// be brought within a relative error of 1e-8 in a few seconds.
///
/// ```
/// use permatrix::ndarray::{Array2, array};
/// let ones = permatrix::permanent(&Array2::<u8>::ones((21, 21)))?;
/// assert_eq!(ones.to_string(), "51090942171709440000");
/// assert_eq!(permatrix::permanent(&array![[0.5, 2.0], [3.0, 4.0]])?.to_f64(), Ok(8.0));
/// # Ok::<(), permatrix::Error>(())
/// ```
pub fn permanent<T: Scalar>(array: &ArrayRef2<T>) -> Result<T::Output, Error> {
    let answer = perm_core::permanent_of_array(array, &Options::new())?;
    trusted(answer).map(T::output)
}

/// The determinant of a square array, with the types and errors of [`permanent`].
///
/// ```
/// let determinant = permatrix::determinant(&permatrix::ndarray::array![[1, 2], [3, 4]])?;
/// assert_eq!(determinant, (-2).into());
/// # Ok::<(), permatrix::Error>(())
/// ```
pub fn determinant<T: Scalar>(array: &ArrayRef2<T>) -> Result<T::Output, Error> {
    let answer = perm_core::determinant(&Matrix::from_array(array)?, &Options::new())?;
    trusted(answer).map(T::output)
}

/// A bare value has no room for a warning, so a doubtful one is an error.
fn trusted(answer: Answer) -> Result<Number, Error> {
    match answer.error() {
        Some(error) if !answer.is_accurate() => {
            let message = format!(
                "the value {answer} may be off by {error:.1}; call `perm_core` with \
                 `Options::tolerance` to spend longer, or without it to accept this"
            );
            Err(Error::new(ErrorKind::Inaccurate, message))
        }
        _ => Ok(answer.into_value()),
    }
}

/// A type of entry, with the type that holds any sum of products of such entries.
///
/// | Entry | Output |
/// |---|---|
/// | `bool`, primitive integers, [`BigInt`] | [`BigInt`] |
/// | [`BigRational`] | [`BigRational`] |
/// | complex integers, [`GaussianRational`] | [`GaussianRational`] |
/// | `f64`, [`WideFloat`] | [`WideFloat`] |
/// | `Complex64`, [`WideComplex`] | [`WideComplex`] |
/// | [`Number`] | [`Number`] |
///
/// Widen an array of `f32` with `mapv(f64::from)`, or pass it to [`Matrix::from_array`].
pub trait Scalar: Entry + Clone {
    /// The type of a result.
    type Output;

    #[doc(hidden)]
    fn output(value: Number) -> Self::Output;
}

macro_rules! scalars {
    ($($entry:ty),+ => $output:ty, $convert:expr) => {$(
        impl Scalar for $entry {
            type Output = $output;

            fn output(value: Number) -> $output {
                let convert: fn(Number) -> $output = $convert;
                convert(value)
            }
        }
    )+};
}

fn exact(value: Number) -> GaussianRational {
    value
        .to_gaussian()
        .expect("exact entries give an exact value")
}

scalars!(BigRational => BigRational, |x| exact(x).re);
scalars!(GaussianRational => GaussianRational, exact);
scalars!(f64, WideFloat => WideFloat, |x| x.to_complex().re);
scalars!(Complex64, WideComplex => WideComplex, |z| z.to_complex());
scalars!(Number => Number, |x| x);

// The compiler infers the output for an array of bare literals only if one impl fits them. So all
// integers share one, and `f32` has none.
mod whole {
    pub trait Whole {}

    macro_rules! whole {
        ($($integer:ty),+) => {$(impl Whole for $integer {})+};
    }

    whole!(
        bool,
        i8,
        i16,
        i32,
        i64,
        i128,
        isize,
        u8,
        u16,
        u32,
        u64,
        u128,
        usize,
        super::BigInt
    );
}

impl<T: whole::Whole + Entry + Clone> Scalar for T {
    type Output = BigInt;

    fn output(value: Number) -> BigInt {
        exact(value).re.to_integer()
    }
}

impl<T: whole::Whole + Clone> Scalar for Complex<T>
where
    Self: Entry,
{
    type Output = GaussianRational;

    fn output(value: Number) -> GaussianRational {
        exact(value)
    }
}
