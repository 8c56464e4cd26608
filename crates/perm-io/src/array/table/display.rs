//! The common factor in MATLAB's and Octave's display of a matrix.

use perm_core::{Number, NumberKind};

use super::cells::{self, SAMPLE};
use crate::{Error, number};

/// The factor of a line like `1.0e+03 *`, with that line's number, if it comes before the rows.
pub(super) fn common_factor(text: &str) -> Result<Option<(usize, Number)>, Error> {
    let mut opening = cells::lines(text, &[]).take(SAMPLE);
    let is_title =
        |line: &str| line.contains('=') || line.trim_ascii().starts_with(char::is_alphabetic);
    let found = opening.find(|(_, line)| !is_title(line) || line.trim_ascii_end().ends_with('*'));
    let found = found.and_then(|(at, line)| {
        let factor = line.trim_ascii().strip_suffix('*')?.trim_ascii_end();
        number::is_number(factor).then_some((at, factor))
    });
    let parse = |(at, factor)| Ok((at, number::parse(factor, true).map_err(|it| it.at(at))?));
    found.map(parse).transpose()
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
