//! A boson distribution as a function of its matrix.

use numpy::{Complex64, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use permatrix::{Error, Options, perm_core};
use pyo3::prelude::*;

use crate::error::Outcome;
use crate::settings::{Settings, simd};

type Heralds = Vec<(usize, usize)>;

#[pyfunction]
pub(crate) fn boson_states(
    shape: (usize, usize),
    input: Vec<usize>,
    heralds: Heralds,
) -> Outcome<(f64, bool)> {
    Ok(perm_core::boson_states(shape, &input, &heralds)?)
}

#[pyfunction]
pub(crate) fn boson_probabilities<'py>(
    u: PyReadonlyArray2<'py, Complex64>,
    input: Vec<usize>,
    heralds: Heralds,
    settings: Option<Settings<'py>>,
) -> Outcome<Bound<'py, PyArray1<f64>>> {
    let matrix = u.as_array().to_owned();
    let found = run(settings, move |options| {
        perm_core::boson_probabilities(&matrix, &input, &heralds, options)
    })?;
    Ok(PyArray1::from_vec(u.py(), found))
}

/// The derivatives, and their error.
#[pyfunction]
pub(crate) fn boson_gradient<'py>(
    u: PyReadonlyArray2<'py, Complex64>,
    input: Vec<usize>,
    heralds: Heralds,
    weights: PyReadonlyArray1<'py, f64>,
    settings: Option<Settings<'py>>,
) -> Outcome<(Bound<'py, PyArray2<Complex64>>, f64)> {
    let (matrix, weights) = (u.as_array().to_owned(), weights.as_array().to_vec());
    let found = run(settings, move |options| {
        perm_core::boson_gradient(&matrix, &input, &heralds, &weights, options)
    })?;
    Ok((
        PyArray2::from_owned_array(u.py(), found.derivatives),
        found.error,
    ))
}

/// Without settings, it is work that [`boson_states`] has found to need no threads.
fn run<T: Send + 'static>(
    settings: Option<Settings<'_>>,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> Outcome<T> {
    match settings {
        Some(settings) => settings.compute(work),
        None => Ok(work(&Options::new().simd(simd()))?),
    }
}
