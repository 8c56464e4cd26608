//! Tables that were printed in blocks of columns, to fit a screen.

use super::cells::{self, Line, SAMPLE};
use crate::error::quote;
use crate::limits::Budget;
use crate::{Error, comments};

/// The line that opens a block, and the lines to join.
type Block<'a> = (Line<'a>, Vec<Line<'a>>);

/// The text with its blocks side by side, if it has any. The rows keep the line numbers of the
/// first block.
pub(super) fn join_blocks(text: &str, budget: &mut Budget) -> Result<Option<String>, Error> {
    let lines = cells::lines(text, &[]).filter(|(_, line)| !line.ends_with(" columns]"));
    let mut opening = lines.clone().take(SAMPLE);
    let is_numbered = opening.any(|(_, line)| column_range(line).is_some());
    let last_end = repeats_header(lines.clone()).filter(|_| !is_numbered);
    if !is_numbered && last_end.is_none() {
        return Ok(None);
    }
    budget.spend_on_parsed(text)?;
    let mut blocks: Vec<Block> = Vec::new();
    for (at, line) in lines {
        // The header of a labelled block is joined too.
        if last_end.map_or_else(|| column_range(line).is_some(), |end| indent(line) >= end) {
            blocks.push(((at, line), Vec::from_iter(last_end.map(|_| (at, line)))));
        } else if let Some((_, rows)) = blocks.last_mut() {
            rows.push((at, line));
        }
    }
    check_ranges(&blocks)?;
    let Some(label_width) = last_end.map_or(Some(0), |_| label_width(&blocks)) else {
        return Ok(None);
    };
    let ((start, _), first) = &blocks[0];
    let is_label = |&(at, comment): &Line| {
        at > *start && comments::after_tight_mark(comment.trim_ascii()).is_some()
    };
    if let Some((at, line)) = cells::comments(text, &[]).find(is_label) {
        return Err(comments::doubtful(at, line));
    }
    for ((at, _), rows) in &blocks[1..] {
        if rows.len() != first.len() {
            let (found, expected) = (rows.len(), first.len());
            let cause = format!("this block has {found} rows, but the first has {expected}");
            return Err(Error::invalid(cause).at(*at));
        }
        let label = |line| split_at_column(line, label_width).0.trim_ascii();
        let mut pairs = rows.iter().zip(first);
        if let Some((&(at, line), _)) = pairs.find(|(a, b)| label(a.1) != label(b.1)) {
            let label = quote(label(line));
            let cause = format!("the first block has another row than {label} here");
            return Err(Error::invalid(cause).at(at));
        }
    }
    let mut joined: String = text.split_inclusive('\n').take(start - 1).collect();
    let mut line = *start;
    for (row, &(at, text)) in first.iter().enumerate() {
        joined.extend((line..at).map(|_| '\n'));
        joined.push_str(without_continuation(text));
        // R repeats the name of the axis of columns above each block.
        let is_axis_name = row == 0 && label_width > 0 && blocks[1].1[0].1 == text;
        for (_, rows) in blocks[1..].iter().filter(|_| !is_axis_name) {
            let entries = split_at_column(without_continuation(rows[row].1), label_width).1;
            joined.extend([" ", entries]);
        }
        line = at;
    }
    Ok(Some(joined))
}

/// MATLAB's and Octave's blocks, under `Columns 1 through 7` and so on, must follow each other.
fn check_ranges(blocks: &[Block]) -> Result<(), Error> {
    let ranges = blocks
        .iter()
        .filter_map(|it| Some((it.0, column_range(it.0.1)?)));
    let mut columns = 0;
    for ((at, line), [first, last]) in ranges {
        if first.checked_sub(1) != Some(columns) {
            let cause = format!("{} does not follow column {columns}", quote(line.trim()));
            return Err(Error::invalid(cause).at(at));
        }
        columns = last;
    }
    Ok(())
}

fn column_range(line: &str) -> Option<[usize; 2]> {
    let mut words = line.trim_end_matches([':', ' ']).split_ascii_whitespace();
    match [(); 5].map(|()| words.next().unwrap_or("")) {
        ["Column", only, "", ..] => Some([only.parse().ok()?; 2]),
        ["Columns", first, "through" | "and", last, ""] => {
            Some([first.parse().ok()?, last.parse().ok()?])
        }
        _ => None,
    }
}

/// Where the last label ends, if several lines have nothing above it, as the headers of the blocks
/// of R and pandas do.
fn repeats_header<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Option<usize> {
    lines.clone().take(SAMPLE).find(|it| indent(it.1) > 0)?;
    let last_end = label_end(lines.clone().last()?.1);
    lines.filter(|(_, line)| indent(line) >= last_end).nth(1)?;
    Some(last_end)
}

/// The width of the labels that each block repeats, if these are blocks of R or pandas.
fn label_width(blocks: &[Block]) -> Option<usize> {
    let is_block = |((_, header), rows): &Block| {
        let names = words(header).count();
        let is_axis_name = names == 1 && header.contains(char::is_alphabetic);
        rows.len() > 1 && (is_axis_name || names + 1 == words(rows[rows.len() - 1].1).count())
    };
    let widest = blocks[0].1[1..].iter().map(|it| label_end(it.1)).max();
    widest.filter(|_| blocks.iter().all(is_block))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    without_continuation(line).split_ascii_whitespace()
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

fn label_end(line: &str) -> usize {
    indent(line) + words(line).next().map_or(0, |word| word.chars().count())
}

/// pandas ends the header of all but the last block with a backslash.
fn without_continuation(line: &str) -> &str {
    (line.trim_ascii_end().trim_end_matches(" \\")).trim_ascii_end()
}

fn split_at_column(line: &str, column: usize) -> (&str, &str) {
    let start = line.char_indices().nth(column);
    line.split_at(start.map_or(line.len(), |(at, _)| at))
}
