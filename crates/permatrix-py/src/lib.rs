//! `permatrix._native`, the compiled half of the Python package.
//!
//! The Python half checks arguments and shapes results. Only `perm` and `hafnian` are called by
//! users directly, because a small one takes less time than a Python function call.

mod approximate;
mod bosons;
mod derived;
mod einsum;
mod error;
mod fitting;
mod graphs;
mod hafnians;
mod input;
mod pool;
mod progress;
mod results;
mod room;
mod settings;
mod shards;
mod small;
mod stacks;
mod sums;
mod sweeps;
mod symbolic;
mod terms;
mod zonotopes;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::approximate::{approximate, approximate_permanent};
    #[pymodule_export]
    use crate::bosons::{
        boson_amplitude, boson_distribution, boson_probability, boson_sample, check_interferometer,
        check_noise, fock_index, list_fock_states,
    };
    #[pymodule_export]
    use crate::derived::{best_matching, hafnian_minors, many, minors, sample};
    #[pymodule_export]
    use crate::einsum::contraction_order;
    #[pymodule_export]
    use crate::error::Planned;
    #[pymodule_export]
    use crate::fitting::{boson_gradient, boson_probabilities, boson_states};
    #[pymodule_export]
    use crate::graphs::{decompose, validate, verify_witness};
    #[pymodule_export]
    use crate::hafnians::{hafnian, loop_hafnian_batch};
    #[pymodule_export]
    use crate::results::decimal;
    #[pymodule_export]
    use crate::room::check_room;
    #[pymodule_export]
    use crate::settings::{Control, default_memory_limit};
    #[pymodule_export]
    use crate::shards::{Plan, combine, run_shard};
    #[pymodule_export]
    use crate::small::{perm, small_marginals, small_minors};
    #[pymodule_export]
    use crate::stacks::{small_marginals_stack, small_minors_stack, small_stack};
    #[pymodule_export]
    use crate::sums::{from_factors, one_sum, permanents};
    #[pymodule_export]
    use crate::sweeps::{order_statistics, shortest_tour};
    #[pymodule_export]
    use crate::symbolic::{deg_det, nc_rank, verify};
    #[pymodule_export]
    use crate::zonotopes::mixed_volume;

    #[pymodule_export]
    const LARGEST_EXPANDED: usize = permatrix::perm_core::LARGEST_WRITTEN_OUT;
    #[pymodule_export]
    const LARGEST_SMALL: usize = permatrix::perm_core::LARGEST_SMALL;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The caller's threads get arenas too, and may start before any of ours.
    #[pymodule_init]
    fn init() -> pyo3::PyResult<()> {
        permatrix::perm_algebra::ulimit::limit_arenas();
        Ok(crate::settings::read_simd()?)
    }
}
