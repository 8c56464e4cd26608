//! A matrix, tensor or graph with its options: what the commands of `perm-core` start from.

use permatrix::perm_io::{self, Document, Reader, WeightedGraph};
use permatrix::{Answer, Error, Matrix, Options, Tensor, WideFloat};

use super::treedec::read_decomposition;
use crate::args::{Common, Problem};
use crate::failure::Failure;
use crate::input::{self, Turn};
use crate::messages::tell;
use crate::output::{Outcome, Report};
use crate::progress;

pub(super) struct Task<T> {
    pub(super) input: T,
    /// What the file calls the vertices of a graph, if they are renumbered.
    pub(super) names: Option<Vec<String>>,
    pub(super) options: Options,
    pub(super) plan_only: bool,
}

impl Task<Matrix> {
    pub(super) fn matrix(problem: &Problem, common: &Common) -> Result<Self, Failure> {
        let matrix = read(problem, common, Document::matrix)?;
        let (rows, columns) = matrix.shape();
        let matrix = match problem.pattern {
            true => matrix.to_pattern(),
            false => matrix,
        };
        Self::new(matrix, None, rows + columns, problem, common)
    }

    /// Runs `work` on each graph of the file. Says so, once, if a graph lacks the loops that count,
    /// or has some that do not.
    pub(super) fn each_graph(
        problem: &Problem,
        loops: bool,
        common: &Common,
        work: &dyn Fn(Self, Turn) -> Outcome,
    ) -> Outcome {
        let mut note = Some(match loops {
            false => {
                "loops, or the diagonal, count only in `haf --loop` and other commands with `--loop`"
            }
            true => {
                "there are no loops, so no vertex may stay unmatched; `matchings` counts all matchings"
            }
        });
        let work = &mut |WeightedGraph { matrix, names, .. }, turn| {
            let has_loops = matrix.entries().any(|(row, column, _)| row == column);
            if let Some(note) = note.take_if(|_| has_loops != loops) {
                tell("note", note);
            }
            let vertices = matrix.shape().0;
            work(Self::new(matrix, names, vertices, problem, common)?, turn)
        };
        let (reader, path) = (reader(problem, common), &problem.numbers.file);
        input::each_graph(&reader, path, common.json, Document::weighted_graph, work)
    }

    pub(super) fn matrix_or_each_graph(
        problem: &Problem,
        (is_graph, has_loops): (bool, bool),
        common: &Common,
        work: &dyn Fn(Self) -> Outcome,
    ) -> Outcome {
        match is_graph {
            true => Self::each_graph(problem, has_loops, common, &|task, _| work(task)),
            false => work(Self::matrix(problem, common)?),
        }
    }
}

impl Task<Tensor> {
    pub(super) fn read(
        problem: &Problem,
        common: &Common,
        parse: fn(&mut Document) -> Result<Tensor, perm_io::Error>,
    ) -> Result<Self, Failure> {
        let mut input = read(problem, common, parse)?;
        if problem.pattern {
            input = input.to_pattern();
        }
        let vertices = input.shape().iter().sum();
        Self::new(input, None, vertices, problem, common)
    }
}

fn read<T>(
    problem: &Problem,
    common: &Common,
    parse: fn(&mut Document) -> Result<T, perm_io::Error>,
) -> Result<T, Failure> {
    // The planner refuses a matrix or tensor that leaves it less.
    let reader =
        reader(problem, common).bytes_per_nonzero(permatrix::perm_core::BYTES_PER_NONZERO as u64);
    input::read(&reader, &problem.numbers.file, parse)
}

fn reader(problem: &Problem, common: &Common) -> Reader {
    let exact = problem.numbers.exact || (problem.modulus.is_some() && !problem.pattern);
    let reader = common.reader().exact(exact).pattern(problem.pattern);
    problem.layout.apply(reader)
}

impl<T> Task<T> {
    /// A decomposition has to be of so many `vertices`.
    fn new(
        input: T,
        names: Option<Vec<String>>,
        vertices: usize,
        problem: &Problem,
        common: &Common,
    ) -> Result<Self, Failure> {
        let mut options = common.options().method(problem.method);
        options = problem.modulus.into_iter().fold(options, Options::modulus);
        options = problem
            .tolerance
            .into_iter()
            .fold(options, Options::tolerance);
        if let Some(path) = &problem.decomposition {
            let names = names.as_deref().unwrap_or_default();
            options = options.decomposition(read_decomposition(path, vertices, names, common)?);
        }
        Ok(Self {
            input,
            names,
            options,
            plan_only: problem.numbers.plan,
        })
    }

    /// Computes under a progress bar and presents the result, or only plans if that was asked for.
    pub(super) fn run<R>(
        &self,
        compute: impl Fn(&T, &Options) -> Result<R, Error>,
        present: impl FnOnce(R) -> Outcome,
    ) -> Outcome {
        if self.plan_only {
            let plan = permatrix::preview(&self.options, |options| compute(&self.input, options))?;
            return Ok(Report::plan_only(plan));
        }
        present(progress::watch(|control| {
            compute(&self.input, &self.options.clone().control(control))
        })?)
    }
}

/// The report of one value.
pub(super) fn single(answer: Answer) -> Outcome {
    Ok(report(&answer, std::slice::from_ref(&answer)))
}

/// The report of some answers that print as `text`, after a warning if any is doubtful.
pub(super) fn report(text: impl std::fmt::Display, answers: &[Answer]) -> Report {
    let doubtful = answers.iter().filter(|answer| !answer.is_accurate());
    if let Some(error) = largest_error(doubtful.clone()) {
        let subject = match answers.len() {
            1 => "the value".to_owned(),
            all => format!("{} of the {all} values", doubtful.count()),
        };
        warn_of_error(&subject, error);
    }
    Report::new(text, answers.first().map_or("", Answer::plan)).error(largest_error(answers.iter()))
}

pub(super) fn warn_of_error(subject: &str, error: WideFloat) {
    tell(
        "warning",
        format_args!("{subject} may be off by {error:.1}"),
    );
    tell(
        "help",
        "spend longer for more digits with --tolerance REL or --exact",
    );
}

pub(super) fn largest_error<'a>(answers: impl Iterator<Item = &'a Answer>) -> Option<WideFloat> {
    answers
        .filter_map(Answer::error)
        .reduce(|a, b| if a < b { b } else { a })
}
