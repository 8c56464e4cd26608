//! Checks the public API against slow implementations of the definitions.

mod format;
mod interop;
mod naive;
mod search;
mod structure;
