#![doc = include_str!("../README.md")]

mod build;
pub mod codes;
mod counting;
mod decoder;
mod edge;
mod error;
mod estimate;
mod export;
pub mod families;
mod flow;
mod graph;
mod intersect;
mod limits;
mod merge;
mod normalise;
mod options;
pub mod order_statistics;
mod ordering;
mod paths;
mod proper;
mod prune;
mod sections;
mod survivors;
pub mod tsp;
mod words;

#[cfg(not(feature = "rayon"))]
use perm_algebra::serial as threads;
#[cfg(feature = "rayon")]
use rayon as threads;

pub use counting::{Counting, Operations};
pub use decoder::{Decoder, Posteriors};
pub use edge::Edge;
pub use estimate::Estimate;
pub use flow::Flows;
pub use graph::{Trellis, Vertex};
pub use normalise::normalised_permanent;
pub use options::Options;
#[doc(hidden)]
pub use ordering::column_order;
pub use paths::Path;
pub use perm_algebra::{
    self, BigRational, Control, Error, ErrorKind, Field, Ring, Selective, Semiring, SimdLevel,
    WideFloat,
};
pub use words::Words;
