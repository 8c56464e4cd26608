//! Reductions that make a sum smaller before any engine sees it.

mod blocks;
mod factors;
mod fold;
mod folded;
mod graphs;
mod locality;
mod matching;
mod parity;
mod unfold;

pub(crate) use blocks::{any_matching, components, prepare, split};
pub(crate) use factors::{Block, Split};
pub(crate) use fold::Fold;
pub(crate) use folded::Folded;
pub(crate) use graphs::{bipartite, split_graph};
pub(crate) use locality::gains_from_renumbering;
pub(crate) use parity::is_odd;
