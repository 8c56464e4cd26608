//! Permanents and their relatives.

mod alternating;
mod dense;
mod error;
mod input;
mod job;
mod paper;
mod structured;

pub use alternating::*;
pub use dense::*;
pub use error::{Error, ErrorKind};
pub use input::{Entry, Matrix, Number, NumberKind, Tensor};
pub use paper::*;
pub use structured::*;
