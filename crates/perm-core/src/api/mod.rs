//! The public functions. They check their arguments, and hold no algorithm.

mod approximate;
mod call;
mod derivatives;
mod factors;
mod graphs;
mod hafnian_minors;
mod hafnians;
mod lists;
mod matchings;
mod optics;
mod plan;
mod planned;
mod random_estimate;
mod repeated;
mod repeated_vertices;
mod semirings;
mod shards;
mod small;
mod stack;
mod sums;

pub use approximate::{
    BoundedEstimate, Target, approximate, approximate_hafnian, approximate_loop_hafnian,
};
pub use call::preview;
pub use derivatives::{gradient, marginals, minors, minors_repeated, sub_permanents};
pub use factors::{
    approximate_factors, hafnian_from_factor_plus, leading_permanents_from_factors,
    permanent_from_factors, permanent_from_factors_in, permanent_from_factors_plus,
};
pub use graphs::{bipartite_graph, column_graph, diagonal_blocks, symmetrised_graph};
pub use hafnian_minors::{HafnianMinors, hafnian_minors};
pub use hafnians::{
    graph_marginals, hafnian, loop_hafnian, loop_marginals, matching_polynomial,
    sample_graph_matchings, sample_loop_matchings,
};
pub use lists::{leading_permanents, rook_polynomial, submatrix_permanents};
pub use matchings::{Matching, best_matching, sample_matchings};
pub use optics::*;
pub use plan::Plan;
pub use random_estimate::{Approximation, approximate_permanent};
pub use repeated::{permanent_repeated, permanent_repeated_in};
pub use repeated_vertices::*;
pub use semirings::{hyperdeterminant_in, permanent_in};
pub use shards::{Shard, combine};
pub use small::*;
pub use stack::{permanents, stacked_minors};
pub use sums::{determinant, hyperdeterminant, mixed_discriminant, permanent};
