//! Raises the lower bound on the treewidth until it meets the best width.
//!
//! The portfolio nearly always finds the optimum, so the task is to refute one less. No minor is
//! wider than its graph, and a small minor often is as wide. [`hunt`] looks for one, and
//! [`blocks`] proves that it has no narrower order. That minor is the witness of the bound.

mod blocks;
mod chain;
mod decision;
mod edges;
mod hunt;
mod prover;
mod repair;
mod set;
mod sieve;

pub(crate) use hunt::Finding;
pub(crate) use prover::Prover;
