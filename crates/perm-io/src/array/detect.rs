//! Which format a text is in, when neither the caller nor the file's name says.

use std::collections::HashSet;

use super::{fields, market};
use crate::decode::data_lines;
use crate::{Error, Format, Reader, Setting};

/// With this many entries, a table does not match its own first line by chance.
const CONVINCING_ENTRIES: usize = 8;
/// Rows of a table are not this often distinct lists of small positive integers by chance.
const CONVINCING_POSITIONS: usize = 10_000;
const MAX_LIKELY_AXES: usize = 6;

pub(super) fn format(text: &str, settings: &Reader) -> Result<Format, Error> {
    let ambiguous = |other: &str| {
        let cause = format!("this could be a table of entries or {other}");
        Err(Error::invalid(cause).settled_by(Setting::Format))
    };
    if market::banner_line(text).is_some() {
        return Ok(Format::MatrixMarket);
    }
    if let Some(format) = settings.format {
        return Ok(format);
    }
    match entries_without_banner(text) {
        Some(CONVINCING_ENTRIES..) => Ok(Format::MatrixMarket),
        // Two entries and a size line make a 3x3 table, which is by far the likelier meaning.
        Some(1 | 3..) => ambiguous("Matrix Market coordinates without their banner"),
        _ if lists_coordinates(text) => ambiguous("a list of indices and values (.tns)"),
        _ => Ok(Format::Table),
    }
}

/// The number of entries, if the text is a size line and exactly the coordinates that it promises.
fn entries_without_banner(text: &str) -> Option<usize> {
    let mut lines =
        data_lines(text).map(|(_, line)| fields(line).map(|field| field.parse::<usize>().ok()));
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

/// Whether all but the last column are distinct positions that use every index of a cube,
/// counted from 0 or from 1.
fn lists_coordinates(text: &str) -> bool {
    let (count, width) = match data_lines(text).next() {
        Some((_, line)) => (data_lines(text).count(), fields(line).count()),
        None => return false,
    };
    if !(3..=MAX_LIKELY_AXES + 1).contains(&width)
        || count == width
        || (width == 3 && count < width)
    {
        return false;
    }
    let mut positions = HashSet::new();
    let mut used = vec![HashSet::new(); width - 1];
    for (_, line) in data_lines(text) {
        let indices = fields(line)
            .take(width - 1)
            .map(|field| field.parse::<u32>().ok());
        let Some(position) = indices.collect::<Option<Vec<u32>>>() else {
            return false;
        };
        let in_range = position.iter().all(|&index| index as usize <= count);
        for (axis, &index) in used.iter_mut().zip(&position) {
            axis.insert(index);
        }
        if !in_range || !positions.insert(position) {
            return false;
        }
        if positions.len() == CONVINCING_POSITIONS {
            return true;
        }
    }
    let side = used[0].len();
    let base = usize::from(!used[0].contains(&0));
    let covers = |axis: &HashSet<u32>| {
        axis.len() == side
            && axis
                .iter()
                .all(|&index| (base..base + side).contains(&(index as usize)))
    };
    // A small matrix of zeros and ones would pass for a 2x2x2 tensor too easily.
    side > 2 - base && used.iter().all(covers)
}
