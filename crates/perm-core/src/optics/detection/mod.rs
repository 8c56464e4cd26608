//! What detectors see of photons from an imperfect source.
//!
//! Give each output mode a variable z, and let G be the mean of Π z^count. It is the permanent of one
//! matrix with a row and a column for each photon ([`model`]). So the chance that only some modes
//! click is G at zeros and ones, and the chance of some counts is a coefficient of G. For one photon
//! that a fibre loses half of the time, G is 1/2 + z/2.
//!
//! | Wanted | Method | Work, for n photons |
//! |---|---|---|
//! | All clicks | Inclusion and exclusion over the sets of modes ([`clicks`]) | A permanent for each pattern |
//! | All counts | A trellis whose flows are polynomials ([`counts`]) | Tens of products for each state |
//! | One event | A weighted sum of values of G ([`stencil`]) | 2^k permanents for k clicks |
//! | A few modes | A diagonal plus a low rank ([`few_modes`]) | Polynomial in n |
//!
//! Those sums cancel, so [`dense`] takes the permanents in double-doubles.

mod clicks;
mod counts;
mod dense;
mod events;
mod exact;
mod few_modes;
mod model;
mod source;
mod stencil;
mod tables;

pub(crate) use clicks::Patterns;
pub(crate) use events::{Events, Exactly};
pub(crate) use model::Model;
pub(crate) use source::{Arrivals, Overlaps, Source};
pub(crate) use tables::{Evaluator, Request, Tabulation};
