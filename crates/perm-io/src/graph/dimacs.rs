//! PACE and DIMACS. `treedec` has their parsers; this takes off what people add to them.

use treedec::TreeDecomposition;
use treedec::format::{ParseError, read_graph, read_td};

use super::listing::{Listing, Purpose};
use super::weights;
use crate::Error;
use crate::context::Context;
use crate::lines::{data_lines, fields};

pub(super) fn read(
    text: &str,
    header: usize,
    purpose: Purpose,
    context: &mut Context,
) -> Result<Listing, Error> {
    context.check_settings("a PACE or DIMACS graph", &[])?;
    // The parser checks the lines, but keeps no weights, loops or repeats.
    let graph = read_graph(&without_titles(text, header, context)).map_err(from_treedec)?;
    let mut list = Listing {
        count: graph.vertex_count(),
        ..Listing::default()
    };
    let body = data_lines(text).filter(|&(at, line)| at > header && !line.starts_with('c'));
    let is_of_vertex = |line| fields(line).next() == Some("n");
    if purpose != Purpose::Weighted {
        let has_weight = |&(_, line): &_| is_of_vertex(line) || fields(line).count() > 3;
        if let Some((at, line)) = body.clone().find(has_weight) {
            context.note_skipped(at, "all weights, as in", line);
        }
        list.pairs = graph.edges().collect();
        return Ok(list);
    }
    if let Some((at, line)) = body.clone().find(|it| is_of_vertex(it.1)) {
        context.note_skipped(at, "the weights of vertices, as in", line);
    }
    let edges = body.filter_map(|(at, line)| {
        let words = line.split_whitespace().skip_while(|&word| word == "e");
        let mut words = words.take_while(|word| !word.starts_with(['#', '%']));
        let mut end = || words.next()?.parse::<usize>().ok()?.checked_sub(1);
        Some(((end()?, end()?), (at, words.next())))
    });
    list.pairs = edges.clone().map(|edge| edge.0).collect();
    if purpose.reads_weights(context) {
        list.weights = weights::of_column(edges.map(|edge| edge.1), ' ', context)?;
    }
    Ok(list)
}

pub(crate) fn read_decomposition(
    text: &str,
    context: &mut Context,
) -> Result<(TreeDecomposition, usize), Error> {
    context.check_settings("a PACE decomposition", &[])?;
    context.budget.spend_on_parsed(text)?;
    read_td(text).map_err(from_treedec)
}

/// Whether the text has a header such as `p tw 3 2`, which no row of a matrix is.
pub(super) fn is_announced(text: &str) -> bool {
    header_line(text).is_some_and(|(_, is_certain)| is_certain)
}

/// The line where PACE or DIMACS starts, if that is above any line of numbers, and whether it is a
/// sound header. An edge of a vertex called `p` or `e` is no such line.
pub(super) fn header_line(text: &str) -> Option<(usize, bool)> {
    let mut opening = data_lines(text).take_while(|(_, line)| !line.starts_with(char::is_numeric));
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    opening.find_map(|(at, line)| {
        let mut words = fields(line);
        match [(); 4].map(|()| words.next().unwrap_or("")) {
            ["p", "tw" | "edge" | "edges" | "col", count, _] => Some((at, is_count(count))),
            ["p", _, a, b] | ["e", a, b, _] if is_count(a) && is_count(b) => Some((at, false)),
            _ => None,
        }
    })
}

/// The text from line `header` on, with the same line numbers.
fn without_titles(text: &str, header: usize, context: &mut Context) -> String {
    for (at, line) in data_lines(text).take_while(|&(at, _)| at < header) {
        if !line.starts_with('c') {
            context.note_skipped(at, "the heading", line);
        }
    }
    let lines = (1..).zip(text.split_inclusive('\n'));
    lines
        .map(|(at, line)| if at < header { "\n" } else { line })
        .collect()
}

fn from_treedec(error: ParseError) -> Error {
    match error.is_limit() {
        true => Error::limit(error.cause()).at(error.line()),
        false => Error::invalid(error.cause()).at(error.line()),
    }
}
