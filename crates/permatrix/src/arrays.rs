//! One-line calls on arrays, which answer in the type that suits the entries.

use ndarray::ArrayRef2;
use num_complex::{Complex, Complex32, Complex64};
use perm_algebra::{
    BigInt, BigRational, GaussianInteger, GaussianRational, WideComplex, WideFloat,
};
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
/// assert_eq!(permatrix::permanent(&array![[0.5_f64, 2.0], [3.0, 4.0]])?.to_f64(), Ok(8.0));
/// # Ok::<(), permatrix::Error>(())
/// ```
pub fn permanent<T: Scalar>(array: &ArrayRef2<T>) -> Result<T::Output, Error> {
    let answer = perm_core::permanent(&Matrix::from_array(array)?, &Options::new())?;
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
/// | `f32`, `f64`, [`WideFloat`] | [`WideFloat`] |
/// | complex floats, [`WideComplex`] | [`WideComplex`] |
/// | [`Number`] | [`Number`] |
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

scalars!(bool, i8, i16, i32, i64, i128, isize, BigInt => BigInt, |x| exact(x).re.to_integer());
scalars!(u8, u16, u32, u64, u128, usize => BigInt, |x| exact(x).re.to_integer());
scalars!(BigRational => BigRational, |x| exact(x).re);
scalars!(Complex<i32>, Complex<i64>, GaussianInteger, GaussianRational => GaussianRational, exact);
scalars!(f32, f64, WideFloat => WideFloat, |x| x.to_complex().re);
scalars!(Complex32, Complex64, WideComplex => WideComplex, |z| z.to_complex());
scalars!(Number => Number, |x| x);
