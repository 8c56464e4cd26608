#![doc = include_str!("../README.md")]

mod applications;
mod budget;
mod building;
mod certificate;
mod check;
mod claim;
mod degree;
mod descent;
mod error;
mod field;
#[cfg(feature = "json")]
mod json;
mod lift;
mod matrix;
mod options;
mod primal;
mod search;
mod solve;
mod witness;

pub use applications::{
    Cardinality, DaeStructure, FractionalMatching, Selection, VectorPair, bipartite_matching,
    dae_structure, fractional_matroid_matching, matroid_intersection,
};
pub use building::{Lattice, VanishingPair, Vertex};
pub use certificate::{Certificate, Certified};
pub use claim::Claim;
pub use degree::Degree;
pub use descent::{Descent, Step};
pub use matrix::{Coefficient, SymbolicMatrix};
pub use options::{Method, Options};
pub use perm_algebra::{BigInt, BigRational, Control, Error, ErrorKind};
pub use primal::{PrimalSolution, primal_solution};
pub use solve::{commutative_deg_det, deg_det, nc_rank, subdeterminant_degrees};
pub use witness::Substitution;
