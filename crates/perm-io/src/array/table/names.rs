//! Numbers that may name the columns or rows, such as indices, years or thresholds.
//!
//! Any first row could be a header, so most tables must be taken as they are. A table is refused
//! only if its first row or column looks like names, and the more so the nearer the whole is to the
//! square that is usually meant. A lesser doubt is noted.

use perm_core::Number;

use super::cells::SAMPLE;
use super::layout::Layout;
use super::marks::standardise;
use super::rows::Row;
use crate::context::Context;
use crate::{DecimalMark, Error, Setting, number};

/// Fewer numbers than this count up or are evenly spaced by chance.
const SHORT: usize = 3;
/// Fewer numbers than this may be evenly spaced because somebody typed an example.
const LONG: usize = 5;
/// Fewer other entries than this do not show what the entries are like.
const TELLING_ENTRIES: usize = 6;
/// Names such as years are this many of their steps away from zero.
const YEAR_LIKE_STEPS: f64 = 100.0;
/// Names stand out if they are this many times larger than any entry.
const STANDING_OUT: f64 = 10.0;

#[derive(Clone, Copy)]
struct Cell {
    /// NaN unless it is a real number.
    value: f64,
    /// Whether it is written as an integer.
    is_whole: bool,
    /// Whether it is a word that is also a number, such as `j` or `True`.
    is_word: bool,
}

/// The table as seen from its first row, or from its first column.
struct Side {
    /// The first cells of the first lines.
    lines: Vec<Vec<Cell>>,
    /// The number of lines, and the length of each.
    shape: [usize; 2],
    /// Whether the other side has names, which makes them likelier here.
    is_expected: bool,
}

pub(super) fn check(
    layout: &Layout,
    mark: DecimalMark,
    [rows, columns]: [usize; 2],
    context: &mut Context,
) -> Result<(), Error> {
    let (body, line, settings) = (layout.body.rows, layout.first_line, context.settings);
    if body.len() < 2 || columns < 2 {
        return Ok(());
    }
    let cells = |row: &Row| {
        let entries = layout.entries_of(row).into_iter().take(SAMPLE);
        entries.map(|text| Cell::new(text, mark)).collect()
    };
    let across = Side {
        lines: body.iter().map(cells).collect(),
        shape: [rows, columns],
        is_expected: false,
    };
    let column = |index: usize| across.lines.iter().map(|row| row[index]).collect();
    let down = Side {
        lines: (0..across.lines[0].len()).map(column).collect(),
        shape: [columns, rows],
        is_expected: layout.header.is_some(),
    };
    let header_is_open = settings.header.is_none() && layout.header.is_none();
    let size = [rows - 1, columns].map(|length| length as f64);
    if header_is_open && rows > 2 && values(across.first()).eq(size) {
        let cause = "the first row may be the size of the matrix below it";
        return Err(Error::doubt(line, cause, Setting::Header));
    }
    let has_more_labels = rows >= SHORT && down.counts_up() && down.rest_is_square();
    if has_more_labels && layout.labels > 0 && !layout.are_words && settings.labels.is_none() {
        let cause = "after the labels, a second column counts up and the rest is square; remove it, \
                     or confirm that only the first column names the rows";
        return Err(Error::doubt(line, cause, Setting::Labels));
    }
    let labels_are_open = settings.labels.is_none() && layout.labels == 0;
    let both_count = rows > SHORT && across.counts_up() && down.counts_up();
    let sides = [
        header_is_open.then_some((&across, "row", "a header", Setting::Header)),
        labels_are_open.then_some((&down, "column", "an index", Setting::Labels)),
    ];
    for (side, name, role, setting) in sides.into_iter().flatten() {
        if let Some(sign) = side.strong_sign() {
            let cause = format!("the first {name} {sign}, so it may be {role}");
            return Err(Error::doubt(line, cause, setting));
        }
    }
    for (side, name, role, setting) in sides.into_iter().flatten() {
        if both_count || side.has_weak_sign() {
            let text = format_args!("the first {name} is read as entries, not as {role}");
            context.note_assumed(line, text, setting);
        }
    }
    Ok(())
}

