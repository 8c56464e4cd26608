//! Reading the files that a command names.

use std::borrow::Cow;
use std::io;
use std::path::Path;
use std::time::Instant;

use permatrix::perm_io::{self, Document, Reader};

use crate::failure::{Failure, flag_for};
use crate::messages::tell;
use crate::output::Report;

const NOTES_SHOWN: usize = 10;

/// Loads and parses a file, or standard input for `-`, and tells the user what was skipped.
pub(crate) fn read<T, E: Into<Failure>>(
    reader: &Reader,
    path: &Path,
    parse: impl FnOnce(&mut Document) -> Result<T, E>,
) -> Result<T, Failure> {
    parse_aloud(load(reader, path)?, path, parse)
}

/// Which graph of its file a command is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Only,
    OneOfMany,
}

/// Runs `work` on the graph in a file. If there are several, each result is printed on a line of
/// its own as soon as it is known.
pub(crate) fn each_graph<G>(
    reader: &Reader,
    path: &Path,
    json: bool,
    parse: fn(&mut Document) -> Result<G, perm_io::Error>,
    work: &mut dyn FnMut(G, Turn) -> Result<Report, Failure>,
) -> Result<Report, Failure> {
    let document = load(reader, path)?;
    if let Some(graphs) = document.split_graphs() {
        for (number, graph) in (1_u64..).zip(graphs) {
            let start = Instant::now();
            let report = work(parse_aloud(graph, path, parse)?, Turn::OneOfMany);
            let place =
                |failure: Failure| failure.of(format_args!("graph {number}")).of(name(path));
            report.map_err(place)?.emit_line(json, start)?;
        }
        return Ok(Report::written());
    }
    work(parse_aloud(document, path, parse)?, Turn::Only)
}

fn name(path: &Path) -> Cow<'_, str> {
    match path.to_str() {
        Some("-") => "standard input".into(),
        _ => path.to_string_lossy(),
    }
}

fn load(reader: &Reader, path: &Path) -> Result<Document, Failure> {
    let loaded = match path.to_str() {
        Some("-") => reader.read(io::stdin().lock()),
        _ => reader.open(path),
    };
    loaded.map_err(|error| Failure::from(error).of(name(path)))
}

/// Takes the document, so that its memory is free for the work that follows.
fn parse_aloud<T, E: Into<Failure>>(
    mut document: Document,
    path: &Path,
    parse: impl FnOnce(&mut Document) -> Result<T, E>,
) -> Result<T, Failure> {
    let (parsed, name) = (parse(&mut document), name(path));
    let notes = document.notes();
    let (warnings, notes): (Vec<_>, Vec<_>) = notes.iter().partition(|note| note.is_warning());
    for note in notes.iter().take(NOTES_SHOWN) {
        tell("note", format_args!("{name}: {note}"));
        if let Some(flag) = note.setting().and_then(flag_for) {
            tell("help", flag);
        }
    }
    if notes.len() > NOTES_SHOWN {
        tell(
            "note",
            format_args!("{name}: and {} more", notes.len() - NOTES_SHOWN),
        );
    }
    for warning in warnings {
        tell("warning", format_args!("{name}: {warning}"));
    }
    parsed.map_err(|error| error.into().of(&name))
}
