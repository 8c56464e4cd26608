//! One run: its limits, its cancellation, and its jobs with their finished parts.

mod context;
mod cost;
mod cut;
mod job;
mod ledger;
mod limits;
mod memory;
pub(crate) mod parallel;
mod words;

pub(crate) use context::Context;
pub(crate) use cost::Cost;
pub(crate) use cut::{Cut, Terms};
pub(crate) use job::{
    Compute, Halt, Outcome, THREADED_SECONDS, check_parts, run_equal_parts, run_parts,
};
pub(crate) use ledger::{Claim, Key, Role, Store};
pub(crate) use memory::{filled, prefetch, prefetch_cell};
pub(crate) use parallel::try_for_each;
pub(crate) use words::{Part, Reader, put_float, put_integer, put_list};
