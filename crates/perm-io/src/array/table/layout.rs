//! Where in a table the numbers are: below which titles and header, and beside which labels.

use super::cells::{self, Class, Line, classify};
use super::top::Top;
use crate::context::Context;
use crate::headings::{counting_start, is_index, unnamed_columns};
use crate::{Error, Reader, Setting};

/// One of the first rows of a table.
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
    pub(super) cells: Vec<&'a str>,
    /// Whether white space separates the cells, as it does the words of a title.
    pub(super) is_spaced: bool,
}

pub(super) struct Layout<'s> {
    pub(super) titles: &'s [Row<'s>],
    pub(super) header: Option<&'s Row<'s>>,
    /// The first rows of numbers.
    pub(super) body: &'s [Row<'s>],
    /// The line of the first row of numbers.
    pub(super) first_line: usize,
    /// The number of empty cells that start every row.
    pub(super) margin: usize,
    pub(super) labels: Labels,
    pub(super) label_columns: usize,
    /// The number of cells in a row, with the margin and the labels.
    pub(super) width: usize,
    /// The number of empty columns after the last entries that could be part of the matrix.
    pub(super) spare_columns: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    None,
    /// Recognised by being words. A number among them casts doubt on that.
    Words,
    /// Known from the caller or from the header.
    Any,
}

impl<'s> Layout<'s> {
    pub(super) fn detect(sample: &'s [Row<'s>], context: &mut Context) -> Result<Self, Error> {
        let settings = context.settings;
        let Top {
            titles,
            header,
            body,
            has_row_names,
        } = Top::find(sample, settings)?;
        for title in titles
            .iter()
            .filter(|title| header.is_none_or(|header| header.line != title.line))
        {
            if !title.is_spaced
                && title.text.matches('"').count() == 1
                && title.text.ends_with(|c: char| c.is_ascii_digit())
            {
                let cause = "a quote is not closed on this line, so a row may be hidden in it";
                return Err(Error::invalid(cause).at(title.line));
            }
            context.note_skipped(title.line, "the title", title.text);
        }
        if body.is_empty() {
            let error = Error::invalid("the file holds no rows of numbers");
            return Err(error.at(sample.last().map_or(1, |row| row.line)));
        }
        let margin = margin_of(body, settings);
        if header.is_none() && has_open_corner(body, margin, settings) {
            let cause = "the first cell is empty, so the first row and column may be names";
            return Err(Error::invalid(cause)
                .at(body[0].line)
                .settled_by(Setting::Header));
        }
        let width = width_of(body, settings);
        let unnamed = header.map_or(0, |header| unnamed_by(header, body, margin, width));
        let labels = match settings.labels {
            Some(true) => Labels::Any,
            Some(false) => Labels::None,
            None if width < margin + 2 => Labels::None,
            None if has_row_names || unnamed > 0 => Labels::Any,
            None if body.len() > 1
                && (body.len() + 1 == width || is_index(column(body, 0)))
                && quotes_only_labels(body) =>
            {
                Labels::Any
            }
            None if holds_words(body, margin) => Labels::Words,
            None => Labels::None,
        };
        let label_columns = if labels == Labels::None {
            0
        } else {
            unnamed.max(1)
        };
        let mut named_columns = body[0].cells.len();
        if let Some(header) = header {
            named_columns = cells::trimmed(&header.cells).len();
            context.note_skipped(header.line, "the header", header.text);
        }
        for first in body[0].cells.iter().skip(margin).take(label_columns) {
            context.note_skipped(
                body[0].line,
                "the column of row labels that starts with",
                first,
            );
        }
        Ok(Self {
            titles,
            header,
            body,
            first_line: body[0].line,
            margin,
            labels,
            label_columns,
            width,
            spare_columns: named_columns.saturating_sub(width),
        })
    }

    /// The index of the first cell of a row that is an entry.
    pub(super) fn first_column(&self) -> usize {
        self.margin + self.label_columns
    }

    pub(super) fn entries_of<'a>(&self, row: Row<'a>) -> Vec<&'a str> {
        let cells = row.cells.into_iter().take(self.width);
        cells.skip(self.first_column()).collect()
    }

    /// The names of the columns of entries, if the header has one for each.
    pub(super) fn names(&self) -> &[&'s str] {
        let cells = self.header.map_or(&[][..], |header| &header.cells);
        let cells = &cells[..cells.len().min(self.width)];
        let start = cells
            .len()
            .checked_sub(self.width.saturating_sub(self.first_column()));
        start.map_or(&[], |start| &cells[start..])
    }
}

