//! From the lines of an edge list to their cells.

use crate::array::marks::is_marked_number;
use crate::array::words::unquoted;
use crate::headings::names_two_ends;
use crate::lines::data_lines;
use crate::{Error, Setting, number};

/// Enough cells to show that a line has too many.
const ENOUGH: usize = 32;

#[derive(Clone)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// The line without its tail.
    pub(super) text: &'a str,
    /// A comment, or the attributes in braces that NetworkX writes.
    pub(super) tail: &'a str,
    /// Without the empty cells at the end.
    pub(super) cells: Vec<&'a str>,
}

impl<'a> Row<'a> {
    /// Without a `delimiter`, the line shows its own.
    pub(super) fn new((line, whole): (usize, &'a str), delimiter: Option<char>) -> Self {
        let starts_tail = |&(at, c): &(usize, char)| {
            matches!(c, '{' | '#' | '%')
                && whole[..at].ends_with(|c| " \t,;".contains(c) || Some(c) == delimiter)
        };
        let end = outside(whole)
            .find(starts_tail)
            .map_or(whole.len(), |(at, _)| at);
        let (text, tail) = whole.split_at(end);
        let mut cells = split(text, delimiter);
        // A spreadsheet quotes a whole line that it has taken for one cell.
        if let [only] = cells[..]
            && text.starts_with('"')
        {
            cells = split(only, delimiter);
        }
        Self {
            line,
            text,
            tail,
            cells,
        }
    }

    /// Whether it starts with two names, or with anything else that is no number.
    pub(super) fn is_wordy(&self) -> bool {
        let is_word = |cell: &&str| !is_numeral(cell) && !number::is_error_value(cell);
        self.cells.iter().take(2).all(is_word)
    }

    /// Whether it is a header such as `source,target`.
    pub(super) fn names_ends(&self) -> bool {
        let cells = || self.cells.iter();
        cells().any(|a| cells().any(|b| names_two_ends(a, b)))
    }

    /// Whether it has two cells, and at most a weight besides.
    pub(super) fn has_shape_of_edge(&self) -> bool {
        match self.cells[..] {
            [first, _] => !first.is_empty(),
            [first, _, third] => !first.is_empty() && is_weight(third),
            _ => false,
        }
    }
}

/// Whether a cell is written as a real number. `i` and `True` are names here.
pub(super) fn is_numeral(cell: &str) -> bool {
    cell.parse::<u64>().is_ok()
        || (!cell.starts_with(char::is_alphabetic)
            && !cell.contains(['i', 'j', 'I', 'J', 'd', 'D'])
            && number::is_number(cell))
}

pub(super) fn is_weight(cell: &str) -> bool {
    let is_number = || number::is_number(&cell.replace(',', ".")) || is_marked_number(cell);
    cell.parse::<f64>().is_ok()
        || number::is_damaged(cell)
        || (!cell.starts_with(char::is_alphabetic) && is_number())
}

/// The delimiter of all rows, if a header such as `source,target` shows it or it is a bar. Bars may
/// also be part of names, so the rows must agree.
pub(super) fn detect_delimiter(text: &str) -> Result<Option<char>, Error> {
    let sample = data_lines(text).take(2 * ENOUGH);
    let rows = Vec::from_iter(sample.map(|line| Row::new(line, None)));
    let is_in_all = |rows: &[Row], it: char| rows.iter().all(|row| row.text.contains(it));
    let header = rows.iter().position(Row::names_ends);
    let shown = header.and_then(|at| ";,".chars().find(|&it| is_in_all(&rows[at..], it)));
    let (titles, rows) = rows.split_at(rows.iter().take_while(|it| !it.text.contains('|')).count());
    let needs_bars = |Row { cells, .. }: &Row| match cells[..] {
        [first, ..] if first.contains('|') && first.split('|').all(is_numeral) => true,
        [only] => only.contains('|'),
        _ => cells.iter().any(|it| it.trim_matches('|') != *it),
    };
    let is_doubtful =
        |row: &Row| matches!(row.cells[..], [a, b] if a.contains('|') != b.contains('|'));
    match rows.last() {
        Some(last) if shown.is_none() && last.text.contains('|') && rows.iter().any(needs_bars) => {
            Ok(Some('|'))
        }
        Some(_)
            if shown.is_none() && rows.len() >= titles.len() && rows.iter().all(is_doubtful) =>
        {
            let cause = "a bar here may be part of a name, or separate two";
            Err(Error::doubt(rows[0].line, cause, Setting::Delimiter))
        }
        _ => Ok(shown),
    }
}

fn split(text: &str, given: Option<char>) -> Vec<&str> {
    // Markdown puts bars around a row too, and a rule below the header.
    let inside = text
        .trim_ascii()
        .strip_prefix('|')
        .and_then(|it| it.strip_suffix('|'));
    let text = match inside.filter(|_| given == Some('|')) {
        Some(rule) if rule.chars().all(|c| "-:| ".contains(c)) => "",
        inside => inside.unwrap_or(text),
    };
    let has = |delimiter| text.contains(delimiter) && outside(text).any(|(_, c)| c == delimiter);
    // Between tabs, a name may hold spaces and commas, and a weight a decimal comma.
    let is_text = |c: char| c == ',' || (c.is_alphabetic() && c != 'e' && c != 'E');
    let has_text = has('\t') && text.trim_ascii().contains('\t') && text.contains(is_text);
    let tab = (has_text && !text.contains(",\t") && !text.contains(";\t")).then_some('\t');
    let own = || tab.or_else(|| [';', ','].into_iter().find(|&delimiter| has(delimiter)));
    let delimiter = given.or_else(own).filter(|&delimiter| delimiter != ' ');
    let ends = outside(text)
        .filter(|&(_, c)| delimiter.map_or(c.is_ascii_whitespace(), |delimiter| c == delimiter));
    let mut start = 0;
    let cells = ends.map(|(at, _)| at).chain([text.len()]).map(|end| {
        let cell = &text[start..end];
        start = end + delimiter.map_or(1, char::len_utf8);
        cell.trim_ascii()
    });
    let cells = cells.filter(|cell| delimiter.is_some_and(|it| it != '\t') || !cell.is_empty());
    let mut cells: Vec<&str> = cells.take(ENOUGH).map(unquoted).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The characters that are outside quotes and brackets, since a vertex may be called `(0, 1)`.
pub(super) fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    text.char_indices().filter(move |&(_, c)| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !is_quoted
    })
}
