//! tar.

use std::io::Cursor;

use tar::{Archive, Header};

use super::{Member, damaged};
use crate::limits::Budget;
use crate::{Error, ErrorKind};

const BLOCK: usize = size_of::<Header>();

/// The oldest kind of header has no signature, but every kind has a checksum.
pub(crate) fn is_tar(bytes: &[u8]) -> bool {
    let Some(block) = bytes.get(..BLOCK) else {
        return false;
    };
    let stored = Header::from_byte_slice(block);
    let mut summed = stored.clone();
    summed.set_cksum();
    block.contains(&0) && stored.cksum().ok() == summed.cksum().ok()
}

/// Anything may follow the zeros that end an archive, and old programs left stale bytes there. Only
/// another whole archive counts, as when two were concatenated.
pub(crate) fn members<'a>(bytes: &'a [u8], budget: &mut Budget) -> Result<Vec<Member<'a>>, Error> {
    let (mut members, mut rest) = first_archive(bytes, budget)?;
    loop {
        let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
        match first_archive(&rest[zeros / BLOCK * BLOCK..], budget) {
            Ok((more, after)) if !more.is_empty() && !after.is_empty() => {
                members.extend(more);
                rest = after;
            }
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            _ => return Ok(members),
        }
    }
}

/// The members up to the first block of zeros, and the bytes from that block on.
fn first_archive<'a>(
    bytes: &'a [u8],
    budget: &mut Budget,
) -> Result<(Vec<Member<'a>>, &'a [u8]), Error> {
    // The library's message would quote the header's bytes.
    let unreadable = |_| damaged("tar", "the header of a file is malformed or cut short");
    let mut archive = Archive::new(Cursor::new(bytes));
    let (mut members, mut end) = (Vec::new(), 0);
    for entry in archive.entries_with_seek().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        end = entry.raw_file_position().saturating_add(entry.size());
        let (kind, path) = (entry.header().entry_type(), entry.path_bytes());
        if kind.is_dir() || kind.is_pax_global_extensions() || path.ends_with(b"/") {
            continue;
        }
        let content = || {
            let rest = bytes.get(entry.raw_file_position().try_into().ok()?..)?;
            rest.get(..entry.size().try_into().ok()?)
        };
        let content = (kind.is_file())
            .then(|| content().ok_or_else(|| damaged("tar", "it is cut short")))
            .transpose()?;
        members.push(Member::new(&path, content.map(Into::into), budget)?);
    }
    let end = (end.min(bytes.len() as u64) as usize).next_multiple_of(BLOCK);
    Ok((members, bytes.get(end..).unwrap_or_default()))
}