impl Cell {
    fn new(text: &str, mark: DecimalMark) -> Self {
        let parsed = number::parse_real(&standardise(text, mark), false).ok();
        let is_word = !text.is_empty() && text.chars().all(char::is_alphabetic);
        Self {
            is_whole: text.is_empty() || matches!(parsed, Some(Number::Integer(_))),
            value: parsed.map_or(f64::NAN, |value| value.to_complex().re.to_f64_lossy()),
            is_word,
        }
    }
}

impl Side {
    fn first(&self) -> &[Cell] {
        &self.lines[0]
    }

    fn rest(&self) -> impl Iterator<Item = &Cell> {
        self.lines[1..].iter().flatten()
    }

    fn is_square(&self) -> bool {
        self.shape[0] == self.shape[1]
    }

    fn rest_is_square(&self) -> bool {
        self.shape[0] == self.shape[1] + 1
    }

    /// What makes the first line as likely to be names as entries.
    fn strong_sign(&self) -> Option<&'static str> {
        let (length, from_zero) = (self.first().len(), self.first()[0].value == 0.0);
        let counts_clearly = self.counts_up() && (length >= SHORT || from_zero || self.is_expected);
        let has_pandas_names = self.counts_up() && from_zero;
        if self.rest_is_square() && counts_clearly {
            Some("counts up and the rest is square")
        } else if self.first().iter().all(|it| it.is_word) && !self.rest().any(|it| it.is_word) {
            Some("holds only words")
        } else if self.stands_apart() && (!self.is_square() || self.is_scale() || has_pandas_names)
        {
            Some("holds whole numbers that are unlike the rest")
        } else if self.is_scale() && !self.is_square() {
            Some("rises in equal steps, unlike the next")
        } else {
            None
        }
    }

    fn has_weak_sign(&self) -> bool {
        let is_index = self.counts_up() && self.first()[0].value <= 1.0;
        self.rest_is_square()
            || (is_index && !self.is_square())
            || self.stands_apart()
            || self.is_scale()
    }

    fn counts_up(&self) -> bool {
        let first = self.first();
        first.iter().all(|cell| cell.is_whole) && first[0].value >= 0.0 && step(first) == Some(1.0)
    }

    /// Whether the first line rises in equal steps, and is too long or too high to do so by chance.
    fn is_scale(&self) -> bool {
        let first = self.first();
        let is_telling = |step: f64| {
            first.len() >= LONG
                || (first.len() >= SHORT && first[0].value >= YEAR_LIKE_STEPS * step)
        };
        step(first).is_some_and(is_telling)
            && self.lines.len() > 2
            && step(&self.lines[1]).is_none()
    }

    /// Whether the first line is of distinct integers, beside mostly decimals or smaller numbers.
    fn stands_apart(&self) -> bool {
        let first = self.first();
        let mut sorted: Vec<f64> = values(first).collect();
        let rises = sorted.is_sorted_by(|a, b| a < b);
        sorted.sort_by(f64::total_cmp);
        let are_names = first.iter().all(|cell| cell.is_whole)
            && (rises || (first.len() > SHORT && sorted.is_sorted_by(|a, b| a < b)));
        let (entries, whole) = (self.rest().count(), self.rest().filter(|it| it.is_whole));
        let largest = self.rest().map(|it| it.value.abs()).fold(0.0, f64::max);
        let is_even = first.len() >= SHORT && step(first).is_some();
        let margin = if is_even { 1.0 } else { STANDING_OUT };
        are_names
            && entries >= TELLING_ENTRIES
            && (4 * whole.count() <= entries || sorted[0] > margin * largest)
    }
}

fn values(line: &[Cell]) -> impl Iterator<Item = f64> {
    line.iter().map(|cell| cell.value)
}

/// The step of a line that rises evenly.
fn step(line: &[Cell]) -> Option<f64> {
    const ROUNDING: f64 = 1e-9;
    let step = line[1].value - line[0].value;
    let is_step = |pair: &[Cell]| (pair[1].value - pair[0].value - step).abs() <= ROUNDING * step;
    (step > 0.0 && line.windows(2).all(is_step)).then_some(step)
}
