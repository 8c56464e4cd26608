//! The tree of lists and entries that brackets spell.

use perm_core::Number;

use crate::{Error, number};

pub(crate) struct Node<'a> {
    pub(crate) line: usize,
    pub(super) kind: NodeKind<'a>,
}

pub(super) enum NodeKind<'a> {
    Entry(&'a str),
    List(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
    pub(super) fn of(line: usize, items: Vec<Self>) -> Self {
        Self {
            line,
            kind: NodeKind::List(items),
        }
    }

    pub(super) fn text(&self) -> Option<&'a str> {
        match self.kind {
            NodeKind::Entry(text) => Some(text),
            NodeKind::List(_) => None,
        }
    }

    pub(super) fn is_flat(&self) -> bool {
        matches!(&self.kind, NodeKind::List(items) if items.iter().all(|item| item.text().is_some()))
    }

    /// The lengths of this list, of its first item, and so on.
    pub(super) fn shape(&self) -> Vec<usize> {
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
