//! Where in a table the numbers are: below which titles and header, and beside which labels.

use super::rows::{Body, Row};
use super::{cells, top};
use crate::context::Context;
use crate::headings::{counting_start, unnamed_columns};
use crate::{Error, Setting};

pub(super) struct Layout<'s> {
    /// The rows above the body, which may include the header.
    pub(super) titles: &'s [Row<'s>],
    pub(super) header: Option<&'s Row<'s>>,
    pub(super) body: Body<'s>,
    /// The line of the first row of numbers.
    pub(super) first_line: usize,
    /// The number of columns that name the rows.
    pub(super) labels: usize,
    /// Whether only their being words shows the labels. A number among them casts doubt on that.
    pub(super) are_words: bool,
}

impl<'s> Layout<'s> {
    pub(super) fn detect(sample: &'s [Row<'s>], context: &mut Context) -> Result<Self, Error> {
        let settings = context.settings;
        let (end, header, has_row_names) = top::find(sample, settings)?;
        let (titles, rows) = sample.split_at(end);
        for (_, title) in titles.iter().enumerate().filter(|it| Some(it.0) != header) {
            let ends_in_digit = title.text.ends_with(|c: char| c.is_ascii_digit());
            if !title.is_spaced && title.quotes() == 1 && ends_in_digit {
                let cause = "a quote is not closed on this line, so a row may be hidden in it";
                return Err(Error::invalid(cause).at(title.line));
            }
            context.note_skipped(title.line, "the title", title.text);
        }
        let Some(body @ Body { margin, width, .. }) = Body::new(rows, settings) else {
            let error = Error::invalid("the file holds no rows of numbers");
            return Err(error.at(sample.last().map_or(1, |row| row.line)));
        };
        let (header, first_line) = (header.map(|index| &sample[index]), rows[0].line);
        if let Some(header) = header {
            context.note_skipped(header.line, "the header", header.text);
        } else if settings.header.is_none() && !settings.empty_as_zero && has_open_corner(body) {
            let cause = "the first cell is empty, so the first row and column may be names";
            return Err(Error::doubt(first_line, cause, Setting::Header));
        }
        let unnamed = header.map_or(0, |header| unnamed_by(header, body));
        let is_from_r = rows.len() > 1
            && (rows.len() + 1 == width || body.has_index())
            && body.quotes_only_labels();
        let is_open = settings.labels.is_none() && width >= margin + 2;
        let are_known = has_row_names || unnamed > 0;
        // One name that is set in may be a title, and a column of a square may be quoted by chance.
        let is_set_in = |title: &Row| title.indent() == 1 && title.cells.len() == 2;
        let has_lone_name = width == 2 && header.is_none() && titles.last().is_some_and(is_set_in);
        if is_open
            && !are_known
            && !body.has_words()
            && (has_lone_name || (is_from_r && rows.len() == width))
        {
            let cause = "the first column may be row names, as R and pandas write them";
            return Err(Error::doubt(first_line, cause, Setting::Labels));
        }
        let are_known = are_known || is_from_r;
        let are_words = is_open && !are_known && body.has_words();
        let has_labels = settings
            .labels
            .unwrap_or(is_open && (are_known || are_words));
        let labels = usize::from(has_labels) * unnamed.max(1);
        for first in rows[0].cells.iter().skip(margin).take(labels) {
            context.note_labels(first_line, first);
        }
        Ok(Self {
            titles,
            header,
            body,
            first_line,
            labels,
            are_words,
        })
    }

    /// The index of the first cell of a row that is an entry.
    pub(super) fn first_column(&self) -> usize {
        self.body.margin + self.labels
    }

    /// The number of entries in a row.
    pub(super) fn columns(&self) -> usize {
        self.body.width.saturating_sub(self.first_column())
    }

    pub(super) fn entries_of<'a>(&self, row: &Row<'a>) -> Vec<&'a str> {
        let cells = row.cells.iter().skip(self.first_column());
        cells.take(self.columns()).copied().collect()
    }

    /// The names of the columns of entries, if the header has one for each.
    pub(super) fn names(&self) -> &[&'s str] {
        let cells = self.header.map_or(&[][..], |header| &header.cells);
        let cells = &cells[..cells.len().min(self.body.width)];
        (cells.len().checked_sub(self.columns())).map_or(&[], |start| &cells[start..])
    }
}

/// Whether only the first cell is empty, beside numbers.
fn has_open_corner(Body { rows, margin, .. }: Body) -> bool {
    let names = cells::trimmed(&rows[0].cells).iter().skip(margin + 1);
    let names: Option<Vec<f64>> = names.map(|cell| cell.parse().ok()).collect();
    rows[0].indent() == margin + 1
        && (rows[1..].iter()).all(|row| row.filled() == rows[0].filled() + 1)
        && names.is_some_and(|names| names.len() > 2 || (names.len() == 2 && names[0] < names[1]))
}

/// The number of columns after the margin that come before those that the header names.
fn unnamed_by(header: &Row, body @ Body { margin, width, .. }: Body) -> usize {
    let unnamed = unnamed_columns(&header.cells);
    if unnamed < width && header.cells.len() >= width {
        return unnamed.saturating_sub(margin);
    }
    usize::from(header.filled() + margin + 1 == width && counting_start(body.column()).is_some())
}
