//! The commands with many values: `minors`, `marginals`, `sample`, `rook` and `leading`.

use permatrix::perm_core::{self, Error};
use permatrix::{Answer, Matrix, Options, perm_io};

use super::Outcome;
use super::task::{Task, report};
use crate::args::{Common, Problem, Sample};
use crate::output::Report;

pub(super) fn minors(problem: &Problem, common: &Common) -> Outcome {
    Task::matrix(problem, common)?.run(perm_core::minors, |minors| {
        let positions = minors.indexed_iter().map(|(position, _)| position);
        as_matrix(
            minors.dim(),
            positions,
            &minors.iter().cloned().collect::<Vec<_>>(),
        )
    })
}

pub(super) fn marginals(problem: &Problem, common: &Common) -> Outcome {
    let task = Task::matrix(problem, common)?;
    task.run(perm_core::marginals, |shares| {
        let positions = task.input.entries().map(|(row, column, _)| (row, column));
        as_matrix(task.input.shape(), positions, &shares)
    })
}

pub(super) fn sample(Sample { problem, count }: &Sample, common: &Common) -> Outcome {
    let draw =
        |matrix: &Matrix, options: &Options| perm_core::sample_matchings(matrix, *count, options);
    Task::matrix(problem, common)?.run(draw, |samples| {
        let lines: String = samples
            .iter()
            .map(|sample| super::counted_from_one(sample) + "\n")
            .collect();
        Ok(Report::new(
            lines,
            "one tree sweep, then a walk down it for each sample",
        ))
    })
}

/// `rook` and `leading`.
pub(super) fn one_a_line(
    problem: &Problem,
    common: &Common,
    compute: fn(&Matrix, &Options) -> Result<Vec<Answer>, Error>,
) -> Outcome {
    Task::matrix(problem, common)?.run(compute, |answers| {
        let lines: String = answers.iter().map(|answer| format!("{answer}\n")).collect();
        Ok(report(lines, &answers))
    })
}

fn as_matrix(
    (rows, columns): (usize, usize),
    positions: impl Iterator<Item = (usize, usize)>,
    answers: &[Answer],
) -> Outcome {
    let entries = positions
        .zip(answers)
        .map(|((row, column), answer)| (row, column, answer.value().clone()));
    let mut text = Vec::new();
    perm_io::write_matrix_market(&mut text, &Matrix::from_entries(rows, columns, entries)?)
        .expect("writing to memory");
    Ok(report(String::from_utf8_lossy(&text), answers))
}
