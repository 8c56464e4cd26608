//! NumPy's `.npy`. The elements are converted as they are met, so that one loop serves every type
//! and the zeros are never stored. (`ndarray-npy` would bring in a C compiler through its parser.)

use perm_core::Tensor;

use super::stored::binary::{Element, Numbers, Scalar};
use super::stored::{self, Order};
use crate::Error;
use crate::context::Context;
use crate::error::quote;
use crate::limits::MAX_DEPTH;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn read(bytes: &[u8], context: &mut Context) -> Result<Tensor, Error> {
    let array = Array::parse(bytes)?;
    let (numbers, exact) = (array.numbers, context.settings.exact);
    context.epsilon.set(numbers.element.epsilon());
    let value = |at| numbers.value(at, exact);
    let places = stored::nonzero_places(&array.shape, std::slice::from_ref(&numbers), context)?;
    stored::dense(&array.shape, array.order, places, context, value)
}

/// An array of numbers with any number of axes.
pub(super) struct Array<'a> {
    pub(super) shape: Vec<usize>,
    pub(super) order: Order,
    pub(super) numbers: Numbers<'a>,
}

impl<'a> Array<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let (header, data) = split_header(bytes)?;
        let element = element(header.descriptor).ok_or_else(|| {
            Error::invalid(format!(
                "the .npy type {} is not read; save booleans, integers, or floats of up to 64 bits",
                quote(header.descriptor)
            ))
        })?;
        let Header { shape, order, .. } = header;
        let expected = stored::cell_count(&shape).saturating_mul(element.bytes);
        if expected != data.len() {
            return Err(Error::invalid(format!(
                "the shape {shape:?} needs {expected} bytes of data, but the file has {}",
                data.len()
            )));
        }
        Ok(Self {
            shape,
            order,
            numbers: element.numbers(data),
        })
    }
}

/// The start of an array that holds strings of ASCII, as bytes or as Unicode.
pub(super) fn ascii_string(bytes: &[u8]) -> Option<String> {
    const LONGEST: usize = 256;
    let (header, data) = split_header(bytes).ok()?;
    let letters = data.iter().take(LONGEST).filter(|&&byte| byte != 0);
    (header.descriptor.contains(['S', 'U'])).then(|| letters.map(|&b| char::from(b)).collect())
}

fn split_header(bytes: &[u8]) -> Result<(Header<'_>, &[u8]), Error> {
    let parts = match bytes.strip_prefix(MAGIC).unwrap_or_default() {
        [1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [2 | 3, _, a, b, c, d, rest @ ..] => {
            rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize)
        }
        _ => None,
    };
    let (text, data) = parts
        .ok_or_else(|| Error::invalid("the .npy header is cut short, or of an unknown version"))?;
    if text.contains(&b'[') {
        return Err(Error::invalid(
            "the .npy file holds records, not plain numbers",
        ));
    }
    let header = str::from_utf8(text)
        .ok()
        .and_then(Header::parse)
        .ok_or_else(|| {
            let shown = quote(String::from_utf8_lossy(text).trim());
            Error::invalid(format!("the .npy header {shown} is malformed"))
        })?;
    Ok((header, data))
}

struct Header<'a> {
    descriptor: &'a str,
    order: Order,
    shape: Vec<usize>,
}

impl<'a> Header<'a> {
    /// From a Python literal: `{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }`.
    fn parse(text: &'a str) -> Option<Self> {
        const QUOTES: [char; 2] = ['\'', '"'];
        let value = |key: &str| {
            let after_key = text.split_once(key)?.1.strip_prefix(QUOTES)?;
            Some(after_key.trim_start().strip_prefix(':')?.trim_start())
        };
        let descriptor = value("descr")?.strip_prefix(QUOTES)?.split_once(QUOTES)?.0;
        let order = match value("fortran_order")?.split([',', '}']).next()?.trim() {
            "True" => Order::ColumnMajor,
            "False" => Order::RowMajor,
            _ => return None,
        };
        let lengths = value("shape")?.strip_prefix('(')?.split_once(')')?.0.trim();
        // Python 2 wrote long integers as `3L`.
        let length = |text: &str| text.trim().trim_end_matches('L').parse().ok();
        let shape = lengths
            .split_terminator(',')
            .take(MAX_DEPTH + 1)
            .map(length)
            .collect::<Option<_>>()?;
        Some(Self {
            descriptor,
            order,
            shape,
        })
    }
}

/// From a NumPy type such as `<f8`.
fn element(descriptor: &str) -> Option<Element> {
    let [order, kind, ref width @ ..] = *descriptor.as_bytes() else {
        return None;
    };
    let bytes = str::from_utf8(width).ok()?.parse().ok()?;
    let scalar = match (kind, bytes) {
        (b'b', 1) => Scalar::Bool,
        (b'i', 1 | 2 | 4 | 8) => Scalar::Signed,
        (b'u', 1 | 2 | 4 | 8) => Scalar::Unsigned,
        (b'f', 2 | 4 | 8) => Scalar::Float,
        (b'c', 8 | 16) => Scalar::Complex,
        _ => return None,
    };
    matches!((order, bytes), (b'<' | b'>', _) | (b'|', 1)).then_some(Element {
        scalar,
        bytes,
        big_endian: order == b'>',
    })
}
