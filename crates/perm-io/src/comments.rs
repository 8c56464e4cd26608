//! Comments in formats that define none. They may be data in disguise, so each is accounted for.

use crate::Error;
use crate::context::Context;
use crate::error::quote;
use crate::lines::is_comment;
use crate::number::{is_error_value, is_number};

/// Further comments share one note.
const QUOTED: usize = 3;

/// Notes the comments that hold any text.
pub(crate) fn note<'a>(
    comments: impl IntoIterator<Item = (usize, &'a str)>,
    context: &mut Context,
) -> Result<(), Error> {
    let (mut count, mut first_unquoted, mut last) = (0, 0, 0);
    for (at, comment) in comments {
        let comment = comment.trim_ascii();
        if opens_block(comment) {
            let cause = format!("{} opens a block comment; remove the block", quote(comment));
            return Err(Error::invalid(cause).at(at));
        }
        if comment.contains(char::is_alphanumeric) {
            match count {
                ..QUOTED => context.note_skipped(at, "the comment", comment),
                QUOTED => first_unquoted = at,
                _ => {}
            }
            (count, last) = (count + 1, at);
        }
    }
    if count > QUOTED {
        let text = format_args!("skipped the comments from here to line {last}");
        context.note(first_unquoted, text);
    }
    Ok(())
}

/// MATLAB, Octave and Julia have comments whose further lines look like data.
fn opens_block(comment: &str) -> bool {
    matches!(comment, "%{" | "#{" | "#=")
        || (comment.starts_with("#= ") && !comment.ends_with("=#"))
}

/// The comments among fields that white space separates: whole lines, and the ends of lines.
pub(crate) fn among_fields(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let has_any = text.contains('#') || text.contains('%');
    let lines = (1..).zip(if has_any { text } else { "" }.lines());
    lines.filter_map(|(at, line)| {
        let starts_field = |&start: &usize| start == 0 || line[..start].ends_with([' ', '\t']);
        let mut marks = line.match_indices(['#', '%']).map(|(start, _)| start);
        let comment = &line[marks.find(starts_field)?..];
        (is_comment(comment) || comment != line.trim_ascii_start()).then_some((at, comment))
    })
}

/// What follows the mark of a cell like `#1` or `#NV`. A comment usually has a space there.
pub(crate) fn after_tight_mark(cell: &str) -> Option<&str> {
    let rest = cell.strip_prefix(['#', '%']).or(cell.strip_prefix("//"))?;
    (!rest.is_empty() && !rest.starts_with([' ', '\t'])).then_some(rest)
}

/// Whether the first cell of a line that has the shape of a row may be data. `#5` is a row put
/// aside, and a word above the rows is a remark.
pub(crate) fn may_be_data(cell: &str, is_above_rows: bool) -> bool {
    is_error_value(cell)
        || after_tight_mark(cell).is_some_and(|rest| {
            !is_above_rows && !rest.contains(' ') && !is_number(&rest.replace(',', "."))
        })
}

/// The error for a line that is as likely to be data as a comment.
pub(crate) fn doubtful(at: usize, line: &str) -> Error {
    let line = quote(line.trim_ascii());
    Error::invalid(format!(
        "{line} may be a comment or data; remove it, or remove its mark"
    ))
    .at(at)
}
