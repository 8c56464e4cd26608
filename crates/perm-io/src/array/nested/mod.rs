//! Lists in brackets: JSON, and what NumPy, MATLAB, R and the algebra systems print or accept.

mod call;
mod node;
mod parser;
mod types;
mod wrapper;

use perm_core::Tensor;

use super::position::describe;
use super::stored::Order;
use crate::context::Context;
use crate::lines::data_lines;
use crate::{Error, number};
pub(crate) use node::Node;
pub(crate) use parser::parse;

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
