//! The keywords and data sections of a TSPLIB file.

use std::collections::BTreeMap;

use crate::context::Context;
use crate::error::quote;
use crate::lines::{data_lines, is_comment};
use crate::{Error, comments};

const KEYWORDS: [&str; 12] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
];

/// What follows a keyword.
pub(super) struct Part<'a> {
    pub(super) line: usize,
    /// The rest of the keyword's line, in upper case.
    pub(super) value: String,
    /// The lines of a section.
    pub(super) data: Vec<(usize, &'a str)>,
}

pub(super) struct Sections<'a> {
    parts: BTreeMap<String, Part<'a>>,
    last_line: usize,
}

/// Whether the text opens with a keyword of TSPLIB, as opposed to a table's title.
pub(crate) fn is_tsplib(text: &str) -> bool {
    let mut opening = data_lines(text)
        .take(64)
        .map(|(_, line)| split_keyword(line).0);
    opening.any(|keyword| keyword.starts_with("EDGE_WEIGHT_") || keyword == "NODE_COORD_SECTION")
}

fn split_keyword(line: &str) -> (String, &str) {
    let (keyword, rest) = line.split_at(line.find([':', ' ', '\t']).unwrap_or(line.len()));
    (
        keyword.to_ascii_uppercase(),
        rest.trim_start_matches([':', ' ', '\t']),
    )
}

/// Among the weights, a line may also start with `inf`, or with whatever marks the diagonal.
fn starts_with_keyword(line: &str, section: &str) -> bool {
    let is_keyword = || {
        let (word, _) = split_keyword(line);
        word == "EOF"
            || word.contains('_')
            || line.contains(':')
            || KEYWORDS.contains(&word.as_str())
    };
    line.starts_with(char::is_alphabetic) && (section != "EDGE_WEIGHT_SECTION" || is_keyword())
}

impl<'a> Sections<'a> {
    pub(super) fn parse(text: &'a str, context: &mut Context) -> Result<Self, Error> {
        let lines = (1..).zip(text.lines().map(str::trim_ascii));
        comments::note(lines.filter(|(_, line)| is_comment(line)), context)?;
        let mut parts = BTreeMap::<String, Part>::new();
        let (mut open, mut last_line) = (String::new(), 1);
        let mut lines = data_lines(text);
        while let Some((at, line)) = lines.next() {
            last_line = at;
            let fault = |cause: String| Err(Error::invalid(cause).at(at));
            if !starts_with_keyword(line, &open) {
                match parts.get_mut(&open).filter(|_| open.ends_with("_SECTION")) {
                    Some(section) => section.data.push((at, line)),
                    None => return fault(format!("{} is in no section", quote(line))),
                }
                continue;
            }
            let (keyword, rest) = split_keyword(line);
            if keyword == "EOF" {
                let next = (!rest.is_empty())
                    .then_some((at, rest))
                    .or_else(|| lines.next());
                if let Some((at, line)) = next {
                    context.note_skipped(at, "all that follows EOF, from", line);
                }
                break;
            }
            if !KEYWORDS.contains(&keyword.as_str()) {
                return fault(format!("the keyword {} is not supported", quote(&keyword)));
            }
            let data = Vec::from_iter((!rest.is_empty()).then_some((at, rest)));
            let part = Part {
                line: at,
                value: rest.to_ascii_uppercase(),
                data,
            };
            if parts.insert(keyword.clone(), part).is_some() && keyword != "COMMENT" {
                return fault(format!("{keyword} is given twice"));
            }
            open = keyword;
        }
        Ok(Self { parts, last_line })
    }

    pub(super) fn get(&self, keyword: &str) -> Option<&Part<'a>> {
        self.parts.get(keyword)
    }

    pub(super) fn require(&self, keyword: &str) -> Result<&Part<'a>, Error> {
        self.get(keyword)
            .ok_or_else(|| Error::invalid(format!("the file has no {keyword}")).at(self.last_line))
    }
}
