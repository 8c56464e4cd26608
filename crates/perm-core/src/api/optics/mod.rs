//! Linear optics.

mod detection;
mod distribution;
mod interferometer;
mod setup;
mod states;

pub use distribution::BosonDistribution;
pub use interferometer::Interferometer;
pub use setup::{Noise, Setup};
pub use states::FockStates;
