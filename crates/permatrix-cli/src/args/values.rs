//! Parsers for the values of options.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// One of a fixed list of names.
pub(super) fn choice<T: Clone + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).map(move |chosen| {
        let found = choices.iter().find(|(name, _)| *name == chosen);
        found.expect("clap has checked the name").1.clone()
    })
}

/// Bytes, such as `512M` or `1.5G`. The units are powers of 1024.
pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 512M or 8G";
    let upper = text.to_ascii_uppercase();
    let unitless = upper
        .strip_suffix("IB")
        .or_else(|| upper.strip_suffix('B'))
        .unwrap_or(&upper);
    let mut units = (1..).zip(['K', 'M', 'G', 'T']);
    let found = units.find_map(|(power, unit)| Some((unitless.strip_suffix(unit)?, power)));
    let (number, power) = found.unwrap_or((unitless, 0));
    let bytes = number.trim().parse::<f64>().map_err(|_| EXPECTED)? * 1024_f64.powi(power);
    if bytes >= 1.0 {
        Ok(bytes as u64)
    } else {
        Err(EXPECTED)
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Thirty million years stands for no limit, and can still be added to the present time.
    const FOREVER: f64 = 1e15;
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(FOREVER))),
        _ => Err("expected a number of seconds, or inf"),
    }
}

pub(super) fn modulus(text: &str) -> Result<u64, &'static str> {
    let modulus = text
        .parse()
        .ok()
        .filter(|modulus| (2..=1 << 63).contains(modulus));
    modulus.ok_or("expected an integer from 2 to 2^63")
}

/// `I/N` as an index from 0 and a count.
pub(super) fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    match parts {
        Some((index, count)) if (1..=count).contains(&index) => Ok((index - 1, count)),
        _ => Err("expected I/N with I from 1 to N, such as 3/8"),
    }
}

/// Axes counted from 1.
#[derive(Clone)]
pub(crate) struct Axes(pub(crate) Vec<usize>);

pub(super) fn axes(text: &str) -> Result<Axes, &'static str> {
    if matches!(text, "" | "none") {
        return Ok(Axes(Vec::new()));
    }
    let axes = text
        .split(',')
        .map(|axis| axis.trim().parse())
        .collect::<Result<_, _>>();
    axes.map(Axes)
        .map_err(|_| "expected axes such as 2,3, or none")
}

pub(super) fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "space" => Ok(' '),
        "tab" | "\\t" => Ok('\t'),
        _ => text
            .parse()
            .map_err(|_| "expected comma, semicolon, space, tab or one character"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        for (text, bytes) in [
            ("100", 100),
            ("2k", 2048),
            ("1.5G", 3 << 29),
            ("8GiB", 8 << 30),
            ("1 MB", 1 << 20),
        ] {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "G", "0", "-1G", "8X", "nan"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
