//! The types that hold numbers.

use std::collections::HashSet;

use perm_core::Tensor;

use super::range::Range;
use super::record::{Record, Words};
use crate::array::stored::{self, Cell, Order};
use crate::context::Context;
use crate::{Error, number};

/// The words of a type that say what the numbers are, which the numbers show for themselves.
const ELEMENT_WORDS: [&str; 11] = [
    "complex", "float", "bool", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32",
    "uint64",
];

#[derive(Clone, Copy)]
enum Structure {
    Scalar,
    Full,
    Diagonal,
    Permutation,
    Sparse,
    Range,
}

impl Structure {
    fn of(kind: &str) -> Option<Self> {
        let words = kind.split(' ').filter(|word| !ELEMENT_WORDS.contains(word));
        Some(match words.take(3).collect::<Vec<_>>()[..] {
            [] if kind == "bool" => Self::Scalar,
            ["scalar"] => Self::Scalar,
            ["matrix" | "null_matrix"] => Self::Full,
            ["diagonal", "matrix"] => Self::Diagonal,
            ["permutation", "matrix"] => Self::Permutation,
            ["sparse", "matrix"] => Self::Sparse,
            ["range" | "double_range"] => Self::Range,
            _ => return None,
        })
    }
}

/// A variable whose numbers are still to be read.
pub(super) struct Numeric<'a> {
    record: Record<'a>,
    structure: Structure,
    words: Words<'a>,
}

impl<'a> Numeric<'a> {
    pub(super) fn knows(kind: &str) -> bool {
        Structure::of(kind).is_some()
    }

    /// The variable with its shape, if it is of a numeric type.
    pub(super) fn new(record: &Record<'a>) -> Result<Option<(Vec<usize>, Self)>, Error> {
        let Some(structure) = Structure::of(record.kind) else {
            return Ok(None);
        };
        let (shape, words) = match structure {
            Structure::Scalar => (vec![1, 1], record.words()),
            Structure::Full => record.shape()?,
            Structure::Diagonal | Structure::Sparse => {
                let shape = vec![record.count("rows")?, record.count("columns")?];
                (shape, record.words())
            }
            Structure::Permutation => (vec![record.count("size")?; 2], record.words()),
            Structure::Range => {
                let length = Range::parse(&mut record.words())?.length;
                (vec![1, length], record.words())
            }
        };
        let record = record.clone();
        let array = Self {
            record,
            structure,
            words,
        };
        Ok(Some((shape, array)))
    }

    pub(super) fn read(mut self, shape: &[usize], context: &mut Context) -> Result<Tensor, Error> {
        let exact = context.settings.exact;
        let value = |words: &mut Words| words.parse(|word| parse_value(word, exact));
        if self.record.kind.starts_with("float ") {
            context.epsilon.set(f32::EPSILON.into());
        }
        let (words, all) = (&mut self.words, 0..stored::cell_count(shape));
        let tensor = match self.structure {
            Structure::Scalar | Structure::Full => {
                // Two axes are written row by row, but under `ndims` as Octave holds them.
                let order = match self.record.keyword("ndims") {
                    Some(_) => Order::ColumnMajor,
                    None => Order::RowMajor,
                };
                stored::dense(shape, order, all, context, |_| value(words))
            }
            Structure::Diagonal => {
                let entries = (0..shape[0].min(shape[1])).map(|at| Ok(([at; 2], value(words))));
                stored::listed(shape, context, entries)
            }
            Structure::Sparse => {
                let entries = (0..self.record.count("nnz")?).map(|_| {
                    let row = index(words, "the row", shape[0])?;
                    let column = index(words, "the column", shape[1])?;
                    Ok(([row, column], value(words)))
                });
                stored::listed(shape, context, entries)
            }
            Structure::Permutation => permutation(&self.record, words, shape, context),
            Structure::Range => {
                let range = Range::parse(words)?;
                let value = |at| Ok(range.value(at, exact));
                stored::dense(shape, Order::RowMajor, all, context, value)
            }
        };
        let tensor = tensor.map_err(|error| error.at(self.record.line))?;
        words.check_end()?;
        Ok(tensor)
    }
}

/// For each column the row of its 1, or for each row the column.
fn permutation(
    record: &Record,
    words: &mut Words,
    shape: &[usize],
    context: &mut Context,
) -> Result<Tensor, Error> {
    let by_column = match record.keyword("orient") {
        Some((_, "c")) => true,
        Some((_, "r")) => false,
        _ => return Err(Error::invalid("`# orient:` must be `c` or `r`")),
    };
    let mut seen = HashSet::new();
    let entries = (0..shape[0]).map(|at| {
        let image = index(words, "the index", shape[0])?;
        if !seen.insert(image) {
            let cause = format!("the permutation holds {} twice", image + 1);
            return Err(Error::invalid(cause));
        }
        let position = if by_column { [image, at] } else { [at, image] };
        Ok((position, Ok(Cell::integer(1))))
    });
    stored::listed(shape, context, entries)
}

fn index(words: &mut Words, what: &str, length: usize) -> Result<usize, Error> {
    words.parse(|word| number::parse_index(word, what, 1, length))
}

/// A complex number is `(re,im)`.
fn parse_value(word: &str, exact: bool) -> Result<Cell, Error> {
    let parts = || word.strip_prefix('(')?.strip_suffix(')')?.split_once(',');
    let real = |text| Cell::parse(text, exact);
    match parts() {
        Some((re, im)) => Ok(Cell::complex(real(re)?, real(im)?, exact)),
        None => real(word),
    }
}
