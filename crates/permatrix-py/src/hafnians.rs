//! The calls for hafnians. They pass all but small arrays on to the Python half.

use numpy::{
    Complex64, Element, PyArray1, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use permatrix::perm_core::SmallHafnian;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

use crate::settings::simd;
use crate::small::{LARGEST_ATTACHED, counts, plain_array, row_major};

/// Beyond this, even copying the matrix for a try is no small matter.
pub(crate) const MOST_VERTICES: usize = 1024;

static GENERAL: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
static GENERAL_BATCH: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

/// The hafnian of a symmetric matrix: the weight of its graph's perfect matchings.
///
/// `a` is a matrix as for `perm`, or a NetworkX graph with its vertices in the order of `a.nodes`.
/// An edge weighs its attribute "weight", or else 1, and parallel edges add up.
///
/// `repeats` says how often each row occurs with its column, once by default. The entry on the
/// diagonal then joins two copies of one vertex.
///
/// With `loop=True` it is the loop hafnian: a vertex may stay unmatched, and then counts with its
/// weight in `diagonal`, by default the diagonal of `a`. `SumOptions` lists the options, and the
/// types of the result are those of `perm`.
///
/// >>> hafnian(np.ones((6, 6), int))
/// 15
/// >>> hafnian([[2, 5], [5, 3]], loop=True)
/// 11
/// >>> hafnian([[2]], repeats=[4], loop=True, diagonal=[1])
/// 25
#[pyfunction]
#[pyo3(signature = (a, repeats=None, *, r#loop=false, diagonal=None, **options))]
#[pyo3(
    text_signature = "(a, repeats=None, *, loop=False, diagonal=None, threads=None, \
    memory=None, time_limit=3600.0, seed=0, progress=True, scaled=False, \
    details=False, pattern=False, exact=False, modulus=None, tolerance=None, \
    method='auto', decomposition=None, executor=None, shards=None, \
    shard=None, checkpoint=None)"
)]
pub(crate) fn hafnian<'py>(
    a: &Bound<'py, PyAny>,
    repeats: Option<&Bound<'py, PyAny>>,
    r#loop: bool,
    diagonal: Option<&Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    if options.is_none()
        && (r#loop || diagonal.is_none())
        && let Some(small) = Small::new(a, repeats, r#loop, diagonal)
        && let Some(value) = match small.is_complex {
            true => small.single::<Complex64>(),
            false => small.single::<f64>(),
        }
    {
        return value;
    }
    GENERAL
        .import(a.py(), "permatrix._hafnians", "general_hafnian")?
        .call((a, repeats, r#loop, diagonal), options)
}

/// The loop hafnians with 0 to `count - 1` more copies of the last vertex than `repeats` has.
#[pyfunction]
#[pyo3(signature = (a, repeats, diagonal, count, **options))]
pub(crate) fn loop_hafnian_batch<'py>(
    a: &Bound<'py, PyAny>,
    repeats: &Bound<'py, PyAny>,
    diagonal: &Bound<'py, PyAny>,
    count: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    if options.is_none()
        && let Some(small) = Small::new(a, Some(repeats), true, Some(diagonal))
        && let Ok(count @ 1..) = count.extract()
        && let Some(values) = match small.is_complex {
            true => small.batch::<Complex64>(count),
            false => small.batch::<f64>(count),
        }
    {
        return Ok(values);
    }
    GENERAL_BATCH
        .import(a.py(), "permatrix._hafnians", "general_batch")?
        .call((a, repeats, diagonal, count), options)
}

/// A call on plain arrays of floats. All that is unusual or wrong gives `None`, so that only the
/// general path has to explain.
struct Small<'a, 'py> {
    matrix: &'a Bound<'py, PyUntypedArray>,
    repeats: Option<Vec<usize>>,
    has_loops: bool,
    diagonal: Option<&'a Bound<'py, PyUntypedArray>>,
    is_complex: bool,
}

impl<'a, 'py> Small<'a, 'py> {
    fn new(
        a: &'a Bound<'py, PyAny>,
        repeats: Option<&Bound<'py, PyAny>>,
        has_loops: bool,
        diagonal: Option<&'a Bound<'py, PyAny>>,
    ) -> Option<Self> {
        let (matrix, mut is_complex) = (plain_array(a)?, false);
        let n = *matrix.shape().first()?;
        let mut fits = |array: &Bound<'py, PyUntypedArray>, shape: &[usize]| {
            let dtype = array.dtype();
            is_complex |= dtype.kind() == b'c';
            let is_float = matches!(
                (dtype.kind(), dtype.itemsize()),
                (b'f', ..=8) | (b'c', ..=16)
            );
            is_float && array.shape() == shape
        };
        (n <= MOST_VERTICES && fits(matrix, &[n, n])).then_some(())?;
        let diagonal = match diagonal {
            Some(diagonal) => Some(plain_array(diagonal).filter(|it| fits(it, &[n]))?),
            None => None,
        };
        let repeats = match repeats {
            Some(repeats) => Some(counts(repeats)?),
            None => None,
        };
        Some(Self {
            matrix,
            repeats,
            has_loops,
            diagonal,
            is_complex,
        })
    }

    fn single<T>(&self) -> Option<PyResult<Bound<'py, PyAny>>>
    where
        T: SmallHafnian + Element + IntoPyObject<'py>,
    {
        let (py, repeats) = (self.matrix.py(), self.repeats.as_deref());
        let value =
            self.evaluate(|n, entries, loops| T::small_hafnian(simd(), n, entries, repeats, loops));
        Some(value?.into_bound_py_any(py))
    }

    fn batch<T: SmallHafnian + Element>(&self, count: usize) -> Option<Bound<'py, PyAny>> {
        let repeats = self.repeats.as_deref()?;
        let values = self.evaluate(|n, entries, loops| {
            T::small_hafnian_batch(simd(), n, entries, repeats, loops, count)
        })?;
        Some(PyArray1::from_vec(self.matrix.py(), values).into_any())
    }

    fn evaluate<T: Element + Copy, R: Send>(
        &self,
        work: impl FnOnce(usize, &[T], Option<&[T]>) -> Option<R> + Send,
    ) -> Option<R> {
        let (n, entries) = (self.matrix.shape()[0], row_major::<T>(self.matrix)?);
        let loops = match self.diagonal {
            Some(diagonal) => Some(row_major(diagonal)?),
            None => (self.has_loops).then(|| entries.iter().step_by(n + 1).copied().collect()),
        };
        let total = |repeats: &[usize]| repeats.iter().copied().fold(0, usize::saturating_add);
        let work = || work(n, &entries, loops.as_deref());
        match self.repeats.as_deref().map_or(n, total) {
            ..=LARGEST_ATTACHED => work(),
            _ => self.matrix.py().detach(work),
        }
    }
}
