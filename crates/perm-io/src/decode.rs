//! From bytes to a binary format or clean text: the one place that knows of encodings and line
//! endings.

use encoding_rs::{Encoding, UTF_8};

use crate::array::{mat, npy};
use crate::error::{UNDECODED, quote};
use crate::limits::Budget;
use crate::lines::line_of;
use crate::{Error, ErrorKind, Reader, Setting, foreign, unpack};

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// Lines end in LF, and typographic signs, spaces and quotes are ASCII.
    Text(String),
    Binary(Binary, Vec<u8>),
}

/// The binary formats that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Npy,
    Mat4,
    /// The layout of versions 5, 6 and 7.
    Mat5,
    Zip,
    Tar,
}

impl Binary {
    fn of(bytes: &[u8]) -> Option<Self> {
        let signs = [
            (bytes.starts_with(npy::MAGIC), Self::Npy),
            (unpack::zip::is_zip(bytes), Self::Zip),
            (unpack::tar::is_tar(bytes), Self::Tar),
            (mat::v5::is_mat5(bytes), Self::Mat5),
            (mat::v4::is_mat4(bytes), Self::Mat4),
        ];
        (signs.into_iter()).find_map(|(is_shown, format)| is_shown.then_some(format))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Npy => "a .npy file",
            Self::Mat4 | Self::Mat5 => "a MAT-file",
            Self::Zip => "an .npz or zip archive",
            Self::Tar => "a tar archive",
        }
    }
}

impl Content {
    /// Blames the encoding for a fault on a line that did not decode, if nothing else settles it.
    pub(crate) fn explain(&self, error: Error) -> Error {
        let is_open = error.kind() == ErrorKind::Invalid && error.setting().is_none();
        let line = || self.text().ok()?.lines().nth(error.line()?.checked_sub(1)?);
        match is_open && line().is_some_and(|line| line.contains(UNDECODED)) {
            true => (error.within("some bytes here did not decode, and show as `?`"))
                .settled_by(Setting::Encoding),
            false => error,
        }
    }

    pub(crate) fn text(&self) -> Result<&str, Error> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Binary(format, _) => Err(Error::invalid(format!(
                "expected text, but this is {}",
                format.name()
            ))),
        }
    }
}

/// Decodes a whole file, which may have come out of an archive.
pub(crate) fn identify(
    mut bytes: Vec<u8>,
    settings: &Reader,
    budget: &mut Budget,
) -> Result<Content, Error> {
    let encoding = settings.encoding.as_deref().map_or(Ok(UTF_8), |label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let cause = format!("{} is not the WHATWG label of an encoding", quote(label));
            Error::invalid(cause).settled_by(Setting::Encoding)
        })
    })?;
    if unpack::gzip::is_gzip(&bytes) {
        bytes = unpack::gzip::gunzip(&bytes, budget)?;
    }
    if let Some(format) = Binary::of(&bytes) {
        return Ok(Content::Binary(format, bytes));
    }
    foreign::check_signature(&bytes)?;
    // The text is held twice while it is cleaned, and a byte that is not ASCII may become three.
    let growth = 2 * bytes.iter().filter(|byte| !byte.is_ascii()).count() as u64;
    budget.spend(growth)?;
    budget.check(bytes.len() as u64 + growth)?;
    let text = encoding.decode(&bytes).0.into_owned();
    drop(bytes);
    let text = normalise(text);
    let cause = "this is not text: a NUL byte shows a binary format, or another encoding";
    match text.find('\0') {
        Some(at) => Err(Error::doubt(line_of(&text, at), cause, Setting::Encoding)),
        None => Ok(Content::Text(text)),
    }
}

fn normalise(mut text: String) -> String {
    for ending in ["\r\n", "\r"] {
        if text.contains('\r') {
            text = text.replace(ending, "\n");
        }
    }
    match text.is_ascii() {
        true => text,
        false => text.split_inclusive('\n').flat_map(plain_line).collect(),
    }
}

/// Where plain spaces separate the numbers of a line, a no-break space within one groups its
/// thousands. It becomes an apostrophe, which does the same and is not white space.
fn plain_line(line: &str) -> impl Iterator<Item = char> {
    let has_spaces = line.trim_ascii().contains(' ');
    line.char_indices().filter_map(move |(at, c)| {
        let digits_after = || {
            line[at + c.len_utf8()..]
                .bytes()
                .take_while(u8::is_ascii_digit)
        };
        let groups = has_spaces
            && matches!(c, '\u{a0}' | '\u{2009}' | '\u{202f}')
            && line[..at].ends_with(|before: char| before.is_ascii_digit())
            && digits_after().count() == 3;
        if groups { Some('\'') } else { plain_form(c) }
    })
}

fn plain_form(c: char) -> Option<char> {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    match c {
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' => None,
        '\u{2212}' | '\u{2010}'..='\u{2015}' | '\u{fe63}' => Some('-'),
        '\u{2028}' | '\u{2029}' | '\u{85}' => Some('\n'),
        '\u{2018}' | '\u{2019}' => Some('\''),
        '\u{201c}' | '\u{201d}' => Some('"'),
        '\u{2044}' => Some('/'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - FULL_WIDTH_OFFSET),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}
