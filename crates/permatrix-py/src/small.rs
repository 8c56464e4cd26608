//! Small arrays, which are answered without the Python half. `perm` passes all else on to it.

use numpy::{
    Complex64, Element, PyArray1, PyArray2, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods,
    PyUntypedArray, PyUntypedArrayMethods,
};
use permatrix::ndarray::Array2;
use permatrix::perm_core::{self, LARGEST_SMALL, LARGEST_WRITTEN_OUT, SmallMinors, SmallPermanent};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyComplex, PyDict, PyFloat};

use crate::results::to_int;
use crate::settings::simd;

/// Up to this size the work takes microseconds, and getting the GIL back may take far longer.
pub(crate) const LARGEST_ATTACHED: usize = 12;
/// A matrix with more is not even copied for a try.
const MOST_ENTRIES: usize = 1 << 16;

static GENERAL: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

/// The permanent of a matrix, or of each matrix in a stack.
///
/// `a` is a NumPy array of any numeric dtype, nested lists, or a SciPy sparse matrix. An m x n
/// matrix sums over the injections of its shorter side. With more than two axes, the last two are
/// those of the matrices, and the result is an array.
///
/// `rows` and `cols` say how often each row and each column occurs, once by default. Their totals
/// must agree. `SumOptions` lists the options.
///
/// Integers give an `int`, fractions a `Fraction`, and floats a `float` or `complex`. A float
/// beyond the usual range raises `OverflowError`, unless `scaled=True`.
///
/// >>> perm([[1, 2], [3, 4]])
/// 10
/// >>> perm([[1, 2], [3, 4]], rows=[2, 1], cols=[1, 2])
/// 56
#[pyfunction]
#[pyo3(signature = (a, rows=None, cols=None, **options))]
#[pyo3(
    text_signature = "(a, rows=None, cols=None, *, threads=None, memory=None, \
    time_limit=3600.0, seed=0, progress=True, scaled=False, details=False, \
    pattern=False, exact=False, modulus=None, tolerance=None, method='auto', \
    decomposition=None, executor=None, shards=None, shard=None, \
    checkpoint=None)"
)]
pub(crate) fn perm<'py>(
    a: &Bound<'py, PyAny>,
    rows: Option<&Bound<'py, PyAny>>,
    cols: Option<&Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    if options.is_none()
        && let Some(value) = small(a, [rows, cols])
    {
        return value;
    }
    GENERAL
        .import(a.py(), "permatrix._permanents", "general_perm")?
        .call((a, rows, cols), options)
}

/// `None` unless `a` is a plain matrix of doubles that needs no plan.
#[pyfunction]
pub(crate) fn small_marginals<'py>(a: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray2<f64>>> {
    let array = plain_array(a)?.cast::<PyArray2<f64>>().ok()?.as_untyped();
    let (rows, columns) = (array.shape()[0], array.shape()[1]);
    let entries = (rows.min(columns) <= LARGEST_SMALL).then(|| row_major(array))??;
    let shares = perm_core::small_marginals(rows, columns, &entries)?;
    PyArray1::from_vec(a.py(), shares)
        .reshape([rows, columns])
        .ok()
}

/// `None` unless `a` is a plain matrix of floats whose minors need no plan.
#[pyfunction]
pub(crate) fn small_minors<'py>(
    a: &Bound<'py, PyAny>,
    rows: Option<&Bound<'py, PyAny>>,
    cols: Option<&Bound<'py, PyAny>>,
) -> Option<Bound<'py, PyAny>> {
    let array = plain_array(a)?;
    match (array.dtype().kind(), array.dtype().itemsize()) {
        (b'c', ..=16) => minors::<Complex64>(array, [rows, cols]),
        (b'f', ..=8) => minors::<f64>(array, [rows, cols]),
        _ => None,
    }
}

fn minors<'py, T: SmallMinors + Element>(
    array: &Bound<'py, PyUntypedArray>,
    repeats: Repeats<'_, '_>,
) -> Option<Bound<'py, PyAny>> {
    let &[height, width] = array.shape() else {
        return None;
    };
    let copies = match repeats {
        [None, None] => (height.min(width) <= LARGEST_SMALL).then_some(None)?,
        _ => Some(copies(repeats, [height, width])?),
    };
    let entries = (array.len() <= MOST_ENTRIES).then(|| row_major(array))??;
    let repeats = copies.as_ref().map(|[rows, columns]| [&rows[..], columns]);
    let work = || T::small_minors(simd(), (height, width), &entries, repeats);
    let minors = match height.min(width) {
        ..=LARGEST_ATTACHED => work(),
        _ => array.py().detach(work),
    };
    let minors = Array2::from_shape_vec((height, width), minors?).ok()?;
    Some(PyArray2::from_owned_array(array.py(), minors).into_any())
}

