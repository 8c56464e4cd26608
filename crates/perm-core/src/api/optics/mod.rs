//! Linear optics.

mod detection;
mod distribution;
mod gradient;
mod interferometer;
mod setup;
mod states;

pub use distribution::BosonDistribution;
pub use gradient::{BosonGradient, boson_gradient, boson_probabilities, boson_states};
pub use interferometer::Interferometer;
pub use setup::{Noise, Setup};
pub use states::FockStates;
