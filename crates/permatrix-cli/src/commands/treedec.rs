//! `treedec`.

use std::path::Path;

use permatrix::Error;
use permatrix::perm_algebra::MemoryLimit;
use permatrix::perm_io::{Document, NamedGraph};
use permatrix::treedec::{
    self, Graph, Objective, Options, Solution, TreeDecomposition, Violation, Witness,
};

use super::search::Clock;
use crate::args::{Common, Goal, Treedec};
use crate::failure::Failure;
use crate::input::{self, Turn};
use crate::messages::tell;
use crate::output::{Outcome, Report, counted_from_one};

/// A vertex in a bag, and its text in a string that grows by doubling.
const BYTES_PER_BAG_ENTRY: f64 = 24.0;
/// Starts the comment that gives the name of a renumbered vertex, as in `c vertex 2 Oslo`.
const NAME_COMMENT: &str = "c vertex ";

pub(super) fn run(arguments: &Treedec, common: &Common) -> Outcome {
    let reader = arguments.layout.apply(common.reader());
    let work = &mut |graph, turn| match &arguments.validate {
        Some(path) => validate(&graph, path, arguments.exact, common),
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
    let count = graph.vertex_count();
    let weights = arguments.weights.as_deref();
    let weights = weights
        .map(|path| read_weights(path, count, common))
        .transpose()?;
    let (objective, measure) = match (arguments.objective, &weights) {
        (Some(Goal::Width), Some(_)) => {
            return Err(Failure::bad_input("--weights needs --objective cost"));
        }
        (_, Some(weights)) => (Objective::WeightedTableSize(weights), "cost"),
        (Some(Goal::Cost), None) => (Objective::TableSize, "cost"),
        (_, None) => (Objective::Width, "width"),
    };
    let kept = arguments
        .keep
        .iter()
        .map(|word| vertex(word.trim(), count, names.as_deref()));
    let kept = kept.collect::<Result<Vec<_>, _>>()?;
    let clock = Clock::start(arguments.time, common)?;
    if arguments.exact && turn == Turn::Only {
        clock.stop_on_signals();
    }
    let is_overdue = || clock.is_overdue();
    let options = Options::new()
        .heuristic(arguments.heuristic)
        .objective(objective)
        .keep(&kept)
        .seed(common.seed())
        .path_only(arguments.path)
        .exact(arguments.exact)
        .memory(common.memory())
        .cancel_when(&is_overdue);
    let options = arguments.time.into_iter().fold(options, Options::time);
    let solution = treedec::decompose(graph, &options).map_err(|error| match error.is_limit() {
        true => Failure::limit(error),
        false => Failure::bad_input(error),
    })?;
    clock.note_if_cut_short(solution.is_optimal());
    let (width, least) = (solution.width(), solution.lower_bound());
    let summary = match (solution.is_optimal(), kept.len()) {
        (true, _) => format!("width {width}; the {measure} is proven optimal"),
        (false, 0 | 1) if arguments.exact => format!(
            "width {width}; a limit came before the bounds met, and the treewidth is at least {least}"
        ),
        (false, 0 | 1) => format!("width {width}; the treewidth is at least {least}"),
        (false, _) => format!("width {width}; keeping these vertices takes at least {least}"),
    };
    if turn == Turn::Only || !solution.is_optimal() {
        tell("note", &summary);
    }
    check_room(&solution, common)?;
    let mut text = treedec::format::write_td(&solution.decomposition(), count);
    if !kept.is_empty() || weights.is_some() {
        text += &format!("c order {}", counted_from_one(solution.order()));
    }
    // With kept vertices the witness is one for another graph, in which they are adjacent.
    let witness = ((arguments.exact || common.json) && kept.len() < 2).then(|| solution.witness());
    if let Some(witness) = witness.as_ref().filter(|_| arguments.exact) {
        text = format!(
            "{}\n{}",
            text.trim_end(),
            treedec::format::write_witness(witness)
        );
    }
    let from_one = |vertices: &[usize]| Vec::from_iter(vertices.iter().map(|vertex| vertex + 1));
    let witness = witness.map(|witness| Vec::from_iter(witness.branch_sets().map(from_one)));
    Ok(
        Report::new(text, format_args!("{}: {summary}", arguments.heuristic))
            .naming(names.as_deref(), "c", usize::MAX)
            .brief(width)
            .detail("width", width)
            .detail("order", from_one(solution.order()))
            .detail("lower_bound", least)
            .detail("witness", witness)
            .detail("optimal", solution.is_optimal()),
    )
}

/// The vertex that has this name or, if vertices have no names, this number.
fn vertex(word: &str, count: usize, names: Option<&[String]>) -> Result<usize, Failure> {
    let (found, hint) = match names {
        Some(names) => (
            names.iter().position(|name| name == word),
            "name it as the file does",
        ),
        None => (
            word.parse()
                .ok()
                .and_then(|number: usize| number.checked_sub(1)),
            "vertices count from 1",
        ),
    };
    found.filter(|&vertex| vertex < count).ok_or_else(|| {
        Failure::bad_input(format_args!(
            "--keep: `{word}` is not a vertex of the graph"
        ))
        .hint(hint)
    })
}

fn read_weights(path: &Path, count: usize, common: &Common) -> Result<Vec<f64>, Failure> {
    input::read(&common.reader(), path, |document| {
        let table = document.matrix()?;
        let (rows, columns) = table.shape();
        if ![(count, 1), (1, count)].contains(&(rows, columns)) {
            return Err(Failure::bad_input(format_args!(
                "expected one row or column of {count} weights, not {rows} x {columns}"
            )));
        }
        let mut weights = vec![0.0; count];
        for (row, column, number) in table.entries() {
            let (vertex, value) = (row + column, number.to_complex());
            weights[vertex] = value.re.to_f64_lossy();
            if !value.im.is_zero() || !(0.0..f64::INFINITY).contains(&weights[vertex]) {
                return Err(Failure::bad_input(format_args!(
                    "vertex {} has weight {number}, but weights must be real, finite and not negative",
                    vertex + 1
                )));
            }
        }
        Ok(weights)
    })
}

fn check_room(solution: &Solution, common: &Common) -> Result<(), Error> {
    let bytes = solution.total_bag_size() as f64 * BYTES_PER_BAG_ENTRY;
    MemoryLimit::new(common.memory()).check("the bags", None, bytes)
}

fn validate(input: &NamedGraph, path: &Path, needs_witness: bool, common: &Common) -> Outcome {
    let names = input.names.as_deref().unwrap_or_default();
    let (width, bound) = input::read(&common.reader_of_output(), path, |document| {
        let (decomposition, declared) = document.decomposition()?;
        check_names(document.text()?, names)?;
        let (graph, names) = match by_ids(input, declared) {
            Some(graph) => (graph, &[][..]),
            None => {
                check_count(declared, input.graph.vertex_count())?;
                (input.graph.clone(), names)
            }
        };
        decomposition
            .validate(&graph)
            .map_err(|fault| explain(fault, names))?;
        let witness =
            treedec::format::read_witness(document.text()?).map_err(Failure::bad_input)?;
        match &witness {
            Some(witness) => verify(witness, &graph, names, common)?,
            None if needs_witness => {
                return Err(Failure::bad_input("it has no witness of a lower bound")
                    .hint("leave out --exact to check the decomposition alone"));
            }
            None => common
                .given()
                .filter(|option| !["--json", "--memory", "--encoding"].contains(option))
                .for_each(|option| tell("note", format_args!("{option} has no effect here"))),
        }
        Ok((decomposition.width(), witness.map(|it| it.bound())))
    })?;
    let plan = "check of a stored decomposition";
    let report = Report::new(format_args!("valid, width {width}"), plan).detail("width", width);
    let Some(bound) = bound else {
        return Ok(report);
    };
    let proven = match bound == width {
        true => format!("the witness proves that the treewidth is {bound}"),
        false => format!("the witness proves that the treewidth is at least {bound}"),
    };
    Ok(report
        .appendix(proven)
        .detail("lower_bound", bound)
        .detail("optimal", bound == width))
}

/// Checks that the witness is a minor, and solves that afresh.
fn verify(
    witness: &Witness,
    graph: &Graph,
    names: &[String],
    common: &Common,
) -> Result<(), Failure> {
    let options = Options::new()
        .seed(common.seed())
        .time(common.time_limit())
        .memory(common.memory());
    match witness.verify(graph, &options) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Failure::limit(format_args!(
            "the decomposition is valid and the witness is a minor, but a limit came before its bound of {} was confirmed",
            witness.bound()
        ))
        .hint("raise --time-limit or --memory")),
        Err(fault) => Err(explain(fault, names)),
    }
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
        | Violation::RepeatedBranchVertex { vertex, .. }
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
