//! The arguments of a call such as `matrix(ZZ, 2, 2, [1, 2, 3, 4])`. Each is obeyed, known to be
//! harmless, or refused.

use super::node::{Node, NodeKind};
use super::types::EntryType;
use crate::Error;
use crate::array::claims;
use crate::error::quote;

/// More arguments than any real call has.
pub(super) const MAX_ARGUMENTS: usize = 16;
/// The axes into which a flat list is divided.
pub(super) const MAX_AXES: usize = 8;
/// Keywords that say how the entries are stored or named, not what they are.
const HARMLESS: [&str; 13] = [
    "order",
    "copy",
    "subok",
    "device",
    "requires_grad",
    "grad_fn",
    "weak_type",
    "sparse",
    "immutable",
    "dimnames",
    ".dimnames",
    "class",
    "readonly",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Array,
    /// Of Maxima, Sage, R and NumPy.
    Matrix,
    /// Of SymPy, Maple and Magma, which disagree on what one length means.
    CapitalMatrix,
    Rbind,
    Cbind,
}

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.rsplit('.').next()?;
        Some(match name.to_ascii_lowercase().as_str() {
            "matrix" if name == "matrix" => Self::Matrix,
            "matrix" | "immutablematrix" | "immutabledensematrix" | "mutabledensematrix" => {
                Self::CapitalMatrix
            }
            "array" | "asarray" | "tensor" | "mat" | "asmatrix" | "structure" => Self::Array,
            "rbind" => Self::Rbind,
            "cbind" => Self::Cbind,
            _ => return None,
        })
    }
}

/// An argument other than a list of entries.
pub(super) struct Argument<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
    pub(super) keyword: &'a str,
    pub(super) value: &'a str,
    pub(super) follows_list: bool,
}

pub(super) struct Call<'a> {
    pub(super) function: Function,
    pub(super) line: usize,
    pub(super) lists: Vec<Node<'a>>,
    /// Whether the lists are R's `c(...)`, which fill columns first.
    pub(super) is_r: bool,
    pub(super) arguments: Vec<Argument<'a>>,
}

