//! Graphs. `treedec` has the parsers; this takes off what a spreadsheet adds to an edge list.

use treedec::Graph;
use treedec::format::{ParseError, read_graph};

use crate::Error;
use crate::array::Context;
use crate::decode::data_lines;
use crate::number::parse_count;

pub(crate) fn read(text: &str, context: &mut Context) -> Result<Graph, Error> {
    const BYTES_PER_CHARACTER: u64 = 8;
    context
        .budget
        .spend(BYTES_PER_CHARACTER * text.len() as u64)?;
    let first_word = data_lines(text)
        .next()
        .and_then(|(_, line)| line.split_ascii_whitespace().next());
    if matches!(first_word, None | Some("p" | "e" | "c")) || text.starts_with("%%") {
        return read_graph(text).map_err(from_treedec);
    }
    read_graph(&plain_edge_list(text, context)?).map_err(from_treedec)
}

/// Each edge with spaces between plain numbers, on the line where it was.
fn plain_edge_list(text: &str, context: &mut Context) -> Result<String, Error> {
    let (mut plain, mut current_line) = (String::new(), 1);
    for (at, line) in data_lines(text) {
        let cells = cells(line);
        let is_word = |cell: &&str| {
            !cell.contains(|c: char| c.is_ascii_digit()) || cell.starts_with(char::is_alphabetic)
        };
        if cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        if plain.is_empty() && cells[0] != "p" && cells.iter().take(2).all(is_word) {
            context.note_skipped(at, "the heading", line);
            continue;
        }
        plain.extend((current_line..at).map(|_| '\n'));
        current_line = at;
        for (column, cell) in cells.iter().enumerate() {
            if column < 2 && cell.is_empty() {
                return Err(Error::invalid("an end of the edge is missing").at(at));
            }
            // A float array writes vertex 1 as `1.000e+00`. Faults are left for the parser to name.
            match (column < 2).then(|| parse_count(cell, "a vertex")) {
                Some(Ok(vertex)) => plain += &vertex.to_string(),
                _ => plain += cell,
            }
            plain.push(' ');
        }
    }
    Ok(plain)
}

/// The first cells of a line: enough to show that it has too many.
fn cells(line: &str) -> Vec<&str> {
    const ENOUGH: usize = 8;
    let unquoted = |cell| str::trim_matches(cell, [' ', '\t', '"']);
    match [';', ',']
        .into_iter()
        .find(|&delimiter| line.contains(delimiter))
    {
        Some(delimiter) => line.split(delimiter).take(ENOUGH).map(unquoted).collect(),
        None => line
            .split_ascii_whitespace()
            .take(ENOUGH)
            .map(unquoted)
            .collect(),
    }
}

pub(crate) fn from_treedec(error: ParseError) -> Error {
    let cause = error.cause();
    let converted = if error.is_limit() {
        Error::limit(cause)
    } else {
        Error::invalid(cause)
    };
    converted.at(error.line())
}
