//! The tree engine: sums over the perfect matchings of a sparse matrix or tensor.
//!
//! The idea is that of Cifuentes and Parrilo, "An efficient tree decomposition method for
//! permanents and mixed discriminants". Indices are vertices, and nonzeros are edges. A table
//! stands for some of the edges. Its boundary is the vertices that also have edges elsewhere, and
//! for each subset of the boundary it holds the weight of the ways to cover just that subset and
//! everything inside. Tables are joined in pairs until one number is left. At width w that takes
//! O(n 2^w) operations along a path, and O(n 3^w) at worst.
//!
//! Each nonzero belongs to one leaf, so nothing is subtracted and any semiring will do. Signs,
//! tensors and vertices that may stay uncovered are rules of the same joins.
//!
//! - [`planning`] chooses the order of the joins,
//! - [`program`] turns it into steps, which [`table`] carries out, and
//! - [`sweep`], [`reverse`] and [`sampling`] run the steps forwards and backwards.

mod contraction;
mod engine;
mod formula;
mod planning;
mod problem;
mod program;
mod reversal;
mod reverse;
mod rook;
mod row_by_row;
mod sampling;
mod slicing;
mod span;
mod stored;
mod sweep;
mod table;
mod too_wide;
mod transform;

#[cfg(test)]
mod tests;

pub(crate) use engine::Tree;
