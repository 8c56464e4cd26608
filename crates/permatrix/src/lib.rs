#![cfg_attr(feature = "permanents", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "permanents"),
    doc = "The crates of Permatrix, each behind a feature."
)]

#[cfg(feature = "permanents")]
mod arrays;
#[cfg(all(doctest, feature = "default"))]
mod manual;
#[cfg(feature = "permanents")]
mod scalar;
#[cfg(all(feature = "permanents", feature = "trellis"))]
mod sweeps;

#[cfg(feature = "permanents")]
pub use arrays::{determinant, permanent};
pub use perm_algebra::{
    self, BigInt, BigRational, Control, Error, ErrorKind, GaussianRational, WideComplex, WideFloat,
    default_memory_limit,
};
#[cfg(feature = "permanents")]
pub use perm_core::{
    self, Answer, Approximation, BosonDistribution, BosonGradient, BoundedEstimate, Entry,
    FockStates, HafnianMinors, Interferometer, Matching, Matrix, Method, Noise, Number, NumberKind,
    Options, Plan, Setup, Shard, SimdLevel, SparseArray, SubmatrixPermanents, Target, Tensor,
    approximate, approximate_factors, approximate_hafnian, approximate_loop_hafnian,
    approximate_permanent, best_matching, boson_gradient, combine, determinant as determinant_with,
    gradient, graph_marginals, hafnian, hafnian_from_factor_plus, hafnian_minors, hafnian_repeated,
    hafnian_repeated_batch, hyperdeterminant, hyperdeterminant_in, leading_permanents,
    leading_permanents_from_factors, loop_hafnian, loop_marginals, marginals, matching_polynomial,
    minors, minors_repeated, mixed_discriminant, permanent as permanent_with,
    permanent_from_factors, permanent_from_factors_in, permanent_from_factors_plus, permanent_in,
    permanent_of_array, permanent_repeated, permanent_repeated_in, permanents, preview,
    repeat_vertices, rook_polynomial, sample_graph_matchings, sample_loop_matchings,
    sample_matchings, stacked_minors, sub_permanents, submatrix_permanents,
};
#[cfg(feature = "permanents")]
pub use scalar::Scalar;
#[cfg(all(feature = "permanents", feature = "trellis"))]
pub use sweeps::{Chance, Distances, Distributions, Tour};

#[cfg(feature = "ncdet")]
pub use ncdet;
#[cfg(feature = "permanents")]
pub use ndarray;
#[cfg(feature = "io")]
pub use perm_io;
#[cfg(feature = "subsetconv")]
pub use subsetconv;
#[cfg(feature = "treedec")]
pub use treedec;
#[cfg(feature = "trellis")]
pub use trellis;
#[cfg(feature = "zonotope")]
pub use zonotope;
