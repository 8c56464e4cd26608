//! Graphs. `treedec` has the parsers; this takes off what a spreadsheet adds to an edge list.

use treedec::Graph;
use treedec::format::{ParseError, read_graph};

use crate::Error;
use crate::array::Context;
use crate::decode::data_lines;

pub(crate) fn read(text: &str, context: &mut Context) -> Result<Graph, Error> {
    const BYTES_PER_CHARACTER: u64 = 8;
    context
        .budget
        .spend(BYTES_PER_CHARACTER * text.len() as u64)?;
    let is_keyword =
        |line: &str| matches!(line.split_ascii_whitespace().next(), Some("p" | "e" | "c"));
    if data_lines(text)
        .next()
        .is_none_or(|(_, line)| is_keyword(line))
        || text.starts_with("%%")
    {
        return read_graph(text).map_err(from_treedec);
    }
    let plain = text.replace('"', "").replace([';', ','], " ");
    let is_heading = |line: &str| {
        let is_word = |field: &str| field.starts_with(char::is_alphabetic);
        !is_keyword(line) && line.split_ascii_whitespace().take(2).all(is_word)
    };
    let mut skipped = 0;
    for (at, line) in data_lines(&plain).take_while(|(_, line)| is_heading(line)) {
        skipped = at;
        context.note_skipped(at, "the heading", line);
    }
    let body = plain.split_inclusive('\n').skip(skipped);
    let blanked: String = std::iter::repeat_n("\n", skipped).chain(body).collect();
    read_graph(&blanked).map_err(from_treedec)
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
