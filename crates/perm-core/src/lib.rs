#![doc = include_str!("../README.md")]

// Each layer uses only those before it, in the order of docs/architecture.md.
mod api;
mod engines;
mod exec;
mod kernels;
mod model;
mod numeric;
mod optics;
mod plan;
mod reduce;
mod store;
mod thinning;

pub use api::*;
pub use engines::naive::permanent_naive;
pub use engines::subset_convolution::SubmatrixPermanents;
pub use kernels::gray::{permanent_glynn, permanent_nijenhuis_wilf, permanent_ryser};
pub use model::{Answer, Entry, Matrix, Method, Number, NumberKind, Options, SparseArray, Tensor};
/// The scalars and traits that this crate's calls take and give.
pub use perm_algebra;
pub use perm_algebra::{Error, ErrorKind, SimdLevel, default_memory_limit};
pub use plan::{BYTES_PER_NONZERO, UNCOUNTED_BYTES};
