//! Which of the first rows of a table are titles, and which is its header.

use super::cells::{self, Class, classify};
use super::layout::{Row, column, holds_words, margin_of, quotes_only_labels, width_of};
use crate::decode::UNDECODED;
use crate::headings::{ShortHeading, are_series, counting_start, is_index};
use crate::{Error, Reader};

pub(super) struct Top<'s> {
    /// The rows above the body, which may include the header.
    pub(super) titles: &'s [Row<'s>],
    pub(super) header: Option<&'s Row<'s>>,
    pub(super) body: &'s [Row<'s>],
    /// Whether the header shows that the first column names the rows.
    pub(super) has_row_names: bool,
}

impl<'s> Top<'s> {
    pub(super) fn find(sample: &'s [Row<'s>], settings: &Reader) -> Result<Self, Error> {
        let split = |end: usize, header: Option<usize>, has_row_names| Self {
            titles: &sample[..end],
            header: header.map(|index| &sample[index]),
            body: &sample[end..],
            has_row_names,
        };
        let typical = sample.iter().rfind(|row| cells::is_data(&row.cells));
        let Some(typical) = typical.or(sample.last()) else {
            return Ok(split(0, None, false));
        };
        let end = sample
            .iter()
            .take_while(|row| row.is_heading(typical))
            .count();
        if settings.header != Some(false)
            && let Some((header, end)) = (0..=end).find_map(|index| with_axis_name(sample, index))
        {
            return Ok(split(end, Some(header), true));
        }
        let body = &sample[end..];
        let (mut named, mut has_row_names) = (false, false);
        if let Some(last) = sample[..end].last() {
            has_row_names =
                last.is_short_of(body, settings) && last.names_all_but_rows(body, settings)?;
            named = has_row_names || last.names_columns_of(typical, body, settings);
        }
        let is_asked = settings.header == Some(true);
        Ok(match body {
            _ if named && settings.header == Some(false) => split(end - 1, None, false),
            _ if named => split(end, Some(end - 1), has_row_names),
            [first, rest @ ..]
                if is_asked
                    || (settings.header.is_none() && first.numbers_columns_of(rest, settings)) =>
            {
                let is_size = first
                    .cells
                    .get(1)
                    .is_some_and(|cell| cell.parse() == Ok(first.filled() + 1));
                let is_short = first.filled() > 1 && first.is_short_of(rest, settings);
                split(end + 1, Some(end), is_short && !(is_asked && is_size))
            }
            _ => split(end, None, false),
        })
    }
}

/// The header at `index` and the start of the body, if pandas has printed the name of its index
/// below that header, or R the name of the columns above it.
fn with_axis_name(sample: &[Row], index: usize) -> Option<(usize, usize)> {
    let is_name = |row: &Row| row.filled() == 1 && row.starts_with_word();
    let [header, next, rest @ ..] = &sample[index..] else {
        return None;
    };
    if let Some(first) = rest.first()
        && is_name(next)
        && header.is_aligned_with(first)
        && cells::is_data(&first.cells)
        && header.filled() >= first.filled().max(3) - 1
        && (next.text.ends_with(' ') || header.count(Class::Number) == 0)
    {
        return Some((index, index + 2));
    }
    let above = &sample[index.checked_sub(1)?];
    let is_indented = |row: &Row| row.text.starts_with("  ");
    let is_r_table = is_name(above)
        && is_indented(above)
        && header.text.starts_with(char::is_alphabetic)
        && header.is_aligned_with(next)
        && header.filled() == next.filled()
        && sample[index + 1..].iter().all(is_indented);
    is_r_table.then_some((index, index + 1))
}

