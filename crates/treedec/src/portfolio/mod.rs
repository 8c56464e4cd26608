//! The anytime search: quick passes, bounds and reductions, then rounds of restarts and local
//! improvement until the budget ends or the result is proven optimal.

mod job;
mod opening;
mod schedule;
mod search;

pub(crate) use opening::LARGE;
pub(crate) use search::Search;
