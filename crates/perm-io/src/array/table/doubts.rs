//! Numbers that may not be entries: a numeric header, an index column, or halves of one number.
//! And empty cells that may be entries.

use super::cells::{self, Line};
use super::layout::{Labels, Layout, Row, column, counting_start};
use crate::array::Context;
use crate::{Error, Setting};

/// Stops where a table of this shape is more likely misread than not, and notes lesser doubts.
pub(super) fn check(
    body: &[Row],
    layout: &Layout,
    [rows, columns]: [usize; 2],
    context: &mut Context,
) -> Result<(), Error> {
    let first = &body[0];
    let top = first
        .cells
        .get(layout.first_column()..layout.width)
        .unwrap_or(&[]);
    let header_is_open = context.settings.header.is_none() && !layout.has_header;
    let labels_are_open = context.settings.labels.is_none() && layout.labels == Labels::None;
    let across =
        counting_start(top.iter().copied()).filter(|_| header_is_open && columns > 1 && rows > 1);
    let down = counting_start(column(body, layout.margin))
        .filter(|_| labels_are_open && rows > 1 && columns > 1);
    let ambiguous =
        |cause: &str, setting| Err(Error::invalid(cause).at(first.line).settled_by(setting));

    // Counting 1, 2 is too short to be a sign of anything.
    let is_clear = |start: u64, length: usize| length > 2 || start == 0;
    if across.is_some_and(|start| rows == columns + 1 && is_clear(start, columns)) {
        return ambiguous(
            "the first row counts up and the rest is square, so it may be a header",
            Setting::Header,
        );
    }
    if down.is_some_and(|start| columns == rows + 1 && (is_clear(start, rows) || layout.has_header))
    {
        return ambiguous(
            "the first column counts up and the rest is square, so it may be an index",
            Setting::Labels,
        );
    }
    if header_is_open
        && top
            .iter()
            .map(|cell| cell.parse().ok())
            .eq([Some(rows - 1), Some(columns)])
        && rows > 2
    {
        return ambiguous(
            "the first row may be the size of the matrix below it",
            Setting::Header,
        );
    }
    if across.is_some_and(|start| start <= 1) && (rows != columns || (down.is_some() && rows > 3)) {
        context.note(
            first.line,
            "the first row counts up, but is read as entries, not as a header",
        );
    }
    if down.is_some_and(|start| start <= 1) && (rows != columns || (across.is_some() && rows > 3)) {
        context.note(
            first.line,
            "the first column counts up, but is read as entries, not as an index",
        );
    }
    // Any numbers can be a header or labels, such as years or thresholds.
    if header_is_open && across.is_none() && rows == columns + 1 && columns > 2 {
        context.note(
            first.line,
            "the rest is square, but the first row is read as entries, not as a header",
        );
    }
    if labels_are_open && down.is_none() && columns == rows + 1 && rows > 2 {
        context.note(
            first.line,
            "the rest is square, but the first column is read as entries, not as labels",
        );
    }
    Ok(())
}

/// Rows and columns of empty cells are padding, unless they would make the matrix square.
pub(super) fn check_gaps(
    text: &str,
    delimiter: char,
    layout: &Layout,
    [rows, columns]: [usize; 2],
    context: &mut Context,
) -> Result<(), Error> {
    if context.settings.empty_as_zero || matches!(delimiter, '|' | ' ') {
        return Ok(());
    }
    let is_gap = |(_, line): &Line| line.chars().all(|c| c == delimiter || c == ' ');
    let mut gaps = cells::lines(text)
        .filter(is_gap)
        .map(|(at, _)| at)
        .peekable();
    let first_gap = gaps.peek().copied();
    let spare_columns = layout.margin + layout.spare_columns;
    let (line, what) = match first_gap {
        Some(line) if rows + gaps.count() == columns => (line, "row"),
        _ if spare_columns > 0 && columns + spare_columns == rows => (layout.first_line, "column"),
        Some(line) => {
            context.note(line, "skipped a row of empty cells");
            return Ok(());
        }
        None => return Ok(()),
    };
    let cause =
        format!("a {what} of empty cells would make the matrix square; fill it or remove it");
    Err(Error::invalid(cause)
        .at(line)
        .settled_by(Setting::EmptyAsZero))
}

/// Between commas, `000` or `050` is the tail of a number like `1,050`.
pub(super) fn check_split_numbers(body: &[Row]) -> Result<(), Error> {
    let is_tail = |cell: &&str| {
        matches!(
            cell.as_bytes(),
            [b'0', b'0'..=b'9', b'0'..=b'9'] | [b'0', b'0'..=b'9', b'0'..=b'9', b'.', ..]
        )
    };
    let is_padded = |row: &Row| row.cells.iter().all(|cell| cell.len() >= 3);
    match body
        .iter()
        .find(|row| row.cells.iter().skip(1).any(is_tail) && !is_padded(row))
    {
        Some(row) => {
            let cause = "a comma here may be part of a number, as in 1,000, or separate two";
            Err(Error::invalid(cause)
                .at(row.line)
                .settled_by(Setting::Delimiter))
        }
        None => Ok(()),
    }
}
