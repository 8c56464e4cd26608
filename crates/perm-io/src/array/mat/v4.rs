//! Version 4: for each variable five integers, its name and its numbers.

use perm_core::Tensor;

use super::{Parts, cut_short, damaged, name};
use crate::Error;
use crate::array::stored::binary::{Element, Numbers, Scalar, word};
use crate::array::stored::{self, cell_count};
use crate::array::variables::{Value, Variables};
use crate::context::Context;

const HEADER_BYTES: usize = 20;
/// The types of number, by the tens of the header's first integer.
const TYPES: [(Scalar, usize); 6] = [
    (Scalar::Float, 8),
    (Scalar::Float, 4),
    (Scalar::Signed, 4),
    (Scalar::Signed, 2),
    (Scalar::Unsigned, 2),
    (Scalar::Unsigned, 1),
];

/// There is no signature, but text does not hold the zeros of such a header.
pub(crate) fn is_mat4(bytes: &[u8]) -> bool {
    Header::parse(bytes).is_some()
}

pub(crate) fn read(mut bytes: &[u8], context: &mut Context) -> Result<Tensor, Error> {
    let mut variables = Variables::new();
    while !bytes.is_empty() {
        let (header, rest) = Header::parse(bytes)
            .ok_or_else(|| damaged("a variable's header is malformed or cut short"))?;
        if !header.is_ieee {
            let cause = "this MAT-file holds VAX or Cray numbers; load it and save it again";
            return Err(Error::invalid(cause));
        }
        bytes = rest;
        let length = cell_count(&header.shape).saturating_mul(header.element.bytes);
        let mut part = || {
            let data = bytes.split_off(..length).ok_or_else(cut_short)?;
            Ok::<_, Error>(header.element.numbers(data))
        };
        let (re, im) = (part()?, header.is_complex.then(part).transpose()?);
        let value = match header.class {
            Class::Full => Value::Array(header.shape.into(), Source::Full(Parts { re, im })),
            Class::Text => Value::Other("text".into()),
            Class::Sparse => sparse(header.shape, Parts { re, im })?,
        };
        variables.push(header.name, value, &mut context.budget)?;
    }
    variables.read(context, |shape, source, context| match source {
        Source::Full(parts) => {
            context.epsilon.set(parts.re.element.epsilon());
            parts.dense(shape, context)
        }
        Source::Sparse([rows, columns], parts) => {
            let exact = context.settings.exact;
            let entries = (0..rows.len() - 1).map(|at| {
                let position = [
                    rows.index(at, 1, shape[0])?,
                    columns.index(at, 1, shape[1])?,
                ];
                Ok((position, parts.value(at, exact)))
            });
            stored::listed(shape, context, entries)
        }
    })
}

enum Source<'a> {
    Full(Parts<'a>),
    Sparse([Numbers<'a>; 2], Parts<'a>),
}

/// A sparse matrix is a table of rows, columns, real parts and perhaps imaginary parts. Its last
/// row gives the size.
fn sparse([height, width]: [usize; 2], table: Parts) -> Result<Value<Source>, Error> {
    if height == 0 || !(3..=4).contains(&width) || table.im.is_some() {
        return Err(damaged("a sparse matrix is not a table of 3 or 4 columns"));
    }
    let Numbers { element, data } = table.re;
    let columns = data.chunks_exact(height * element.bytes);
    let columns: Vec<Numbers> = columns.map(|column| element.numbers(column)).collect();
    let length = |axis: usize| columns[axis].count(height - 1, "the length of an axis");
    let parts = Parts {
        re: columns[2],
        im: columns.get(3).copied(),
    };
    let source = Source::Sparse([columns[0], columns[1]], parts);
    Ok(Value::Array(vec![length(0)?, length(1)?], source))
}

#[derive(Clone, Copy)]
enum Class {
    Full,
    Text,
    Sparse,
}

struct Header {
    name: String,
    class: Class,
    shape: [usize; 2],
    element: Element,
    is_complex: bool,
    is_ieee: bool,
}

impl Header {
    /// The header, and what follows the name.
    fn parse(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (fixed, rest) = bytes.split_at_checked(HEADER_BYTES)?;
        // The first integer is below 5000, and its thousands are 1 on a big-endian machine.
        let big_endian = word(&fixed[..4], false) >= 5000;
        let [code, rows, columns, imaginary, name_length] =
            std::array::from_fn(|at| word(&fixed[4 * at..][..4], big_endian) as usize);
        let (letters, rest) = rest.split_at_checked(name_length)?;
        let (scalar, bytes) = *TYPES.get(code / 10 % 100)?;
        let header = Self {
            name: name(letters),
            class: *[Class::Full, Class::Text, Class::Sparse].get(code % 10)?,
            shape: [rows, columns],
            element: Element {
                scalar,
                bytes,
                big_endian,
            },
            is_complex: imaginary == 1,
            is_ieee: code / 1000 == usize::from(big_endian),
        };
        (code < 5000 && imaginary <= 1 && letters.ends_with(&[0])).then_some((header, rest))
    }
}
