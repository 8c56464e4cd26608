//! A matrix or graph of low rank plus a sparse one, by a sweep over open legs.
//!
//! Each vertex has two vectors of k numbers. Two vertices are joined with the weight `opens · closes`
//! of the earlier and the later one, plus that of an edge if the sparse part has one. So a matching
//! pairs them through one of k symbols, or by that edge. The vertices take turns. Each opens a leg
//! of some symbol, closes one of the open legs, takes an edge, or stays alone.
//!
//! Legs of one symbol are alike, so a state only counts them, and notes the later vertices that edges
//! have covered. Closing one of c legs has the factor c. In polynomials that is the derivative, as in
//! Wick's theorem; without edges it is Barvinok's method, and at rank one it is the rook expansion of
//! Kaplansky and Riordan. A matrix has separate symbols for the legs of its rows and its columns.
//!
//! For the 2×2 matrix of ones, both columns open a leg and the rows close them in 2 · 1 ways.
//!
//! If edges never cover more than w later vertices, a graph of n vertices takes about
//! 2^w (n/2)^(k+1) / k! steps, and an n×n matrix 2^w (n/2)^(2k) / (k! (k − 1)!).
//!
//! [`search`] finds the rank in spite of the exceptions. [`exact`] or [`near`] then gives the
//! factors, and [`nested`] gives them for a Ferrers board, whose order of turns makes its zeros.
//! [`trellis`] lists the states, which [`sweep`] and [`sampler`] walk.

mod dense;
mod engine;
mod exact;
mod found;
mod keys;
mod legs;
mod linear;
mod near;
mod nested;
mod sampler;
mod search;
mod sweep;
mod trellis;

pub(crate) use engine::PlusSparse;
pub(crate) use legs::Legs;
pub(crate) use trellis::{Goal, Trellis};
