//! Hafnians of graphs with equal vertices, by a sweep over multisets.
//!
//! The copies of each distinct vertex are covered in turn: by a loop, by a later copy, or by a copy of
//! a later vertex. Copies are interchangeable, so a state only counts how many of each later vertex
//! are spoken for. When that vertex's turn comes, a count `c` of its `r` copies is weighed by the
//! `r (r − 1) ⋯ (r − c + 1)` ways to name them. So four copies of one vertex give `3 a · a`.
//!
//! Nothing is subtracted or divided. With `t` distinct vertices it takes fewer than `t Π (r_l + 1)`
//! products, and far fewer unless `t` is small, since the counts cannot exceed the copies that have
//! had their turn. Without repeats the states of `n` vertices are a Fibonacci number, about `1.62^n`.
//!
//! The vertex that comes last is still open when all others are done, so that hafnians with any
//! numbers of its copies share the sweep. If it stands for staying unmatched, its counts are the
//! matching numbers. The gradient is the sweep run backwards.

mod classes;
mod engine;
mod expansion;
mod formula;
mod given;
mod small;
mod sweep;
mod tables;
mod twins;

pub(crate) use engine::EqualVertices;
pub(crate) use expansion::expand;
pub(crate) use given::GivenGraph;
pub(crate) use small::small_sweep;
pub(crate) use sweep::{Goal, LOOP, Sweep};