/// How often each row and each column occurs, if they are few enough to be written out.
fn copies(repeats: Repeats<'_, '_>, lines: [usize; 2]) -> Option<[Vec<usize>; 2]> {
    let of_side = |side: usize| {
        let copies = repeats[side].map_or_else(|| Some(vec![1; lines[side]]), counts);
        copies.filter(|it| it.len() == lines[side])
    };
    let (rows, columns) = (of_side(0)?, of_side(1)?);
    (rows.iter().copied().fold(0, usize::saturating_add) <= LARGEST_WRITTEN_OUT)
        .then_some([rows, columns])
}

type Repeats<'a, 'py> = [Option<&'a Bound<'py, PyAny>>; 2];

/// `None` for whatever is unusual or wrong, so that only the general path has to explain.
fn small<'py>(
    a: &Bound<'py, PyAny>,
    repeats: Repeats<'_, 'py>,
) -> Option<PyResult<Bound<'py, PyAny>>> {
    let (py, array) = (a.py(), plain_array(a)?);
    let dtype = array.dtype();
    match (dtype.kind(), dtype.itemsize()) {
        (b'c', ..=16) => {
            let value = evaluate::<Complex64>(array, repeats)?;
            Some(Ok(
                PyComplex::from_doubles(py, value.re, value.im).into_any()
            ))
        }
        (b'f', ..=8) => Some(Ok(
            PyFloat::new(py, evaluate::<f64>(array, repeats)?).into_any()
        )),
        (b'b' | b'i', ..=8) | (b'u', ..=4) => Some(to_int(py, &evaluate::<i64>(array, repeats)?)),
        _ => None,
    }
}

fn evaluate<T: SmallPermanent<Output: Send> + Element + Copy>(
    array: &Bound<'_, PyUntypedArray>,
    repeats: Repeats<'_, '_>,
) -> Option<T::Output> {
    let (&[height, width], simd) = (array.shape(), simd()) else {
        return None;
    };
    if repeats.iter().any(Option::is_some) {
        let [rows, columns] = copies(repeats, [height, width])?;
        return T::small_permanent_repeated(simd, &row_major(array)?, &rows, &columns);
    }
    let entries = (height == width && height <= LARGEST_SMALL).then(|| row_major(array))??;
    let work = || T::small_permanent_within(simd, height, &entries);
    match height {
        ..=LARGEST_ATTACHED => work(),
        _ => array.py().detach(work),
    }
}

/// A subclass, such as a masked array, may mean something other than its buffer.
pub(crate) fn plain_array<'a, 'py>(
    a: &'a Bound<'py, PyAny>,
) -> Option<&'a Bound<'py, PyUntypedArray>> {
    a.is_exact_instance_of::<PyUntypedArray>()
        .then(|| a.cast().ok())?
}

/// Multiplicities. An array's are read at once, since each of its items would be a new object.
pub(crate) fn counts(counts: &Bound<'_, PyAny>) -> Option<Vec<usize>> {
    match plain_array(counts).filter(|array| array.cast::<PyArray1<i64>>().is_ok()) {
        Some(array) => (row_major::<i64>(array)?.into_iter())
            .map(|count| count.try_into().ok())
            .collect(),
        None => counts.extract().ok(),
    }
}

/// The entries, of an array whose dtype `T` holds exactly.
pub(crate) fn row_major<T: Element>(array: &Bound<'_, PyUntypedArray>) -> Option<Vec<T>> {
    let py = array.py();
    let typed = array
        .cast::<PyArrayDyn<T>>()
        .ok()
        .filter(|_| array.is_c_contiguous());
    typed.and_then(|typed| typed.to_vec().ok()).or_else(|| {
        let copy = array.call_method1(intern!(py, "astype"), (T::get_dtype(py), intern!(py, "C")));
        copy.ok()?.cast::<PyArrayDyn<T>>().ok()?.to_vec().ok()
    })
}