impl Row<'_> {
    fn count(&self, class: Class) -> usize {
        let cells = self.cells.iter().take(cells::SAMPLE);
        cells.filter(|cell| classify(cell) == class).count()
    }

    fn starts_with_word(&self) -> bool {
        classify(self.lead()) == Class::Word
    }

    /// Whether two printed lines end together. pandas sets short numbers in a header to the left.
    fn is_aligned_with(&self, other: &Row) -> bool {
        let end = |row: &Row| row.text.trim_ascii_end().chars().count();
        self.is_spaced && end(self).abs_diff(end(other)) <= 1
    }

    /// Whether this is a title or header, rather than a faulty row like `typical`.
    fn is_heading(&self, typical: &Row) -> bool {
        let (words, numbers) = (self.count(Class::Word), self.count(Class::Number));
        let has_letters = words > 0
            && self
                .text
                .contains(|c: char| c.is_alphabetic() || c == UNDECODED);
        let is_full = self.filled() == typical.filled();
        let like_typical = is_full || (typical.starts_with_word() && cells::is_data(&self.cells));
        let entries = typical.count(Class::Number);
        let pairs = self.cells.iter().zip(&typical.cells).take(cells::SAMPLE);
        let are_numbers =
            |(a, b): &(&&str, &&str)| classify(a) == Class::Number && classify(b) == Class::Number;
        match numbers {
            // This is a row with a remark after it.
            _ if entries > 1
                && self.filled() > typical.filled()
                && pairs.filter(are_numbers).count() == entries =>
            {
                false
            }
            _ if is_full && self.count(Class::Formula) > 0 => false,
            0 => words > 1 || (words == 1 && (!is_full || self.count(Class::Missing) == 0)),
            _ => has_letters && !like_typical && (self.starts_with_word() || words > numbers),
        }
    }

    /// Whether this has a cell for each column of the body but one.
    fn is_short_of(&self, body: &[Row], settings: &Reader) -> bool {
        body.first().is_some_and(|first| {
            self.cells.len() + 1 == first.cells.len()
                && body
                    .get(1)
                    .is_none_or(|next| next.cells.len() <= first.cells.len())
                && self.filled() + margin_of(body, settings) + 1 == width_of(body, settings)
        })
    }

    /// Whether a heading that is one cell short is a header above row names, rather than a title.
    fn names_all_but_rows(&self, body: &[Row], settings: &Reader) -> Result<bool, Error> {
        let (first, margin) = (&body[0], margin_of(body, settings));
        let column: Vec<&str> = column(body, margin).collect();
        let is_quoted = |row: &Row| row.text.starts_with('"');
        let counts = is_index(column.iter().copied());
        let is_printed = self.text.starts_with(' ') && self.is_aligned_with(first);
        let names = &cells::trimmed(&self.cells)[self.indent()..];
        if names.len() == 1 || holds_words(body, margin) {
            // These are the names that R gives to a lone column.
            let is_name = is_printed || is_quoted(self) || matches!(names, ["x" | "V1"]);
            return Ok(is_name && (quotes_only_labels(body) || (counts && !is_quoted(self))));
        }
        let has_gaps = |row: &Row| row.text.contains(", ") || row.text.contains("; ");
        let is_phrase = self.is_spaced || (has_gaps(self) && !has_gaps(first));
        let heading = ShortHeading {
            line: self.line,
            names,
            is_set_out: !is_phrase || is_quoted(self) || is_printed || are_series(names),
            column: &column,
            fits_whole: body.len() == names.len() + 1,
        };
        match settings.labels {
            Some(labels) => Ok(labels && self.count(Class::Number) == 0),
            None if self.text.trim_end().ends_with(['=', ':']) => Ok(false),
            None => heading.has_row_names(),
        }
    }

    /// Whether a heading is a header rather than a title. Above an index, pandas leaves gaps.
    fn names_columns_of(&self, typical: &Row, body: &[Row], settings: &Reader) -> bool {
        // One word that is set in may as well be a title.
        let names_rows = || quotes_only_labels(body) || is_index(column(body, 0));
        let skips_corner = self.indent() > typical.indent()
            && (self.filled() > 1 || (typical.cells.len() == 2 && names_rows()));
        let is_full =
            skips_corner && !body.is_empty() && self.cells.len() >= width_of(body, settings);
        (is_full || self.filled() + usize::from(typical.starts_with_word()) >= typical.filled())
            && !self.text.trim_end().ends_with(['=', ':'])
    }

    /// Whether a row of numbers is a header: R quotes one, and pandas leaves out its first cell.
    fn numbers_columns_of(&self, rest: &[Row], settings: &Reader) -> bool {
        let quotes_all = self.text.matches('"').count() == 2 * self.cells.len();
        let is_plain = |row: &Row| row.text.matches('"').count() <= 2 && !row.text.ends_with('"');
        let are_whole = self
            .cells
            .iter()
            .all(|cell| cell.is_empty() || cell.parse::<u64>().is_ok());
        if quotes_all
            && are_whole
            && self.cells.len() > 1
            && !rest.is_empty()
            && rest.iter().all(is_plain)
        {
            return true;
        }
        let Some(next) = rest
            .first()
            .filter(|next| self.filled() + 1 == next.filled())
        else {
            return false;
        };
        let margin = margin_of(rest, settings);
        let lacks_corner = self.indent() == margin + 1 || self.text.starts_with(' ');
        let names = self.cells.iter().copied().filter(|cell| !cell.is_empty());
        let start = counting_start(names).filter(|&start| start <= 1);
        let both_count = start.is_some() && start == counting_start(column(rest, margin));
        let is_printed =
            self.is_aligned_with(next) && rest.len() == self.filled() && rest.len() > 2;
        (both_count && (lacks_corner || rest.len().min(self.filled()) > 2))
            || (lacks_corner && (holds_words(rest, margin) || is_printed))
    }
}
