//! Combinatorial problems that are degrees of subdeterminants.

mod dae;
mod matroid;
mod selection;

pub use dae::{DaeStructure, dae_structure};
pub use matroid::{
    FractionalMatching, VectorPair, fractional_matroid_matching, matroid_intersection,
};
pub use selection::{Cardinality, Selection, bipartite_matching};
