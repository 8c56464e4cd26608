//! The arithmetic that several engines share. It knows nothing of tasks, offers or plans.

pub(crate) mod assignment;
pub(crate) mod balance;
mod double_double;
pub(crate) mod elimination;
pub(crate) mod gray;
mod join;
pub(crate) mod lattice;
mod noise;
pub(crate) mod shape;
pub(crate) mod simd;
mod urn;

pub(crate) use join::{Kernel, semiring_prices, term};
pub(crate) use noise::Noise;
pub(crate) use urn::Urn;
