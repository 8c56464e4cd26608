//! From brackets to a tree of lists.

use super::call::{Argument, Call, Function, MAX_ARGUMENTS, MAX_AXES};
use super::node::{Node, NodeKind};
use super::types::EntryType;
use super::wrapper::{self, Opening};
use crate::array::{claims, words};
use crate::context::Context;
use crate::error::quote;
use crate::limits::{Budget, MAX_DEPTH};
use crate::lines::{data_lines, line_of};
use crate::{Error, comments, number};

/// Parses the one value that the text holds. With `rows`, semicolons and line breaks divide the
/// numbers of the outermost list into rows, as in MATLAB, and several lists are rows, as in Sage.
pub(crate) fn parse<'a>(
    text: &'a str,
    rows: bool,
    context: &mut Context,
) -> Result<Node<'a>, Error> {
    let Opening { start, call, name } = wrapper::opening(text).ok_or_else(|| {
        let (at, found) = data_lines(text).next().unwrap_or((1, ""));
        Error::invalid(format!(
            "expected a list in brackets, but found {}",
            quote(found)
        ))
        .at(at)
    })?;
    let mut parser = Parser {
        rest: text,
        line: 1,
        rows,
        is_in_call: call.is_some(),
        budget: &mut context.budget,
        words: Vec::new(),
        comments: Vec::new(),
    };
    parser.skip_to(start)?;
    let mut skipped = Vec::new();
    let root = match call {
        Some((function, closer)) => parser.call(function, closer)?.evaluate(&mut skipped)?,
        None => parser.lists()?,
    };
    if let Some(kind) = EntryType::named(name) {
        kind.check(name, &root)?;
    }
    parser.skip_blanks()?;
    parser.take(parser.rest.len() - wrapper::after_closing(parser.rest).len());
    parser.skip_blanks()?;
    if let Some(extra) = parser.rest.lines().next() {
        let at = line_of(text, text.len() - parser.rest.len());
        return Err(Error::invalid(format!("unexpected {} after the list", quote(extra))).at(at));
    }
    let found = parser.comments;
    comments::note(found, context)?;
    for (at, argument) in skipped {
        context.note_skipped(at, "the argument", argument);
    }
    Ok(root)
}

struct Parser<'a, 'b> {
    rest: &'a str,
    line: usize,
    rows: bool,
    is_in_call: bool,
    budget: &'b mut Budget,
    words: Vec<&'a str>,
    comments: Vec<(usize, &'a str)>,
}

impl<'a> Parser<'a, '_> {
    /// Passes the comments and then the name that come before the value.
    fn skip_to(&mut self, start: usize) -> Result<(), Error> {
        let left = self.rest.len() - start;
        self.skip_blanks()?;
        while self.rest.starts_with("//") {
            self.comment(self.rest.find('\n').unwrap_or(self.rest.len()))?;
            self.skip_blanks()?;
        }
        self.take(self.rest.len().saturating_sub(left));
        Ok(())
    }

