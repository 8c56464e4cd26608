//! The formats of matrices and tensors.

mod detect;
mod frostt;
pub(crate) mod market;
pub(crate) mod nested;
mod npy;
mod table;
mod words;

use perm_core::{Number, Tensor};

use crate::decode::Content;
use crate::limits::{Budget, MAX_AXIS};
use crate::{Error, Format, Reader, number};

/// Parses a matrix or tensor in whichever format it is.
pub(crate) fn read(content: &Content, context: &mut Context) -> Result<Tensor, Error> {
    let text = match content {
        Content::Npy(bytes) => return npy::read(bytes, context),
        Content::Text(text) => text,
    };
    match detect::format(text, context.settings)? {
        Format::MatrixMarket => market::read(text, context),
        Format::Frostt => frostt::read(text, context),
        Format::Table if nested::is_nested(text) => nested::read(text, context),
        Format::Table => table::read(text, context),
    }
}

/// What the parsers share while one file is read.
pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Reader,
    pub(crate) budget: Budget,
    pub(crate) notes: &'a mut Vec<String>,
}

impl Context<'_> {
    pub(crate) fn note(&mut self, line: usize, note: impl std::fmt::Display) {
        self.notes.push(format!("line {line}: {note}"));
    }

    pub(crate) fn note_skipped(&mut self, line: usize, what: &str, text: &str) {
        self.note(
            line,
            format_args!("skipped {what} {}", crate::error::quote(text.trim())),
        );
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

    /// Builds a tensor as its entries are parsed, so that they are never held twice.
    pub(crate) fn collect<P: AsRef<[usize]>>(
        &mut self,
        shape: &[usize],
        mut next: impl FnMut() -> Result<Option<(P, Number)>, Error>,
    ) -> Result<Tensor, Error> {
        let position_bytes = 16 * shape.len() as u64;
        let mut next_within_budget = || {
            let entry = next()?;
            if let Some((_, value)) = entry.as_ref().filter(|(_, value)| !value.is_zero()) {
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
        failure.map_or_else(|| tensor.map_err(from_core), Err)
    }
}

pub(crate) fn from_core(error: perm_core::Error) -> Error {
    match error.kind() {
        perm_core::ErrorKind::InvalidInput => Error::invalid(error.to_string()),
        _ => Error::limit(error.to_string()),
    }
}

/// Steps to the next position of a dense array, with the last axis fastest.
fn advance(position: &mut [usize], shape: &[usize]) {
    for (index, &length) in position.iter_mut().zip(shape).rev() {
        *index += 1;
        if *index < length {
            return;
        }
        *index = 0;
    }
}

/// A position as messages give it, counted from 1.
fn describe(position: &[usize]) -> String {
    let indices: Vec<String> = position
        .iter()
        .map(|index| (index + 1).to_string())
        .collect();
    match &indices[..] {
        [row, column] => format!("row {row}, column {column}"),
        _ => format!("position ({})", indices.join(", ")),
    }
}

/// The indices of one entry of a tensor.
type Position = smallvec::SmallVec<[usize; 4]>;

/// The fields of a line of a coordinate format, without a comment that follows them.
fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace()
        .take_while(|field| !field.starts_with(['%', '#']))
}

/// Reads an index that counts from 1, and returns it counted from 0.
#[inline]
pub(crate) fn parse_index(text: &str, what: &str, length: usize) -> Result<usize, Error> {
    match number::parse_count(text, what)? {
        0 => Err(Error::invalid(format!(
            "{what} is 0, but indices count from 1"
        ))),
        index if index > length => Err(Error::invalid(format!(
            "{what} {index} is outside 1 to {length}"
        ))),
        index => Ok(index - 1),
    }
}
