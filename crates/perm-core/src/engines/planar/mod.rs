//! Kasteleyn's method for planar patterns and graphs.
//!
//! The edges of a planar graph can be oriented so that all perfect matchings have one sign in the
//! Pfaffian of its skew matrix (Kasteleyn, "Dimer statistics and phase transitions"). For a matrix,
//! whose graph is bipartite, that Pfaffian is a determinant. So the square's permanent
//! `per [[a, b], [c, d]]` is `det [[a, -b], [c, d]]`.
//!
//! [`left_right`] tests planarity on a depth-first [`forest`], and [`orientation`] gives the signs.
//! [`dissection`] orders the vertices, [`fronts`] groups them, and [`pfaffian`] eliminates one dense
//! [`block`] after another. [`gradient`] and [`sampler`] walk back down. With separators of √n
//! vertices, as in any lattice, each takes O(n^1.5) operations.
//!
//! A [`torus`], which [`surface`] recognises, takes four Pfaffians, and its samples begin along a
//! [`seam`]. A graph that is [`nearly`] planar, but for its [`crossings`], takes several planar sums.

mod block;
mod computation;
mod crossings;
mod dissection;
mod engine;
mod forest;
mod fronts;
mod gradient;
mod graph;
mod left_right;
mod nearly;
mod orientation;
mod pfaffian;
mod sampler;
mod seam;
mod surface;
mod torus;

pub(crate) use engine::Planar;
pub(crate) use nearly::NearlyPlanar;
