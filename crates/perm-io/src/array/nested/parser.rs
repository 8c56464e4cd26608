//! From brackets to a tree of lists.

use super::wrapper;
use crate::Error;
use crate::array::words;
use crate::decode::{data_lines, line_of};
use crate::error::quote;
use crate::limits::{Budget, MAX_DEPTH};

pub(crate) struct Node<'a> {
    pub(crate) line: usize,
    pub(crate) kind: NodeKind<'a>,
}

pub(crate) enum NodeKind<'a> {
    Entry(&'a str),
    List(Vec<Node<'a>>),
}

/// Parses the one value that the text holds. With `rows`, semicolons and line breaks divide the
/// numbers of the outermost list into rows, as in MATLAB, and several lists are rows, as in Sage.
pub(crate) fn parse<'a>(text: &'a str, rows: bool, budget: &mut Budget) -> Result<Node<'a>, Error> {
    let (start, called) = wrapper::opening(text).ok_or_else(|| {
        let (at, found) = data_lines(text).next().unwrap_or((1, ""));
        Error::invalid(format!(
            "expected a list in brackets, but found {}",
            quote(found)
        ))
        .at(at)
    })?;
    let mut parser = Parser {
        rest: &text[start..],
        line: line_of(text, start),
        rows,
        budget,
        words: Vec::new(),
    };
    let mut root = parser.list(1)?;
    parser.skip_blanks();
    if rows && is_flat(&root) && parser.rest.starts_with('[') {
        let (line, mut items) = (root.line, vec![root]);
        while parser.rest.starts_with('[') {
            items.push(parser.list(2)?);
            parser.skip_blanks();
        }
        root = Node {
            line,
            kind: NodeKind::List(items),
        };
    }
    let rest = wrapper::after_closing(parser.rest, called)
        .ok_or_else(|| Error::invalid("expected `)` after the list").at(parser.line))?;
    match data_lines(rest).next() {
        Some((offset, extra)) => {
            let at = line_of(text, text.len() - rest.len()) + offset - 1;
            Err(Error::invalid(format!("unexpected {} after the list", quote(extra))).at(at))
        }
        None => Ok(root),
    }
}

fn is_entry(node: &Node) -> bool {
    matches!(node.kind, NodeKind::Entry(_))
}

fn is_flat(node: &Node) -> bool {
    matches!(&node.kind, NodeKind::List(items) if items.iter().all(is_entry))
}

struct Parser<'a, 'b> {
    rest: &'a str,
    line: usize,
    rows: bool,
    budget: &'b mut Budget,
    words: Vec<&'a str>,
}

impl<'a> Parser<'a, '_> {
    /// Parses the list that starts here, at nesting level `depth`.
    fn list(&mut self, depth: usize) -> Result<Node<'a>, Error> {
        let line = self.line;
        if depth > MAX_DEPTH {
            return Err(
                Error::limit(format!("lists are nested more than {MAX_DEPTH} deep")).at(line),
            );
        }
        self.charge(4)?;
        let braces = self.take(1) == "{";
        let has_rows = self.rows && depth == 1 && !braces;
        let (mut items, mut rows) = (Vec::new(), Vec::new());
        let mut after_item = false;
        loop {
            self.skip_spaces();
            match self.rest.as_bytes().first() {
                None => return Err(Error::invalid("this list is never closed").at(line)),
                Some(b'[' | b'{') => items.push(self.list(depth + 1)?),
                Some(b']') if !braces => break,
                Some(b'}') if braces => break,
                Some(b']' | b'}') => return Err(self.fault("the brackets do not match")),
                Some(b',') if !after_item => {
                    return Err(self.fault("an entry is missing before a comma"));
                }
                Some(b';') if !has_rows => return Err(self.fault("unexpected `;` within a list")),
                Some(&separator @ (b',' | b';' | b'\n')) => {
                    if has_rows && separator != b',' && items.last().is_some_and(is_entry) {
                        rows.push(row(std::mem::take(&mut items)));
                    }
                    after_item &= separator == b'\n';
                    self.take(1);
                    continue;
                }
                Some(_) => self.entries(braces, &mut items)?,
            }
            after_item = true;
        }
        self.take(1);
        if !rows.is_empty() {
            rows.extend((!items.is_empty()).then(|| row(items)));
            items = rows;
        }
        Ok(Node {
            line,
            kind: NodeKind::List(items),
        })
    }

    /// Parses the entries up to the next separator. Within braces, a space is a product: `2 I`.
    fn entries(&mut self, braces: bool, items: &mut Vec<Node<'a>>) -> Result<(), Error> {
        let line = self.line;
        let ends = |&byte: &u8| b"[]{},;#%".contains(&byte) || (byte == b'\n' && !braces);
        let length = self
            .rest
            .as_bytes()
            .iter()
            .position(ends)
            .unwrap_or(self.rest.len());
        // MATLAB would take `%` for a comment here, but a spreadsheet user means hundredths.
        if self.rest[length..].starts_with('%') && !self.rest[..length].ends_with([' ', '\t']) {
            return Err(self.fault("unexpected `%` in an entry"));
        }
        let mut run = self.take(length).trim_ascii();
        if run.contains("\":") || run.contains("\" :") {
            return Err(Error::invalid("expected lists of numbers, but found an object").at(line));
        }
        if let Some(before) = run
            .strip_suffix("...")
            .filter(|_| self.rest.starts_with('\n'))
        {
            run = before;
            self.continue_line()?;
        }
        self.words.clear();
        if braces {
            self.words.push(run);
        } else {
            words::split(run, true, &mut self.words);
        }
        if self.words.contains(&"...") {
            return Err(abridged().at(line));
        }
        self.charge(self.words.len())?;
        items.extend(self.words.iter().map(|&text| Node {
            line,
            kind: NodeKind::Entry(text),
        }));
        Ok(())
    }

    /// After `...` MATLAB goes on with the same row, whereas NumPy has left rows out.
    fn continue_line(&mut self) -> Result<(), Error> {
        if self.rest.trim_ascii_start().starts_with('[') {
            return Err(abridged().at(self.line));
        }
        self.take(1);
        Ok(())
    }

    /// Skips spaces and a comment, up to the end of the line.
    fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\x0c']);
        if self.rest.starts_with(['#', '%']) {
            self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    fn skip_blanks(&mut self) {
        self.skip_spaces();
        while self.rest.starts_with('\n') {
            self.take(1);
            self.skip_spaces();
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn charge(&mut self, nodes: usize) -> Result<(), Error> {
        self.budget.spend((2 * nodes * size_of::<Node>()) as u64)
    }

    fn fault(&self, cause: &str) -> Error {
        Error::invalid(cause).at(self.line)
    }
}

fn row(items: Vec<Node>) -> Node {
    Node {
        line: items[0].line,
        kind: NodeKind::List(items),
    }
}

fn abridged() -> Error {
    Error::invalid("`...` stands for entries that were not printed; save the whole matrix")
}
