//! The commands with many values: `minors`, `marginals`, `sample`, `rook`, `leading` and
//! `matchings`.

use permatrix::ndarray::Array2;
use permatrix::{Answer, Error, Matrix, Number, Options};

use super::market;
use super::task::{Task, report};
use crate::args::{Common, PerEntry, Problem, Sample};
use crate::output::{Outcome, Report, counted_from_one};

pub(super) fn minors(arguments: &PerEntry, common: &Common) -> Outcome {
    let (market, form) = (&arguments.market, (arguments.graph, arguments.has_loops));
    let compute = |matrix: &Matrix, options: &Options| match form {
        (true, has_loops) => graph_minors(matrix, has_loops, options),
        (false, _) => permatrix::minors(matrix, options),
    };
    Task::matrix_or_each_graph(&market.problem, form, common, &|task| {
        task.run(compute, |minors| {
            let positions = minors.indexed_iter().map(|(position, _)| position);
            let answers: Vec<_> = minors.iter().cloned().collect();
            market::present(&task, positions, &answers, market.rounds())
        })
    })
}

/// With those of the loops on the diagonal, if they count.
fn graph_minors(
    graph: &Matrix,
    has_loops: bool,
    options: &Options,
) -> Result<Array2<Answer>, Error> {
    let mut loops = vec![Number::Integer(0.into()); graph.shape().0];
    for (vertex, _, weight) in graph.entries().filter(|it| it.0 == it.1) {
        loops[vertex] = weight;
    }
    let (once, loops) = (vec![1; loops.len()], has_loops.then_some(&loops[..]));
    let mut minors = permatrix::hafnian_minors(graph, &once, loops, options)?;
    for (vertex, minor) in minors.loops.into_iter().enumerate() {
        minors.edges[[vertex; 2]] = minor;
    }
    Ok(minors.edges)
}

pub(super) fn marginals(arguments: &PerEntry, common: &Common) -> Outcome {
    let (market, form) = (&arguments.market, (arguments.graph, arguments.has_loops));
    let compute = match form {
        (true, true) => permatrix::loop_marginals,
        (true, false) => permatrix::graph_marginals,
        (false, _) => permatrix::marginals,
    };
    Task::matrix_or_each_graph(&market.problem, form, common, &|task| {
        task.run(compute, |shares| {
            let positions = task.input.entries().map(|(row, column, _)| (row, column));
            market::present(&task, positions, &shares, market.rounds())
        })
    })
}

pub(super) fn sample(arguments: &Sample, common: &Common) -> Outcome {
    let form = (arguments.graph, arguments.has_loops);
    let sample = match form {
        (true, true) => permatrix::sample_loop_matchings,
        (true, false) => permatrix::sample_graph_matchings,
        (false, _) => permatrix::sample_matchings,
    };
    let draw = |matrix: &Matrix, options: &Options| sample(matrix, arguments.count, options);
    Task::matrix_or_each_graph(&arguments.problem, form, common, &|task| {
        task.run(draw, |samples| {
            let lines: String = samples
                .iter()
                .map(|sample| counted_from_one(sample) + "\n")
                .collect();
            let report = Report::new(lines, "exact samples, by the engine that --plan names");
            Ok(report.naming(task.names.as_deref(), "#", samples.len()))
        })
    })
}

pub(super) fn matchings(problem: &Problem, common: &Common) -> Outcome {
    Task::each_graph(problem, false, common, &|task, _| {
        one_a_line(&task, permatrix::matching_polynomial)
    })
}

/// `rook`, `leading` and `matchings`.
pub(super) fn one_a_line(
    task: &Task<Matrix>,
    compute: fn(&Matrix, &Options) -> Result<Vec<Answer>, Error>,
) -> Outcome {
    task.run(compute, |answers| {
        let lines: String = answers.iter().map(|answer| format!("{answer}\n")).collect();
        Ok(report(&lines, &answers).brief(lines.trim_end().replace('\n', " ")))
    })
}
