//! Lists of permanents, matchings, boson sampling and the random estimate.

use numpy::PyArray1;
use permatrix::perm_core::{self, Error, Interferometer};
use permatrix::{Answer, Matrix, Options};
use pyo3::prelude::*;

use crate::error::{Failure, Outcome};
use crate::input::Entries;
use crate::results::{Exported, Results};
use crate::settings::Settings;

type Indices<'py> = Bound<'py, PyArray1<isize>>;
type ListFunction = fn(&Matrix, &Options) -> Result<Vec<Answer>, Error>;

/// The values of the function of this name, and the row and column of each nonzero of the matrix.
#[pyfunction]
pub(crate) fn many<'py>(
    py: Python<'py>,
    name: &str,
    entries: Entries,
    settings: Settings,
) -> Outcome<(Exported<'py>, Indices<'py>)> {
    let function: ListFunction = match name {
        "gradient" => perm_core::gradient,
        "leading_permanents" => perm_core::leading_permanents,
        "marginals" => perm_core::marginals,
        "minors" => |matrix, options| Ok(perm_core::minors(matrix, options)?.into_iter().collect()),
        "rook_polynomial" => perm_core::rook_polynomial,
        "sub_permanents" => perm_core::sub_permanents,
        _ => {
            return Err(Failure::invalid(format_args!(
                "there is no list called {name}"
            )));
        }
    };
    let (results, positions) = settings.compute(py, move |options| {
        let matrix = entries.matrix()?;
        let positions: Vec<_> = matrix
            .entries()
            .map(|(row, column, _)| [row, column])
            .collect();
        Ok((Results::from(function(&matrix, options)?), positions))
    })?;
    Ok((
        settings.export(py, results)?,
        indices(py, positions.as_flattened()),
    ))
}

#[pyfunction]
pub(crate) fn sample(
    py: Python<'_>,
    entries: Entries,
    count: usize,
    settings: Settings,
) -> Outcome<Indices<'_>> {
    let samples = settings.compute(py, move |options| {
        perm_core::sample_matchings(&entries.matrix()?, count, options)
    })?;
    Ok(indices(py, samples.iter().flatten()))
}

#[pyfunction]
pub(crate) fn best_matching(
    py: Python<'_>,
    entries: Entries,
    settings: Settings,
) -> Outcome<(Exported<'_>, Indices<'_>)> {
    let best = settings.compute(py, move |options| {
        perm_core::best_matching(&entries.matrix()?, options)
    })?;
    let weight = Results::single(best.weight().clone(), None, String::new());
    Ok((settings.export(py, weight)?, indices(py, best.partners())))
}

#[pyfunction]
pub(crate) fn approximate_permanent(
    py: Python<'_>,
    entries: Entries,
    samples: u64,
    settings: Settings,
) -> Outcome<Exported<'_>> {
    settings.results(py, move |options| {
        let found = perm_core::approximate_permanent(&entries.matrix()?, samples, options)?;
        Ok(Results::single(
            found.value().clone(),
            Some(found.standard_error()),
            String::new(),
        ))
    })
}

#[pyfunction]
pub(crate) fn boson_amplitude(
    py: Python<'_>,
    unitary: Entries,
    input: Vec<usize>,
    output: Vec<usize>,
    settings: Settings,
) -> Outcome<Exported<'_>> {
    settings.results(py, move |options| {
        Interferometer::new(&unitary.matrix()?)?.amplitude(&input, &output, options)
    })
}

#[pyfunction]
pub(crate) fn boson_sample(
    py: Python<'_>,
    unitary: Entries,
    input: Vec<usize>,
    count: usize,
    settings: Settings,
) -> Outcome<Indices<'_>> {
    let samples = settings.compute(py, move |options| {
        Interferometer::new(&unitary.matrix()?)?.sample(&input, count, options)
    })?;
    Ok(indices(py, samples.iter().flatten()))
}

/// Signed, because NumPy turns a mix of signed and unsigned words into floats.
fn indices<'a, 'py>(py: Python<'py>, indices: impl IntoIterator<Item = &'a usize>) -> Indices<'py> {
    PyArray1::from_iter(py, indices.into_iter().map(|index| index.cast_signed()))
}
