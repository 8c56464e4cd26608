//! The formats of matrices and tensors.

pub(crate) mod archive;
mod boeing;
mod claims;
mod coordinates;
pub(crate) mod detect;
mod frostt;
pub(crate) mod market;
pub(crate) mod mat;
pub(crate) mod nested;
pub(crate) mod npy;
mod octave;
mod position;
mod printed;
mod stored;
mod table;
mod variables;
pub(crate) mod words;

use perm_core::Tensor;

use crate::context::Context;
use crate::decode::{Binary, Content};
use crate::graph::refusal::refuse_as_matrix;
use crate::{Error, Format, Note, Setting};
pub(crate) use detect::{Wanted, names_itself};
pub(crate) use table::marks;

/// Parses a matrix or tensor in whichever format it is.
pub(crate) fn read(
    content: &Content,
    wanted: Wanted,
    context: &mut Context,
) -> Result<Tensor, Error> {
    let text = match content {
        Content::Binary(format, bytes) => return read_binary(*format, bytes, wanted, context),
        Content::Text(text) => text,
    };
    refuse_as_matrix(text, context)?;
    if boeing::is_boeing(text) {
        context.check_settings("Harwell-Boeing", &[Setting::Variable])?;
        return boeing::read(text, context);
    }
    if market::banner_line(text).is_none() && octave::is_save(text) {
        context.check_settings("a file that Octave saved", &[Setting::Variable])?;
        return octave::read(text, context);
    }
    match detect::format(text, wanted, context)? {
        Format::MatrixMarket => {
            let is_asked = context.settings.format == Some(Format::MatrixMarket);
            let used = is_asked.then_some(Setting::Format);
            context.check_settings("Matrix Market", used.as_slice())?;
            market::read(text, context)
        }
        Format::Frostt => {
            let used = [Setting::Format, Setting::Labels, Setting::ZeroBased];
            context.check_settings("a list of indices and values", &used)?;
            frostt::read(text, context)
        }
        Format::Table if nested::is_nested(text) => {
            context.check_settings("a list in brackets", &[Setting::Format])?;
            nested::read(text, context)
        }
        Format::Table => table::read(text, context),
        Format::Edges | Format::Metis | Format::Graph6 => Err(Error::invalid(
            "this format is read as a graph, but here a matrix is expected",
        )),
    }
}

fn read_binary(
    format: Binary,
    bytes: &[u8],
    wanted: Wanted,
    context: &mut Context,
) -> Result<Tensor, Error> {
    type Parser = fn(&[u8], &mut Context) -> Result<Tensor, Error>;
    let (parse, used): (Parser, &[Setting]) = match format {
        Binary::Npy => (npy::read, &[]),
        Binary::Mat4 => (mat::v4::read, &[Setting::Variable]),
        Binary::Mat5 => (mat::v5::read, &[Setting::Variable]),
        // The other settings are for the file that is chosen.
        Binary::Zip | Binary::Tar => {
            let read_member =
                |member: &Content, context: &mut Context| read(member, wanted, context);
            return archive::read(format, bytes, context, &read_member);
        }
    };
    context.check_settings(format.name(), used)?;
    if context.settings.encoding.is_some() {
        let text = format_args!("this is {}, so the encoding is not used", format.name());
        context.notes.push(Note::new(None, text, None));
    }
    parse(bytes, context)
}
