//! Problems and certificates as JSON.

mod certificate;
mod node;
mod problem;
