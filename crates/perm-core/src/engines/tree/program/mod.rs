//! A tree of joins as a list of steps, with its exact work and memory.

mod compile;
mod order;
mod steps;

pub(super) use compile::{Joins, compile};
pub(super) use steps::{Action, Program, Step};
