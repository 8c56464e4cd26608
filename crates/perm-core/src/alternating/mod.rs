//! Determinants and mixed discriminants by linear algebra.
//!
//! [`Elimination`] and [`Polarisation`] each state a [`Computation`] over any [`Scalars`]. Unlike a
//! `Formula`, it may divide and choose pivots. [`exact`] runs it modulo primes, and [`float`] in
//! rising precision.
//!
//! [`Scalars`]: scalars::Scalars

mod computation;
mod elimination;
mod exact;
mod float;
mod front;
mod ordering;
mod polarisation;
mod scalars;
mod schedule;

#[cfg(test)]
mod tests;

pub(crate) use computation::Computation;
pub(crate) use elimination::Elimination;
pub(crate) use polarisation::Polarisation;
