//! The first rows of a table, on which its layout is decided.

use super::cells::{self, Class, Line, SAMPLE, classify};
use crate::Reader;
use crate::headings::is_index;

pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
    pub(super) cells: Vec<&'a str>,
    /// Whether white space separates the cells, as it does the words of a title.
    pub(super) is_spaced: bool,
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

    pub(super) fn cell(&self, index: usize) -> &'a str {
        self.cells.get(index).unwrap_or(&"")
    }

    /// The first cell that is not empty.
    pub(super) fn lead(&self) -> &'a str {
        self.cell(self.indent())
    }

    pub(super) fn count(&self, class: Class) -> usize {
        let cells = self.cells.iter().take(SAMPLE);
        cells.filter(|cell| classify(cell) == class).count()
    }

    pub(super) fn quotes(&self) -> usize {
        self.text.matches('"').count()
    }
}

/// Rows that are taken to hold the entries.
#[derive(Clone, Copy)]
pub(super) struct Body<'s> {
    pub(super) rows: &'s [Row<'s>],
    /// The number of empty cells that start every row.
    pub(super) margin: usize,
    /// The cells in a row, without those at the end that are empty in every row and do not count.
    pub(super) width: usize,
}

impl<'s> Body<'s> {
    pub(super) fn new(rows: &'s [Row<'s>], settings: &Reader) -> Option<Self> {
        let (mut margin, mut width) = (0, rows.first()?.cells.len());
        if !settings.empty_as_zero {
            let filled = rows.iter().map(|row| cells::trimmed(&row.cells).len());
            (margin, width) = (
                rows.iter().map(Row::indent).min()?,
                width.min(filled.max()?),
            );
        }
        Some(Self {
            rows,
            margin,
            width,
        })
    }

    /// The first column, which may name the rows.
    pub(super) fn column(self) -> impl Iterator<Item = &'s str> {
        self.rows.iter().map(move |row| row.cell(self.margin))
    }

    /// Whether the first column counts the rows.
    pub(super) fn has_index(self) -> bool {
        is_index(self.column())
    }

    /// Whether each row quotes a number, as R does with its name, and none of its entries.
    pub(super) fn quotes_only_labels(self) -> bool {
        let is_quoted = |row: &Row| row.text.starts_with('"') && row.quotes() == 2;
        let has_number = |row: &Row| row.cells.len() > 1 && row.cells[0].parse::<f64>().is_ok();
        self.rows
            .iter()
            .all(|row| is_quoted(row) && has_number(row))
    }

    /// Whether the first column holds words, and nothing that is or may be an entry.
    pub(super) fn has_words(self) -> bool {
        // Another delimiter may have left entries together.
        let is_entry = |cell: &str| {
            matches!(classify(cell), Class::Number | Class::Formula)
                || (cell.contains(' ')
                    && (cell.split_ascii_whitespace()).all(|it| classify(it) == Class::Number))
        };
        self.column().any(|cell| classify(cell) == Class::Word) && !self.column().any(is_entry)
    }
}
