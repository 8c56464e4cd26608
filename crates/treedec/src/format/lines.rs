//! Splits text into numbered lines of words.

use std::num::IntErrorKind;

use super::ParseError;

const COMMENT_MARKS: [char; 2] = ['#', '%'];
/// The most characters of a word that a message shows.
const LONGEST_QUOTE: usize = 30;

/// A line that is being read word by word.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    number: usize,
    rest: &'a str,
    commas: bool,
}

/// The lines that are not blank or comments.
///
/// In an edge list, commas separate words too, and only `c` on its own starts a comment, so that
/// a vertex called `cat` is reported and not skipped.
pub(super) fn lines(text: &str, edge_list: bool) -> impl Iterator<Item = Line<'_>> {
    all_lines(text, edge_list).filter(move |line| {
        line.peek().is_some_and(|word| {
            !(word == "c"
                || word.starts_with(COMMENT_MARKS)
                || (!edge_list && word.starts_with('c')))
        })
    })
}

pub(super) fn all_lines(text: &str, commas: bool) -> impl Iterator<Item = Line<'_>> {
    let all = without_mark(text)
        .split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(all).map(move |(number, rest)| Line {
        number,
        rest,
        commas,
    })
}

pub(super) fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// An error about the text as a whole.
pub(super) fn at_start(cause: &str) -> ParseError {
    ParseError {
        line: 1,
        cause: cause.to_owned(),
        limit: false,
    }
}

/// A word as it appears in a message: escaped, and cut short if it is long.
fn quoted(word: &str) -> String {
    let shown: String = word.chars().take(LONGEST_QUOTE).collect();
    let ellipsis = if shown.len() < word.len() { "..." } else { "" };
    format!("`{}{ellipsis}`", shown.escape_debug())
}

impl<'a> Line<'a> {
    pub(super) fn word(&mut self) -> Option<&'a str> {
        let is_gap = |symbol: char| symbol.is_whitespace() || (self.commas && symbol == ',');
        let text = self.rest.trim_start_matches(is_gap);
        let (word, rest) = text.split_at(text.find(is_gap).unwrap_or(text.len()));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }

    pub(super) fn peek(mut self) -> Option<&'a str> {
        self.word()
    }

    /// Consumes the next word if it is this one.
    pub(super) fn skip(&mut self, keyword: &str) -> bool {
        self.peek() == Some(keyword) && self.word().is_some()
    }

    /// Whether only a trailing comment is left, if anything.
    pub(super) fn is_done(self) -> bool {
        self.peek()
            .is_none_or(|word| word.starts_with(COMMENT_MARKS))
    }

    pub(super) fn finish(self) -> Result<(), ParseError> {
        if self.is_done() {
            Ok(())
        } else {
            Err(self.expected("the end of the line"))
        }
    }

    /// Checks that, if the line has commas, its first two cells hold one word each. Otherwise
    /// `1,,5` or `1,234 5` would pass for another edge.
    pub(super) fn check_cells(self) -> Result<(), ParseError> {
        let data = self.rest.split(COMMENT_MARKS).next().unwrap_or_default();
        if !data.contains(',') {
            return Ok(());
        }
        for cell in data.split(',').take(2).map(str::trim) {
            if cell.is_empty() {
                return Err(self.error("an end of the edge is missing".to_owned()));
            }
            if cell.contains(char::is_whitespace) {
                return Err(self.error("both commas and spaces separate the numbers".to_owned()));
            }
        }
        Ok(())
    }

    /// A count of `what` that may not exceed `limit`.
    pub(super) fn count(&mut self, what: &str, limit: usize) -> Result<usize, ParseError> {
        let word = self.peek().unwrap_or_default();
        let count = self
            .number()
            .ok_or_else(|| self.expected(&format!("the number of {what}")))?;
        if count > limit {
            return Err(self.beyond(format!(
                "{} {what} are more than the limit of {limit}",
                quoted(word)
            )));
        }
        Ok(count)
    }

    /// A vertex or bag number from 1 to `count`, less one.
    pub(super) fn index(&mut self, what: &str, count: usize) -> Result<usize, ParseError> {
        match self.number() {
            None => Err(self.expected(&format!("a {what} number"))),
            Some(0) => Err(self.error(format!("{what} 0 is out of range: numbers start at 1"))),
            Some(number) if number <= count => Ok(number - 1),
            Some(usize::MAX) => {
                Err(self.error(format!("a {what} number is too large to be valid")))
            }
            Some(number) => Err(self.error(format!(
                "{what} {number} is out of range: the header declares {count}"
            ))),
        }
    }

    /// Consumes the next word if it is a whole number. Huge ones saturate.
    pub(super) fn number(&mut self) -> Option<usize> {
        let mut after = *self;
        let number = match after.word()?.parse::<usize>() {
            Ok(number) => number,
            Err(error) if *error.kind() == IntErrorKind::PosOverflow => usize::MAX,
            Err(_) => return None,
        };
        *self = after;
        Some(number)
    }

    pub(super) fn expected(self, what: &str) -> ParseError {
        let found = self.peek().map_or("the end of the line".to_owned(), quoted);
        self.error(format!("expected {what}, found {found}"))
    }

    pub(super) fn error(self, cause: String) -> ParseError {
        ParseError {
            line: self.number,
            cause,
            limit: false,
        }
    }

    pub(super) fn beyond(self, cause: String) -> ParseError {
        ParseError {
            limit: true,
            ..self.error(cause)
        }
    }
}
