//! Minors and marginals of small dense arrays.

use ndarray::ArrayRef2;
use num_complex::Complex64;
use num_traits::Num;
use perm_algebra::{SimdLevel, WideComplex};

use super::permanents::{LARGEST_SMALL, gather, is_plain, written_out};
use super::{SmallHafnian, accurate};
use crate::engines::glynn::small_minors;
use crate::engines::repeated::SmallTrellis;
use crate::model::{Answer, Entry, Estimate, Number, Options, ROUNDING};

/// The minors of small dense matrices with the least possible delay: no plan and no threads.
///
/// The trait is sealed.
///
/// ```
/// use perm_core::{SimdLevel, SmallMinors};
/// let minors = f64::small_minors(SimdLevel::default(), (2, 2), &[2.0, 3.0, 0.0, 5.0], None);
/// assert_eq!(minors, Some(vec![5.0, 0.0, 3.0, 2.0]));
/// ```
pub trait SmallMinors: SmallHafnian + Num {
    /// The [`minors`](crate::minors) of a matrix with this shape, or its
    /// [`minors_repeated`](crate::minors_repeated) with the `repeats` of the rows and the columns.
    ///
    /// Entries and minors are row-major, and each minor is within the default tolerance. `None` asks for
    /// the general path: the work is not small, a length does not fit, or the entries are not finite, far
    /// out of scale or cancel too much.
    fn small_minors(
        simd: SimdLevel,
        (height, width): (usize, usize),
        entries: &[Self],
        repeats: Option<[&[usize]; 2]>,
    ) -> Option<Vec<Self>> {
        (height.checked_mul(width)? == entries.len()).then_some(())?;
        let Some([rows, columns]) = repeats else {
            return Some(Vec::from_iter(
                with_errors(simd, (height, width), entries)?
                    .iter()
                    .map(|&it| value(it)),
            ));
        };
        ((rows.len(), columns.len()) == (height, width)
            && entries.iter().all(|&it| it.into().is_finite()))
        .then_some(())?;
        let (rows, columns) = (written_out(rows)?, written_out(columns)?);
        let places = Vec::from_iter(
            rows.iter()
                .flat_map(|row| columns.iter().map(move |it| row * width + it)),
        );
        let all = (rows.len() == columns.len())
            .then(|| Vec::from_iter(places.iter().map(|&at| entries[at])))?;
        let mut sums = vec![Self::zero(); entries.len()];
        for (at, minor) in
            places
                .into_iter()
                .zip(with_errors(simd, (rows.len(), rows.len()), &all)?)
        {
            sums[at] = sums[at] + value(minor);
        }
        Some(sums)
    }
}

impl SmallMinors for f64 {}
impl SmallMinors for Complex64 {}

/// The real part, the imaginary part and the error.
type Minor = [f64; 3];

fn value<T: SmallMinors>([re, im, _]: Minor) -> T {
    T::from_result(Complex64::new(re, im))
}

/// Glynn's formula is the quicker. The trellis takes rectangles too, and finds the exact zeros.
fn with_errors<T: SmallMinors>(
    simd: SimdLevel,
    (height, width): (usize, usize),
    entries: &[T],
) -> Option<Vec<Minor>> {
    let is_accurate = |minors: &Vec<Minor>| {
        (minors.iter()).all(|&it| accurate((value::<T>(it), it[2]), [entries, &[]]).is_some())
    };
    let by_glynn = || {
        (height == width && (1..=LARGEST_SMALL).contains(&height)).then_some(())?;
        let planes = size_of::<T>() / size_of::<f64>();
        let mut parts = vec![0.0; planes * entries.len()];
        for (parts, &entry) in parts.chunks_exact_mut(planes).zip(entries) {
            let z: Complex64 = entry.into();
            parts.copy_from_slice(&[z.re, z.im][..planes]);
        }
        small_minors(simd.token(), height, planes, &parts)
    };
    let by_trellis = || {
        let sizes = Vec::from_iter(entries.iter().map(|&it| it.into().norm()));
        let trellis = SmallTrellis::new(height, width, &sizes)?;
        let both = trellis
            .sweep(entries)
            .1
            .into_iter()
            .zip(trellis.sweep(&sizes).1);
        let with_error = |(minor, size): (T, f64)| {
            let z: Complex64 = minor.into();
            [z.re, z.im, size * trellis.roundings() * ROUNDING]
        };
        Some(both.map(with_error).collect())
    };
    (by_glynn().filter(is_accurate)).or_else(|| by_trellis().filter(is_accurate))
}

/// `None` unless the array is small and holds floats, and the options and its entries allow this.
pub(in crate::api) fn minors_without_planning<T: Entry + Clone>(
    array: &ArrayRef2<T>,
    options: &Options,
) -> Option<Vec<Answer>> {
    (array.nrows().min(array.ncols()) <= LARGEST_SMALL && is_plain(options)).then_some(())?;
    let entries = gather(
        array.iter().map(|it| it.clone().into_number()),
        |number| match number {
            Number::Real(_) | Number::Complex(_) => number.to_complex().to_complex64().ok(),
            _ => None,
        },
    )?;
    let minors = match T::KIND.is_complex() {
        true => with_errors(options.simd, array.dim(), &entries),
        false => with_errors(
            options.simd,
            array.dim(),
            &Vec::from_iter(entries.iter().map(|z| z.re)),
        ),
    };
    let estimate = |it: Minor| {
        Estimate::float(
            T::KIND,
            WideComplex::from(value::<Complex64>(it)),
            it[2].into(),
        )
    };
    let plan = "the minors of a small matrix, without planning";
    Some(Answer::list(
        minors?.into_iter().map(estimate).collect(),
        plan,
        options,
    ))
}

/// The [`marginals`](crate::marginals) of a small non-negative matrix with the least possible delay:
/// no plan and no threads. Entries and shares are row-major, zeros included.
///
/// Each share is within 1e-10 of its value, unless it is below the normal range of `f64`. `None` asks
/// for the general path: the matrix is empty or not small, the length does not fit the shape, an entry
/// is negative, not finite or far out of scale, or the permanent is zero.
///
/// ```
/// let shares = perm_core::small_marginals(2, 2, &[1.0, 2.0, 3.0, 4.0]);
/// assert_eq!(shares, Some(vec![0.4, 0.6, 0.6, 0.4]));
/// ```
pub fn small_marginals(rows: usize, columns: usize, entries: &[f64]) -> Option<Vec<f64>> {
    (rows.checked_mul(columns) == Some(entries.len())).then_some(())?;
    let (total, mut shares) = SmallTrellis::new(rows, columns, entries)?.sweep(entries);
    (shares.iter_mut().zip(entries)).for_each(|(share, entry)| *share = *share * entry / total);
    (total > 0.0).then_some(shares)
}
