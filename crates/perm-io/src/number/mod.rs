//! From the text of one number to its value.

mod arithmetic;
mod literal;

use perm_core::Number;

use crate::Error;
use crate::error::{UNDECODED, quote};
use crate::limits::MAX_DIGITS;
pub(crate) use arithmetic::{conjugated, from_parts, negated};
use literal::Literal;

/// Reads an integer, decimal, fraction or complex number. Integers and real fractions are always
/// exact, and the others are if `exact`.
#[inline]
pub(crate) fn parse(text: &str, exact: bool) -> Result<Number, Error> {
    if let Ok(integer) = text.parse::<i64>() {
        return Ok(Number::Integer(integer.into()));
    }
    if !exact
        && text.contains(['.', 'e', 'E'])
        && let Ok(float) = text.parse::<f64>()
        && float.is_normal()
    {
        return Ok(Number::Real(float.into()));
    }
    parse_any_form(text, exact)
}

#[inline]
pub(crate) fn parse_real(text: &str, exact: bool) -> Result<Number, Error> {
    let value = parse(text, exact)?;
    if value.kind().is_complex() {
        return Err(Error::invalid(format!(
            "{} is not a real number",
            quote(text)
        )));
    }
    Ok(value)
}

fn parse_any_form(text: &str, exact: bool) -> Result<Number, Error> {
    if text.len() > MAX_DIGITS {
        return Err(Error::limit(format!(
            "{} has more than {MAX_DIGITS} digits",
            quote(text)
        )));
    }
    match Literal::scan(text) {
        Some(literal) => literal
            .value(exact)
            .map_err(|error| error.within(quote(text))),
        None => Err(not_a_number(text)),
    }
}

pub(crate) fn not_a_number(text: &str) -> Error {
    let expected = if is_missing(text) {
        "a finite number"
    } else {
        "a number"
    };
    Error::invalid(format!("{} is not {expected}", quote(text)))
        .gap_if(is_infinity(text) || matches!(text, "-" | "--"))
}

/// NumPy prints a scalar in a list or a dict as `np.float64(1.5)`.
pub(crate) fn without_scalar_type(text: &str) -> &str {
    const TYPES: [&str; 4] = ["float", "int", "uint", "complex"];
    let call = text.strip_prefix("np.").and_then(|it| it.split_once('('));
    let call = call.filter(|(name, _)| TYPES.contains(&name.trim_end_matches(char::is_numeric)));
    call.and_then(|it| it.1.strip_suffix(')')).unwrap_or(text)
}

/// Whether the text is written as a number, whatever its size.
pub(crate) fn is_number(text: &str) -> bool {
    Literal::scan(text).is_some()
}

/// Whether the text may be a number with a garbled sign or separator, as `?1` and `âˆ'1` are.
pub(crate) fn is_damaged(text: &str) -> bool {
    /// A sign takes at most three bytes, so more in a row are a word in another script.
    const LONGEST_SIGN: usize = 3;
    let is_symbol = |c: char| match c {
        '\'' | 'Â' | 'â' | 'ˆ' | 'ー' => true,
        _ => c.is_control() || !(c.is_ascii() || c.is_alphabetic() || c == '×'),
    };
    // In East Asian encodings, the second byte of a sign may decode as any letter.
    let pieces = text.split(is_symbol).enumerate();
    let mut rest = pieces.flat_map(|(at, piece)| piece.chars().skip(usize::from(at > 0)));
    let is_of_number = |c: char| !c.is_ascii_alphabetic() || "eEdDij".contains(c);
    let is_one_byte = text
        .parse()
        .is_ok_and(|c: char| c == UNDECODED || c.is_control());
    // After the digits, a symbol is a unit.
    let before_end = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    (before_end.contains(is_symbol) || text.contains([UNDECODED, '?']) || is_one_byte)
        && (text.contains(|c: char| c.is_ascii_digit()) || is_one_byte)
        && !text.starts_with(|c: char| c.is_ascii_alphabetic())
        && (text.split(|c: char| c.is_ascii())).all(|run| run.chars().count() <= LONGEST_SIGN)
        && rest.all(is_of_number)
}

