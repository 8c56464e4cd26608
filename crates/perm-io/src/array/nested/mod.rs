//! Lists in brackets: JSON, and what NumPy, MATLAB, R and the algebra systems print or accept.

mod call;
mod parser;
mod types;
mod wrapper;

use perm_core::{Number, Tensor};

use super::describe;
use super::stored::Order;
use crate::context::Context;
use crate::decode::data_lines;
use crate::{Error, number};
pub(crate) use parser::parse;

pub(crate) struct Node<'a> {
    pub(crate) line: usize,
    kind: NodeKind<'a>,
}

enum NodeKind<'a> {
    Entry(&'a str),
    List(Vec<Node<'a>>),
}

pub(crate) fn is_nested(text: &str) -> bool {
    let Some(wrapper::Opening { start, call, .. }) = wrapper::opening(text) else {
        return false;
    };
    // A table's header may start with a bracket too: `[kg]`, or R's `[,1]`.
    let inside = text[start..].trim_start_matches(['[', '{']);
    let is_closed = || {
        data_lines(text)
            .last()
            .is_some_and(|(_, line)| line.contains([']', '}']))
    };
    call.is_some()
        || (!inside.starts_with(',') && (!inside.starts_with(char::is_alphabetic) || is_closed()))
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<Tensor, Error> {
    let root = parse(text, true, context)?;
    let mut shape = root.shape();
    let mut entries = Vec::new();
    flatten(&root, &shape, &mut entries)?;
    if let [length] = shape[..] {
        shape = vec![length.min(1), length];
    }
    let (exact, gaps) = (context.settings.exact, context.gaps);
    let mut entries = entries.into_iter().enumerate();
    context.collect(&shape, || {
        let Some((at, entry)) = entries.next() else {
            return Ok(None);
        };
        let position = Order::RowMajor.position(at, &shape);
        let value = gaps
            .resolve(&position, entry.number(exact))
            .map_err(|error| error.within(describe(&position)))?;
        Ok(Some((position, value)))
    })
}

fn flatten<'n, 'a>(
    node: &'n Node<'a>,
    shape: &[usize],
    entries: &mut Vec<&'n Node<'a>>,
) -> Result<(), Error> {
    let Some((&length, inner)) = shape.split_first() else {
        entries.push(node);
        return Ok(());
    };
    let items = node.list()?;
    if items.len() != length {
        // A formula with spaces in it is the likelier cause.
        let is_word = |item: &&Node| item.text().is_some_and(|text| !number::is_missing(text));
        items
            .iter()
            .filter(is_word)
            .try_for_each(|item| item.number(false).map(drop))?;
        let found = items.len();
        let cause =
            format!("ragged: this list has {found} items, but the first like it has {length}");
        return Err(Error::invalid(cause).at(node.line));
    }
    items
        .iter()
        .try_for_each(|item| flatten(item, inner, entries))
}

impl<'a> Node<'a> {
    fn of(line: usize, items: Vec<Self>) -> Self {
        Self {
            line,
            kind: NodeKind::List(items),
        }
    }

    fn text(&self) -> Option<&'a str> {
        match self.kind {
            NodeKind::Entry(text) => Some(text),
            NodeKind::List(_) => None,
        }
    }

    fn is_flat(&self) -> bool {
        matches!(&self.kind, NodeKind::List(items) if items.iter().all(|item| item.text().is_some()))
    }

    /// The lengths of this list, of its first item, and so on.
    fn shape(&self) -> Vec<usize> {
        let (mut shape, mut first) = (Vec::new(), Some(self));
        while let Some(NodeKind::List(items)) = first.map(|node| &node.kind) {
            shape.push(items.len());
            first = items.first();
        }
        shape
    }

    pub(crate) fn list(&self) -> Result<&[Node<'a>], Error> {
        match &self.kind {
            NodeKind::List(items) => Ok(items),
            NodeKind::Entry(text) => {
                let cause = format!("expected a list, but found {}", crate::error::quote(text));
                Err(Error::invalid(cause).at(self.line))
            }
        }
    }

    pub(crate) fn number(&self, exact: bool) -> Result<Number, Error> {
        let value = match self.kind {
            // Mathematica wraps lines within an entry, and marks a break within digits.
            NodeKind::Entry(text) if text.contains('\n') => {
                number::parse(&text.replace("\\\n", "").replace('\n', " "), exact)
            }
            NodeKind::Entry(text) => number::parse(number::without_scalar_type(text), exact),
            NodeKind::List(_) => Err(Error::invalid("expected a number, but found a list")),
        };
        value.map_err(|error| error.at(self.line))
    }
}
