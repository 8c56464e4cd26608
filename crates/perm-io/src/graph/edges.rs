//! Edge lists as people and programs write them: with headers, labels, weights or named vertices.

use std::collections::HashSet;

use super::header::{self, Columns};
use super::listing::{Listing, Purpose};
use super::rows::{Row, detect_delimiter, is_numeral, is_weight};
use super::vertices::{self, Edge};
use super::weights;
use crate::context::Context;
use crate::error::quote;
use crate::lines::{data_lines, is_comment};
use crate::{Error, Note, Setting, comments, number};

/// Unless the `purpose` needs weights, what may be some is noted as skipped.
pub(super) fn read(text: &str, purpose: Purpose, context: &mut Context) -> Result<Listing, Error> {
    let (settings, is_weighted) = (context.settings, purpose.reads_weights(context));
    let mut used = vec![Setting::Header, Setting::Labels, Setting::ZeroBased];
    used.extend([Setting::Delimiter, Setting::Format]);
    used.extend(is_weighted.then_some(Setting::DecimalMark));
    context.check_settings("an edge list", &used)?;
    let (at, first) = data_lines(text).next().unwrap_or_default();
    if ["[[", "[(", "{"].iter().any(|it| first.starts_with(it)) || first == "[" {
        let cause = "this is a list in brackets, but no symmetric matrix; list one edge a line";
        return Err(Error::invalid(cause).at(at));
    }
    let delimiter =
        (settings.delimiter).map_or_else(|| detect_delimiter(text), |it| Ok(Some(it)))?;
    let all = data_lines(text)
        .map(move |line| Row::new(line, delimiter))
        .filter(|row| !row.cells.is_empty());
    let is_numbered = is_numbered(all.clone());
    // `c` starts a comment, as in DIMACS, unless it may be a vertex.
    let is_remark = move |row: &Row| {
        row.text.split_ascii_whitespace().next() == Some("c")
            && (is_numbered
                || (row.cells.len() > 2 && !row.has_shape_of_edge() && !row.text.contains('\t')))
    };
    let mut rows = all.filter(|row| !is_remark(row)).peekable();
    let columns = header::read(&mut rows, is_numbered, is_weighted, context)?;
    let Some(first) = rows.peek().cloned() else {
        let cause = "there is no edge: no line splits into two vertices";
        return Err(Error::doubt(at.max(1), cause, Setting::Delimiter));
    };
    account_for_remarks(text, delimiter, &first, is_numbered, is_remark, context)?;
    check_further_columns(rows.clone(), &columns)?;
    let edges = rows.clone().map(|row| {
        let (line, end) = (row.line, |at| *row.cells.get(at).unwrap_or(&""));
        let ends = [columns.first_end, columns.first_end + 1].map(end);
        if ends.contains(&"") {
            let found = quote(&[row.text, row.tail].concat());
            let cause = format!("an end of the edge is missing in {found}");
            return Err(Error::invalid(cause).at(line));
        }
        Ok(Edge { line, ends })
    });
    let mut list = vertices::build(edges, columns.vertices, purpose, context)?;
    match is_weighted {
        true => list.weights = weights::read(rows, &columns, context)?,
        false => note_ignored(rows, &columns, context),
    }
    // A gap in the numbers is an isolated vertex, which leaves no perfect matching.
    let gap = || (vertices::used(&list.pairs, list.count).iter()).position(|is_used| !is_used);
    if let Some(gap) = (purpose == Purpose::Weighted).then(gap).flatten() {
        let vertex = gap + usize::from(!settings.zero_based);
        let text = format_args!("vertex {vertex} is in no edge, and counts as an isolated vertex");
        context.notes.push(Note::warning(None, text));
    }
    Ok(list)
}

/// Whether the edges have no names, so that the words above them are headings.
fn is_numbered<'a>(rows: impl Iterator<Item = Row<'a>>) -> bool {
    let is_remark = |row: &Row| row.text.split([' ', '\t']).next() == Some("c");
    let mut rows = rows.filter(|row| !is_remark(row)).peekable();
    let mut names = HashSet::from(["c"]);
    while let Some(row) = rows.next_if(Row::is_wordy) {
        if row.has_shape_of_edge() && row.cells[..2].iter().any(|cell| names.contains(cell)) {
            return false;
        }
        names.extend(row.cells.iter().take(2).filter(|_| row.has_shape_of_edge()));
    }
    let is_name = |cell: &&str| !is_numeral(cell) && !number::is_missing(cell) && !cell.is_empty();
    rows.peek().is_some() && !rows.any(|row| row.cells.iter().take(2).any(is_name))
}

