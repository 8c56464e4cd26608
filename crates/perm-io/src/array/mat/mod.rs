//! MATLAB's MAT-files up to version 7: MathWorks, "MAT-File Format". (The `matfile` crate drops
//! sparse matrices and structs in silence, and `matrw` panics on what it does not expect.)

mod elements;
pub(crate) mod v4;
pub(crate) mod v5;

use perm_core::Tensor;

use super::stored::binary::Numbers;
use super::stored::{self, Cell, Order};
use crate::Error;
use crate::context::Context;

/// The values of an array, whose real and imaginary parts are stored apart.
#[derive(Clone, Copy)]
struct Parts<'a> {
    re: Numbers<'a>,
    im: Option<Numbers<'a>>,
}

impl Parts<'_> {
    /// MATLAB keeps integers in doubles, and saves them as either. So whole numbers are integers.
    fn value(self, at: usize, exact: bool) -> Result<Cell, Error> {
        let part = |numbers: Numbers| match numbers.whole(at) {
            Some(whole) => Ok(Cell::integer(whole)),
            None => numbers.value(at, exact),
        };
        let re = part(self.re)?;
        match self.im {
            Some(im) => Ok(Cell::complex(re, part(im)?, exact)),
            None => Ok(re),
        }
    }

    fn dense(self, shape: &[usize], context: &mut Context) -> Result<Tensor, Error> {
        let cells = stored::cell_count(shape);
        let parts = Vec::from_iter([self.re].into_iter().chain(self.im));
        if let Some(odd) = parts.iter().find(|part| part.len() != cells) {
            return Err(Error::invalid(format!(
                "the shape {shape:?} needs {cells} numbers, but {} are stored",
                odd.len()
            )));
        }
        let exact = context.settings.exact;
        let value = |at| self.value(at, exact);
        let places = stored::nonzero_places(shape, &parts, context)?;
        stored::dense(shape, Order::ColumnMajor, places, context, value)
    }
}

fn damaged(cause: &str) -> Error {
    Error::invalid(format!("the MAT-file is damaged: {cause}"))
}

fn cut_short() -> Error {
    damaged("it is cut short")
}

/// A name, which zeros may end or pad.
fn name(bytes: &[u8]) -> String {
    let letters = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(letters).into_owned()
}
