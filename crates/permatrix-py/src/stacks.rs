//! Stacks of small matrices, without error estimates and plans.

use numpy::{Element, PyArray1};
use permatrix::perm_core::{SmallMinors, SmallPermanent, small_marginals};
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

/// A result for each entry, flat, and the indices of the matrices that need the general path.
type Replaced<'py> = (Bound<'py, PyAny>, Vec<usize>);

#[pyfunction]
pub(crate) fn small_marginals_stack(
    stack: Entries,
    settings: Settings<'_>,
) -> Outcome<Replaced<'_>> {
    match (stack.values, &stack.shape[..]) {
        (Values::Real(entries), &[_, rows @ (1..), columns @ (1..)]) => {
            replace(entries, rows * columns, &settings, move |it| {
                small_marginals(rows, columns, it)
            })
        }
        _ => Err(Failure::invalid("a small stack holds matrices of doubles")),
    }
}

#[pyfunction]
pub(crate) fn small_minors_stack(
    stack: Entries,
    repeats: Option<[Vec<usize>; 2]>,
    settings: Settings<'_>,
) -> Outcome<Replaced<'_>> {
    fn minors<T: SmallMinors>(
        shape: (usize, usize),
        repeats: Option<[Vec<usize>; 2]>,
    ) -> impl Fn(&[T]) -> Option<Vec<T>> {
        move |it| {
            T::small_minors(
                simd(),
                shape,
                it,
                repeats.as_ref().map(|[rows, columns]| [&rows[..], columns]),
            )
        }
    }
    match (stack.values, &stack.shape[..]) {
        (Values::Real(entries), &[_, m @ (1..), n @ (1..)]) => {
            replace(entries, m * n, &settings, minors((m, n), repeats))
        }
        (Values::Complex(entries), &[_, m @ (1..), n @ (1..)]) => {
            replace(entries, m * n, &settings, minors((m, n), repeats))
        }
        _ => Err(Failure::invalid("a small stack holds matrices of floats")),
    }
}

/// Writes the results of each matrix, which has so many `cells`, over it.
fn replace<'py, T: Element + Copy + 'static>(
    mut numbers: Vec<T>,
    cells: usize,
    settings: &Settings<'py>,
    results: impl Fn(&[T]) -> Option<Vec<T>> + Send + Sync + 'static,
) -> Outcome<Replaced<'py>> {
    let control = settings.control();
    let (numbers, declined) = settings.run(move || {
        let replace = |(index, matrix): (usize, &mut [T])| {
            let found = (!control.is_cancelled()).then(|| results(matrix)).flatten();
            found
                .map(|it| matrix.copy_from_slice(&it))
                .is_none()
                .then_some(index)
        };
        let declined = numbers
            .par_chunks_mut(cells)
            .enumerate()
            .filter_map(replace)
            .collect();
        Ok((numbers, declined))
    })?;
    Ok((
        PyArray1::from_vec(settings.py(), numbers).into_any(),
        declined,
    ))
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
