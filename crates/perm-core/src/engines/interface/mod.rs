//! What the planner and the engines know of each other.

mod engine;
mod offers;
mod prepared;
mod task;

pub(crate) use engine::{Budget, Engine, Folds, Offer, Turn, offer};
pub(crate) use offers::{Offers, is_too_slow, least_seconds};
pub(crate) use prepared::{ByFormula, Chooser, OutOfReach, Prepared, downcast, figure};
pub(crate) use task::{Entries, Planner, Price, Task};
