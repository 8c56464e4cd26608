//! What callers hand in, ask for and get back. Nothing here computes.

mod answer;
mod entry;
mod error;
mod estimate;
mod lists;
mod matrix;
mod method;
mod number;
mod options;
mod pattern;
mod quantity;
mod sparse_array;
mod symmetric;
mod tensor;
mod values;

pub use answer::Answer;
pub(crate) use answer::BYTES_PER_ANSWER;
pub use entry::Entry;
pub(crate) use error::{exponent_overflow, mismatched_parts, mismatched_plan, no_matching};
pub(crate) use estimate::{Estimate, ROUNDING};
pub(crate) use lists::Lists;
pub use matrix::Matrix;
pub use method::Method;
pub use number::{Number, NumberKind};
pub use options::Options;
pub(crate) use options::{DEFAULT_TOLERANCE, NON_NEGATIVE_TOLERANCE, Setting};
pub(crate) use pattern::Pattern;
pub(crate) use perm_algebra::{Error, ErrorKind};
pub(crate) use quantity::Quantity;
pub use sparse_array::SparseArray;
pub(crate) use sparse_array::reduced;
pub(crate) use symmetric::{ASYMMETRY, are_mirror_images};
pub use tensor::Tensor;
pub(crate) use values::Values;
