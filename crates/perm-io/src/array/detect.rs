//! Which format a text is in, by the caller's word, the file's name and its content.

use super::{boeing, frostt, market, nested, octave, printed};
use crate::context::Context;
use crate::lines::{data_lines, fields};
use crate::{Error, Format, Setting, number};

/// With this many entries, a table does not match its own first line by chance.
const CONVINCING_ENTRIES: usize = 8;

/// What the caller expects of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Any,
    Tensor,
}

pub(super) fn format(text: &str, wanted: Wanted, context: &mut Context) -> Result<Format, Error> {
    if market::banner_line(text).is_some() {
        return Ok(Format::MatrixMarket);
    }
    if context.settings.format.is_none() && printed::is_printed(text) {
        return Ok(Format::Frostt);
    }
    match (context.settings.format, context.settings.named_format) {
        (Some(format), _) | (None, Some(format @ (Format::MatrixMarket | Format::Frostt))) => {
            return Ok(format);
        }
        // Sparse matrices are saved as .csv too, with an entry on each line.
        (None, Some(Format::Table)) => {}
        (None, _) if wanted == Wanted::Tensor && suits_tensor(text, context) => {
            return Ok(Format::Frostt);
        }
        (None, _) => match entries_without_banner(text) {
            Some(CONVINCING_ENTRIES..) => return Ok(Format::MatrixMarket),
            // Two entries and a size line make a 3x3 table, which is by far the likelier meaning.
            Some(1 | 3..) => {
                let cause = "this could be a table of entries or Matrix Market coordinates without their banner";
                return Err(Error::invalid(cause).settled_by(Setting::Format));
            }
            _ => {}
        },
    }
    Ok(Format::Table)
}

/// Whether the lines are long enough for three indices and a value.
fn suits_tensor(text: &str, context: &mut Context) -> bool {
    // The first two lines may give the number of axes and their lengths.
    let opening = data_lines(text)
        .filter(|(_, line)| !frostt::is_heading(line))
        .take(3);
    let widths = opening.map(|(at, line)| (frostt::fields(line).count(), at));
    let Some((width, at)) = widths.max() else {
        return true;
    };
    let suits = width > 3 && !nested::is_nested(text);
    if suits && data_lines(text).count() == width {
        let text = "the rows are read as indices and a value, not as a square table";
        context.note_assumed(at, text, Setting::Format);
    }
    suits
}

/// Whether the text shows that it is a matrix. Matrix Market may do so by its extension and size line.
pub(crate) fn names_itself(text: &str, context: &Context) -> bool {
    let is_named = context.settings.named_format == Some(Format::MatrixMarket);
    market::banner_line(text).is_some()
        || boeing::is_boeing(text)
        || octave::is_save(text)
        || (is_named && entries_without_banner(text).is_some())
}

/// The number of entries, if the text is a size line and exactly the coordinates that it promises.
fn entries_without_banner(text: &str) -> Option<usize> {
    let mut lines = data_lines(text)
        .map(|(_, line)| fields(line).map(|field| number::parse_count(field, "").ok()));
    let size: Vec<usize> = lines.next()?.take(4).collect::<Option<_>>()?;
    let [rows, columns, entries] = size[..] else {
        return None;
    };
    let mut count = 0;
    for mut indices in lines {
        let (row, column) = (indices.next()??, indices.next()??);
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            return None;
        }
        count += 1;
    }
    (count == entries).then_some(count)
}
