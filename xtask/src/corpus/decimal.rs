//! Comparing printed numbers of any size, without the code under test.

use super::ensure;
use crate::Outcome;

const TOLERANCE: f64 = 1e-8;

/// The real and imaginary parts, each as a mantissa from 1 to 10 and a power of ten.
fn parse(text: &str) -> Outcome<[(f64, i32); 2]> {
    let Some(both) = text.strip_suffix('i') else {
        return Ok([parse_real(text)?, (0.0, i32::MIN)]);
    };
    let mut signs = both.match_indices(['+', '-']).map(|(at, _)| at);
    let split = signs
        .find(|&at| at > 0 && !both[..at].ends_with('e'))
        .ok_or("no imaginary part")?;
    Ok([parse_real(&both[..split])?, parse_real(&both[split..])?])
}

fn parse_real(text: &str) -> Outcome<(f64, i32)> {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let shift = digits
        .trim_start_matches(['+', '-'])
        .split('.')
        .next()
        .map_or(0, str::len) as i32
        - 1;
    let mantissa: f64 = format!("{digits}e{}", -shift).parse()?;
    Ok((
        mantissa,
        if mantissa == 0.0 {
            i32::MIN
        } else {
            exponent.parse::<i32>()? + shift
        },
    ))
}

/// Two complex numbers, divided by one power of ten that brings both into range.
fn on_one_scale(a: &str, b: &str) -> Outcome<[[f64; 2]; 2]> {
    let numbers = [parse(a)?, parse(b)?];
    let top = numbers
        .iter()
        .flatten()
        .map(|part| part.1)
        .max()
        .unwrap_or(0);
    Ok(numbers.map(|parts| {
        parts.map(|(mantissa, power)| mantissa * 10_f64.powi(power.saturating_sub(top)))
    }))
}

pub(super) fn expect_close(found: &str, expected: &str) -> Outcome {
    let [[a, b], [c, d]] = on_one_scale(found, expected)?;
    ensure((a - c).hypot(b - d) <= TOLERANCE * c.hypot(d), || {
        format!("{found} instead of {expected}")
    })
}

/// A float that cancels to zero is right if its own error covers it.
pub(super) fn expect_zero(found: &str, error: &str) -> Outcome {
    let [[re, im], [bound, _]] = on_one_scale(found, error)?;
    ensure(re.hypot(im) <= bound, || {
        format!("{found} is further from 0 than its error {error}")
    })
}

pub(super) fn residue(digits: &str, modulus: u64) -> Outcome<u128> {
    digits.chars().try_fold(0, |residue, c| {
        let digit = c
            .to_digit(10)
            .ok_or_else(|| format!("{digits} is not a count"))?;
        Ok((10 * residue + u128::from(digit)) % u128::from(modulus))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closeness_is_relative_at_any_size() {
        let long = format!("1{}", "0".repeat(400));
        for (a, b) in [
            ("9.9999999999e861", "1e862"),
            (&long, "1e400"),
            ("-1e0+1e-12i", "-1"),
            ("0", "0"),
        ] {
            assert!(expect_close(a, b).is_ok(), "{a} {b}");
        }
        for (a, b) in [
            ("1.0000001e862", "1e862"),
            ("1e-900", "0"),
            ("1e0-1e0i", "1e0+1e0i"),
            ("1e3", "1e4"),
        ] {
            assert!(expect_close(a, b).is_err(), "{a} {b}");
        }
        assert!(expect_zero("-1e-20", "2e-20").is_ok() && expect_zero("3e-20", "2e-20").is_err());
        assert_eq!(residue("1000000000000000000000", 7).unwrap(), 6);
    }
}
