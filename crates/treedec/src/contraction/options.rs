//! What to minimise, and for how long.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::Error;

/// What the search minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Minimize {
    /// The products.
    #[default]
    Flops,
    /// The largest intermediate, and then the products.
    Size,
    /// The products plus 64 times the writes, as in cotengra. This is closer to the running time
    /// where memory is the bottleneck.
    Combo,
}

/// Reads `flops`, `size` or `combo`.
impl FromStr for Minimize {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "flops" => Ok(Self::Flops),
            "size" => Ok(Self::Size),
            "combo" => Ok(Self::Combo),
            _ => Err(Error::UnknownCost {
                name: name.to_owned(),
            }),
        }
    }
}

/// Settings for [`optimize`](super::optimize).
///
/// With neither [`steps`](Self::steps) nor [`time`](Self::time), the search takes about as long as
/// the best contraction so far would, and at most 500 million steps. The result then repeats.
#[derive(Clone, Default)]
#[must_use]
pub struct Options<'a> {
    pub(super) minimize: Minimize,
    pub(super) size_limit: Option<u64>,
    pub(super) like_opt_einsum: bool,
    /// Holds the budget, the seed and the threads.
    pub(super) search: crate::Options<'a>,
}

impl<'a> Options<'a> {
    /// The fewest products, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses what to minimise.
    pub fn minimize(mut self, minimize: Minimize) -> Self {
        self.minimize = minimize;
        self
    }

    /// Asks that no result before the output has more entries than this. If the search finds no
    /// such order, it gives the closest, and [`fits`](super::Contraction::fits) is false.
    pub fn size_limit(mut self, entries: u64) -> Self {
        self.size_limit = Some(entries);
        self
    }

    /// Minimises [`operations`](super::Contraction::operations) in place of products.
    pub fn like_opt_einsum(mut self, like_opt_einsum: bool) -> Self {
        self.like_opt_einsum = like_opt_einsum;
        self
    }

    /// Seeds every random choice.
    pub fn seed(mut self, seed: u64) -> Self {
        self.search = self.search.seed(seed);
        self
    }

    /// Limits the work, in steps of roughly 10 ns of one core. On one platform, the same network,
    /// options and steps give the same result at any thread count.
    pub fn steps(mut self, steps: u64) -> Self {
        self.search = self.search.steps(steps);
        self
    }

    /// Limits the wall time. The result then depends on the speed of the machine.
    pub fn time(mut self, limit: Duration) -> Self {
        self.search = self.search.time(limit);
        self
    }

    /// Stops the search once `cancelled` returns true, keeping the best result so far.
    pub fn cancel_when(mut self, cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        self.search = self.search.cancel_when(cancelled);
        self
    }

    /// Whether long searches use the current rayon pool (the default) or the calling thread alone.
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.search = self.search.parallel(parallel);
        self
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("minimize", &self.minimize)
            .field("size_limit", &self.size_limit)
            .field("like_opt_einsum", &self.like_opt_einsum)
            .field("seed", &self.search.seed)
            .field("steps", &self.search.steps)
            .field("time", &self.search.time)
            .field("parallel", &!self.search.sequential)
            .finish_non_exhaustive()
    }
}
