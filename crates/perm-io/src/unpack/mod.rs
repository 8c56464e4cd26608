//! Compression and archives, undone in memory and within the limits.

pub(crate) mod gzip;
pub(crate) mod tar;
pub(crate) mod zip;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;

use crate::limits::Budget;
use crate::{Error, ErrorKind};

const CHUNK_BYTES: u64 = 1 << 20;

/// An entry of an archive, other than a folder.
pub(crate) struct Member<'a> {
    pub(crate) path: String,
    /// `None` for a link or a special file.
    pub(crate) bytes: Option<Cow<'a, [u8]>>,
}

impl<'a> Member<'a> {
    fn new(path: &[u8], bytes: Option<Cow<'a, [u8]>>, budget: &mut Budget) -> Result<Self, Error> {
        budget.spend(2 * (size_of::<Self>() + path.len()) as u64)?;
        let path = String::from_utf8_lossy(path);
        Ok(Self {
            path: path.trim_start_matches("./").to_owned(),
            bytes,
        })
    }
}

/// Appends some bytes, pays for any growth of their buffer, and returns their number.
pub(crate) fn read_chunk(
    source: &mut dyn Read,
    bytes: &mut Vec<u8>,
    budget: &mut Budget,
) -> Result<usize, Error> {
    let room = bytes.capacity();
    let count = source.take(CHUNK_BYTES).read_to_end(bytes)?;
    budget.spend((bytes.capacity() - room) as u64)?;
    Ok(count)
}

/// Appends all that a decoder yields. `method` names the compression in messages.
pub(crate) fn decompress(
    decoder: &mut dyn Read,
    method: &str,
    bytes: &mut Vec<u8>,
    budget: &mut Budget,
) -> Result<(), Error> {
    loop {
        match read_chunk(decoder, bytes, budget) {
            Ok(0) => return Ok(()),
            Ok(count) => budget.count_unpacked(count, method)?,
            Err(error) if error.kind() == ErrorKind::Io => return Err(damaged(method, error)),
            Err(error) => return Err(error),
        }
    }
}

fn damaged(method: &str, cause: impl Display) -> Error {
    Error::invalid(format!("the {method} data is damaged: {cause}"))
}
