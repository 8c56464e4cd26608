//! `treedec`.

use std::path::Path;
use std::time::Instant;

use permatrix::perm_io::{Document, NamedGraph};
use permatrix::treedec::{self, Graph, Objective, Options, Solution, TreeDecomposition, Violation};
use permatrix::{Error, ErrorKind};

use super::Outcome;
use crate::args::{Common, Goal, Treedec};
use crate::failure::Failure;
use crate::input::{self, Turn};
use crate::output::{Report, tell};

/// A vertex in a bag, and its text in a string that grows by doubling.
const BYTES_PER_BAG_ENTRY: f64 = 24.0;
/// Starts the comment that gives the name of a renumbered vertex, as in `c vertex 2 Oslo`.
const NAME_COMMENT: &str = "c vertex ";

pub(super) fn run(arguments: &Treedec, common: &Common) -> Outcome {
    let reader = arguments.layout.apply(common.reader());
    let work = &mut |graph, turn| match &arguments.validate {
        Some(path) => validate(&graph, path, common),
        None => decompose(&graph, turn, arguments, common),
    };
    input::each_graph(
        &reader,
        &arguments.file,
        common.json,
        Document::named_graph,
        work,
    )
}

fn decompose(
    NamedGraph { graph, names, .. }: &NamedGraph,
    turn: Turn,
    arguments: &Treedec,
    common: &Common,
) -> Outcome {
    let (objective, measure) = match arguments.objective {
        Goal::Width => (Objective::Width, "width"),
        Goal::Cost => (Objective::TableSize, "cost"),
    };
    let (start, limit) = (Instant::now(), common.time_limit());
    let is_overdue = || start.elapsed() > limit;
    let mut options = Options::new()
        .heuristic(arguments.heuristic)
        .objective(objective);
    options = options.seed(common.seed()).path_only(arguments.path);
    options = match arguments.time {
        Some(time) if time > limit => {
            let cause = format!(
                "--time is beyond the time limit of {} s",
                limit.as_secs_f64()
            );
            return Err(Error::new(ErrorKind::TimeLimit, cause).into());
        }
        Some(time) => options.time(time),
        // The steps remain the budget, so that a run within the limit repeats.
        None => options.cancel_when(&is_overdue),
    };
    let solution = treedec::decompose(graph, &options).map_err(Failure::limit)?;
    if arguments.time.is_none() && is_overdue() && !solution.is_optimal() {
        tell("note", "the time limit ended the search");
    }
    let (width, least) = (solution.width(), solution.lower_bound());
    let summary = match solution.is_optimal() {
        true => format!("width {width}; the {measure} is proven optimal"),
        false => format!("width {width}; the treewidth is at least {least}"),
    };
    if turn == Turn::Only || !solution.is_optimal() {
        tell("note", &summary);
    }
    check_room(&solution, common)?;
    let text = treedec::format::write_td(&solution.decomposition(), graph.vertex_count());
    Ok(
        Report::new(text, format_args!("{}: {summary}", arguments.heuristic))
            .naming(names.as_deref(), "c", usize::MAX)
            .brief(width)
            .detail("width", width)
            .detail("lower_bound", least)
            .detail("optimal", solution.is_optimal()),
    )
}

fn check_room(solution: &Solution, common: &Common) -> Result<(), Error> {
    let bytes = solution.total_bag_size() as f64 * BYTES_PER_BAG_ENTRY;
    let limit = common.memory() as f64;
    if bytes <= limit {
        return Ok(());
    }
    Err(Error::beyond_memory("the bags", None, bytes, limit, None))
}

fn validate(input: &NamedGraph, path: &Path, common: &Common) -> Outcome {
    let names = input.names.as_deref().unwrap_or_default();
    let width = input::read(&common.reader_of_output(), path, |document| {
        let (decomposition, declared) = document.decomposition()?;
        check_names(document.text()?, names)?;
        let verdict = match by_ids(input, declared) {
            Some(graph) => decomposition
                .validate(&graph)
                .map_err(|fault| explain(fault, &[])),
            None => {
                check_count(declared, input.graph.vertex_count())?;
                decomposition
                    .validate(&input.graph)
                    .map_err(|fault| explain(fault, names))
            }
        };
        verdict.map(|()| decomposition.width())
    })?;
    Ok(Report::new(
        format_args!("valid, width {width}"),
        "check of a stored decomposition",
    )
    .detail("width", width))
}

/// Refuses a decomposition whose comments give its vertices other names than the graph does.
fn check_names(decomposition: &str, names: &[String]) -> Result<(), Failure> {
    for line in decomposition.lines() {
        if let Some((vertex, stated)) = line
            .strip_prefix(NAME_COMMENT)
            .and_then(|rest| rest.split_once(' '))
            && let Some(name) = vertex
                .parse()
                .ok()
                .and_then(|vertex: usize| names.get(vertex.checked_sub(1)?))
            && name != stated.trim_ascii()
        {
            return Err(Failure::bad_input(format_args!(
                "its vertex {vertex} is `{stated}`, but that of the graph is `{name}`"
            )));
        }
    }
    Ok(())
}

/// The graph with its sparse ids as vertices, if a decomposition declares that many.
fn by_ids(NamedGraph { graph, names, .. }: &NamedGraph, declared: usize) -> Option<Graph> {
    let ids = names.as_ref()?.iter().map(|name| name.parse().ok());
    let ids: Vec<usize> = ids.collect::<Option<_>>()?;
    // Ids may count from 0 or from 1.
    let first = ids
        .last()?
        .checked_add(1)?
        .checked_sub(declared)
        .filter(|&first| first <= ids[0].min(1))?;
    let edges = graph.edges().map(|(a, b)| (ids[a] - first, ids[b] - first));
    Graph::from_edges(declared, edges).ok()
}

fn explain(fault: Violation, names: &[String]) -> Failure {
    let vertices = match fault {
        Violation::UncoveredEdge(a, b) => vec![a, b],
        Violation::UncoveredVertex(vertex)
        | Violation::RepeatedVertex { vertex, .. }
        | Violation::ScatteredVertex { vertex, .. } => vec![vertex],
        _ => Vec::new(),
    };
    let name = |vertex: usize| {
        Some(format!(
            "; vertex {} is `{}`",
            vertex + 1,
            names.get(vertex)?
        ))
    };
    let named: String = vertices.into_iter().filter_map(name).collect();
    Failure::bad_input(format_args!("{}{named}", fault.counting_from_one()))
}

fn check_count(declared: usize, vertices: usize) -> Result<(), Failure> {
    match declared == vertices {
        true => Ok(()),
        false => Err(Failure::bad_input(format_args!(
            "it declares {declared} vertices, but the input has {vertices}"
        ))),
    }
}

/// Reads a decomposition that must be of a graph with this many vertices.
pub(super) fn read_decomposition(
    path: &Path,
    vertices: usize,
    names: &[String],
    common: &Common,
) -> Result<TreeDecomposition, Failure> {
    input::read(&common.reader_of_output(), path, |document| {
        let (decomposition, declared) = document.decomposition()?;
        check_names(document.text()?, names)?;
        check_count(declared, vertices).map(|()| decomposition)
    })
}
