//! Names and empty cells that may be entries, and cells that may be halves of one number.

use super::cells::{self, Class, Line, classify};
use super::formulas;
use super::layout::Layout;
use super::rows::Row;
use crate::context::Context;
use crate::error::quote;
use crate::headings::are_series;
use crate::{Error, Reader, Setting, number};

/// Stops where what was taken for names may be entries, or what was taken for entries more names.
pub(super) fn check_names(
    layout: &Layout,
    [rows, columns]: [usize; 2],
    settings: &Reader,
) -> Result<(), Error> {
    let (names, has_labels) = (layout.names(), layout.labels > 0);
    let repeats = (names.windows(2)).any(|pair| pair[0] == pair[1] && !pair[0].is_empty());
    if let Some(last) = layout.titles.last().filter(|_| settings.header.is_none()) {
        let (cells, text) = (cells::trimmed(&last.cells), quote(last.text.trim()));
        let is_number = |cell: &&&str| classify(cell) == Class::Number;
        let numbers = cells.iter().rev().take_while(is_number).count();
        let ends_in_row = columns > 1 && numbers >= columns && !has_labels;
        let is_symbolic =
            names.iter().any(|name| formulas::may_be_entry(name)) || (repeats && !has_labels);
        if (rows + 1 == columns && (ends_in_row || is_symbolic))
            || (ends_in_row && last.text.contains('='))
        {
            let cause =
                format!("{text} may be a heading, or a row with cells that are not numbers");
            return Err(Error::doubt(last.line, cause, Setting::Header));
        }
        // pandas leaves out a name for each level of its index.
        let is_short = cells.len() == rows && (2..columns).contains(&rows);
        if is_short && layout.header.is_none() && are_series(cells) && numbers == 0 {
            let cause = format!(
                "{text} names only the last {rows} columns; remove the others, or this line"
            );
            return Err(Error::invalid(cause).at(last.line));
        }
    }
    if !has_labels || settings.labels.is_some() {
        return Ok(());
    }
    let labels = Vec::from_iter(layout.body.column());
    let lacks_label = labels[0].is_empty() && !labels[labels.len() - 1].is_empty();
    let is_tall = rows == columns + 1;
    let cause = match labels.iter().find(|label| formulas::may_be_entry(label)) {
        Some(label) if is_tall && layout.header.is_none_or(|it| it.filled() > columns) => {
            quote(label) + " may be a label, or an entry that is not a number"
        }
        _ if lacks_label || (repeats && is_tall) => {
            "this row may be a second header; remove it, or confirm that it is a row with a label"
                .into()
        }
        _ => return Ok(()),
    };
    Err(Error::doubt(layout.first_line, cause, Setting::Labels))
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
    let mut gaps = cells::lines(text, &[]).filter(is_gap);
    let (body, named) = (
        layout.body,
        layout.header.map(|it| cells::trimmed(&it.cells)),
    );
    let after = (named.unwrap_or(&body.rows[0].cells).len()).saturating_sub(body.width);
    let spare_columns = body.margin + after;
    let (line, what) = match gaps.next() {
        Some((line, _)) if rows + 1 + gaps.count() == columns => (line, "row"),
        _ if spare_columns > 0 && columns + spare_columns == rows => (layout.first_line, "column"),
        Some((line, _)) => {
            context.note(line, "skipped a row of empty cells");
            return Ok(());
        }
        None => return Ok(()),
    };
    let cause =
        format!("a {what} of empty cells would make the matrix square; fill it or remove it");
    Err(Error::doubt(line, cause, Setting::EmptyAsZero))
}

/// Stops where the delimiter, which was only guessed, may have cut numbers in two.
pub(super) fn check_split_numbers(
    body: &[Row],
    delimiter: char,
    context: &mut Context,
) -> Result<(), Error> {
    let find = |is_doubtful: fn(&Row) -> bool| body.iter().find(|row| is_doubtful(row));
    let are_pairs = delimiter == ',' && body.iter().all(is_grouped_pair);
    // Two such rows make a square, which is far likelier than a column of two numbers.
    let is_one_column = are_pairs && body.len() != 2;
    if are_pairs && let [first, _] = body {
        let text = "the commas are read as separators, not as part of numbers like 1,234";
        context.note_assumed(first.line, text, Setting::Delimiter);
    }
    let (row, mark, example) = match (delimiter, find(has_tail)) {
        (',', tail) => (
            tail.or(body.first().filter(|_| is_one_column)),
            "comma",
            "1,000",
        ),
        (' ', None) => (find(has_loose_imaginary_part), "space", "1 +2i"),
        (' ', tail) => (tail, "space", "1 000"),
        _ => return Ok(()),
    };
    let cause = format!("a {mark} here may be part of a number, as in {example}, or separate two");
    row.map_or(Ok(()), |row| {
        Err(Error::doubt(row.line, cause, Setting::Delimiter))
    })
}

/// Unless all cells are padded with zeros, `000` or `050` is the tail of a number like `1,050`.
fn has_tail(row: &Row) -> bool {
    let is_tail = |cell: &&str| {
        matches!(
            cell.as_bytes(),
            [b'0', b'0'..=b'9', b'0'..=b'9'] | [b'0', b'0'..=b'9', b'0'..=b'9', b'.' | b',', ..]
        )
    };
    row.cells.iter().skip(1).any(is_tail) && row.cells.iter().any(|cell| cell.len() < 3)
}

/// Whether the whole row is like `1,234`.
fn is_grouped_pair(row: &Row) -> bool {
    let is_digits = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    matches!(row.cells[..], [head, tail] if (1..=2).contains(&head.len())
        && tail.len() == 3
        && is_digits(head)
        && is_digits(tail)
        && !row.text.contains(", "))
}

/// Whether an imaginary number has a plus sign that the real one before it does without.
fn has_loose_imaginary_part(row: &Row) -> bool {
    row.cells.windows(2).any(|pair| {
        !pair[0].starts_with('+') && pair[1].starts_with('+') && number::is_number(&pair.concat())
    })
}