/// Whether the text is what some program writes for NaN, infinity or a missing value.
pub(crate) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 8] = [
        "nan",
        "na",
        "<na>",
        "n/a",
        "null",
        "none",
        "missing",
        "indeterminate",
    ];
    let word = text.trim_start_matches(['+', '-']);
    WORDS.iter().any(|known| word.eq_ignore_ascii_case(known))
        || matches!(text, "-" | "--" | "." | "?")
        || is_infinity(word)
        || is_error_value(text)
}

/// Whether the text is what some program writes for positive infinity.
fn is_infinity(text: &str) -> bool {
    const WORDS: [&str; 8] = [
        "inf",
        "infinity",
        "∞",
        "oo",
        "np.inf",
        "math.inf",
        "float('inf')",
        "float(\"inf\")",
    ];
    let word = text.strip_prefix('+').unwrap_or(text);
    WORDS.iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// Whether a cell has the form of a spreadsheet's error value in any language, or of one too
/// narrow for its number.
pub(crate) fn is_error_value(cell: &str) -> bool {
    let is_part = |c: char| c.is_uppercase() || "#/!?¡¿._0".contains(c);
    let name = cell.strip_prefix('#').unwrap_or("");
    is_spreadsheet_error(cell)
        || (name.chars().count() > 1 && !name.starts_with('0') && name.chars().all(is_part))
}

/// Whether the text starts with an error value of a spreadsheet, which looks like a comment.
pub(crate) fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 13] = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
        "#ERROR!", "#WERT!", "#ZAHL!", "#BEZUG!",
    ];
    text == "#NV" || ERRORS.iter().any(|error| text.starts_with(error))
}

/// Reads a count or an index. `what` names it in the message.
#[inline]
pub(crate) fn parse_count(text: &str, what: &str) -> Result<usize, Error> {
    text.parse().or_else(|_| parse_unusual_count(text, what))
}

/// Reads an index of an axis that counts from `first`, and returns it counted from 0.
#[inline]
pub(crate) fn parse_index(
    text: &str,
    what: &str,
    first: usize,
    length: usize,
) -> Result<usize, Error> {
    let index = parse_count(text, what)?;
    let cause = match index.checked_sub(first) {
        Some(offset) if offset < length => return Ok(offset),
        Some(_) => {
            let last = length.saturating_add(first).saturating_sub(1);
            format!("{what} {index} is outside {first} to {last}")
        }
        None => format!("{what} is {index}, but indices count from {first}"),
    };
    Err(Error::invalid(cause))
}

/// Programs that keep indices in a float array write them as `1.000e+00`.
#[cold]
fn parse_unusual_count(text: &str, what: &str) -> Result<usize, Error> {
    let whole = parse(text, true).ok().and_then(to_integer);
    match whole.filter(|whole| whole.sign() != num_bigint::Sign::Minus) {
        Some(whole) => (whole.try_into())
            .map_err(|_| Error::limit(format!("{what} {} is too large", quote(text)))),
        None => Err(Error::invalid(format!(
            "{what} must be a whole number, not {}",
            quote(text)
        ))),
    }
}

/// The value, if it is exact and whole.
pub(crate) fn to_integer(number: Number) -> Option<perm_algebra::BigInt> {
    match number {
        Number::Integer(x) => Some(x),
        Number::Rational(x) if x.is_integer() => Some(x.to_integer()),
        _ => None,
    }
}

/// Whether this is an integer with more digits than a float keeps.
#[inline]
pub(crate) fn is_long_integer(number: &Number) -> bool {
    let significant = |x: &perm_algebra::BigInt| x.bits() - x.trailing_zeros().unwrap_or(0);
    matches!(number, Number::Integer(x) if significant(x) > f64::MANTISSA_DIGITS.into())
}

/// The least that [`footprint`] gives.
pub(crate) const FLOAT_FOOTPRINT: u64 = 48;

/// Roughly the memory that a stored number takes, with room for its list to grow and be sorted.
#[inline]
pub(crate) fn footprint(number: &Number) -> u64 {
    let integer = |x: &perm_algebra::BigInt| 112 + x.bits() / 4;
    let rational = |x: &perm_algebra::BigRational| integer(x.numer()) + integer(x.denom());
    match number {
        Number::Integer(x) => integer(x),
        Number::Rational(x) => rational(x),
        Number::Gaussian(z) => rational(&z.re) + rational(&z.im),
        Number::Real(_) => FLOAT_FOOTPRINT,
        _ => 96,
    }
}
