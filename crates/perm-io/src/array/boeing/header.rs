//! The lines after the title: counts of lines, the type and size, and the formats.

use perm_core::Number;

use super::format::Format;
use crate::error::quote;
use crate::limits::{MAX_AXIS, MAX_ENTRIES};
use crate::lines::Line;
use crate::{Error, number};

/// What an entry's mirror image is, if only one triangle is stored.
pub(super) type Symmetry = Option<fn(&Number) -> Number>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    Pattern,
    /// Integers too, which show for themselves.
    Real,
    Complex,
}

impl Values {
    pub(super) fn per_entry(self) -> usize {
        match self {
            Self::Pattern => 0,
            Self::Real => 1,
            Self::Complex => 2,
        }
    }
}

pub(super) struct Header<'a> {
    /// The line of the formats.
    pub(super) line: usize,
    formats: &'a str,
    pub(super) values: Values,
    pub(super) symmetry: Symmetry,
    pub(super) shape: [usize; 2],
    pub(super) entries: usize,
    pub(super) right_side_lines: usize,
}

/// Whether the lines start with counts, then a type such as `RUA` with more counts, then a format.
pub(super) fn opens_header(lines: &[Line]) -> bool {
    let [(_, line_counts), (_, sizes), (_, formats), ..] = lines else {
        return false;
    };
    let is_counts = |text: &str| {
        text.bytes()
            .all(|b| b.is_ascii_digit() || b.is_ascii_whitespace())
    };
    formats.trim_ascii_start().starts_with('(')
        && formats.contains(['I', 'i'])
        && is_counts(line_counts)
        && (sizes.trim_ascii_start().split_at_checked(3)).is_some_and(|(letters, counts)| {
            letters.bytes().all(|b| b.is_ascii_alphabetic())
                && !counts.is_empty()
                && is_counts(counts)
        })
}

impl<'a> Header<'a> {
    /// The header, and the lines that follow it.
    pub(super) fn parse<'b>(lines: &'b [Line<'a>]) -> Result<(Self, &'b [Line<'a>]), Error> {
        let &[
            (counts_at, line_counts),
            (at, sizes),
            (line, formats),
            ref body @ ..,
        ] = lines
        else {
            return Err(Error::invalid("the header is cut short"));
        };
        let line_counts = counts(line_counts, 3..=5).map_err(|error| error.at(counts_at))?;
        let (letters, sizes) = sizes.trim_ascii_start().split_at(3);
        let (values, symmetry) = parse_type(letters).map_err(|error| error.at(at))?;
        let sizes = counts(sizes, 3..=4).map_err(|error| error.at(at))?;
        let header = Self {
            line,
            formats,
            values,
            symmetry,
            shape: [sizes[0], sizes[1]],
            entries: sizes[2],
            right_side_lines: line_counts.get(4).copied().unwrap_or(0),
        };
        header.check_size().map_err(|error| error.at(at))?;
        // A fifth line describes the right-hand sides.
        let described = usize::from(header.right_side_lines > 0);
        Ok((header, body.get(described..).unwrap_or_default()))
    }

    fn check_size(&self) -> Result<(), Error> {
        let ([rows, columns], entries) = (self.shape, self.entries);
        if self.symmetry.is_some() && rows != columns {
            let cause = format!("a {rows}x{columns} matrix cannot have a symmetry");
            return Err(Error::invalid(cause));
        }
        if rows.max(columns) > MAX_AXIS || entries > MAX_ENTRIES {
            return Err(Error::limit(format!(
                "{rows}x{columns} with {entries} entries is beyond the limits of {MAX_AXIS} for a \
                 side and {MAX_ENTRIES} for entries"
            )));
        }
        Ok(())
    }

    /// The formats of the pointers, the row indices and, unless this is a pattern, the values.
    pub(super) fn formats(&self) -> Result<Vec<Format>, Error> {
        let needed = 2 + usize::from(self.values != Values::Pattern);
        let mut rest = self.formats;
        let formats = (0..needed).map(|_| Format::take(&mut rest).map_err(|e| e.at(self.line)));
        formats.collect()
    }
}

fn counts(text: &str, expected: std::ops::RangeInclusive<usize>) -> Result<Vec<usize>, Error> {
    let words = text.split_ascii_whitespace();
    if !expected.contains(&words.clone().count()) {
        let (least, most) = expected.into_inner();
        let found = quote(text.trim_ascii());
        let cause = format!("expected {least} to {most} counts, not {found}");
        return Err(Error::invalid(cause));
    }
    words
        .map(|word| number::parse_count(word, "the count"))
        .collect()
}

fn parse_type(letters: &str) -> Result<(Values, Symmetry), Error> {
    let refuse = |why: &str| Err(Error::invalid(format!("the type `{letters}` {why}")));
    let unknown = || refuse("is not one of Harwell-Boeing or Rutherford-Boeing");
    let [field, symmetry, storage] = *letters.to_ascii_uppercase().as_bytes() else {
        return unknown();
    };
    let values = match field {
        b'R' | b'I' => Values::Real,
        b'C' => Values::Complex,
        b'P' => Values::Pattern,
        b'Q' => return refuse("has its values in another file; write `P` for the pattern alone"),
        _ => return unknown(),
    };
    let symmetry: Symmetry = match symmetry {
        b'U' | b'R' => None,
        b'S' => Some(Number::clone),
        b'H' => Some(number::conjugated),
        b'Z' if values == Values::Pattern => return refuse("is a pattern, which cannot be skew"),
        b'Z' => Some(number::negated),
        _ => return unknown(),
    };
    match storage {
        b'A' => Ok((values, symmetry)),
        b'E' => {
            refuse("is elemental, a list of finite elements; assemble the matrix and save that")
        }
        _ => unknown(),
    }
}
