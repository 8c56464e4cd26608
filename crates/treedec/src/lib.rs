#![doc = include_str!("../README.md")]

mod bits;
mod decomposition;
mod error;
mod forest;
pub mod format;
mod graph;
mod greedy;
mod interop;
mod meter;
mod nice;
mod objective;
mod options;
mod problem;
mod random;
mod rooted;
mod solve;
mod validate;

pub use decomposition::TreeDecomposition;
pub use error::Error;
pub use graph::Graph;
pub use interop::decompose_petgraph;
pub use nice::{NiceDecomposition, NiceNode};
pub use objective::{Cost, Elimination, Objective, Subtree};
pub use options::{Heuristic, Options};
pub use rooted::RootedDecomposition;
pub use solve::{Solution, decompose};
pub use validate::Violation;

/// Stands for "no vertex" in arrays of vertices.
const NONE: u32 = u32::MAX;
