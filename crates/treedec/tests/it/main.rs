//! Checks the public API against slow implementations of the definitions.

mod contraction;
mod format;
mod interop;
mod large;
mod naive;
mod search;
mod structure;
