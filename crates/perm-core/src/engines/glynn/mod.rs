//! Dense blocks, by inclusion and exclusion.
//!
//! [`gray`](crate::kernels::gray) works over any ring. [`float`] and [`exact`] are Glynn's formula
//! on vectors of doubles, and share the tables of [`signs`].

mod engine;
mod exact;
mod float;
mod minors;
mod parts;
mod reverse;
mod rooks;
mod signs;
mod sum;

#[cfg(test)]
mod tests;

pub(crate) use engine::Glynn;
pub(crate) use exact::small_integer;
pub(crate) use float::{gurvits, small_complex, small_minors, small_real};
