//! The numbers of one section. Fortran lets them touch, so that only their columns part them, while
//! other programs part them with spaces and keep to the format only roughly.

use std::borrow::Cow;

use super::format::{Format, MAX_COUNT};
use crate::Error;
use crate::array::stored::Cell;
use crate::error::quote;
use crate::lines::Line;

#[derive(Clone)]
pub(super) struct Fields<'a> {
    lines: &'a [Line<'a>],
    /// The number of the line that was split last.
    line: usize,
    what: &'static str,
    format: Format,
    /// How many fields the remaining lines must yield.
    left: usize,
    /// What remains of the current line.
    pending: std::vec::IntoIter<&'a str>,
    /// The first line, in this section or those before it, with text after its last field.
    pub(super) leftover: Option<Line<'a>>,
}

impl<'a> Fields<'a> {
    /// A section of `count` fields, which `what` names, that starts after the line `line`.
    pub(super) fn new(
        lines: &'a [Line<'a>],
        line: usize,
        what: &'static str,
        format: &Format,
        count: usize,
    ) -> Self {
        Self {
            lines,
            line,
            what,
            format: *format,
            left: count,
            pending: Default::default(),
            leftover: None,
        }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// The section after this one.
    pub(super) fn followed_by(
        mut self,
        what: &'static str,
        format: &Format,
        count: usize,
    ) -> Result<Self, Error> {
        let lines = self.following_lines()?;
        Ok(Self {
            lines,
            what,
            format: *format,
            left: count,
            pending: Default::default(),
            ..self
        })
    }

    /// Moves to the end of the section.
    pub(super) fn following_lines(&mut self) -> Result<&'a [Line<'a>], Error> {
        while self.left > 0 {
            self.split_line()?;
        }
        Ok(self.lines)
    }

    pub(super) fn parse<T>(
        &mut self,
        convert: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            match self.pending.next() {
                Some(field) => return convert(field).map_err(|error| error.at(self.line)),
                None => self.split_line()?,
            }
        }
    }

    pub(super) fn real(&mut self, exact: bool) -> Result<Cell, Error> {
        let format = self.format;
        self.parse(|field| Cell::parse(&spelt_out(field, &format)?, exact))
    }

    fn split_line(&mut self) -> Result<(), Error> {
        let (what, left) = (self.what, self.left);
        let &(at, line) = self.lines.split_off_first().ok_or_else(|| {
            Error::invalid(format!("the matrix ends with {left} of its {what} missing"))
                .at(self.line)
        })?;
        self.line = at;
        let (fields, rest) = split(line, &self.format, left).ok_or_else(|| {
            let Format {
                per_line, width, ..
            } = self.format;
            let cause = format!(
                "expected {} {what} of {width} columns each, not {}",
                per_line.min(left),
                quote(line)
            );
            Error::invalid(cause).at(at)
        })?;
        self.leftover = self.leftover.or((!rest.is_empty()).then_some((at, rest)));
        self.left -= fields.len();
        self.pending = fields.into_iter();
        Ok(())
    }
}

/// The fields of a line, of which there are at most `left`, and the text after them.
fn split<'a>(line: &'a str, format: &Format, left: usize) -> Option<(Vec<&'a str>, &'a str)> {
    let expected = format.per_line.min(left);
    let words = line.split_ascii_whitespace();
    let word_count = words.clone().count();
    let by_words = || Some((words.clone().collect(), ""));
    let by_columns = columns(line, format.margin, format.width, expected);
    // Stale fields are whole ones. Other text that touches may be the rest of a number that is too wide.
    let is_stale = |rest: &str| {
        let stale = columns(rest, 0, format.width, rest.len() / format.width);
        stale.is_some_and(|(fields, rest)| {
            rest.is_empty() && (format.decimals == 0 || fields.iter().all(|it| it.contains('.')))
        })
    };
    if word_count == expected
        && !by_columns
            .as_ref()
            .is_some_and(|it| it.1.starts_with(' ') || is_stale(it.1))
    {
        return by_words();
    }
    // SciPy's floats are one column narrower than the format that it declares.
    let narrow = || {
        let found = columns(line, format.margin, format.width - 1, expected);
        found.filter(|(_, rest)| format.decimals > 0 && rest.is_empty())
    };
    // Fields that touch would make a word wider than one of them.
    let are_apart =
        word_count <= left.min(MAX_COUNT) && words.clone().all(|word| word.len() <= format.width);
    (by_columns.or_else(narrow)).or_else(|| by_words().filter(|_| are_apart))
}

/// The first `count` fields as Fortran reads them, if each holds one word, and the rest of the line.
fn columns(line: &str, margin: usize, width: usize, count: usize) -> Option<(Vec<&str>, &str)> {
    let (blank, line) = line.split_at_checked(margin)?;
    let (line, rest) = line.split_at_checked(count * width)?;
    let field = |at: usize| {
        let field = line.get(at * width..(at + 1) * width)?;
        // Text may follow only fields that are set to the right, as Fortran writes them.
        let is_set = rest.is_empty() || !field.ends_with(' ');
        let field = field.trim_ascii();
        // Old compilers left a blank for the plus sign of an exponent.
        let is_whole =
            (field.split_once(' ')).is_none_or(|(first, _)| first.ends_with(['E', 'D', 'e', 'd']));
        (is_set && is_whole && !field.is_empty()).then_some(field)
    };
    let fields = (0..count).map(field).collect::<Option<_>>()?;
    blank.trim_ascii().is_empty().then_some((fields, rest))
}

/// A real number as other programs write it.
fn spelt_out<'a>(field: &'a str, format: &Format) -> Result<Cow<'a, str>, Error> {
    let is_mantissa = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let unsigned = field.strip_prefix(['+', '-']).unwrap_or(field);
    let exponent = &unsigned[unsigned.bytes().take_while(is_mantissa).count()..];
    let mantissa = &field[..field.len() - exponent.len()];
    let is_zero = !mantissa.contains(|c: char| matches!(c, '1'..='9'));
    let is_scaled = exponent.is_empty() && format.scale != 0;
    let lacks_point = !mantissa.contains('.') && format.decimals > 0;
    if !is_zero && (lacks_point || is_scaled && !format.is_fixed_point) {
        return Err(Error::invalid(format!(
            "{} lacks its {}, so under this format Fortran scales it by a power of ten and other \
             programs do not",
            quote(field),
            if lacks_point { "point" } else { "exponent" }
        )));
    }
    Ok(match exponent.as_bytes() {
        [] if is_scaled => format!("{mantissa}e{}", -format.scale).into(),
        // An exponent of three digits takes the place of its letter.
        [b'+' | b'-', ..] => format!("{mantissa}e{exponent}").into(),
        [_, b' ', ..] => field.replace(' ', "").into(),
        _ => field.into(),
    })
}
