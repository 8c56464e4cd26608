//! Versions 5 and 6, and version 7, which compresses each variable.

use std::borrow::Cow;

use flate2::bufread::ZlibDecoder;
use perm_core::Tensor;

use super::elements::{COMPRESSED, Elements};
use super::{Parts, damaged, name};
use crate::array::stored::binary::{Element, Scalar};
use crate::array::stored::compressed::Pointers;
use crate::array::stored::{self, cell_count};
use crate::array::variables::{Value, Variables, cell_name, check_depth, field_name};
use crate::context::Context;
use crate::limits::Budget;
use crate::{Error, unpack};

const HEADER_BYTES: usize = 128;
/// How the header ends: the version, and the letters `MI`, as two 16-bit numbers.
const LITTLE_ENDIAN: &[u8] = b"\0\x01IM";
const BIG_ENDIAN: &[u8] = b"\x01\0MI";

// An array's flags: its class in the lowest byte, and then single bits.
const CELL: usize = 1;
const STRUCT: usize = 2;
const CHAR: usize = 4;
const SPARSE: usize = 5;
const DOUBLE: usize = 6;
const SINGLE: usize = 7;
const UINT64: usize = 15;
const FUNCTION: usize = 16;
const OPAQUE: usize = 17;
const LOGICAL: usize = 1 << 9;
const COMPLEX: usize = 1 << 11;

pub(crate) fn is_mat5(bytes: &[u8]) -> bool {
    (bytes.get(..HEADER_BYTES))
        .is_some_and(|header| header.ends_with(LITTLE_ENDIAN) || header.ends_with(BIG_ENDIAN))
}

pub(crate) fn read(bytes: &[u8], context: &mut Context) -> Result<Tensor, Error> {
    let (header, rest) = bytes.split_at(HEADER_BYTES);
    let big_endian = header.ends_with(BIG_ENDIAN);
    let pieces = unpacked(Elements { rest, big_endian }, &mut context.budget)?;
    let mut walk = Walk {
        variables: Variables::new(),
        budget: &mut context.budget,
    };
    for rest in &pieces {
        let mut piece = Elements { rest, big_endian };
        while !piece.rest.is_empty() {
            walk.array(piece.array()?, None, 0)?;
        }
    }
    (walk.variables).read(context, |shape, array, context| array.read(shape, context))
}

/// Each of the file's elements with its tag, or what it holds if it is compressed.
fn unpacked<'a>(mut file: Elements<'a>, budget: &mut Budget) -> Result<Vec<Cow<'a, [u8]>>, Error> {
    let mut pieces = Vec::new();
    while file.rest.iter().any(|&byte| byte != 0) {
        budget.spend(2 * size_of::<Cow<[u8]>>() as u64)?;
        let start = file.rest;
        pieces.push(match file.take()? {
            (COMPRESSED, packed) => {
                let (mut decoder, mut bytes) = (ZlibDecoder::new(packed), Vec::new());
                unpack::decompress(&mut decoder, "compressed", &mut bytes, budget)?;
                bytes.into()
            }
            _ => start[..start.len() - file.rest.len()].into(),
        });
    }
    Ok(pieces)
}

/// Lists the variables, down through cells and structs.
struct Walk<'a, 'b> {
    variables: Variables<Numeric<'a>>,
    budget: &'b mut Budget,
}

impl<'a> Walk<'a, '_> {
    /// An array within another has no name of its own, and is given `path`.
    fn array(
        &mut self,
        mut body: Elements<'a>,
        path: Option<String>,
        depth: usize,
    ) -> Result<(), Error> {
        check_depth(depth)?;
        if body.rest.is_empty() {
            let empty = Value::Other("empty".into());
            return (self.variables).push(path.unwrap_or_default(), empty, self.budget);
        }
        let flags = body.numbers()?.count(0, "the word of flags")?;
        let class = flags & 0xff;
        let shape = match class {
            OPAQUE => Vec::new(),
            _ => body.numbers()?.shape()?,
        };
        let path = path.unwrap_or(name(body.take()?.1));
        let count = cell_count(&shape);
        let value = match class {
            // MATLAB adds a nameless matrix to a file with objects or function handles.
            _ if path.is_empty() => Value::Other("the insides of objects".into()),
            CELL => {
                for cell in 0..count {
                    self.array(body.array()?, Some(cell_name(&path, cell)), depth + 1)?;
                }
                return body.check_end();
            }
            STRUCT => return self.fields(body, &path, count, depth),
            SPARSE | DOUBLE..=UINT64 => Value::Array(shape, Numeric { flags, body }),
            CHAR => Value::Other("text".into()),
            FUNCTION => Value::Other("a function handle".into()),
            _ => Value::Other("an object".into()),
        };
        self.variables.push(path, value, self.budget)
    }

    fn fields(
        &mut self,
        mut body: Elements<'a>,
        path: &str,
        count: usize,
        depth: usize,
    ) -> Result<(), Error> {
        let name_length = body.numbers()?.count(0, "the length of a field's name")?;
        let names = body.take()?.1.chunks(name_length.max(1));
        // Without fields, nothing in the file would bound the loop.
        for element in (0..count).take_while(|_| names.len() > 0) {
            for field in names.clone() {
                let path = field_name(path, element, count, &name(field));
                self.array(body.array()?, Some(path), depth + 1)?;
            }
        }
        body.check_end()
    }
}

/// An array of numbers, from after its name.
#[derive(Clone, Copy)]
struct Numeric<'a> {
    flags: usize,
    body: Elements<'a>,
}

impl<'a> Numeric<'a> {
    fn read(mut self, shape: &[usize], context: &mut Context) -> Result<Tensor, Error> {
        if self.flags & 0xff == SINGLE {
            context.epsilon.set(f32::EPSILON.into());
        }
        if !self.is_sparse() {
            return self.parts()?.dense(shape, context);
        }
        let &[height, width] = shape else {
            return Err(damaged("a sparse matrix does not have two axes"));
        };
        let rows = self.body.numbers()?;
        let pointers = Pointers::from_numbers(self.body.numbers()?, width, &mut context.budget)?;
        let mut parts = self.parts()?;
        // MATLAB writes a byte for each logical entry, under the type of doubles.
        if self.flags & LOGICAL != 0
            && [rows.len(), pointers.entry_count()].contains(&parts.re.data.len())
            && parts.re.data.first() == Some(&1)
        {
            parts.re.element = Element {
                scalar: Scalar::Bool,
                bytes: 1,
                ..parts.re.element
            };
        }
        let exact = context.settings.exact;
        let entries = pointers
            .lines()
            .enumerate()
            .map(|(at, column)| Ok(([rows.index(at, 0, height)?, column], parts.value(at, exact))));
        stored::listed(shape, context, entries)
    }

    /// Octave gives a sparse logical matrix the class of a full one, so only its three parts tell.
    fn is_sparse(mut self) -> bool {
        self.flags & 0xff == SPARSE
            || self.flags & LOGICAL != 0 && (0..3).all(|_| self.body.numbers().is_ok())
    }

    fn parts(mut self) -> Result<Parts<'a>, Error> {
        let re = self.body.numbers()?;
        let im = (self.flags & COMPLEX != 0).then(|| self.body.numbers());
        self.body.check_end()?;
        Ok(Parts {
            re,
            im: im.transpose()?,
        })
    }
}
