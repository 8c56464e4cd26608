//! From a table's text to its lines and cells.

use crate::array::words;
use crate::lines::is_comment;
use crate::{comments, number};

/// Tried in this order: an earlier one may have a later one within its cells.
const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// The layout is decided on this many rows, and on this many cells of each.
pub(super) const SAMPLE: usize = 64;

/// What Julia prints where a sparse or triangular matrix stores nothing.
pub(super) const JULIA_ZERO: &str = "⋅";

/// A line with its number.
pub(super) type Line<'a> = (usize, &'a str);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Empty,
    Number,
    /// `i` or `j`: a number among numbers, and a name among names.
    Unit,
    /// NaN, infinity, or a mark for a missing value.
    Missing,
    /// Surely meant as a number, but not one that we read, such as `$5`, `(5)` or `?5`.
    Misspelt,
    /// A formula with a value, such as `sqrt(2)`.
    Formula,
    Word,
}

pub(super) fn classify(cell: &str) -> Class {
    match cell {
        "" => Class::Empty,
        "i" | "j" | "I" | "J" | "im" => Class::Unit,
        JULIA_ZERO => Class::Number,
        _ if number::is_number(cell) || super::marks::is_marked_number(cell) => Class::Number,
        _ if number::is_missing(cell) => Class::Missing,
        _ if is_misspelt(cell) || number::is_damaged(cell) => Class::Misspelt,
        _ if super::formulas::is_constant(cell) => Class::Formula,
        _ => Class::Word,
    }
}

fn is_misspelt(cell: &str) -> bool {
    let bare = cell.trim_matches(|c| "$€£¥()~≈+- ".contains(c));
    let are_numbers = |parts: [&str; 2]| parts.into_iter().all(number::is_number);
    let is_dressed = number::is_number(bare) || super::marks::is_marked_number(bare);
    let is_mixed_fraction = bare.ends_with(|c| matches!(c, '¼'..='¾' | '⅐'..='⅞'))
        || (bare.split_once(' ')).is_some_and(|it| it.1.contains('/') && are_numbers(it.into()));
    // Fortran drops the letter from an exponent of three digits.
    let lacks_exponent_mark = (bare.split_once(['+', '-'])).is_some_and(|(mantissa, power)| {
        mantissa.contains('.') && power.len() == 3 && are_numbers([mantissa, power])
    });
    bare.contains(char::is_numeric) && (is_dressed || is_mixed_fraction || lacks_exponent_mark)
}

/// The lines that are not blank, comments or rules, without the comments that end them.
/// `marked_rows` has the numbers of the lines that only look like comments.
pub(super) fn lines<'a>(
    text: &'a str,
    marked_rows: &'a [usize],
) -> impl Iterator<Item = Line<'a>> + Clone {
    parted_lines(text, marked_rows).filter_map(|(at, content, _)| {
        let line = content.trim_ascii();
        let is_rule = line.bytes().all(|byte| b"-=+:| ".contains(&byte))
            && (line.contains("--") || line.contains("=="));
        (!is_rule && !line.is_empty()).then_some((at, content))
    })
}

/// What [`lines`] leaves out as comments.
pub(super) fn comments<'a>(
    text: &'a str,
    marked_rows: &'a [usize],
) -> impl Iterator<Item = Line<'a>> {
    parted_lines(text, marked_rows)
        .filter_map(|(at, _, comment)| (!comment.is_empty()).then_some((at, comment)))
}

/// Each line's number, content and comment.
fn parted_lines<'a>(
    text: &'a str,
    marked_rows: &'a [usize],
) -> impl Iterator<Item = (usize, &'a str, &'a str)> + Clone {
    (1..).zip(text.lines()).map(|(at, line)| {
        let (content, comment) = line.split_at(match is_marked(line) {
            true if marked_rows.binary_search(&at).is_ok() => line.len(),
            true => 0,
            false => comment_start(line).unwrap_or(line.len()),
        });
        (at, content, comment)
    })
}

