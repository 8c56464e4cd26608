//! What the planner and the engines know of each other.

mod budget;
mod engine;
mod offers;
mod prepared;
mod task;

pub(crate) use budget::{Budget, Turn};
pub(crate) use engine::{Engine, Folds};
pub(crate) use offers::{Offers, is_too_slow, least_seconds};
pub(crate) use prepared::{ByFormula, OutOfReach, figure};
pub(crate) use task::{
    Chooser, Entries, Offer, Planner, Prepared, Price, SECONDS_PER_PLAN,
    SECONDS_PER_PLANNED_NONZERO, Task, downcast, offer,
};
