//! The headings of an edge list, and which of its columns hold the ends of the edges.

use std::iter::Peekable;

use super::rows::{Row, is_numeral};
use crate::context::Context;
use crate::error::quote;
use crate::headings::{
    ShortHeading, are_alike, is_index, names_two_ends, names_two_indices, unnamed_columns,
};
use crate::{Error, Setting, number};

/// The first rows, which show the layout.
const SAMPLE: usize = 64;
/// Among named vertices, each heading takes a pass over the file to tell from an edge.
const MAX_HEADINGS: usize = 8;

pub(super) struct Columns<'a> {
    /// The column of the first end. The second follows it.
    pub(super) first_end: usize,
    /// The number of cells in a row, if the header names the ends, so that the rest are attributes.
    pub(super) width: Option<usize>,
    /// What the header calls each column, if there is one.
    pub(super) names: Vec<&'a str>,
    /// The number of vertices, if the header gives it.
    pub(super) vertices: Option<usize>,
}

/// Skips the headings. If `is_numbered`, no vertex has a name.
pub(super) fn read<'a>(
    rows: &mut Peekable<impl Iterator<Item = Row<'a>> + Clone>,
    is_numbered: bool,
    is_weighted: bool,
    context: &mut Context,
) -> Result<Columns<'a>, Error> {
    let (mut header, mut count): (Option<Row>, usize) = (None, 0);
    while let Some(row) = rows.peek().cloned() {
        let is_index_header =
            row.cells[0].is_empty() && row.cells.get(1..3) == Some(&["0", "1"]) && count == 0;
        let is_skipped = is_index_header
            || (row.is_wordy() && is_numbered)
            || (row.is_wordy()
                && count < MAX_HEADINGS
                && is_heading(&row, rows.clone().skip(1), header.as_ref(), context)?);
        if !is_skipped {
            break;
        }
        context.note_skipped(row.line, "the heading", &[row.text, row.tail].concat());
        (header, count) = (rows.next(), count + 1);
    }
    let vertices = match header {
        Some(_) => None,
        None => skip_numeric_header(rows, context)?,
    };
    let sample: Vec<Row> = rows.clone().take(SAMPLE).collect();
    let (first_end, shift, are_named) =
        place_ends(header.as_ref(), &sample, context.settings.labels)?;
    let mut names = vec![""; shift];
    names.extend(header.iter().flat_map(|header| &header.cells));
    if let Some(first) = sample.first() {
        for (at, label) in first.cells.iter().enumerate().take(first_end) {
            if is_weighted && names.get(at).is_some_and(|name| is_named_weight(name)) {
                continue;
            }
            context.note_labels(first.line, label);
        }
    }
    Ok(Columns {
        first_end,
        width: are_named.then_some(names.len()),
        names,
        vertices,
    })
}

/// Whether a row of words above named vertices is a heading. The names of vertices mostly recur.
fn is_heading<'a>(
    row: &Row,
    mut below: impl Iterator<Item = Row<'a>> + Clone,
    above: Option<&Row>,
    context: &mut Context,
) -> Result<bool, Error> {
    let cells = &row.cells[..];
    let Some(next) = below.clone().next() else {
        return Ok(!row.has_shape_of_edge() || names_two_ends(cells[0], cells[1]));
    };
    if above.is_some_and(|above| find_ends(&above.cells).is_some()) {
        return Ok(false);
    }
    let recurs = below.any(|other| {
        other
            .cells
            .iter()
            .take(3)
            .any(|cell| cells.contains(cell) && !is_numeral(cell))
    });
    let has_header =
        above.is_some_and(|above| above.cells.len() > 1 && above.cells.len() + 1 >= cells.len());
    let is_known = find_ends(cells).is_some() && !are_alike(cells[0], next.cells[0]);
    if !row.has_shape_of_edge() {
        return Ok(!recurs || is_known || cells[0].is_empty());
    }
    let (first, second) = (cells[0], cells[1]);
    match context.settings.header {
        Some(is_asked) => return Ok(is_asked && !has_header),
        None if !recurs
            && cells.len() == 2
            && (is_known || next.cells.len() > 2 || names_two_indices(first, second)) =>
        {
            return Ok(true);
        }
        None if cells.len() == 3 || has_header || (recurs && !names_two_ends(first, second)) => {
            return Ok(false);
        }
        None => {}
    }
    if are_alike(first, next.cells[0]) && are_alike(second, first) {
        context.note_assumed(
            row.line,
            "the first row is read as an edge, not as a header",
            Setting::Header,
        );
        return Ok(false);
    }
    let cause = format!("{} may be a header or an edge", quote(row.text.trim()));
    Err(Error::doubt(row.line, cause, Setting::Header))
}

/// The first of two columns that are named as ends: `source,target`, or `node1,node2`. Attributes
/// may have such names too, so among many columns only the first count.
fn find_ends(names: &[&str]) -> Option<usize> {
    let is_series = |first: &str, second: &str| {
        let stems = first.strip_suffix('1').zip(second.strip_suffix('2'));
        stems.is_some_and(|(a, b)| a == b && !a.is_empty())
    };
    let are_ends = |two: &[&str]| {
        let (a, b) = (two[0], two[1]);
        names_two_indices(a, b) || names_two_ends(b, a) || is_series(a, b)
    };
    names
        .windows(2)
        .take(unnamed_columns(names) + 2)
        .position(are_ends)
}

