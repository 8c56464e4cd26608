//! zip, which is also the wrapping of `.npz`.

use std::borrow::Cow;
use std::io;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::{Member, damaged, decompress};
use crate::error::quote;
use crate::limits::Budget;
use crate::{Error, foreign};

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    // The second is an archive with nothing in it.
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub(crate) fn members<'a>(bytes: &'a [u8], budget: &mut Budget) -> Result<Vec<Member<'a>>, Error> {
    let unreadable = |cause| damaged("zip", cause);
    let archive = ZipArchive::from_slice(bytes).map_err(unreadable)?;
    // A workbook is named before anything in it can be too large.
    for record in archive.entries() {
        let path = record.map_err(unreadable)?.file_path();
        foreign::check_zipped_path(&String::from_utf8_lossy(path.as_bytes()))?;
    }
    let mut members = Vec::new();
    for record in archive.entries() {
        let record = record.map_err(unreadable)?;
        if record.is_dir() {
            continue;
        }
        let path = record.file_path();
        let refuse = |how: &str| {
            let path = quote(&String::from_utf8_lossy(path.as_bytes()));
            Error::invalid(format!(
                "{path} in this zip archive is {how}; unpack it first"
            ))
        };
        if record.flags().is_encrypted() {
            return Err(refuse("encrypted"));
        }
        let entry = archive.get_entry(record.wayfinder()).map_err(unreadable)?;
        let content: Cow<[u8]> = match record.compression_method() {
            CompressionMethod::STORE => {
                let checked = io::copy(&mut entry.verifying_reader(entry.data()), &mut io::sink());
                checked.map_err(|cause| damaged("zip", cause))?;
                let (start, end) = entry.compressed_data_range();
                bytes[start as usize..end as usize].into()
            }
            CompressionMethod::DEFLATE => {
                let mut source = entry.verifying_reader(DeflateDecoder::new(entry.data()));
                let mut content = Vec::new();
                decompress(&mut source, "zip", &mut content, budget)?;
                content.into()
            }
            other => return Err(refuse(&format!("compressed with method {other}"))),
        };
        let content = (!record.mode().is_symlink()).then_some(content);
        members.push(Member::new(path.as_bytes(), content, budget)?);
    }
    Ok(members)
}
