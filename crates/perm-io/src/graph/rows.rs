//! From the lines of an edge list to their cells.

use crate::array::marks::is_marked_number;
use crate::array::words::unquoted;
use crate::decode::data_lines;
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

/// Whether bars separate the cells. They may also be part of names, so all rows must agree.
pub(super) fn detect_bars(text: &str) -> Result<Option<char>, Error> {
    let rows = data_lines(text)
        .take(2 * ENOUGH)
        .map(|line| Row::new(line, None));
    let rows = Vec::from_iter(rows.skip_while(|row| !row.text.contains('|')));
    let has_bar = |cell: &&&str| cell.contains('|');
    let needs_bars = |row: &Row| {
        let is_open = |cell: &&str| cell.starts_with('|') || cell.ends_with('|');
        row.cells.iter().any(is_open)
            || (row.text.contains('|')
                && (row.cells.len() == 1 || row.cells[0].split('|').all(is_numeral)))
    };
    let has_one_bar = |row: &Row| row.cells.iter().filter(has_bar).count() == 1;
    match rows.last() {
        Some(last) if last.text.contains('|') && rows.iter().any(needs_bars) => Ok(Some('|')),
        Some(_)
            if rows
                .iter()
                .all(|row| has_one_bar(row) && row.cells.len() == 2) =>
        {
            let cause = "a bar here may be part of a name, or separate two";
            Err(Error::doubt(rows[0].line, cause, Setting::Delimiter))
        }
        _ => Ok(None),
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
