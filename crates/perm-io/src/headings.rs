//! What a header tells of the columns below it, in tables, lists of entries and lists of edges.

use std::collections::HashSet;

use crate::array::words::unquoted;
use crate::error::quote;
use crate::{Error, Setting};

/// The names of the two ends of an edge.
const ENDS: [[&str; 2]; 3] = [["from", "to"], ["source", "target"], ["src", "dst"]];
/// The names of a row and a column.
const INDICES: [[&str; 2]; 6] = [
    ["row", "col"],
    ["row", "column"],
    ["rows", "cols"],
    ["i", "j"],
    ["u", "v"],
    ["level_0", "level_1"],
];
/// Words of a title that are hardly ever the name of a column.
const PROSE: [&str; 12] = [
    "network", "edges", "matrix", "table", "square", "graph", "list", "example", "of", "the",
    "for", "my",
];
/// Words of a title that name a column too, but seldom.
const TOPICS: [&str; 8] = [
    "data", "input", "test", "sample", "random", "values", "results", "weights",
];

fn is_among(words: &[&str], word: &str) -> bool {
    words.iter().any(|known| word.eq_ignore_ascii_case(known))
}

fn is_pair(pairs: &[[&str; 2]], first: &str, second: &str) -> bool {
    let is = |cell, name| unquoted(cell).eq_ignore_ascii_case(name);
    pairs.iter().any(|&[a, b]| is(first, a) && is(second, b))
}

/// Whether two columns have the names of the ends of an edge.
pub(crate) fn names_two_ends(first: &str, second: &str) -> bool {
    is_pair(&ENDS, first, second)
}

/// Whether two columns have the names of a row and a column, or of the ends of an edge.
pub(crate) fn names_two_indices(first: &str, second: &str) -> bool {
    names_two_ends(first, second) || is_pair(&INDICES, first, second)
}

/// The number of columns that a header leaves unnamed at its start, as pandas does for an index.
pub(crate) fn unnamed_columns(names: &[&str]) -> usize {
    let is_unnamed = |name: &&&str| name.is_empty() || name.starts_with("Unnamed: ");
    names.iter().take_while(is_unnamed).count()
}

/// Whether two names are of one series, as `V1` and `V2` or `a` and `b` are.
pub(crate) fn are_alike(first: &str, second: &str) -> bool {
    let stem = |name: &str| name.replace(char::is_numeric, "");
    let is_letter = |name: &str| name.chars().count() == 1 && name.starts_with(char::is_alphabetic);
    stem(first) == stem(second) || (is_letter(first) && is_letter(second))
}

/// Whether all the names are of one series.
pub(crate) fn are_series(names: &[&str]) -> bool {
    names.windows(2).all(|two| are_alike(two[0], two[1]))
}

/// The first of the cells, if they are consecutive integers.
pub(crate) fn counting_start<'a>(cells: impl IntoIterator<Item = &'a str>) -> Option<u64> {
    let mut values = (cells.into_iter()).map(|cell| cell.parse::<u32>().ok().map(u64::from));
    let start = values.next()??;
    values
        .zip(start + 1..)
        .all(|(value, expected)| value == Some(expected))
        .then_some(start)
}

/// Whether the cells count up from 0 or 1.
pub(crate) fn is_index<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    counting_start(cells).is_some_and(|start| start <= 1)
}

/// A heading of several names that is one field short of the rows below it. R and pandas write
/// such a header above row names, but a title may have as many words by chance.
pub(crate) struct ShortHeading<'h> {
    pub(crate) line: usize,
    pub(crate) names: &'h [&'h str],
    /// Whether quotes, delimiters or alignment show that these are names and not a phrase.
    pub(crate) is_set_out: bool,
    /// The first cells of the first rows.
    pub(crate) column: &'h [&'h str],
    /// Whether the rows as they stand are what the caller is likely to want.
    pub(crate) fits_whole: bool,
}

impl ShortHeading<'_> {
    /// Whether the first column holds row names.
    pub(crate) fn has_row_names(&self) -> Result<bool, Error> {
        let Self { names, column, .. } = *self;
        let is_distinct = column.iter().collect::<HashSet<_>>().len() == column.len();
        let is_whole = column.iter().all(|cell| cell.parse::<u64>().is_ok());
        let counts = is_index(column.iter().copied());
        let is_prose = |name: &&str| {
            name.split(' ').any(|word| is_among(&PROSE, word))
                || name.ends_with([':', '='])
                || name.parse::<f64>().is_ok()
        };
        let has_capital = |name: &&str| name.starts_with(char::is_uppercase);
        let is_sentence = has_capital(&names[0]) && !names[1..].iter().any(has_capital);
        let verdict = if self.is_set_out {
            (counts || (is_distinct && !names.iter().any(is_prose))).then_some(true)
        } else if names.iter().any(is_prose) || !is_distinct || !is_whole {
            Some(false)
        } else if counts {
            (are_series(names) || !self.fits_whole || !has_capital(&names[0])).then_some(true)
        } else {
            (is_sentence || names.iter().any(|name| is_among(&TOPICS, name))).then_some(false)
        };
        verdict.ok_or_else(|| {
            let heading = quote(&names.join(" "));
            let cause =
                format!("{heading} is one field short, so the first column may be row names");
            Error::doubt(self.line, cause, Setting::Labels)
        })
    }
}