/// Whether a line starts as a comment does.
pub(super) fn is_marked(line: &str) -> bool {
    let line = line.trim_ascii();
    let quoted = line.strip_prefix('"').filter(|rest| rest.starts_with('#'));
    is_comment(quoted.unwrap_or(line)) || line.starts_with("//")
}

fn comment_start(line: &str) -> Option<usize> {
    let (before, rest) = line.split_at(line.find('#')?);
    let last = before.trim_ascii_end();
    let first_cell = rest.split(DELIMITERS).next()?;
    let is_error = number::is_spreadsheet_error(first_cell)
        || (number::is_error_value(first_cell) && first_cell.ends_with(['!', '?']));
    let follows_word = last.ends_with(|c: char| c.is_alphabetic() && !"ij".contains(c));
    let is_comment = before.ends_with([' ', '\t']) && !follows_word && !is_error;
    is_comment.then_some(before.len())
}

/// Replaces `cells` by those of the line, trimmed and unquoted.
pub(super) fn split<'a>(line: &'a str, delimiter: char, cells: &mut Vec<&'a str>) {
    cells.clear();
    if delimiter == ' ' {
        return words::split(line, false, cells);
    }
    let mut quoted = false;
    let ends_cell = |c: char| {
        quoted ^= c == '"';
        c == delimiter && !quoted
    };
    let bare = |cell: &'a str| words::unquoted(cell.trim_ascii());
    cells.extend(line.split(ends_cell).map(bare));
}

/// The cells without the empty ones at the end.
pub(super) fn trimmed<'c, 'a>(cells: &'c [&'a str]) -> &'c [&'a str] {
    let last = cells.iter().rposition(|cell| !cell.is_empty());
    &cells[..last.map_or(0, |last| last + 1)]
}

/// Whether these cells are numbers, perhaps after a label.
pub(super) fn is_data(cells: &[&str]) -> bool {
    let classes = cells.iter().take(SAMPLE).map(|cell| classify(cell));
    let classes: Vec<Class> = classes.filter(|&class| class != Class::Empty).collect();
    classes
        .iter()
        .any(|class| matches!(class, Class::Number | Class::Unit))
        && !classes[1..].contains(&Class::Word)
}

/// The delimiter under which most of the first lines are rows of numbers.
pub(super) fn detect_delimiter(text: &str, decimal_comma: bool) -> char {
    let mut sample = Vec::from_iter(lines(text, &[]).take(SAMPLE).map(|it| it.1));
    // Below a header, every label may look like a comment.
    if sample.len() < 2 {
        let is_tight =
            |line: &&str| comments::after_tight_mark(line.trim_start_matches('"')).is_some();
        sample.extend(text.lines().filter(is_tight).take(SAMPLE));
    }
    let mut cells = Vec::new();
    let mut score = |delimiter: char| {
        let (mut clean, mut divided) = (0, 0);
        for line in &sample {
            // A comma that could be a decimal mark does not count, if the caller says that it is one.
            if delimiter == ',' && decimal_comma && !line.contains('"') {
                continue;
            }
            split(line, delimiter, &mut cells);
            let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            let first = cells.iter().find(|cell| !cell.is_empty());
            let is_label_or_number = |cell: &&str| classify(cell) != Class::Word || is_label(cell);
            clean +=
                usize::from(filled > 1 && is_data(&cells) && first.is_some_and(is_label_or_number));
            divided += usize::from(cells.len() > 1);
        }
        (clean, divided > 0 && 2 * divided >= sample.len())
    };
    let scores = DELIMITERS.map(|delimiter| (score(delimiter), delimiter));
    match scores.into_iter().rev().max_by_key(|&(score, _)| score) {
        Some(((0, false), _)) | None => ' ',
        Some((_, delimiter)) => delimiter,
    }
}

/// A name or a date, rather than numbers that the wrong delimiter has left together.
fn is_label(cell: &str) -> bool {
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.".contains(c) || DELIMITERS.contains(&c);
    !cell.contains(DELIMITERS) || !cell.chars().all(is_numeric)
}
