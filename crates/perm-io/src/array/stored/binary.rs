//! Numbers as a machine holds them.

use super::Cell;
use crate::Error;
use crate::limits::MAX_DEPTH;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Bool,
    Unsigned,
    Signed,
    Float,
    /// Two floats.
    Complex,
}

/// The type of the numbers in an array.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub(crate) scalar: Scalar,
    pub(crate) bytes: usize,
    pub(crate) big_endian: bool,
}

impl Element {
    pub(crate) fn numbers(self, data: &[u8]) -> Numbers<'_> {
        Numbers {
            element: self,
            data,
        }
    }

    /// The relative spacing of these floats, or else of doubles.
    pub(crate) fn epsilon(self) -> f64 {
        match (self.scalar, self.bytes) {
            (Scalar::Float, 2) => 1.0 / 1024.0,
            (Scalar::Float, 4) | (Scalar::Complex, 8) => f32::EPSILON.into(),
            _ => f64::EPSILON,
        }
    }

    fn float(self, bytes: &[u8]) -> f64 {
        let bits = word(bytes, self.big_endian);
        match bytes.len() {
            2 => half_precision(bits as u16),
            4 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    fn signed(self, bytes: &[u8]) -> i64 {
        let unused = 64 - 8 * self.bytes;
        (word(bytes, self.big_endian) << unused) as i64 >> unused
    }
}

/// A run of numbers, which are converted as they are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    pub(crate) element: Element,
    pub(crate) data: &'a [u8],
}

impl<'a> Numbers<'a> {
    pub(crate) fn len(self) -> usize {
        self.data.len() / self.element.bytes
    }

    pub(crate) fn value(self, at: usize, exact: bool) -> Result<Cell, Error> {
        let (element, bytes) = (self.element, self.bytes(at)?);
        Ok(match element.scalar {
            Scalar::Bool => Cell::integer(bytes[0] != 0),
            Scalar::Unsigned => Cell::integer(word(bytes, element.big_endian)),
            Scalar::Signed => Cell::integer(element.signed(bytes)),
            Scalar::Float => Cell::float(element.float(bytes), exact),
            Scalar::Complex => {
                let (re, im) = bytes.split_at(element.bytes / 2);
                let part = |bytes| Cell::float(element.float(bytes), false);
                Cell::complex(part(re), part(im), exact)
            }
        })
    }

    /// Whether all bits of the number are 0, which is quick to see.
    #[inline]
    pub(crate) fn is_blank(self, at: usize) -> bool {
        let bytes = &self.data[at * self.element.bytes..][..self.element.bytes];
        match bytes.try_into() {
            Ok(word) => u64::from_ne_bytes(word) == 0,
            Err(_) => bytes.iter().all(|&byte| byte == 0),
        }
    }

    /// The number, if it is whole, whatever its type.
    pub(crate) fn whole(self, at: usize) -> Option<i64> {
        let (element, bytes) = (self.element, self.bytes(at).ok()?);
        match element.scalar {
            Scalar::Unsigned => word(bytes, element.big_endian).try_into().ok(),
            Scalar::Signed => Some(element.signed(bytes)),
            Scalar::Float => whole_float(element.float(bytes)),
            Scalar::Bool | Scalar::Complex => None,
        }
    }

    /// A length or an offset. `what` names it in the message.
    pub(crate) fn count(self, at: usize, what: &str) -> Result<usize, Error> {
        self.bytes(at).map_err(|error| error.within(what))?;
        let count = self.whole(at).and_then(|whole| whole.try_into().ok());
        count.ok_or_else(|| Error::invalid(format!("{what} is negative or not a whole number")))
    }

    /// An index of an axis that counts from `first`, counted from 0.
    pub(crate) fn index(self, at: usize, first: usize, length: usize) -> Result<usize, Error> {
        let index = self.count(at, "an index")?;
        let offset = index.checked_sub(first).filter(|&offset| offset < length);
        offset.ok_or_else(|| {
            Error::invalid(format!(
                "the index {index} is outside an axis of length {length} that counts from {first}"
            ))
        })
    }

    /// All of the numbers, as the lengths of axes.
    pub(crate) fn shape(self) -> Result<Vec<usize>, Error> {
        if self.len() > MAX_DEPTH {
            let cause = format!("{} axes are beyond the limit of {MAX_DEPTH}", self.len());
            return Err(Error::limit(cause));
        }
        (0..self.len())
            .map(|axis| self.count(axis, "the length of an axis"))
            .collect()
    }

    fn bytes(self, at: usize) -> Result<&'a [u8], Error> {
        let bytes = self.data.chunks_exact(self.element.bytes).nth(at);
        bytes.ok_or_else(|| Error::invalid("the stored numbers end too soon"))
    }
}

/// An unsigned integer of up to eight bytes.
pub(crate) fn word(bytes: &[u8], big_endian: bool) -> u64 {
    let shift_in = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
    if big_endian {
        bytes.iter().fold(0, shift_in)
    } else {
        bytes.iter().rev().fold(0, shift_in)
    }
}

/// The integer that a float holds. Beyond 2^53 every float is whole, and was probably rounded.
pub(crate) fn whole_float(value: f64) -> Option<i64> {
    const LARGEST: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (value.fract() == 0.0 && value.abs() <= LARGEST).then_some(value as i64)
}

fn half_precision(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff);
    let magnitude = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction / f64::from(1 << 24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1024.0 + fraction) * f64::from(1 << exponent) / f64::from(1 << 25),
    };
    if bits >> 15 == 1 {
        -magnitude
    } else {
        magnitude
    }
}
