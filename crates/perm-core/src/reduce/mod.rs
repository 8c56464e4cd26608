//! Reductions that make a permanent smaller before any engine sees it.

mod blocks;
mod fold;
mod matching;

pub(crate) use blocks::{Block, Split, split, split_if};
pub(crate) use fold::{Fold, Folded};