impl<'a> Row<'a> {
    pub(super) fn new((line, text): Line<'a>, delimiter: char) -> Self {
        let mut cells = Vec::new();
        cells::split(text, delimiter, &mut cells);
        Self {
            line,
            text,
            cells,
            is_spaced: delimiter == ' ',
        }
    }

    pub(super) fn indent(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The first cell that is not empty.
    pub(super) fn lead(&self) -> &'a str {
        self.cells.get(self.indent()).unwrap_or(&"")
    }
}

pub(super) fn margin_of(body: &[Row], settings: &Reader) -> usize {
    match settings.empty_as_zero {
        true => 0,
        false => body.iter().map(Row::indent).min().unwrap_or(0),
    }
}

/// The cells in a row, without those at the end that are empty in every row and do not count.
pub(super) fn width_of(body: &[Row], settings: &Reader) -> usize {
    let filled = body.iter().map(|row| cells::trimmed(&row.cells).len());
    match filled.max() {
        Some(longest) if !settings.empty_as_zero => longest.min(body[0].cells.len()),
        _ => body[0].cells.len(),
    }
}

/// Whether only the first cell is empty, beside numbers, and no setting says why.
fn has_open_corner(body: &[Row], margin: usize, settings: &Reader) -> bool {
    let [first, rest @ ..] = body else {
        return false;
    };
    let names = cells::trimmed(&first.cells).iter().skip(margin + 1);
    let names: Option<Vec<f64>> = names.map(|cell| cell.parse().ok()).collect();
    settings.header.is_none()
        && !settings.empty_as_zero
        && first.indent() == margin + 1
        && rest.iter().all(|row| row.filled() == first.filled() + 1)
        && names.is_some_and(|names| names.len() > 2 || (names.len() == 2 && names[0] < names[1]))
}

/// The number of columns after the margin that come before those that the header names.
fn unnamed_by(header: &Row, body: &[Row], margin: usize, width: usize) -> usize {
    let unnamed = unnamed_columns(&header.cells);
    if unnamed < width && header.cells.len() >= width {
        return unnamed.saturating_sub(margin);
    }
    let counts = counting_start(column(body, margin)).is_some();
    usize::from(header.filled() + margin + 1 == width && counts)
}

/// Whether each row quotes a number, as R does with its name, and none of its entries.
pub(super) fn quotes_only_labels(rows: &[Row]) -> bool {
    rows.iter().all(|row| {
        row.text.starts_with('"')
            && row.text.matches('"').count() == 2
            && row.cells.len() > 1
            && row.cells[0].parse::<f64>().is_ok()
    })
}

pub(super) fn holds_words(rows: &[Row], index: usize) -> bool {
    let has = |class| column(rows, index).any(|cell| classify(cell) == class);
    // Another delimiter may have left entries together.
    let is_entries = |cell: &str| {
        cell.contains(' ')
            && cell
                .split_ascii_whitespace()
                .all(|part| classify(part) == Class::Number)
    };
    has(Class::Word)
        && !has(Class::Number)
        && !has(Class::Formula)
        && !column(rows, index).any(is_entries)
}

pub(super) fn column<'a>(rows: &[Row<'a>], index: usize) -> impl Iterator<Item = &'a str> {
    rows.iter()
        .map(move |row| row.cells.get(index).copied().unwrap_or(""))
}
