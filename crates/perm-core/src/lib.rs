//! Permanents and their relatives.

mod alternating;
mod answer;
mod dense;
mod error;
mod input;
mod job;
mod ledger;
mod limits;
mod numeric;
mod options;
mod paper;
mod structured;

pub use alternating::*;
pub use answer::Answer;
pub use dense::*;
pub use error::{Error, ErrorKind};
pub use input::{Entry, Matrix, Number, NumberKind, Tensor};
pub use limits::default_memory_limit;
pub use options::{Method, Options};
pub use paper::*;
pub use structured::*;
