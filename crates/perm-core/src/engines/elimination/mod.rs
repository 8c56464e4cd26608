//! Determinants by [elimination](crate::kernels::elimination), and mixed discriminants as sums of them.

mod engine;
mod polarisation;
#[cfg(test)]
mod tests;

pub(crate) use engine::{Elimination, Polarisation};
