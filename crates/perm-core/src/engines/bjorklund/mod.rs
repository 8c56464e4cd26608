//! Dense hafnians, by inclusion and exclusion over pairs of vertices (Björklund, "Counting perfect
//! matchings as fast as Ryser").
//!
//! The hafnian is linear in a weight `t` on a pair `a, b`. To first order in `t`, the pair can be
//! removed: the edge `jk` gains `t (B_aj B_bk + B_ak B_bj)`, the two ways through it, and a common
//! factor is multiplied by `1 + t B_ab`. Loops are edges to one more vertex, which may be used any
//! number of times. With `t = ±x` for each of `d` pairs, entries become polynomials in `x`, and a
//! sum with signs of the coefficients of `x^d` leaves just the terms that use every pair once.
//!
//! For example, removing `a, b` from `a, b, j, k` leaves `(1 + t B_ab) (B_jk + t B_aj B_bk + t B_ak
//! B_bj)`, whose coefficient of `t` is the hafnian.
//!
//! The signs are those of Glynn's formula: they cancel far less than Björklund's weights 0 and 1,
//! and turning them all changes nothing, which halves the work. That is about `0.7 n² 2^(n/2)`
//! multiply-adds for `n` vertices, and half as much again with loops, in O(n⁴) space.

mod dense;
mod engine;
mod floats;
mod program;
mod rings;
mod vectors;

pub(crate) use engine::Bjorklund;