/// Notes the comments, and refuses the comments that may be edges or change them.
fn account_for_remarks(
    text: &str,
    delimiter: Option<char>,
    first: &Row,
    is_numbered: bool,
    is_remark: impl Fn(&Row) -> bool,
    context: &mut Context,
) -> Result<(), Error> {
    let mut remarks = Vec::new();
    let lines = (1..).zip(text.lines().map(str::trim_ascii));
    for (at, line) in lines.filter(|(_, line)| line.starts_with('c') || line.contains(['#', '%'])) {
        let row = Row::new((at, line), delimiter);
        if is_comment(line) || is_remark(&row) {
            if line.starts_with("% bip ") {
                let cause = "`% bip` numbers the two sides of the graph apart; give each vertex its own number";
                return Err(Error::invalid(cause).at(at));
            }
            let is_above = at < first.line;
            let may_be_edge = match row.cells[..] {
                [lead, end, ..] if is_numbered => {
                    is_numeral(end) && (lead == "c" || comments::may_be_data(lead, is_above))
                }
                [lead, end, ..] => {
                    comments::after_tight_mark(lead).is_some()
                        && (!is_above || first.cells.contains(&end))
                }
                _ => false,
            };
            let may_be_tags = !is_numbered
                && row.cells.len() == 1
                && comments::after_tight_mark(line).is_some()
                && row.tail.starts_with('#');
            if may_be_tags
                || (may_be_edge && row.has_shape_of_edge() && row.cells.len() == first.cells.len())
            {
                return Err(comments::doubtful(at, line));
            }
            remarks.push((at, line));
        } else if !row.tail.is_empty() && !row.tail.starts_with('{') {
            remarks.push((at, row.tail));
        }
    }
    comments::note(remarks, context)
}

/// What follows the two ends has to be named by the header, or to be one weight.
fn check_further_columns<'a>(
    rows: impl Iterator<Item = Row<'a>> + Clone,
    columns: &Columns,
) -> Result<(), Error> {
    let start = columns.first_end + 2;
    let longer = rows.clone().filter(|row| row.cells.len() > start);
    let Some(first) = longer.clone().next() else {
        return Ok(());
    };
    let width = columns.width.filter(|&width| width > start);
    if width.is_none()
        && let Some(other) = other_form(rows, columns.first_end, &first)
    {
        return Err(Error::invalid(format!("this looks like {other}")).at(first.line));
    }
    for row in longer {
        let has_weight = is_weight(row.cells[start]) || row.cells[start].is_empty();
        let end = width.unwrap_or(start + usize::from(has_weight));
        if let Some(extra) = row.cells.get(end).map(|extra| quote(extra)) {
            let cause = format!("expected two vertices and at most a weight, but {extra} follows");
            return Err(Error::invalid(cause).at(row.line));
        }
    }
    Ok(())
}

fn note_ignored<'a>(
    mut rows: impl Iterator<Item = Row<'a>> + Clone,
    columns: &Columns,
    context: &mut Context,
) {
    let has_attributes = |row: &Row| row.tail.starts_with('{') && row.tail != "{}";
    if let Some(row) = rows.clone().find(has_attributes) {
        context.note_skipped(row.line, "the attributes of all edges, such as", row.tail);
    }
    let start = columns.first_end + 2;
    if let Some(row) = rows.find(|row| row.cells.len() > start) {
        let text = match columns.width {
            Some(width) if width > start + 1 => "the columns after the two ends are ignored",
            _ => "the third column is taken for weights, and ignored",
        };
        context.note(row.line, text);
    }
}

/// What else the rows are, if their third cell is no weight.
fn other_form<'a>(
    mut rows: impl Iterator<Item = Row<'a>> + Clone,
    labels: usize,
    first: &Row,
) -> Option<&'static str> {
    let value = |row: &Row, at: usize| row.cells.get(labels + at)?.parse::<f64>().ok();
    let width = first.cells.len() - labels;
    let is_flags = |row: Row| {
        row.cells.len() == first.cells.len()
            && (0..width).all(|at| matches!(value(&row, at), Some(0.0 | 1.0)))
    };
    let square: Vec<Row> = rows.clone().take(width + 1).collect();
    let is_mirrored = |i: usize| (0..width).all(|j| value(&square[i], j) == value(&square[j], i));
    let is_symmetric = square.len() == width
        && (0..width).all(|i| value(&square[i], i) == Some(0.0) && is_mirrored(i));
    let third = first.cells[labels + 2];
    let may_be_vertex = third.parse::<usize>().is_ok() || !is_weight(third);
    if is_symmetric || rows.clone().all(is_flags) {
        Some("an adjacency matrix, not like one edge a line")
    } else if may_be_vertex && rows.any(|row| row.cells.len() <= labels + 2) {
        Some("a list of each vertex's neighbours; list one edge a line")
    } else {
        None
    }
}
