//! Estimates of what is beyond exact reach.

use numpy::PyArray1;
use permatrix::{Number, Target};
use pyo3::prelude::*;

use crate::error::Outcome;
use crate::input::Entries;
use crate::results::{Exported, Indices, Results, indices};
use crate::settings::{Settings, seconds};

/// The target as Python gives it.
#[derive(FromPyObject)]
pub(crate) struct Request {
    graph: bool,
    has_loops: bool,
    error: Option<f64>,
    time: Option<f64>,
    marginals: bool,
}

/// The logarithm with its error and its bounds, whether it converged, and whether it is exact.
type Summary = (f64, f64, (f64, f64), bool, bool);
/// The marginals, their errors, and the row and column of each.
type Marginals<'py> = (
    Bound<'py, PyArray1<f64>>,
    Bound<'py, PyArray1<f64>>,
    Indices<'py>,
);

#[pyfunction]
pub(crate) fn approximate(
    entries: Entries,
    request: Request,
    settings: Settings<'_>,
) -> Outcome<(Exported<'_>, Summary, Option<Marginals<'_>>)> {
    let mut target = Target::new().marginals(request.marginals);
    target = request.error.into_iter().fold(target, Target::error);
    target = request
        .time
        .map(seconds)
        .into_iter()
        .fold(target, Target::time);
    let estimate = match (request.graph, request.has_loops) {
        (false, _) => permatrix::approximate,
        (true, false) => permatrix::approximate_hafnian,
        (true, true) => permatrix::approximate_loop_hafnian,
    };
    let (found, positions) = settings.compute(move |options| {
        let matrix = entries.matrix()?;
        let entries = matrix.entries().take_while(|_| request.marginals);
        let positions = Vec::from_iter(entries.flat_map(|(row, column, _)| [row, column]));
        Ok((estimate(&matrix, &target, options)?, positions))
    })?;
    let (py, lists) = (
        settings.py(),
        found.marginals().zip(found.marginal_errors()),
    );
    let array = |list| PyArray1::from_slice(py, list);
    let value = Results::single(Number::Real(found.value()), None, found.plan().to_owned());
    let (log, converged) = (found.log(), found.converged());
    Ok((
        settings.export(value)?,
        (
            log,
            found.log_error(),
            found.log_bounds(),
            converged,
            found.is_exact(),
        ),
        lists.map(|(shares, errors)| (array(shares), array(errors), indices(py, &positions))),
    ))
}

/// The estimate, and whether it converged.
#[pyfunction]
pub(crate) fn approximate_permanent(
    entries: Entries,
    samples: u64,
    settings: Settings<'_>,
) -> Outcome<(Exported<'_>, bool)> {
    let found = settings.compute(move |options| {
        permatrix::approximate_permanent(&entries.matrix()?, samples, options)
    })?;
    let error = Some(found.standard_error());
    let results = Results::single(found.value().clone(), error, String::new());
    Ok((settings.export(results)?, found.converged()))
}
