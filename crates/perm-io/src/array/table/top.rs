//! Which of the first rows of a table are titles, and which is its header.

use super::cells::{self, Class, classify};
use super::rows::{Body, Row};
use crate::error::UNDECODED;
use crate::headings::{ShortHeading, are_series, counting_start};
use crate::{Error, Reader};

/// The number of rows above the body, which of them is the header, and whether that shows that the
/// first column names the rows.
pub(super) fn find(
    sample: &[Row],
    settings: &Reader,
) -> Result<(usize, Option<usize>, bool), Error> {
    let typical = sample.iter().rfind(|row| cells::is_data(&row.cells));
    let Some(typical) = typical.or(sample.last()) else {
        return Ok((0, None, false));
    };
    let end = (sample.iter().take_while(|row| row.is_heading(typical))).count();
    if settings.header != Some(false)
        && let Some((header, end)) = (0..=end).find_map(|index| with_axis_name(sample, index))
    {
        return Ok((end, Some(header), true));
    }
    let body = Body::new(&sample[end..], settings);
    if let Some(last) = sample[..end].last() {
        let short = body.filter(|&body| last.is_short_of(body));
        let has_row_names = short.map_or(Ok(false), |it| last.names_all_but_rows(it, settings))?;
        if has_row_names || last.names_columns_of(typical, body) {
            return Ok(match settings.header {
                Some(false) => (end - 1, None, false),
                _ => (end, Some(end - 1), has_row_names),
            });
        }
    }
    let Some(first) = sample.get(end) else {
        return Ok((end, None, false));
    };
    let rest = Body::new(&sample[end + 1..], settings);
    if !(settings.header).unwrap_or_else(|| rest.is_some_and(|it| first.numbers_columns_of(it))) {
        return Ok((end, None, false));
    }
    let is_size = settings.header.is_some() && first.cell(1).parse() == Ok(first.filled() + 1);
    let is_short = first.filled() > 1 && rest.is_some_and(|rest| first.is_short_of(rest));
    Ok((end + 1, Some(end), is_short && !is_size))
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
    fn is_short_of(
        &self,
        Body {
            rows,
            margin,
            width,
        }: Body,
    ) -> bool {
        self.cells.len() + 1 == rows[0].cells.len()
            && (rows.get(1)).is_none_or(|next| next.cells.len() <= rows[0].cells.len())
            && self.filled() + margin + 1 == width
    }

    /// Whether a heading that is one cell short is a header above row names, rather than a title.
    fn names_all_but_rows(&self, body: Body, settings: &Reader) -> Result<bool, Error> {
        let (first, is_quoted) = (&body.rows[0], self.text.starts_with('"'));
        let is_printed = self.text.starts_with(' ') && self.is_aligned_with(first);
        let names = &cells::trimmed(&self.cells)[self.indent()..];
        if names.len() == 1 || body.has_words() {
            // These are the names that R gives to a lone column.
            let is_name = is_printed || is_quoted || matches!(names, ["x" | "V1"]);
            return Ok(is_name && (body.quotes_only_labels() || (body.has_index() && !is_quoted)));
        }
        let has_gaps = |row: &Row| row.text.contains(", ") || row.text.contains("; ");
        let is_phrase = self.is_spaced || (has_gaps(self) && !has_gaps(first));
        let heading = ShortHeading {
            line: self.line,
            names,
            is_set_out: !is_phrase || is_quoted || is_printed || are_series(names),
            column: &Vec::from_iter(body.column()),
            fits_whole: body.rows.len() == names.len() + 1,
        };
        match settings.labels {
            Some(labels) => Ok(labels && self.count(Class::Number) == 0),
            None if self.text.trim_end().ends_with(['=', ':']) => Ok(false),
            None => heading.has_row_names(),
        }
    }

    /// Whether a heading is a header rather than a title. Above an index, pandas leaves gaps.
    fn names_columns_of(&self, typical: &Row, body: Option<Body>) -> bool {
        // One word that is set in may as well be a title.
        let names_rows = |it: Body| it.quotes_only_labels() || it.has_index();
        let is_full = body.is_some_and(|it| {
            self.cells.len() >= it.width
                && (self.filled() > 1 || (typical.cells.len() == 2 && names_rows(it)))
        });
        ((is_full && self.indent() > typical.indent())
            || self.filled() + usize::from(typical.starts_with_word()) >= typical.filled())
            && !self.text.trim_end().ends_with(['=', ':'])
    }

    /// Whether a row of numbers is a header: R quotes one, and pandas leaves out its first cell.
    fn numbers_columns_of(&self, body @ Body { rows, margin, .. }: Body) -> bool {
        let names = self.cells.iter().copied().filter(|cell| !cell.is_empty());
        let is_from_r = self.cells.len() > 1
            && self.quotes() == 2 * self.cells.len()
            && names.clone().all(|cell| cell.parse::<u64>().is_ok())
            && (rows.iter()).all(|row| row.quotes() <= 2 && !row.text.ends_with('"'));
        let lacks_corner = self.indent() == margin + 1 || self.text.starts_with(' ');
        let both_count = body.has_index() && counting_start(names) == counting_start(body.column());
        let is_large = rows.len().min(self.filled()) > 2;
        let is_printed = self.is_aligned_with(&rows[0]) && rows.len() == self.filled() && is_large;
        let is_from_pandas = match lacks_corner {
            true => both_count || is_printed || body.has_words(),
            false => both_count && is_large,
        };
        is_from_r || (is_from_pandas && self.filled() + 1 == rows[0].filled())
    }
}
