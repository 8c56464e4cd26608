//! The grammar of numbers, as NumPy, MATLAB, Mathematica, Julia, Fortran and people write them.

use num_traits::Zero;
use perm_algebra::{BigInt, BigRational, WideFloat};
use perm_core::Number;

use super::arithmetic::{from_parts, negated};
use crate::Error;
use crate::limits::MAX_EXACT_EXPONENT;

/// A number that has been recognised but not yet converted.
pub(super) struct Literal<'a> {
    re: Option<Term<'a>>,
    im: Option<Term<'a>>,
}

/// A signed decimal, perhaps over another.
#[derive(Clone, Copy)]
struct Term<'a> {
    negative: bool,
    numerator: Decimal<'a>,
    denominator: Option<Decimal<'a>>,
}

#[derive(Clone, Copy)]
struct Decimal<'a> {
    whole: &'a str,
    fraction: Option<&'a str>,
    exponent: Option<&'a str>,
}

impl<'a> Literal<'a> {
    pub(super) fn scan(text: &'a str) -> Option<Self> {
        for (word, whole) in [("false", "0"), ("true", "1")] {
            if text.eq_ignore_ascii_case(word) {
                return Self::scan(whole);
            }
        }
        match text
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'))
        {
            // In a spreadsheet (5) is minus five, so only complex numbers may have parentheses.
            Some(inner) if inner.contains(['i', 'j', 'I', 'J']) => Self::scan_sum(inner),
            _ => Self::scan_sum(text),
        }
    }

    fn scan_sum(text: &'a str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let mut literal = Self { re: None, im: None };
        loop {
            let first = literal.re.is_none() && literal.im.is_none();
            let (term, imaginary) = cursor.term(first)?;
            let part = if imaginary {
                &mut literal.im
            } else {
                &mut literal.re
            };
            if part.replace(term).is_some() {
                return None;
            }
            if cursor.0.trim_ascii().is_empty() {
                return Some(literal);
            }
        }
    }

    pub(super) fn value(&self, exact: bool) -> Result<Number, Error> {
        let zero = || Ok(Number::Integer(BigInt::ZERO));
        let re = self.re.map_or_else(zero, |term| term.value(exact))?;
        match self.im {
            Some(im) => Ok(from_parts(&re, &im.value(exact)?, exact)),
            None => Ok(re),
        }
    }
}

impl Term<'_> {
    fn value(self, exact: bool) -> Result<Number, Error> {
        let whole = self.numerator.is_integer() && self.denominator.is_none_or(Decimal::is_integer);
        let by_zero = || Error::invalid("division by zero");
        let magnitude = match (exact || whole, self.denominator) {
            (true, None) if whole => Number::Integer(self.numerator.digits()),
            (true, None) => Number::Rational(self.numerator.to_rational()?),
            (true, Some(denominator)) => {
                let denominator = Some(denominator.to_rational()?).filter(|x| !x.is_zero());
                Number::Rational(self.numerator.to_rational()? / denominator.ok_or_else(by_zero)?)
            }
            (false, None) => Number::Real(self.numerator.to_float()?),
            (false, Some(denominator)) => {
                let denominator = Some(denominator.to_float()?).filter(|x| !x.is_zero());
                Number::Real(self.numerator.to_float()? / denominator.ok_or_else(by_zero)?)
            }
        };
        Ok(if self.negative {
            negated(&magnitude)
        } else {
            magnitude
        })
    }
}

impl Decimal<'_> {
    const ONE: Self = Self {
        whole: "1",
        fraction: None,
        exponent: None,
    };

    fn is_integer(self) -> bool {
        self.fraction.is_none() && self.exponent.is_none()
    }

    fn digits(self) -> BigInt {
        let digits = [self.whole, self.fraction.unwrap_or("")].concat();
        digits.parse().expect("a scanned decimal has digits")
    }

    fn to_float(self) -> Result<WideFloat, Error> {
        let (fraction, exponent) = (self.fraction.unwrap_or(""), self.exponent.unwrap_or("0"));
        let float = [self.whole, ".", fraction, "e", exponent].concat().parse();
        float.map_err(|_| Error::limit("the exponent is beyond ±3e17"))
    }

    fn to_rational(self) -> Result<BigRational, Error> {
        let exponent = (self.exponent.unwrap_or("0").parse::<i32>().ok())
            .filter(|exponent| exponent.unsigned_abs() <= MAX_EXACT_EXPONENT)
            .ok_or_else(|| {
                Error::limit(format!(
                    "an exact number's exponent must be within ±{MAX_EXACT_EXPONENT}"
                ))
            })?;
        let places = self.fraction.map_or(0, str::len) as i32 - exponent;
        Ok(match u32::try_from(places) {
            Ok(places) => over_power_of_ten(self.digits(), places),
            Err(_) => (self.digits() * BigInt::from(10).pow(places.unsigned_abs())).into(),
        })
    }
}

