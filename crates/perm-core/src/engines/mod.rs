//! The algorithms, each in a folder of its own and behind the one trait [`Engine`].
//!
//! None uses another. What two of them need is in [`kernels`](crate::kernels), and a smaller problem
//! goes back to the planner.

pub(crate) mod assignment;
pub(crate) mod bjorklund;
pub(crate) mod complement;
pub(crate) mod conditioning;
pub(crate) mod deletion;
pub(crate) mod elimination;
pub(crate) mod equal_vertices;
pub(crate) mod glynn;
pub(crate) mod interface;
pub(crate) mod leading;
pub(crate) mod low_rank;
pub(crate) mod naive;
pub(crate) mod planar;
pub(crate) mod rejection;
pub(crate) mod repeated;
pub(crate) mod sparse_trellis;
pub(crate) mod subset_convolution;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use perm_algebra::Semiring;

use self::interface::{Engine, Prepared};
use crate::kernels::Kernel;
use crate::model::Error;

macro_rules! engines {
    ($($engine:path,)*) => {
        /// Within a turn, engines make their offers in this order.
        pub(crate) const ENGINES: &[&dyn Engine] = &[$(&$engine),*];

        /// [`Engine::run_in`], which is generic and so cannot be called through [`ENGINES`].
        pub(crate) fn run_in<S: Semiring>(
            engine: &dyn Engine,
            work: &dyn Prepared,
            kernel: &Kernel<S>,
            values: &[S::Element],
        ) -> Option<Result<S::Element, Error>> {
            $(if engine.name() == $engine.name() {
                return $engine.run_in(work, kernel, values);
            })*
            None
        }
    };
}

engines! {
    glynn::Glynn,
    bjorklund::Bjorklund,
    elimination::Elimination,
    elimination::Polarisation,
    assignment::Assignment,
    rejection::Rejection,
    repeated::Repeated,
    equal_vertices::EqualVertices,
    low_rank::LowRank,
    complement::Complement,
    planar::Planar,
    sparse_trellis::SparseTrellis,
    repeated::Trellis,
    low_rank::PlusSparse,
    tree::Tree,
    planar::NearlyPlanar,
    deletion::Deletion,
    leading::InTurn,
    conditioning::Conditioning,
    naive::Textbook::Naive,
    naive::Textbook::Ryser,
    subset_convolution::Published::TreeColumns,
    subset_convolution::Published::TreeSubsetconv,
}
