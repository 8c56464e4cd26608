#![doc = include_str!("../README.md")]

mod bits;
mod bound;
pub mod contraction;
mod decomposition;
mod dissection;
mod dot;
mod error;
mod exact;
mod forest;
pub mod format;
mod graph;
mod greedy;
mod heuristic;
mod hierarchy;
#[cfg(feature = "petgraph")]
mod interop;
mod levels;
mod local;
mod mcs;
mod meter;
mod minimal;
mod nice;
mod objective;
mod options;
mod pass;
mod portfolio;
mod problem;
mod queue;
mod random;
mod reduce;
mod rooted;
mod solution;
mod solve;
mod sweep;
#[cfg(test)]
mod testing;
mod threads;
mod torso;
mod validate;
mod verify;
mod violation;
mod witness;

pub use bound::{degeneracy, minor_min_width};
pub use decomposition::TreeDecomposition;
pub use error::Error;
pub use graph::Graph;
pub use heuristic::Heuristic;
#[cfg(feature = "petgraph")]
pub use interop::decompose_petgraph;
pub use minimal::minimal_order;
pub use nice::{NiceDecomposition, NiceNode};
pub use objective::{Cost, Elimination, Objective, Subtree};
pub use options::Options;
#[cfg(feature = "petgraph")]
pub use petgraph;
pub use rooted::RootedDecomposition;
pub use solution::Solution;
pub use solve::decompose;
pub use violation::Violation;
pub use witness::Witness;

/// Stands for "no vertex" in arrays of vertices.
const NONE: u32 = u32::MAX;
