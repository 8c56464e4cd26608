//! The types and rings that a call may give its entries. They must leave each entry as it is.

use perm_algebra::BigInt;

use super::node::{Node, NodeKind};
use crate::array::words::unquoted;
use crate::error::quote;
use crate::{Error, number};

/// These hold any number that a program would print under their name.
const FIELDS: [&str; 26] = [
    "float",
    "bfloat",
    "double",
    "longdouble",
    "single",
    "half",
    "f",
    "d",
    "complex",
    "complexf",
    "c",
    "cdouble",
    "object",
    "anything",
    "rational",
    "rationals",
    "sym",
    "fraction",
    "bigfloat",
    "any",
    "qq",
    "rr",
    "rdf",
    "cc",
    "cdf",
    "sr",
];
const INTEGERS: [&str; 6] = ["int", "long", "bigint", "integer", "integers", "zz"];

#[derive(Clone, Copy)]
pub(super) enum EntryType {
    Any,
    Integer,
    Bounded { bits: u32, is_signed: bool },
}

impl EntryType {
    /// From a name such as `np.int8`, `'<f8'` or `ZZ`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let wrapped = name
            .split_once("dtype(")
            .and_then(|(_, rest)| rest.strip_suffix(')'));
        let name = unquoted(wrapped.unwrap_or(name))
            .rsplit(['.', '<', '>'])
            .next()?
            .trim_end_matches("()");
        let name = name.trim_end_matches('_').to_ascii_lowercase();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let size = name[stem.len()..].parse::<u8>().ok().map(u32::from);
        let bounded = |bits, is_signed| Some(Self::Bounded { bits, is_signed });
        match (stem, size) {
            ("bool" | "logical", None) => bounded(1, false),
            ("int" | "uint", Some(bits @ 1..)) => bounded(bits, stem == "int"),
            ("i" | "u", Some(bytes @ 1..)) => bounded(8 * bytes, stem == "i"),
            // On their own, these letters are more likely to be functions.
            ("f" | "d" | "c", None) => None,
            _ if INTEGERS.contains(&stem) => Some(Self::Integer),
            _ => FIELDS.contains(&stem).then_some(Self::Any),
        }
    }

    /// Refuses an entry that this type, written as `name`, would cut or wrap.
    pub(super) fn check(self, name: &str, node: &Node) -> Result<(), Error> {
        let text = match (&node.kind, self) {
            (_, Self::Any) => return Ok(()),
            (NodeKind::List(items), _) => {
                return items.iter().try_for_each(|item| self.check(name, item));
            }
            (NodeKind::Entry(text), _) => text,
        };
        let fits = |value: BigInt| match self {
            Self::Bounded { bits, is_signed } => {
                let end = BigInt::from(1) << (bits - u32::from(is_signed));
                (if is_signed { -&end } else { BigInt::ZERO }..end).contains(&value)
            }
            _ => true,
        };
        if number::to_integer(node.number(true)?).is_some_and(fits) {
            return Ok(());
        }
        let cause = format!(
            "the type {} would change the entry {}",
            quote(name),
            quote(text)
        );
        Err(Error::invalid(cause).at(node.line))
    }
}
