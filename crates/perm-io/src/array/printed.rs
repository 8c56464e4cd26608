//! A sparse matrix as SciPy, Octave and MATLAB print it: `(i, j)  value` on each line.

use perm_core::Tensor;

use super::claims;
use super::position::parse_index;
use crate::context::Context;
use crate::error::quote;
use crate::lines::data_lines;
use crate::{Error, Format, Setting, number};

/// The lines that may come before the first entry.
const MAX_HEADINGS: usize = 4;

pub(super) fn is_printed(text: &str) -> bool {
    let mut opening = data_lines(text).take(MAX_HEADINGS + 1);
    opening.any(|(_, line)| {
        line.contains(" stored elements ")
            || split_entry(line).is_some_and(|(_, value)| number::is_number(value))
    })
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<Tensor, Error> {
    let mut lines = data_lines(text).peekable();
    let (mut shape, mut promised, mut from_zero) = (None, None, context.settings.zero_based);
    while let Some((at, line)) = lines.next_if(|(_, line)| !line.starts_with('(')) {
        let counts: Vec<usize> = claims::counts(line).take(8).collect();
        match counts[..] {
            [entries, .., rows, columns]
                if line.starts_with("with ")
                    && line.ends_with(&format!(" and shape ({rows}, {columns})>")) =>
            {
                (shape, promised, from_zero) = (Some([rows, columns]), Some(entries), true);
            }
            [rows, columns, entries, ..]
                if line.ends_with(')')
                    && (line.starts_with("Compressed Column Sparse (rows = ")
                        || line.contains(" nonzero")) =>
            {
                (shape, promised) = (Some([rows, columns]), Some(entries));
            }
            _ if line.starts_with(char::is_numeric) => return Err(not_an_entry(line).at(at)),
            _ => context.note_skipped(at, "the heading", line),
        }
    }
    if shape.is_none() && context.settings.format != Some(Format::Frostt) {
        let cause =
            "this prints a sparse matrix without its size; as .tns, it ends at its last entry";
        return Err(Error::invalid(cause).settled_by(Setting::Format));
    }
    let first_index = usize::from(!from_zero);
    let position = |line, [rows, columns]: [usize; 2]| {
        let ([row, column], value) = split_entry(line).ok_or_else(|| not_an_entry(line))?;
        let index = |word, length| parse_index(word, first_index, length);
        Ok::<_, Error>(([index(row, rows)?, index(column, columns)?], value))
    };
    let (mut found, mut smallest) = (0, [0, 0]);
    for (at, line) in lines.clone() {
        let ([row, column], _) = position(line, [usize::MAX; 2]).map_err(|error| error.at(at))?;
        smallest = [
            smallest[0].max(row.saturating_add(1)),
            smallest[1].max(column.saturating_add(1)),
        ];
        found += 1;
    }
    if let Some(promised) = promised.filter(|&promised| promised != found) {
        return Err(Error::invalid(format!(
            "the heading promises {promised} entries, but {found} are printed; save the whole matrix"
        )));
    }
    let shape = shape.unwrap_or(smallest);
    context.collect_lines(&shape, lines, |line| position(line, shape))
}

fn split_entry(line: &str) -> Option<([&str; 2], &str)> {
    let (position, rest) = line.strip_prefix('(')?.split_once(')')?;
    let indices = <[&str; 2]>::from(position.split_once(',')?).map(str::trim_ascii);
    let rest = rest.strip_prefix([' ', '\t'])?;
    let value = [" #", " %", "\t#", "\t%"]
        .iter()
        .filter_map(|mark| rest.find(mark))
        .min();
    let value = rest[..value.unwrap_or(rest.len())]
        .trim_ascii()
        .trim_start_matches("->");
    let is_index = |index: &&str| index.parse::<usize>().is_ok();
    indices
        .iter()
        .all(is_index)
        .then_some((indices, value.trim_ascii()))
}

fn not_an_entry(line: &str) -> Error {
    if line.starts_with(':') {
        return claims::abridged(":");
    }
    Error::invalid(format!(
        "expected `(row, column) value`, not {}",
        quote(line)
    ))
}
