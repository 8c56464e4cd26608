//! `treedec`.

use std::path::Path;

use permatrix::perm_io::Document;
use permatrix::treedec::{self, Graph, Objective, Options, TreeDecomposition};

use super::Outcome;
use crate::args::{Common, Goal, Treedec};
use crate::failure::Failure;
use crate::input;
use crate::output::{Report, tell};

pub(super) fn run(arguments: &Treedec, common: &Common) -> Outcome {
    let graph = input::read(&common.reader(), &arguments.file, Document::graph)?;
    match &arguments.validate {
        Some(path) => validate(&graph, path, common),
        None => decompose(&graph, arguments, common),
    }
}

fn decompose(graph: &Graph, arguments: &Treedec, common: &Common) -> Outcome {
    let (objective, measure) = match arguments.objective {
        Goal::Width => (Objective::Width, "width"),
        Goal::Cost => (Objective::TableSize, "cost"),
    };
    let mut options = Options::new()
        .heuristic(arguments.heuristic)
        .objective(objective);
    options = options.seed(common.seed).path_only(arguments.path);
    if let Some(time) = arguments.time {
        options = options.time(time);
    }
    let solution = treedec::decompose(graph, &options).map_err(Failure::limit)?;
    let (width, least) = (solution.width(), solution.lower_bound());
    let summary = match solution.is_optimal() {
        true => format!("width {width}; the {measure} is proven optimal"),
        false => format!("width {width}; the treewidth is at least {least}"),
    };
    tell("note", &summary);
    let text = treedec::format::write_td(&solution.decomposition(), graph.vertex_count());
    let report = Report::new(text, format_args!("{}: {summary}", arguments.heuristic));
    Ok(report
        .detail("width", width)
        .detail("lower_bound", least)
        .detail("optimal", solution.is_optimal()))
}

fn validate(graph: &Graph, path: &Path, common: &Common) -> Outcome {
    let decomposition = read_decomposition(path, graph.vertex_count(), common)?;
    let verdict = decomposition.validate(graph);
    verdict.map_err(|violation| {
        Failure::bad_input(violation.counting_from_one()).of(path.display())
    })?;
    let width = decomposition.width();
    Ok(Report::new(
        format_args!("valid, width {width}"),
        "check of a stored decomposition",
    )
    .detail("width", width))
}

/// Reads a decomposition that must be of a graph with this many vertices.
pub(super) fn read_decomposition(
    path: &Path,
    vertices: usize,
    common: &Common,
) -> Result<TreeDecomposition, Failure> {
    input::read(&common.reader(), path, |document| {
        match document.decomposition()? {
            (decomposition, declared) if declared == vertices => Ok(decomposition),
            (_, declared) => Err(Failure::bad_input(format_args!(
                "it declares {declared} vertices, but the input has {vertices}"
            ))),
        }
    })
}
