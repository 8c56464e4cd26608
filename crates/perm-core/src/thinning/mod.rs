//! Estimates of a non-negative permanent or hafnian, by sweeps of a trellis that is thinned.
//!
//! The vertices take turns, and a state is the set of later vertices that the turns so far have
//! covered. Equal states merge, as in the exact trellis. But a state with too small a share of its
//! layer survives only by chance, and then weighs more by the inverse of that chance (Fearnhead and
//! Clifford's resampling). So a sweep's mean is the sum, whatever the shares are judged by, and the
//! rest of this folder serves to judge them well.
//!
//! A sweep of width N over e edges takes O(N·e) time at most, and O(N + e) memory. For marginals it
//! keeps the N states of every turn. On the 4×4 matrix of ones, the layers have 1, 4, 6, 4 and 1
//! states, so any width from 12 on loses nothing and gives 24.

mod batches;
mod beliefs;
mod block;
mod bounds;
mod circulation;
mod couplings;
mod deadline;
mod guide;
mod layer;
mod merge;
mod network;
mod order;
mod pairing;
mod route;
mod series;
mod successors;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use bounds::{exp, ln, rounding};
pub(crate) use deadline::Deadline;
pub(crate) use series::{Found, Goal, thin};
