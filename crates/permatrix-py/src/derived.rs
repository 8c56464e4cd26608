//! Lists of permanents, and matchings.

use permatrix::{Answer, Error, Matrix, Options};
use pyo3::prelude::*;

use crate::error::{Failure, Outcome};
use crate::input::Entries;
use crate::results::{Exported, Indices, Results, indices};
use crate::settings::Settings;
use crate::sums::each;
use crate::terms::Matchings;

type ListFunction = fn(&Matrix, &Options) -> Result<Vec<Answer>, Error>;

/// The values of the function of this name, and the row and column of each nonzero of the matrix.
#[pyfunction]
pub(crate) fn many<'py>(
    name: &str,
    entries: Entries,
    settings: Settings<'py>,
) -> Outcome<(Exported<'py>, Indices<'py>)> {
    let function: ListFunction = match name {
        "gradient" => permatrix::gradient,
        "graph_marginals" => permatrix::graph_marginals,
        "leading_permanents" => permatrix::leading_permanents,
        "loop_marginals" => permatrix::loop_marginals,
        "marginals" => permatrix::marginals,
        "matching_polynomial" => permatrix::matching_polynomial,
        "rook_polynomial" => permatrix::rook_polynomial,
        "sub_permanents" => permatrix::sub_permanents,
        _ => {
            return Err(Failure::invalid(format_args!(
                "there is no list called {name}"
            )));
        }
    };
    let (mut results, positions) = settings.compute(move |options| {
        let matrix = entries.matrix()?;
        let positions: Vec<_> = matrix
            .entries()
            .map(|(row, column, _)| [row, column])
            .collect();
        let answers = function(&matrix, options)?;
        Ok((Results::of_entries(matrix.kind(), answers), positions))
    })?;
    results.are_shares = name.ends_with("marginals");
    Ok((
        settings.export(results)?,
        indices(settings.py(), positions.as_flattened()),
    ))
}

/// Those of a matrix, or of each along the first of three axes.
#[pyfunction]
pub(crate) fn minors(
    entries: Entries,
    repeats: Option<[Vec<usize>; 2]>,
    settings: Settings<'_>,
) -> Outcome<Exported<'_>> {
    settings.results(move |options| {
        each(entries.tensor()?, &|matrix| {
            let minors = match &repeats {
                Some([rows, columns]) => permatrix::minors_repeated(matrix, rows, columns, options),
                None => permatrix::minors(matrix, options),
            };
            Ok(minors?.into_iter().collect())
        })
    })
}

/// Those of the edges row by row, and then those of any loops.
#[pyfunction]
pub(crate) fn hafnian_minors(
    entries: Entries,
    terms: Matchings,
    settings: Settings<'_>,
) -> Outcome<Exported<'_>> {
    settings.results(move |options| terms.minors(&entries.matrix()?, options))
}

#[pyfunction]
pub(crate) fn sample(
    entries: Entries,
    count: usize,
    graph: bool,
    has_loops: bool,
    settings: Settings<'_>,
) -> Outcome<Indices<'_>> {
    let draw = match (graph, has_loops) {
        (true, true) => permatrix::sample_loop_matchings,
        (true, false) => permatrix::sample_graph_matchings,
        (false, _) => permatrix::sample_matchings,
    };
    let samples = settings.compute(move |options| draw(&entries.matrix()?, count, options))?;
    Ok(indices(settings.py(), samples.iter().flatten()))
}

#[pyfunction]
pub(crate) fn best_matching(
    entries: Entries,
    settings: Settings<'_>,
) -> Outcome<(Exported<'_>, Indices<'_>)> {
    let best =
        settings.compute(move |options| permatrix::best_matching(&entries.matrix()?, options))?;
    let weight = Results::single(best.weight().clone(), None, String::new());
    Ok((
        settings.export(weight)?,
        indices(settings.py(), best.partners()),
    ))
}
