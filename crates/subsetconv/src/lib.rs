#![doc = include_str!("../README.md")]

mod blocked;
mod convolver;
mod direct;
mod error;
pub mod float;
mod ranked;
mod series;
mod table;
mod transform;
mod tropical;
mod union_xor;

#[cfg(not(feature = "rayon"))]
use perm_algebra::serial as threads;
#[cfg(feature = "rayon")]
use rayon as threads;

pub use convolver::Convolver;
pub use error::Error;
pub use perm_algebra::{self, Ring, Semiring};
pub use ranked::Ranked;
pub use transform::{
    inverse_walsh_hadamard, subset_mobius, subset_zeta, superset_mobius, superset_zeta,
    walsh_hadamard,
};