impl<'a> Call<'a> {
    /// The lists of the result. Arguments without effect are added to `skipped`.
    pub(super) fn evaluate(self, skipped: &mut Vec<(usize, &'a str)>) -> Result<Node<'a>, Error> {
        let Self {
            function,
            line,
            mut lists,
            is_r,
            arguments,
        } = self;
        let fault = |cause: &str| Err(Error::invalid(cause).at(line));
        let binds = matches!(function, Function::Rbind | Function::Cbind);
        let are_flat = lists.iter().all(Node::is_flat);
        let root = match lists.len() {
            0 => return fault("the call has no list of entries"),
            1 if !binds => lists.remove(0),
            _ if are_flat && (binds || (function == Function::Matrix && !is_r)) => {
                Node::of(line, lists)
            }
            _ => return fault("the call has several lists, which are not the rows of a matrix"),
        };
        let mut lengths: Vec<Option<usize>> = Vec::new();
        let mut by_columns = is_r;
        for Argument {
            line,
            text,
            keyword,
            value,
            follows_list,
        } in arguments
        {
            let count = value.trim_end_matches('L').parse::<usize>().ok();
            let flag = ["FALSE", "F", "TRUE", "T"]
                .iter()
                .position(|&word| word == value)
                .map(|at| at > 1);
            let is_tuple = value.starts_with(['(', '[']) || value.starts_with("c(");
            let is_tuple = is_tuple
                && value[1..]
                    .chars()
                    .all(|c| c.is_ascii_digit() || "()[], L\n".contains(c));
            let open_axis = lengths
                .iter()
                .position(Option::is_none)
                .unwrap_or(lengths.len());
            let is_length = function != Function::Array && follows_list == is_r && open_axis < 2;
            let mut set_length = |axis: usize| {
                lengths.resize(lengths.len().max(axis + 1), None);
                count.is_some() && std::mem::replace(&mut lengths[axis], count).is_none()
            };
            let is_understood = match (
                keyword.to_ascii_lowercase().as_str(),
                EntryType::named(value),
            ) {
                ("" | "dtype" | "datatype" | "ring" | "base_ring", Some(kind)) => {
                    kind.check(value, &root)?;
                    true
                }
                ("", _) if count.is_some() => is_length && set_length(open_axis),
                ("nrow" | "nrows", _) => set_length(0),
                ("ncol" | "ncols", _) => set_length(1),
                ("" | "byrow", _) if is_r && flag.is_some() => {
                    by_columns = flag == Some(false);
                    keyword == "byrow" || open_axis == 2
                }
                (name @ ("" | "dim" | ".dim" | "shape" | "size"), _)
                    if is_tuple && (is_r || !name.is_empty()) =>
                {
                    let was_open = lengths.is_empty();
                    lengths.extend(claims::counts(value).take(MAX_AXES + 1).map(Some));
                    (was_open || value == "[]") && lengths.len() <= MAX_AXES
                }
                ("ndmin", _) => count.is_some_and(|axes| axes <= 2),
                ("storage", _) => matches!(value, "rectangular" | "sparse"),
                (name, _) if HARMLESS.contains(&name) => {
                    skipped.push((line, text));
                    true
                }
                _ => false,
            };
            if !is_understood || binds {
                let cause = format!(
                    "the argument {} may change the matrix, and is not evaluated",
                    quote(text)
                );
                return Err(Error::invalid(cause).at(line));
            }
        }
        if function == Function::Cbind {
            return transposed(root);
        }
        if lengths.len() == 1 && function != Function::Array {
            lengths
                .push(lengths[0].filter(|_| function == Function::CapitalMatrix && root.is_flat()));
        } else if lengths.is_empty() && is_r && root.is_flat() {
            lengths = vec![None, Some(1)];
        }
        shaped(root, &lengths, by_columns)
    }
}

/// Fills an array of these lengths from a flat list, or checks that nested lists have them.
fn shaped<'a>(
    root: Node<'a>,
    lengths: &[Option<usize>],
    by_columns: bool,
) -> Result<Node<'a>, Error> {
    let (line, found) = (root.line, root.shape());
    let known = lengths
        .iter()
        .flatten()
        .fold(1, |product: usize, &length| product.saturating_mul(length));
    let agrees = lengths.len() == found.len()
        && lengths
            .iter()
            .zip(&found)
            .all(|(a, b)| a.is_none_or(|a| a == *b));
    if lengths.is_empty() || agrees || (known == 0 && found == [0]) {
        return Ok(root);
    }
    let rest = found[0].checked_div(known).unwrap_or(0);
    let is_open = lengths.contains(&None);
    if !root.is_flat() || rest * known != found[0] || rest == 0 || (!is_open && rest != 1) {
        return Err(
            Error::invalid("the entries do not fill the size that the call gives").at(line),
        );
    }
    let shape: Vec<usize> = lengths
        .iter()
        .map(|length| length.unwrap_or(rest))
        .collect();
    Ok(divided(line, root.into_items(), &shape, by_columns))
}

fn divided<'a>(line: usize, entries: Vec<Node<'a>>, shape: &[usize], by_columns: bool) -> Node<'a> {
    let [length, inner @ ..] = shape else {
        return entries
            .into_iter()
            .next()
            .expect("the entries fill the shape");
    };
    let size = entries.len() / length;
    let mut parts: Vec<Vec<Node>> = (0..*length).map(|_| Vec::with_capacity(size)).collect();
    for (at, entry) in entries.into_iter().enumerate() {
        parts[if by_columns { at % length } else { at / size }].push(entry);
    }
    Node::of(
        line,
        parts
            .into_iter()
            .map(|part| divided(line, part, inner, by_columns))
            .collect(),
    )
}

fn transposed(columns: Node) -> Result<Node, Error> {
    let (line, shape) = (columns.line, columns.shape());
    let columns = columns.into_items();
    if columns.iter().any(|column| column.shape() != shape[1..]) {
        return Err(Error::invalid("ragged: the columns differ in length").at(line));
    }
    let entries = Node::of(
        line,
        columns.into_iter().flat_map(Node::into_items).collect(),
    );
    shaped(entries, &[Some(shape[1]), Some(shape[0])], true)
}

impl<'a> Node<'a> {
    fn into_items(self) -> Vec<Self> {
        match self.kind {
            NodeKind::List(items) => items,
            NodeKind::Entry(_) => vec![self],
        }
    }
}
