//! The order in which to contract a tensor network, or to evaluate an einsum.
//!
//! ```
//! use treedec::contraction::{Network, Options, optimize};
//!
//! // Two matrices and a vector: ij,jk,k->i.
//! let inputs = ["ij", "jk", "k"].map(str::chars);
//! let network = Network::new(inputs, ['i'], [('i', 10), ('j', 20), ('k', 30)])?;
//! let found = optimize(&network, &Options::new());
//! assert_eq!(found.path(), [(1, 2), (0, 1)]); // The vector goes first.
//! assert_eq!(found.products().to_f64(), Some(20.0 * 30.0 + 10.0 * 20.0));
//! assert!(found.is_optimal());
//! # Ok::<(), treedec::Error>(())
//! ```
//!
//! Up to 12 tensors are solved exactly, in O(3^n) time, and up to 16 if the budget allows. Larger
//! networks get first trees from tree decompositions of their indices and from sweeps. The best of
//! those are improved on their true cost, by annealing and by solving small subtrees exactly.

mod absorb;
mod anneal;
mod count;
mod eliminate;
mod exact;
mod hypergraph;
mod job;
mod network;
mod options;
mod pieces;
mod result;
mod search;
mod sweep;
mod tree;

pub use count::Count;
pub use network::Network;
pub use options::{Minimize, Options};
pub use result::Contraction;

use crate::meter::Meter;
use tree::Goal;

/// Up to this many tensors, the result is optimal whatever the budget. That takes about a
/// millisecond at most.
pub const ALWAYS_OPTIMAL: usize = 12;

/// Finds an order of contraction. However early the search is stopped, the result is valid.
pub fn optimize(network: &Network, options: &Options<'_>) -> Contraction {
    let graph = network.hypergraph(options.like_opt_einsum);
    let open = graph.indices.iter().filter(|index| index.is_open);
    let limit = options
        .size_limit
        .map_or(f64::INFINITY, |it| (it.max(1) as f64).log2());
    let goal = Goal {
        minimize: options.minimize,
        limit: match options.minimize {
            // Nothing is gained below the size of the output.
            Minimize::Size => limit.min(open.map(|index| index.weight).sum()),
            _ => limit,
        },
        counts_additions: options.like_opt_einsum,
    };
    let solved = (graph.tensors.len() <= ALWAYS_OPTIMAL)
        .then(|| exact::solve(&graph, goal, None, &mut Meter::unlimited()));
    let (steps, optimal) = match solved.flatten() {
        Some(steps) => (steps, true),
        None => search::run(&graph, goal, &options.search),
    };
    let mut found = Contraction::new(network, steps, options.size_limit);
    // The search takes a size of 0 for 1.
    found.optimal = optimal
        && !network
            .tensors
            .iter()
            .flatten()
            .any(|&index| network.sizes[index as usize] == 0);
    found
}
