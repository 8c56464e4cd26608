//! What the parsers share while one file is read.

use std::cell::Cell;
use std::fmt::Display;

use perm_core::{Number, Tensor};

use crate::error::{from_core, quote};
use crate::limits::{Budget, MAX_AXIS};
use crate::roads::Gaps;
use crate::{Error, Note, Reader, Setting, number};

pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Reader,
    pub(crate) budget: Budget,
    pub(crate) notes: &'a mut Vec<Note>,
    pub(crate) gaps: Gaps<'a>,
    /// The relative spacing of the file's floats, which a reader sets if they are not doubles.
    pub(crate) epsilon: &'a Cell<f64>,
}

impl Context<'_> {
    /// A context for a trial, whose notes are not the user's.
    pub(crate) fn with_notes<'t>(&'t self, notes: &'t mut Vec<Note>) -> Context<'t> {
        Context { notes, ..*self }
    }

    pub(crate) fn note(&mut self, line: usize, text: impl Display) {
        self.notes.push(Note::new(Some(line), text, None));
    }

    /// Notes a choice that `setting` can overrule.
    pub(crate) fn note_assumed(&mut self, line: usize, text: impl Display, setting: Setting) {
        self.notes.push(Note::new(Some(line), text, Some(setting)));
    }

    pub(crate) fn note_skipped(&mut self, line: usize, what: &str, text: &str) {
        self.note(line, format_args!("skipped {what} {}", quote(text.trim())));
    }

    pub(crate) fn note_labels(&mut self, line: usize, first: &str) {
        self.note_skipped(line, "the column of row labels that starts with", first);
    }

    /// Reports the settings that were made, but are not among those that this `format` uses.
    pub(crate) fn check_settings(&mut self, format: &str, used: &[Setting]) -> Result<(), Error> {
        let settings = self.settings;
        let is_unused = |(_, setting): &(_, Setting)| !used.contains(setting);
        // To go on without one of these would be to read another matrix than the caller's.
        let claims = [
            (settings.header == Some(true)).then_some(("has no header to skip", Setting::Header)),
            (settings.labels == Some(true)).then_some(("has no labels to skip", Setting::Labels)),
            (settings.zero_based).then_some(("cannot count from 0", Setting::ZeroBased)),
            (settings.variable.as_ref())
                .and(Some(("has no variables to choose from", Setting::Variable))),
        ];
        if let Some((lack, _)) = claims.into_iter().flatten().find(is_unused) {
            return Err(Error::invalid(format!("this is {format}, which {lack}")));
        }
        let preferences = [
            (settings.format).and(Some(("the format", Setting::Format))),
            (settings.delimiter).and(Some(("the delimiter", Setting::Delimiter))),
            (settings.decimal_mark).and(Some(("the decimal mark", Setting::DecimalMark))),
            (settings.empty_as_zero).then_some(("empty cells", Setting::EmptyAsZero)),
        ];
        for (subject, _) in preferences.into_iter().flatten().filter(is_unused) {
            let text = format_args!("this is {format}, so the setting for {subject} is not used");
            self.notes.push(Note::new(None, text, None));
        }
        Ok(())
    }

    /// Refuses axes so long that even one word per index would be too much.
    pub(crate) fn check_shape(&mut self, shape: &[usize]) -> Result<(), Error> {
        const BYTES_PER_INDEX: u64 = 32;
        for &length in shape {
            if length > MAX_AXIS {
                return Err(Error::limit(format!(
                    "a side of {length} is beyond the limit of {MAX_AXIS}"
                )));
            }
            self.budget.spend(length as u64 * BYTES_PER_INDEX)?;
        }
        Ok(())
    }

    /// What an entry takes besides its value: its position, and the 1 that a pattern puts beside it.
    pub(crate) fn bytes_beside_value(&self, shape: &[usize]) -> u64 {
        16 * shape.len() as u64 + if self.settings.pattern { 64 } else { 0 }
    }

    /// Builds a tensor from lines that each hold the position and the text of one entry.
    pub(crate) fn collect_lines<'t, P: AsRef<[usize]>>(
        &mut self,
        shape: &[usize],
        mut lines: impl Iterator<Item = (usize, &'t str)>,
        split: impl Fn(&'t str) -> Result<(P, &'t str), Error>,
    ) -> Result<Tensor, Error> {
        self.check_shape(shape)?;
        let (exact, gaps) = (self.settings.exact, self.gaps);
        let entry = |line| {
            let (position, value) = split(line)?;
            let value = gaps.resolve(position.as_ref(), number::parse(value, exact))?;
            Ok((position, value))
        };
        let located = |(at, line)| entry(line).map_err(|error: Error| error.at(at));
        self.collect(shape, || lines.next().map(located).transpose())
    }

    /// Builds a tensor as its entries are parsed, so that they are never held twice.
    pub(crate) fn collect<P: AsRef<[usize]>>(
        &mut self,
        shape: &[usize],
        mut next: impl FnMut() -> Result<Option<(P, Number)>, Error>,
    ) -> Result<Tensor, Error> {
        let position_bytes = self.bytes_beside_value(shape);
        let mut has_long_integer = false;
        let mut next_within_budget = || {
            let entry = next()?;
            if self.gaps.0.is_some() {
                self.budget.spend(position_bytes)?;
            }
            if let Some((_, value)) = entry.as_ref().filter(|(_, value)| !value.is_zero()) {
                has_long_integer |= number::is_long_integer(value);
                self.budget
                    .spend(position_bytes + number::footprint(value))?;
            }
            Ok(entry)
        };
        let mut failure = None;
        let entries = std::iter::from_fn(|| {
            next_within_budget().unwrap_or_else(|error| {
                failure = Some(error);
                None
            })
        });
        let tensor = Tensor::from_entries(shape, entries);
        let tensor = failure.map_or_else(|| tensor.map_err(from_core), Err)?;
        if has_long_integer && !tensor.kind().is_exact() {
            let text = "long integers are rounded to 53 bits, since other entries are floats";
            self.notes.push(Note::new(None, text, Some(Setting::Exact)));
        }
        Ok(tensor)
    }
}
