//! The lines of clean text: their numbers, their fields, and which are comments.

use crate::number::is_spreadsheet_error;

pub(crate) type Line<'a> = (usize, &'a str);

/// The line, from 1, that holds a byte offset.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    text.as_bytes()[..offset].split(|&it| it == b'\n').count()
}

/// The trimmed lines that are neither blank nor comments, each with its number.
pub(crate) fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = (1..).zip(text.lines().map(str::trim_ascii));
    lines.filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

/// Whether a trimmed line is a comment, rather than a row that starts with the likes of `#N/A`.
#[inline]
pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['%', '#']) && !is_spreadsheet_error(line)
}

/// The fields of a line of a coordinate format, without a comment that follows them.
pub(crate) fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace()
        .take_while(|field| !field.starts_with(['%', '#']))
}
