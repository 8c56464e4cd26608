//! Engines for dense blocks: the definition, and inclusion-exclusion formulas.
//!
//! [`naive`] and [`gray`] work over any structure. [`float`] and [`exact`] are Glynn's formula on
//! vectors of doubles, and share the tables of [`signs`].

mod exact;
mod float;
mod gray;
mod minors;
mod naive;
mod parts;
mod shape;
mod signs;
mod simd;
#[cfg(test)]
mod tests;

pub(crate) use exact::{GaussianGlynn, IntegerGlynn, ModularGlynn, small_integer};
pub use float::{Approximation, approximate_permanent};
pub(crate) use float::{FloatGlynn, FloatMinors, Precision, small_complex, small_real};
pub use gray::{permanent_glynn, permanent_nijenhuis_wilf, permanent_ryser};
pub(crate) use minors::{Minors, MinorsFormula};
pub use naive::permanent_naive;
