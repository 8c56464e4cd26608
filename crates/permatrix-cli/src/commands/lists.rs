//! The commands with many values: `minors`, `marginals`, `sample`, `rook`, `leading` and
//! `matchings`.

use permatrix::{Answer, Error, Matrix, Options};

use super::market;
use super::task::{Task, report};
use crate::args::{Common, Marginals, Market, Problem, Sample};
use crate::output::{Outcome, Report, counted_from_one};

pub(super) fn minors(arguments: &Market, common: &Common) -> Outcome {
    Task::matrix(&arguments.problem, common)?.run(permatrix::minors, |minors| {
        let positions = minors.indexed_iter().map(|(position, _)| position);
        let answers: Vec<_> = minors.iter().cloned().collect();
        market::present(minors.dim(), positions, &answers, arguments.rounds())
    })
}

pub(super) fn marginals(arguments: &Marginals, common: &Common) -> Outcome {
    let (market, form) = (&arguments.market, (arguments.graph, arguments.has_loops));
    let compute = match form {
        (true, true) => permatrix::loop_marginals,
        (true, false) => permatrix::graph_marginals,
        (false, _) => permatrix::marginals,
    };
    Task::matrix_or_each_graph(&market.problem, form, common, &|task| {
        task.run(compute, |shares| {
            let positions = task.input.entries().map(|(row, column, _)| (row, column));
            let report = market::present(task.input.shape(), positions, &shares, market.rounds())?;
            // Matrix Market has its comments right below the banner.
            Ok(report.naming(task.names.as_deref(), "%", 1))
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
