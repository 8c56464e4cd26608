//! The position of an entry, as files and messages give it.

use crate::{Error, Setting, number};

/// The indices of one entry of a tensor.
pub(super) type Position = smallvec::SmallVec<[usize; 4]>;

/// A position as messages give it, counted from 1.
pub(super) fn describe(position: &[usize]) -> String {
    let indices: Vec<String> = position
        .iter()
        .map(|index| (index + 1).to_string())
        .collect();
    match &indices[..] {
        [row, column] => format!("row {row}, column {column}"),
        _ => format!("position ({})", indices.join(", ")),
    }
}

pub(super) fn parse_index(word: &str, first_index: usize, length: usize) -> Result<usize, Error> {
    number::parse_index(word, "the index", first_index, length).map_err(|error| {
        match number::parse_count(word, "the index") {
            Ok(index) if index < first_index => error.settled_by(Setting::ZeroBased),
            _ => error,
        }
    })
}
