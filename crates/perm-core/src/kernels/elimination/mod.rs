//! Linear algebra, for determinants, mixed discriminants and Pfaffians.
//!
//! Each of those is stated as a [`Computation`] over any [`Pivoting`], as in [`multifrontal`]. Unlike
//! a formula, it may divide and choose pivots, so [`evaluate`] runs it only in residues and floats.
//!
//! [`Computation`]: computation::Computation
//! [`Pivoting`]: scalars::Pivoting

mod balance;
pub(crate) mod computation;
pub(crate) mod evaluate;
pub(crate) mod front;
mod multifrontal;
mod ordering;
pub(crate) mod scalars;
mod schedule;

pub(crate) use balance::Balanced;
pub(crate) use multifrontal::Multifrontal;
