//! The gradient of a hafnian from any engine that gives the hafnian itself.
//!
//! The derivative by an edge is the hafnian without its two ends, and that by a loop is the hafnian
//! without its vertex. So in a triangle with loops, the derivative by an edge is the opposite loop.
//! Each goes back to the planner, and a dense graph of n vertices takes n² / 4 times its hafnian.

mod engine;

pub(crate) use engine::Deletion;
