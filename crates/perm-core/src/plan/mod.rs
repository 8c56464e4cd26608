//! The only planner: it reduces a task, asks every engine about each block, and takes the cheapest.

mod approximate;
mod choice;
mod choose;
mod combine;
mod describe;
mod repeats;
mod schedule;

pub(crate) use approximate::approximate;
pub(crate) use choice::StoredChoice;
pub(crate) use choose::check_method;
pub(crate) use describe::estimate;
pub(crate) use repeats::*;
pub use schedule::{BYTES_PER_NONZERO, UNCOUNTED_BYTES};
pub(crate) use schedule::{Schedule, reserve_memory, task};
