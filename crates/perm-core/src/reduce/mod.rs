//! Reductions that make a permanent smaller before any engine sees it.

mod blocks;
mod fold;
mod locality;
mod matching;

pub(crate) use blocks::{Block, Split, prepare, split};
pub(crate) use fold::{Fold, Folded};
pub(crate) use locality::is_odd;
