//! Matrices and graphs of low rank: exactly so in [`barvinok`], and but for a few entries or for
//! rounding in [`plus_sparse`].

pub(crate) mod approximate;
mod barvinok;
mod eliminate;
mod engine;
mod factorised;
mod plus_sparse;

pub(crate) use barvinok::Barvinok;
pub(crate) use engine::LowRank;
use factorised::Factorised;
pub(crate) use plus_sparse::{Goal, Legs, PlusSparse, Trellis};
