//! The search for a cheap tree of joins.
//!
//! `treedec` looks for elimination orders under a model of the joins' work, rotations improve the
//! trees that they give, and each tree is then priced exactly. Rounds grow until the search has
//! taken a fixed share of the time that the best sweep would. All of it is counted in steps, so a
//! plan does not depend on the machine.

mod distance;
mod effort;
mod model;
mod objective;
mod rotations;
mod search;

pub(super) use effort::{Effort, is_worth_slicing};
pub(super) use rotations::{anneal, rough_work};
pub(super) use search::search;
