//! Permanents of small dense arrays.

use ndarray::ArrayRef2;
use num_complex::Complex64;
use perm_algebra::{BigInt, SimdLevel, WideComplex};
use smallvec::SmallVec;

use super::accurate;
use crate::api::permanent;
use crate::engines::glynn::{small_complex, small_integer, small_real};
use crate::model::{Answer, Entry, Error, Estimate, Matrix, Method, Number, NumberKind, Options};

/// Beyond this size, planning costs little beside the permanent, and may save much.
#[doc(hidden)]
pub const LARGEST_SMALL: usize = 16;
/// Up to this size, writing out repeated lines costs less than planning for them.
#[doc(hidden)]
pub const LARGEST_WRITTEN_OUT: usize = 12;

/// The permanent of a small square matrix with the least possible delay: no plan and no threads.
///
/// The trait is sealed.
///
/// ```
/// use perm_core::SmallPermanent;
/// assert_eq!(f64::small_permanent(2, &[1.0, 2.0, 3.0, 4.0]), Some(10.0));
/// ```
pub trait SmallPermanent: Entry + Sized {
    /// The type of the result.
    type Output;

    /// The permanent of the n×n matrix with these row-major entries, exact or within the default
    /// tolerance. `None` asks for the general path: n is above 16, the length is not n², or the
    /// entries are not finite, far out of scale or cancel too much.
    fn small_permanent(n: usize, entries: &[Self]) -> Option<Self::Output> {
        Self::small_permanent_within(SimdLevel::default(), n, entries)
    }

    /// As [`small_permanent`](Self::small_permanent), under a cap on vector instructions.
    fn small_permanent_within(simd: SimdLevel, n: usize, entries: &[Self]) -> Option<Self::Output>;

    /// The same where each row and column of the entries occurs so many times.
    #[doc(hidden)]
    fn small_permanent_repeated(
        simd: SimdLevel,
        entries: &[Self],
        rows: &[usize],
        columns: &[usize],
    ) -> Option<Self::Output>
    where
        Self: Copy,
    {
        let (height, width) = (rows.len(), columns.len());
        let (rows, columns) = (written_out(rows)?, written_out(columns)?);
        (rows.len() == columns.len() && height.checked_mul(width)? == entries.len())
            .then_some(())?;
        let mut all = Vec::with_capacity(rows.len() * rows.len());
        for row in &rows {
            all.extend(columns.iter().map(|column| entries[row * width + column]));
        }
        Self::small_permanent_within(simd, rows.len(), &all)
    }
}

fn is_small<T>(n: usize, entries: &[T]) -> bool {
    (1..=LARGEST_SMALL).contains(&n) && entries.len() == n * n
}

/// Each line's index, as often as it occurs.
pub(super) fn written_out(copies: &[usize]) -> Option<SmallVec<[usize; LARGEST_WRITTEN_OUT]>> {
    let mut lines = SmallVec::new();
    for (line, &copies) in copies.iter().enumerate() {
        (copies <= LARGEST_WRITTEN_OUT - lines.len()).then_some(())?;
        (0..copies).for_each(|_| lines.push(line));
    }
    Some(lines)
}

fn real(simd: SimdLevel, n: usize, entries: &[f64]) -> Option<(f64, f64)> {
    let result = is_small(n, entries).then(|| small_real(simd.token(), n, entries))??;
    accurate(result, [entries, &[]]).map(|_| result)
}

fn complex(simd: SimdLevel, n: usize, entries: &[Complex64]) -> Option<(Complex64, f64)> {
    let result = is_small(n, entries).then(|| small_complex(simd.token(), n, entries))??;
    accurate(result, [entries, &[]]).map(|_| result)
}

impl SmallPermanent for f64 {
    type Output = f64;

    fn small_permanent_within(simd: SimdLevel, n: usize, entries: &[f64]) -> Option<f64> {
        Some(real(simd, n, entries)?.0)
    }
}

impl SmallPermanent for Complex64 {
    type Output = Complex64;

    fn small_permanent_within(
        simd: SimdLevel,
        n: usize,
        entries: &[Complex64],
    ) -> Option<Complex64> {
        Some(complex(simd, n, entries)?.0)
    }
}

impl SmallPermanent for i64 {
    type Output = BigInt;

    fn small_permanent_within(simd: SimdLevel, n: usize, entries: &[i64]) -> Option<BigInt> {
        is_small(n, entries).then(|| small_integer(simd.token(), n, entries))?
    }
}

/// [`permanent`] of a dense array with any strides. Small ones skip the planning, and the
/// limits too, since they take microseconds.
///
/// # Errors
///
/// An entry is NaN or infinite, or as [`permanent`].
///
/// ```
/// use perm_core::{Options, permanent_of_array};
/// let answer = permanent_of_array(&ndarray::array![[1.0, 2.0], [3.0, 4.0]], &Options::new())?;
/// assert_eq!(answer.to_string(), "1e1");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_of_array<T: Entry + Clone>(
    array: &ArrayRef2<T>,
    options: &Options,
) -> Result<Answer, Error> {
    let Some(answer) = without_planning(array, options) else {
        return permanent(&Matrix::from_array(array)?, options);
    };
    options.control.check()?;
    Ok(answer)
}

/// `None` unless the array is small and square, and the options and its entries allow this.
pub(in crate::api) fn without_planning<T: Entry + Clone>(
    array: &ArrayRef2<T>,
    options: &Options,
) -> Option<Answer> {
    let is_small = array.is_square() && array.nrows() <= LARGEST_SMALL && is_plain(options);
    let plan = "Glynn's formula on a small matrix, without planning";
    Some(Answer::new(
        is_small.then(|| small(array, options.simd))??,
        plan,
        options,
    ))
}

pub(super) fn is_plain(options: &Options) -> bool {
    options.method == Method::Auto
        && options.modulus.is_none()
        && options.tolerance.is_none()
        && options.decomposition.is_none()
        && options.checkpoint.is_none()
        && options.preview.is_none()
}

fn small<T: Entry + Clone>(array: &ArrayRef2<T>, simd: SimdLevel) -> Option<Estimate> {
    let (n, numbers) = (array.nrows(), array.iter().map(|x| x.clone().into_number()));
    let float = |value: WideComplex, error: f64| Estimate::float(T::KIND, value, error.into());
    match T::KIND {
        NumberKind::Integer => {
            let words = gather(numbers, |number| match number {
                Number::Integer(x) => x.try_into().ok(),
                _ => None,
            })?;
            let value = i64::small_permanent_within(simd, n, &words)?;
            Some(Estimate::exact(Number::Integer(value)))
        }
        NumberKind::Real => {
            let doubles = gather(numbers, |number| match number {
                Number::Real(x) => x.to_f64().ok(),
                _ => None,
            })?;
            real(simd, n, &doubles).map(|(value, error)| float(value.into(), error))
        }
        NumberKind::Complex => {
            let doubles = gather(numbers, |number| match number {
                Number::Complex(z) => z.to_complex64().ok(),
                _ => None,
            })?;
            complex(simd, n, &doubles).map(|(value, error)| float(value.into(), error))
        }
        NumberKind::Rational | NumberKind::Gaussian => None,
    }
}

pub(super) fn gather<T>(
    numbers: impl Iterator<Item = Number>,
    convert: impl Fn(Number) -> Option<T>,
) -> Option<SmallVec<[T; 64]>> {
    numbers.map(convert).collect()
}
