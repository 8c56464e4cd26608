//! Checks the public API against slow implementations of the definitions.

mod contraction;
mod exact;
mod format;
#[cfg(feature = "petgraph")]
mod interop;
mod large;
mod naive;
mod search;
mod structure;
