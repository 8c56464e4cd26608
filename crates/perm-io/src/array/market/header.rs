//! The banner and the size line.

use crate::Error;
use crate::error::quote;
use crate::limits::MAX_ENTRIES;
use crate::lines::fields;
use crate::number::parse_count;

const BANNER_WORD: &str = "matrixmarket";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Pattern,
    Integer,
    Real,
    Complex,
    /// Complex, and exact whatever the settings.
    Gaussian,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

#[derive(Clone, Copy)]
pub(super) struct Banner {
    /// A vector is read as one column.
    pub(super) vector: bool,
    pub(super) coordinate: bool,
    pub(super) field: Field,
    pub(super) symmetry: Symmetry,
}

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) rows: usize,
    pub(super) columns: usize,
    /// The number of lines of entries.
    pub(super) entries: usize,
}

/// The line before the data that is meant as a banner, even if it is misspelt.
pub(crate) fn banner_line(text: &str) -> Option<(usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim_ascii));
    let mut comments =
        lines.take_while(|(_, line)| line.is_empty() || line.starts_with(['%', '#']));
    let first = comments.clone().find(|(_, line)| !line.is_empty());
    let misspelt = first.filter(|(_, line)| {
        let has = |word| line.to_ascii_lowercase().contains(word);
        line.starts_with("%%") && (has("market") || has("coordinate") || has("matrix array"))
    });
    comments
        .find(|(_, line)| after_banner_word(line).is_some())
        .or(misspelt)
}

fn after_banner_word(line: &str) -> Option<&str> {
    let words = line.strip_prefix('%')?.trim_start_matches('%');
    let (word, rest) = words.split_at_checked(BANNER_WORD.len())?;
    word.eq_ignore_ascii_case(BANNER_WORD).then_some(rest)
}

impl Banner {
    pub(super) fn parse(line: &str) -> Result<Self, Error> {
        let rest = after_banner_word(line).ok_or_else(|| {
            Error::invalid(format!(
                "the banner must start with `%%MatrixMarket`, not {}",
                quote(line)
            ))
        })?;
        let mut words = fields(rest);
        let banner = Self {
            vector: choose(
                words.next(),
                "object",
                &[("matrix", false), ("vector", true)],
            )?,
            coordinate: choose(
                words.next(),
                "format",
                &[("coordinate", true), ("array", false)],
            )?,
            field: choose(
                words.next(),
                "field",
                &[
                    ("real", Field::Real),
                    ("double", Field::Real),
                    ("complex", Field::Complex),
                    ("integer", Field::Integer),
                    ("unsigned-integer", Field::Integer),
                    ("pattern", Field::Pattern),
                    ("big-integer", Field::Integer),
                    ("rational", Field::Real),
                    ("complex-rational", Field::Gaussian),
                    ("wide-real", Field::Real),
                    ("wide-complex", Field::Complex),
                ],
            )?,
            symmetry: choose(
                words.next(),
                "symmetry",
                &[
                    ("general", Symmetry::General),
                    ("symmetric", Symmetry::Symmetric),
                    ("skew-symmetric", Symmetry::Skew),
                    ("hermitian", Symmetry::Hermitian),
                ],
            )?,
        };
        if let Some(extra) = words.next() {
            return Err(Error::invalid(format!(
                "unexpected {} in the banner",
                quote(extra)
            )));
        }
        if banner.field == Field::Pattern
            && (!banner.coordinate || banner.symmetry == Symmetry::Skew)
        {
            return Err(Error::invalid(
                "a pattern can be neither an array nor skew-symmetric",
            ));
        }
        Ok(banner)
    }

    /// What a file without a banner must be, given its first entry.
    pub(super) fn implied_by(entry: &str) -> Self {
        let field = match fields(entry).count() {
            2 => Field::Pattern,
            4 => Field::Complex,
            _ => Field::Real,
        };
        Self {
            vector: false,
            coordinate: true,
            field,
            symmetry: Symmetry::General,
        }
    }

    pub(super) fn parse_size(&self, line: &str) -> Result<Size, Error> {
        let mut words = fields(line);
        let mut count = |what: &str| match words.next() {
            Some(word) => parse_count(word, what),
            None => Err(Error::invalid(format!("the size line lacks {what}"))),
        };
        let rows = count("the number of rows")?;
        let columns = if self.vector {
            1
        } else {
            count("the number of columns")?
        };
        let entries = match (self.coordinate, self.symmetry) {
            (true, _) => count("the number of entries")?,
            (false, Symmetry::General) => rows.saturating_mul(columns),
            (false, Symmetry::Skew) => rows.saturating_mul(rows.saturating_sub(1)) / 2,
            (false, _) => rows.saturating_mul(rows.saturating_add(1)) / 2,
        };
        if let Some(extra) = words.next() {
            return Err(Error::invalid(format!(
                "unexpected {} on the size line",
                quote(extra)
            )));
        }
        if self.symmetry != Symmetry::General && rows != columns {
            return Err(Error::invalid(format!(
                "a {rows}x{columns} matrix cannot have a symmetry"
            )));
        }
        if entries > MAX_ENTRIES {
            return Err(Error::limit(format!(
                "the size line promises {entries} entries, beyond the limit of {MAX_ENTRIES}"
            )));
        }
        Ok(Size {
            rows,
            columns,
            entries,
        })
    }
}

fn choose<T: Copy>(word: Option<&str>, what: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    let word = word.ok_or_else(|| Error::invalid(format!("the banner ends before its {what}")))?;
    let found = choices
        .iter()
        .find(|(name, _)| word.eq_ignore_ascii_case(name));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Error::invalid(format!(
            "unknown {what} {}; expected one of {}",
            quote(word),
            names.join(", ")
        ))
    })
}
