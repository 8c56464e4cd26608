//! MATLAB's and Octave's display of a matrix: a common factor, and columns in blocks.

use perm_core::{Number, NumberKind};

use super::cells::{self, SAMPLE};
use crate::{Error, number};

/// The factor of a line like `1.0e+03 *`, with that line's number.
pub(super) fn common_factor(text: &str) -> Result<Option<(usize, Number)>, Error> {
    let found = cells::lines(text).take(SAMPLE).find_map(|(at, line)| {
        let factor = line.trim_ascii().strip_suffix('*')?.trim_ascii_end();
        number::is_number(factor).then_some((at, factor))
    });
    found
        .map(|(at, factor)| {
            Ok((
                at,
                number::parse(factor, true).map_err(|error| error.at(at))?,
            ))
        })
        .transpose()
}

/// Reads a cell times the common factor, rounding once.
pub(super) fn parse_scaled(cell: &str, factor: &Number, exact: bool) -> Result<Number, Error> {
    let value = number::parse(cell, true)?;
    let exactly = |number: &Number| number.to_gaussian().expect("it was read exactly");
    let product = exactly(&value) * exactly(factor);
    let complex = [value.kind(), factor.kind()].contains(&NumberKind::Gaussian);
    Ok(match (complex, exact) {
        (true, true) => Number::Gaussian(product),
        (true, false) => Number::Complex(Number::Gaussian(product).to_complex()),
        (false, true) => Number::Rational(product.re),
        (false, false) => Number::Real(Number::Gaussian(product).to_complex().re),
    })
}

/// The text with the blocks under `Columns 1 through 7` and so on side by side, if it has any.
/// The rows keep the line numbers of the first block.
pub(super) fn join_blocks(text: &str) -> Result<Option<String>, Error> {
    let Some((start, _)) = cells::lines(text)
        .take(SAMPLE)
        .find(|(_, line)| line.contains("Columns") && is_block_heading(line))
    else {
        return Ok(None);
    };
    let mut blocks: Vec<(usize, Vec<cells::Line>)> = Vec::new();
    for (at, line) in cells::lines(text).skip_while(|&(at, _)| at < start) {
        match blocks.last_mut() {
            Some((_, rows)) if !is_block_heading(line) => rows.push((at, line)),
            _ => blocks.push((at, Vec::new())),
        }
    }
    let first = &blocks[0].1;
    if let Some((at, rows)) = blocks.iter().find(|(_, rows)| rows.len() != first.len()) {
        let cause = format!(
            "this block has {} rows, but the first has {}",
            rows.len(),
            first.len()
        );
        return Err(Error::invalid(cause).at(*at));
    }
    let mut joined: String = text.split_inclusive('\n').take(start - 1).collect();
    let mut line = start;
    for (row, &(at, _)) in first.iter().enumerate() {
        joined.extend((line..at).map(|_| '\n'));
        joined.extend(blocks.iter().flat_map(|(_, rows)| [rows[row].1, " "]));
        line = at;
    }
    Ok(Some(joined))
}

fn is_block_heading(line: &str) -> bool {
    let words: Vec<&str> = line
        .trim_end_matches([':', ' '])
        .split_ascii_whitespace()
        .take(5)
        .collect();
    match words[..] {
        ["Column", index] | ["Columns", index, "through" | "and", _] => {
            index.parse::<usize>().is_ok()
        }
        _ => false,
    }
}
