//! The implicit trellis of multisets.
//!
//! A state counts how often each symbol has been chosen, up to a bound, and a layer holds the
//! states of one total. Its flows are the coefficients of a product of linear forms. Bounds of 1
//! give the canonical trellis of subsets, multiplicities give the trellis for repeated rows (Kiah,
//! Vardy and Yao, "Computing permanents on a trellis"), and no bounds give Barvinok's polynomials.
//!
//! States are numbered with the last count most significant. Those that differ in the first few
//! counts alone form a block, whose edges come from tables that all blocks share.

mod flows;
mod size;
mod states;

pub(crate) use size::Size;
pub(crate) use states::Lattice;

const STATES_PER_TASK: usize = 1 << 12;