    /// Parses one list, or the several that Sage prints as rows.
    fn lists(&mut self) -> Result<Node<'a>, Error> {
        let root = self.list(1)?;
        self.skip_blanks()?;
        if !(self.rows && root.is_flat() && self.rest.starts_with('[')) {
            return Ok(root);
        }
        let (line, mut items) = (root.line, vec![root]);
        while self.rest.starts_with('[') {
            items.push(self.list(2)?);
            self.skip_blanks()?;
        }
        Ok(Node::of(line, items))
    }

    /// Parses the arguments of a call, and the bracket that ends them.
    fn call(&mut self, function: Function, closer: char) -> Result<Call<'a>, Error> {
        let mut call = Call {
            function,
            line: self.line,
            lists: Vec::new(),
            is_r: false,
            arguments: Vec::new(),
        };
        loop {
            self.skip_blanks()?;
            let (line, start) = (self.line, self.rest);
            let (name, after) = wrapper::after_name(start);
            let value = after.trim_start().strip_prefix('=').map(str::trim_start);
            let (keyword, value) = value.map_or(("", start), |value| (name, value));
            let is_data = matches!(keyword, "" | "data" | "object" | "entries");
            // R's `array` takes its shape as a second `c(...)`.
            let is_shape = function == Function::Array && call.is_r;
            if is_data && !is_shape && (value.starts_with(['[', '{']) || value.starts_with("c(")) {
                self.take(start.len() - value.len());
                call.is_r |= value.starts_with('c');
                let list = self.list(1)?;
                // A flat list may be divided into lists within lists.
                self.charge(if list.is_flat() {
                    MAX_AXES * list.shape()[0]
                } else {
                    0
                })?;
                call.lists.push(list);
                self.skip_blanks()?;
            } else {
                let text = self.take(argument_length(start)).trim_end();
                let value = text.get(start.len() - value.len()..).unwrap_or("");
                let follows_list = !call.lists.is_empty();
                call.arguments
                    .extend((!text.is_empty()).then_some(Argument {
                        line,
                        text,
                        keyword,
                        value,
                        follows_list,
                    }));
                if call.arguments.len() > MAX_ARGUMENTS {
                    return Err(self.fault("the call has too many arguments"));
                }
            }
            match self.rest.chars().next() {
                Some(',') => self.take(1),
                Some(found) if found == closer => {
                    self.take(1);
                    return Ok(call);
                }
                _ => return Err(self.fault(&format!("expected `{closer}` after the list"))),
            };
        }
    }

    /// Parses the list that starts here, at nesting level `depth`.
    fn list(&mut self, depth: usize) -> Result<Node<'a>, Error> {
        let line = self.line;
        if depth > MAX_DEPTH {
            return Err(
                Error::limit(format!("lists are nested more than {MAX_DEPTH} deep")).at(line),
            );
        }
        self.charge(4)?;
        let closer = match self.take(1 + usize::from(self.rest.starts_with('c'))) {
            "[" => b']',
            "{" => b'}',
            _ => b')',
        };
        let has_rows = self.rows && depth == 1 && closer == b']';
        let (mut items, mut rows) = (Vec::<Node>::new(), Vec::new());
        let (mut after_item, mut semicolons) = (false, 0);
        loop {
            self.skip_spaces()?;
            let ends_in_entry = items.last().is_some_and(|item| item.text().is_some());
            match self.rest.as_bytes().first() {
                None => return Err(Error::invalid("this list is never closed").at(line)),
                Some(&byte) if byte == closer => break,
                Some(b'[' | b'{') => items.push(self.list(depth + 1)?),
                Some(b']' | b'}') => return Err(self.fault("the brackets do not match")),
                Some(b',') if !after_item => {
                    return Err(self.fault("an entry is missing before a comma"));
                }
                Some(b';') if !has_rows => return Err(self.fault("unexpected `;` within a list")),
                Some(b';') if self.rest.starts_with(";;") => {
                    return Err(self.fault(
                        "`;;` joins columns in Julia but rows in MATLAB; write rows with one `;`",
                    ));
                }
                Some(&separator @ (b',' | b';' | b'\n')) => {
                    // Only MATLAB ends a row at a line break that follows a comma.
                    let is_break = separator == b'\n' && (after_item || !self.is_in_call);
                    if has_rows && (separator == b';' || is_break) && ends_in_entry {
                        rows.push(row(std::mem::take(&mut items)));
                    }
                    semicolons +=
                        usize::from(separator == b';' && !ends_in_entry && !items.is_empty());
                    after_item &= separator == b'\n';
                    self.take(1);
                    continue;
                }
                Some(_) if closer != b']' && after_item => {
                    return Err(self.fault("a comma is missing between two entries"));
                }
                Some(_) => self.entries(closer, &mut items)?,
            }
            after_item = true;
        }
        if semicolons > 0 && items.len() > semicolons + 1 {
            return Err(self.fault("a matrix that is put together from blocks is not evaluated"));
        }
        self.take(1);
        if !rows.is_empty() {
            rows.extend((!items.is_empty()).then(|| row(items)));
            items = rows;
        }
        Ok(Node::of(line, items))
    }

    /// Parses the entries up to the next separator. Only square brackets let spaces separate them:
    /// within braces, `2 I` is a product.
    fn entries(&mut self, closer: u8, items: &mut Vec<Node<'a>>) -> Result<(), Error> {
        let (line, bytes, is_spaced) = (self.line, self.rest.as_bytes(), closer == b']');
        let ends = |&at: &usize| match bytes[at] {
            b'[' | b']' | b'{' | b'}' | b',' | b';' => true,
            b'#' | b'%' => at > 0,
            b'(' | b'/' => at > 0 && bytes.get(at + 1) == Some(&b'*'),
            b'\n' => is_spaced,
            byte => byte == closer,
        };
        let length = (0..bytes.len()).find(ends).unwrap_or(bytes.len());
        let (run, after) = self.rest.split_at(length);
        // MATLAB would take `%` for a comment here, but a spreadsheet user means hundredths.
        if after.starts_with('%') && !run.ends_with([' ', '\t', '\n']) {
            return Err(self.fault("unexpected `%` in an entry"));
        }
        let is_applied =
            after.starts_with(['[', '{']) && run.ends_with(|c: char| c.is_alphabetic() || c == '(');
        if is_applied || (closer == b')' && run.contains('(')) {
            return Err(self.fault(&format!(
                "{} starts a formula, which is not evaluated",
                quote(run.trim())
            )));
        }
        if run.starts_with("(*") || run.starts_with("/*") {
            return Err(self.fault("this comment is never closed"));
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
        match closer {
            b']' => words::split(run, true, &mut self.words),
            // R marks an integer as `3L`.
            b')' => self.words.push(
                run.strip_suffix('L')
                    .filter(|digits| digits.parse::<i64>().is_ok())
                    .unwrap_or(run),
            ),
            _ => self.words.push(run),
        }
        if let Some(mark) = self
            .words
            .iter()
            .find(|word| claims::ELLIPSES.contains(word) || word.starts_with("<<"))
        {
            return Err(claims::abridged(mark).at(line));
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
            return Err(claims::abridged("...").at(self.line));
        }
        self.take(1);
        Ok(())
    }

    /// Skips spaces and comments, up to the end of the line.
    fn skip_spaces(&mut self) -> Result<(), Error> {
        loop {
            self.rest = self.rest.trim_start_matches([' ', '\t', '\x0c']);
            match wrapper::comment_length(self.rest) {
                Some(length) => self.comment(length)?,
                None => return Ok(()),
            }
        }
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        self.skip_spaces()?;
        while self.rest.starts_with('\n') {
            self.take(1);
            self.skip_spaces()?;
        }
        Ok(())
    }

    fn comment(&mut self, length: usize) -> Result<(), Error> {
        let comment = (self.line, self.take(length));
        let mut cells = comment
            .1
            .split([' ', '\t', ',', ';'])
            .filter(|cell| !cell.is_empty())
            .peekable();
        let is_row = cells.next().is_some_and(number::is_error_value)
            && cells.peek().is_some()
            && cells.all(number::is_number);
        // Julia goes on with the row after `#= ... =#`.
        if is_row || (comment.1.starts_with("#= ") && comment.1.contains("=# ")) {
            return Err(comments::doubtful(comment.0, comment.1));
        }
        self.comments.push(comment);
        self.charge(1)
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
    Node::of(items[0].line, items)
}

/// The length up to the comma or bracket that ends an argument.
fn argument_length(text: &str) -> usize {
    let (mut depth, mut quote) = (0_i64, None);
    let end = text.find(|c| {
        match (c, quote) {
            (_, Some(open)) => quote = quote.filter(|_| c != open),
            ('"' | '\'', _) => quote = Some(c),
            ('(' | '[' | '{', _) => depth += 1,
            (')' | ']' | '}', _) => depth -= 1,
            _ => {}
        }
        depth < 0 || (depth == 0 && quote.is_none() && c == ',')
    });
    end.unwrap_or(text.len())
}