/// `digits / 10^places` in lowest terms. Only 2 and 5 can cancel, which spares a slow gcd.
fn over_power_of_ten(mut digits: BigInt, places: u32) -> BigRational {
    let Some(twos) = digits.trailing_zeros() else {
        return BigRational::zero();
    };
    let twos = twos.min(places.into()) as u32;
    let mut fives = places;
    for step in [27, 1] {
        let divisor = 5_u64.pow(step);
        while fives >= step && (&digits % divisor).is_zero() {
            digits /= divisor;
            fives -= step;
        }
    }
    BigRational::new_raw(
        digits >> twos,
        BigInt::from(5).pow(fives) << (places - twos),
    )
}

/// The text that is still to be scanned.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    /// A term such as `-1.5`, `3/4`, `2i`, `i/2`, `1/2*I` or `(3 I)/4`, and whether it is imaginary.
    fn term(&mut self, first: bool) -> Option<(Term<'a>, bool)> {
        let negative = self.token("-");
        if !negative && !self.token("+") && !first {
            return None;
        }
        // NumPy's `savetxt` has written negative imaginary parts as `+-2j`.
        let negative = negative || (!first && self.token("-"));
        let mut open = self.token("(");
        let bracketed = open;
        let negative = negative != (open && self.token("-"));
        let numerator = self.decimal();
        let mut imaginary = self.unit(numerator.is_some());
        if numerator.is_none() && !imaginary {
            return None;
        }
        open = open && !self.token(")");
        let mut denominator = None;
        if self.token("//") || self.token("/") {
            denominator = Some(self.decimal()?);
            imaginary = imaginary || self.unit(true);
        }
        if (open && !self.token(")")) || (bracketed && !imaginary && denominator.is_none()) {
            return None;
        }
        let numerator = numerator.unwrap_or(Decimal::ONE);
        Some((
            Term {
                negative,
                numerator,
                denominator,
            },
            imaginary,
        ))
    }

    fn unit(&mut self, after_factor: bool) -> bool {
        let mut ahead = *self;
        if after_factor {
            ahead.token("*");
        }
        let found = ["im", "i", "j", "I", "J"]
            .iter()
            .any(|unit| ahead.token(unit));
        if found {
            *self = ahead;
        }
        found
    }

    fn decimal(&mut self) -> Option<Decimal<'a>> {
        let mut ahead = Cursor(self.0.trim_ascii_start());
        let whole = ahead.digits();
        let fraction = ahead.eat(".").then(|| ahead.digits());
        if whole.is_empty() && fraction.is_none_or(str::is_empty) {
            return None;
        }
        // Mathematica marks precision as in 1.5`20.
        if ahead.eat("`") {
            ahead.0 = ahead
                .0
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        }
        let exponent = if ["e", "E", "d", "D", "*^"]
            .iter()
            .any(|mark| ahead.eat(mark))
        {
            Some(ahead.signed_digits()?)
        } else {
            ahead.token("%").then_some("-2")
        };
        *self = ahead;
        Some(Decimal {
            whole,
            fraction,
            exponent,
        })
    }

    fn signed_digits(&mut self) -> Option<&'a str> {
        let start = self.0;
        let signed = self.eat("-") || self.eat("+");
        let count = self.digits().len();
        (count > 0).then(|| &start[..count + usize::from(signed)])
    }

    fn digits(&mut self) -> &'a str {
        let (digits, rest) = self
            .0
            .split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    /// Like [`Self::eat`], after any spaces.
    fn token(&mut self, token: &str) -> bool {
        self.0
            .trim_start_matches(' ')
            .strip_prefix(token)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.0
            .strip_prefix(prefix)
            .map(|rest| self.0 = rest)
            .is_some()
    }
}
