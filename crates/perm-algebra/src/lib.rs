//! The arithmetic under Permatrix.

mod control;

pub use control::{Cancelled, Control};