/// The column of the first end, the columns that the header leaves out at its start, and whether
/// it names the ends.
fn place_ends(
    header: Option<&Row>,
    sample: &[Row],
    labels: Option<bool>,
) -> Result<(usize, usize, bool), Error> {
    let width = sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let Some(Row {
        line,
        text,
        cells: names,
        ..
    }) = header.filter(|header| header.cells.len() > 1)
    else {
        return Ok((labels.unwrap_or(false).into(), 0, false));
    };
    let column: Vec<&str> = sample.iter().map(|row| row.cells[0]).collect();
    let counts = is_index(column.iter().copied());
    let is_short = names.len() + 1 == width && sample.iter().all(|row| row.cells.len() == width);
    let ends = find_ends(names);
    let first_end = match labels {
        Some(labels) => labels.into(),
        None if is_short => {
            usize::from(has_row_names(*line, names, sample, &column)?) + ends.unwrap_or(0)
        }
        None => ends.unwrap_or(unnamed_columns(names)),
    };
    let doubt = |cause: &str| Error::invalid(format!("{} {cause}", quote(text.trim()))).at(*line);
    let names_index = ["id", "index", "x"]
        .iter()
        .any(|name| names[0].eq_ignore_ascii_case(name));
    if labels.is_none() && ends.is_none() && names_index && counts && names.len() == 3 {
        return Err(doubt("may start with an index column").settled_by(Setting::Labels));
    }
    if ends.is_none() && names.len() == width && header.is_some_and(Row::names_ends) {
        return Err(doubt(
            "does not start with the two ends of the edges; put them first",
        ));
    }
    let shift = usize::from(is_short && first_end > 0);
    let are_named = ends.is_some_and(|ends| ends + shift == first_end);
    Ok((first_end, shift, are_named))
}

/// Whether a header that is one field short leaves out row names, rather than the weights.
fn has_row_names(
    line: usize,
    names: &[&str],
    sample: &[Row],
    column: &[&str],
) -> Result<bool, Error> {
    let is_fraction = |cell: &str| {
        is_numeral(cell)
            && number::parse(cell, true)
                .ok()
                .and_then(number::to_integer)
                .is_none()
    };
    if sample.iter().any(|row| is_fraction(row.cells[2])) {
        return Ok(false);
    }
    if sample.iter().any(|row| !row.has_shape_of_edge()) && names.len() == 2
        || column[0].ends_with(",]")
    {
        return Ok(true);
    }
    let is_quoted = |row: &Row| row.text.starts_with('"') && row.text.matches('"').count() == 2;
    let is_set_out = sample.iter().all(is_quoted);
    if is_index(column.iter().copied()) && find_ends(names).is_some() {
        return Ok(true);
    }
    ShortHeading {
        line,
        names,
        is_set_out,
        column,
        fits_whole: names.len() == 2,
    }
    .has_row_names()
}

/// Skips a first row of numbers if it is a header, and returns the number of vertices if it has it.
fn skip_numeric_header<'a>(
    rows: &mut Peekable<impl Iterator<Item = Row<'a>> + Clone>,
    context: &mut Context,
) -> Result<Option<usize>, Error> {
    let Some(first) = rows.peek().cloned() else {
        return Ok(None);
    };
    let counts = first.cells.iter().map(|cell| cell.parse().ok());
    let size = match counts.collect::<Option<Vec<usize>>>().as_deref() {
        Some(&[vertices, edges]) => Some((vertices, edges)),
        _ => None,
    };
    let found = |vertices| count_edges(rows.clone().skip(1), vertices, context.settings.zero_based);
    let size = size.and_then(|(vertices, edges)| Some((vertices, edges, found(vertices)?)));
    let vertices = (size.filter(|&(_, edges, found)| edges == found && found > 1)).map(|it| it.0);
    match (context.settings.header, size) {
        (None, _) if vertices.is_some() => {
            let cause = "the first row may be an edge, or the numbers of vertices and edges";
            Err(Error::doubt(first.line, cause, Setting::Header))
        }
        // Lists of neighbours have such a header, and may pass for edges.
        (Some(true), Some((count @ 3.., edges, found)))
            if found <= count && found != edges && found != edges.saturating_mul(2) =>
        {
            let cause = format!("the header declares {edges} edges, but {found} lines follow");
            Err(Error::invalid(cause).at(first.line))
        }
        (Some(true), _) => {
            context.note_skipped(first.line, "the header", first.text);
            rows.next();
            Ok(vertices)
        }
        _ => Ok(None),
    }
}

/// The number of rows, if none has an end beyond so many vertices.
fn count_edges<'a>(
    mut rows: impl Iterator<Item = Row<'a>>,
    vertices: usize,
    zero_based: bool,
) -> Option<usize> {
    let last = vertices.checked_sub(zero_based.into())?;
    let is_vertex =
        |cell: &&str| !is_numeral(cell) || cell.parse().is_ok_and(|vertex: usize| vertex <= last);
    rows.try_fold(0, |count, row| {
        row.cells.iter().take(2).all(is_vertex).then_some(count + 1)
    })
}

pub(super) fn is_named_weight(name: &str) -> bool {
    ["weight", "weights"]
        .iter()
        .any(|known| name.eq_ignore_ascii_case(known))
}
