//! The true cause, where text fails as a table because it is something else.

use crate::array::claims;
use crate::error::quote;
use crate::lines::data_lines;
use crate::{Error, ErrorKind};

const SLICED: &str = "this prints an array slice by slice; save it as .npy or .tns";
/// How a list starts in code.
const OPENINGS: &[&str] = &[
    "([", "[[", "{{", "[{", "c(", "matrix(", "= [", "\\begin", "((",
];

pub(super) fn true_cause(text: &str, error: Error) -> Error {
    if error.kind() != ErrorKind::Invalid {
        return error;
    }
    let mut lines = data_lines(text);
    let is_numbers = |line: &str| !line.contains(char::is_alphabetic);
    let known = lines.clone().find_map(|(at, line)| {
        let is_cell = |mark: &&&str| {
            line.starts_with(**mark) || line.split([' ', '\t', ',']).any(|cell| cell == **mark)
        };
        let is_slice = line.starts_with(", , ") && !is_numbers(line)
            || line == ", , 1"
            || line.contains("(:,:,")
            || line.starts_with("[:, :, ");
        let error = match claims::ELLIPSES.iter().find(is_cell) {
            Some(mark) => claims::abridged(if line.starts_with("[ ") { line } else { mark }),
            None => is_slice.then(|| Error::invalid(SLICED))?,
        };
        Some(error.at(at))
    });
    let code = || {
        let (at, first) = lines.next()?;
        let last = lines.last().map_or(first, |(_, line)| line);
        let is_closed = (last.trim_end_matches([';', '$', ' '])).ends_with([')', ']', '}']);
        let has_list = OPENINGS.iter().any(|opening| text.contains(opening));
        let cause = format!(
            "{} is code that is not evaluated; give the entries alone, or in plain lists",
            quote(first)
        );
        (is_closed && has_list).then(|| Error::invalid(cause).at(at))
    };
    known.or_else(code).unwrap_or(error)
}
