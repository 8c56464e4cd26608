//! The photons that leave a linear interferometer: whole distributions, exact samples, and what
//! real detectors see of a real source.
//!
//! This is no engine, since the planner has no choice to make here. It builds on that for repeated rows.

mod adjoint;
mod batch;
mod detection;
mod edges;
mod gram;
mod lanczos;
mod layers;
mod loss;
mod multisets;
mod product;
mod sampler;
mod steps;
mod transmission;
mod workload;

pub(crate) use detection::{
    Evaluator, Events, Exactly, Model, Overlaps, Patterns, Request, Source, Tabulation,
};
pub(crate) use gram::is_semidefinite;
pub(crate) use layers::Layers;
pub(crate) use loss::{Losses, Outline, Passage};
pub(crate) use multisets::Multisets;
pub(crate) use sampler::Sampler;
pub(crate) use transmission::Transmission;
pub(crate) use workload::Workload;
