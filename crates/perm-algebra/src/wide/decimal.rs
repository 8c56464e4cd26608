//! [`WideFloat`] to and from decimal text. Within the range of `f64`, the standard library does it.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;

use super::WideFloat;

/// Powers of ten are kept to this many bits: far beyond what can affect the rounding.
const WORKING_BITS: u64 = 320;
const SIGNIFICANT_DIGITS_READ: usize = 80;
const ROUND_TRIP_DIGITS: usize = 17;
const MAX_DECIMAL_EXPONENT: i64 = 300_000_000_000_000_000;

/// Text is not a finite decimal number within the range of [`WideFloat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a finite decimal number with an exponent within ±3e17")]
#[non_exhaustive]
pub struct ParseWideFloatError;

impl FromStr for WideFloat {
    type Err = ParseWideFloatError;

    /// Reads what `f64` reads, apart from NaN and infinity, without overflow or underflow.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let near: f64 = text.parse().map_err(|_| ParseWideFloatError)?;
        if near.is_normal() {
            return Ok(near.into());
        }
        let (significand, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = significand.trim_start_matches(['+', '-']);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let digits = digits.trim_start_matches('0');
        if digits.is_empty() {
            return Ok(Self::ZERO);
        }
        let (kept, dropped) = digits.split_at(digits.len().min(SIGNIFICANT_DIGITS_READ));
        let kept: BigInt = kept.parse().map_err(|_| ParseWideFloatError)?;
        let exponent = (exponent.parse::<i64>().ok())
            .filter(|exponent| (-MAX_DECIMAL_EXPONENT..=MAX_DECIMAL_EXPONENT).contains(exponent))
            .ok_or(ParseWideFloatError)?;
        let magnitude = from_decimal(
            kept,
            exponent + dropped.len() as i64 - fraction.len() as i64,
        );
        Ok(if text.starts_with('-') {
            -magnitude
        } else {
            magnitude
        })
    }
}

impl fmt::Display for WideFloat {
    /// Scientific notation, as `{:e}` gives for `f64`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let near = self.abs().to_f64_lossy();
        let text = match (
            f.precision(),
            near.is_normal() || self.is_zero() || near.is_nan(),
        ) {
            (None, true) => format!("{near:e}"),
            (Some(decimals), true) => format!("{near:.decimals$e}"),
            (None, false) => shortest(self.abs()),
            (Some(decimals), false) => scientific(to_decimal(self.abs(), decimals + 1)),
        };
        f.pad_integral(self.mantissa() >= 0.0 || near.is_nan(), "", &text)
    }
}

impl fmt::Debug for WideFloat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "WideFloat({self})")
    }
}

fn shortest(value: WideFloat) -> String {
    let exact = (1..ROUND_TRIP_DIGITS)
        .map(|count| to_decimal(value, count))
        .find(|(digits, exponent)| from_decimal(digits.clone(), *exponent) == value);
    scientific(exact.unwrap_or_else(|| to_decimal(value, ROUND_TRIP_DIGITS)))
}

fn scientific((digits, exponent): (BigInt, i64)) -> String {
    let digits = digits.to_string();
    let (first, rest) = digits.split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    format!("{first}{point}{rest}e{}", exponent + rest.len() as i64)
}

/// The float nearest to `digits * 10^exponent`.
fn from_decimal(digits: BigInt, exponent: i64) -> WideFloat {
    let (numerator, denominator, twos) = times_power_of_ten(digits, exponent);
    WideFloat::from_ratio(&numerator, &denominator).scale(twos)
}

/// A positive `value` as `digits * 10^exponent`, rounded to `count` digits.
fn to_decimal(value: WideFloat, count: usize) -> (BigInt, i64) {
    let (odd, own_twos) = value.to_dyadic();
    // The logarithm is only a first guess: the digits tell how far off it is.
    let mut exponent = (value.log2() * std::f64::consts::LOG10_2) as i64 - count as i64;
    loop {
        let (numerator, denominator, twos) = times_power_of_ten(odd.into(), -exponent);
        let twos = twos + own_twos + 1;
        let doubled: BigInt = (numerator << twos.max(0)) / (denominator << (-twos).max(0));
        let length = |digits: &BigInt| digits.to_string().trim_start_matches('0').len();
        let excess = length(&(&doubled >> 1)) as i64 - count as i64;
        if excess == 0 {
            let digits: BigInt = (doubled + 1) >> 1;
            let carried = length(&digits) > count;
            return if carried {
                (digits / 10, exponent + 1)
            } else {
                (digits, exponent)
            };
        }
        exponent += excess;
    }
}

/// `value * 10^exponent` as `numerator / denominator * 2^twos`.
fn times_power_of_ten(value: BigInt, exponent: i64) -> (BigInt, BigInt, i64) {
    let (mut fives, mut twos) = (BigInt::from(1), 0);
    for bit in (0..u64::BITS - exponent.unsigned_abs().leading_zeros()).rev() {
        fives = &fives
            * &fives
            * if exponent.unsigned_abs() >> bit & 1 == 1 {
                5
            } else {
                1
            };
        let dropped = fives.bits().saturating_sub(WORKING_BITS);
        fives >>= dropped;
        twos = 2 * twos + dropped as i64;
    }
    if exponent >= 0 {
        (value * fives, 1.into(), exponent + twos)
    } else {
        (value, fives, exponent - twos)
    }
}
