//! Permanents of matrices whose rows and columns repeat. Without repeats, the same sweep is the
//! trellis of all subsets.

mod clifford;
mod engine;
mod evaluator;
mod fourier;
mod given;
mod grouping;
mod mean;
mod minors;
mod rooks;
mod small;
mod sweep;
mod table;

pub(crate) use engine::{Repeated, Trellis};
pub(crate) use evaluator::{Algorithm, Evaluator};
pub(crate) use fourier::{Goal, Layout};
pub(crate) use given::{Given, expand, without_zeros};
pub(crate) use grouping::Grouping;
pub(crate) use sweep::Sweep;
pub(crate) use table::{MAX_DISTINCT, Table};

pub(crate) use small::SmallTrellis;
