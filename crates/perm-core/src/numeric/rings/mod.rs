//! The rings that formulas are evaluated in.

mod all_passes;
mod double_double;
mod floats;
mod join;
mod mantissa;
mod residues;

mod words;

pub(crate) use all_passes::{AllPasses, Cell, ComplexPasses, RealPasses};
pub(crate) use double_double::{DoubleDouble, two_sum};
pub(crate) use floats::{Floats, Scaled, TERMS_SUMMED_IN_TURN, WORDS};
pub(crate) use join::{Term, Triple, join_by_definition};
pub(crate) use mantissa::{ComplexDoubleDouble, Mantissa};
pub(crate) use residues::{Residues4, Residues8, Residues16};

use perm_algebra::{Integers, Modular, Ring};

/// What a ring's operations cost: nanoseconds on one core, and bytes for an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Prices {
    /// A multiply-add through the ring's methods.
    pub(crate) product: f64,
    /// A multiply-add within [`Arithmetic::join`].
    pub(crate) joined: f64,
    pub(crate) bytes: f64,
}

/// A ring that a [`Formula`](super::Formula) runs in.
pub(crate) trait Arithmetic: Ring + Clone + 'static {
    const PRICES: Prices;
    /// Whether nothing is rounded, so that subtraction costs no accuracy.
    const EXACT: bool = true;

    /// Overwrites `out` with the sums of products that `terms` list. This is the inner loop of the
    /// tree engine. `salt` tells this call from the others of a sweep.
    fn join(
        &self,
        out: &mut [Self::Element],
        left: &[Self::Element],
        right: &[Self::Element],
        terms: &[Term],
        salt: u64,
    ) {
        let _ = salt;
        join_by_definition(self, out, left, right, terms, |a| self.neg(a));
    }
}

impl Arithmetic for Integers {
    /// For short integers. Long ones are priced by their length.
    const PRICES: Prices = Prices {
        product: 50.0,
        joined: 50.0,
        bytes: 48.0,
    };
}

/// Several prime fields side by side.
pub(crate) trait Lanes: Arithmetic {
    const COUNT: usize;

    /// Needs one ring for each lane.
    fn of(rings: &[Modular], level: fearless_simd::Level) -> Self;
    fn pack(&self, residue: impl Fn(usize) -> u64) -> Self::Element;
    fn unpack(&self, element: &Self::Element, lane: usize) -> u64;
}
