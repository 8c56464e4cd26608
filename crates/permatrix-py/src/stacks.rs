//! Stacks of small matrices, without error estimates and plans.

use numpy::PyArray1;
use permatrix::perm_core::{SmallPermanent, small_marginals};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::error::{Failure, Outcome};
use crate::input::{Entries, Values};
use crate::results::{objects, to_int};
use crate::settings::{Settings, simd};

/// The permanents along the first axis, and the indices of those that need the general path.
#[pyfunction]
pub(crate) fn small_stack(
    stack: Entries,
    settings: Settings<'_>,
) -> Outcome<(Bound<'_, PyAny>, Vec<usize>)> {
    let (py, n) = (settings.py(), stack.shape[1]);
    Ok(match stack.values {
        Values::Integer(entries) => {
            let (values, declined) = evaluate(n, entries, &settings)?;
            (objects(py, &values, |value| to_int(py, value))?, declined)
        }
        Values::Real(entries) => {
            let (values, declined) = evaluate(n, entries, &settings)?;
            (PyArray1::from_vec(py, values).into_any(), declined)
        }
        Values::Complex(entries) => {
            let (values, declined) = evaluate(n, entries, &settings)?;
            (PyArray1::from_vec(py, values).into_any(), declined)
        }
        Values::Mixed(_) => return Err(Failure::invalid("a small stack holds machine numbers")),
    })
}

/// The marginals of each matrix, flat, and the indices of those that need the general path.
#[pyfunction]
pub(crate) fn small_marginals_stack(
    stack: Entries,
    settings: Settings<'_>,
) -> Outcome<(Bound<'_, PyArray1<f64>>, Vec<usize>)> {
    let (Values::Real(mut numbers), &[_, rows @ (1..), columns @ (1..)]) =
        (stack.values, &stack.shape[..])
    else {
        return Err(Failure::invalid("a small stack holds matrices of doubles"));
    };
    let control = settings.control();
    let (shares, declined) = settings.run(move || {
        let replace = |(index, matrix): (usize, &mut [f64])| {
            let shares = (!control.is_cancelled())
                .then(|| small_marginals(rows, columns, matrix))
                .flatten();
            shares
                .map(|shares| matrix.copy_from_slice(&shares))
                .is_none()
                .then_some(index)
        };
        let declined = numbers
            .par_chunks_mut(rows * columns)
            .enumerate()
            .filter_map(replace)
            .collect();
        Ok((numbers, declined))
    })?;
    Ok((PyArray1::from_vec(settings.py(), shares), declined))
}

fn evaluate<T>(
    n: usize,
    entries: Vec<T>,
    settings: &Settings<'_>,
) -> Outcome<(Vec<T::Output>, Vec<usize>)>
where
    T: SmallPermanent<Output: Default + Send> + Send + Sync + 'static,
{
    let control = settings.control();
    settings.run(move || {
        let permanent = |matrix| {
            (!control.is_cancelled()).then(|| T::small_permanent_within(simd(), n, matrix))?
        };
        let values: Vec<_> = entries.par_chunks(n * n).map(permanent).collect();
        let declined = (0..values.len())
            .filter(|&index| values[index].is_none())
            .collect();
        Ok((
            values.into_iter().map(Option::unwrap_or_default).collect(),
            declined,
        ))
    })
}
