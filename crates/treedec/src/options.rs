//! How to search, and for how long.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::meter::Hook;
use crate::{Error, Graph, Heuristic, Objective};

// An item is a vertex or one end of an edge.

/// The default budget grows quickly up to a plateau, and slowly for graphs too large for that.
const LEAST_DEFAULT_STEPS: u64 = 1_000_000;
const SMALL_GRAPH_STEPS_PER_ITEM: u64 = 5000;
const PLATEAU_STEPS: u64 = 50_000_000;
const LARGE_GRAPH_STEPS_PER_ITEM: u64 = 100;

impl FromStr for Heuristic {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|heuristic| heuristic.name() == name);
        found.copied().ok_or_else(|| Error::UnknownHeuristic {
            name: name.to_owned(),
        })
    }
}

/// Settings for [`decompose`](crate::decompose).
///
/// With neither [`steps`](Self::steps) nor [`time`](Self::time), a single-pass heuristic runs to
/// its end, and the portfolio takes a step budget that grows with the size of the graph. An
/// [`exact`](Self::exact) search has no budget unless it is given one.
#[derive(Clone, Default)]
#[must_use]
pub struct Options<'a> {
    pub(crate) heuristic: Heuristic,
    pub(crate) objective: Objective<'a>,
    pub(crate) seed: u64,
    pub(crate) steps: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) hook: Option<Hook<'a>>,
    pub(crate) warm_start: Option<&'a [usize]>,
    pub(crate) keep: &'a [usize],
    pub(crate) path_only: bool,
    pub(crate) sequential: bool,
    pub(crate) exact: bool,
    pub(crate) raise_bound: Option<bool>,
    pub(crate) memory: Option<u64>,
    /// A lower bound to confirm or refute. The search ends once it has done either.
    pub(crate) claim: Option<u32>,
}

impl<'a> Options<'a> {
    /// The portfolio, minimising width, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn heuristic(mut self, heuristic: Heuristic) -> Self {
        self.heuristic = heuristic;
        self
    }

    /// Chooses what to minimise. Only the portfolio searches by it: for a single pass it prices
    /// the result, and decides between that and a warm start.
    pub fn objective(mut self, objective: Objective<'a>) -> Self {
        self.objective = objective;
        self
    }

    /// Seeds every random choice.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Limits the work. A step is roughly 10 ns of one core, whichever algorithm takes it.
    ///
    /// On one platform, the same graph, options and steps give the same result at any thread
    /// count. However small the budget, the first pass may take work in proportion to the size of
    /// the graph, which is enough to finish on narrow graphs.
    pub fn steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    /// Limits the wall time. The result then depends on the speed of the machine.
    ///
    /// A limit shorter than a few linear passes over the graph cannot be kept. It does not cover
    /// building the bags, which [`Solution::decomposition`](crate::Solution::decomposition) does.
    pub fn time(mut self, limit: Duration) -> Self {
        self.time = Some(limit);
        self
    }

    /// Stops the search once `cancelled` returns true, keeping the best result so far. Each
    /// working thread calls it about ten times a millisecond.
    pub fn cancel_when(mut self, cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        self.hook = Some(cancelled);
        self
    }

    /// Offers an elimination order to improve on. The result is never worse than it.
    pub fn warm_start(mut self, order: &'a [usize]) -> Self {
        self.warm_start = Some(order);
        self
    }

    /// Keeps these vertices to the end, as a marginal distribution over them needs. They come last
    /// in the order, as listed here, and all lie in the last bag, which is the root.
    ///
    /// The width, the cost and the lower bound are then those of the graph in which the kept
    /// vertices are all adjacent.
    pub fn keep(mut self, vertices: &'a [usize]) -> Self {
        self.keep = vertices;
        self
    }

    /// Asks for a path decomposition: each vertex's parent is the next one in the order.
    pub fn path_only(mut self, path_only: bool) -> Self {
        self.path_only = path_only;
        self
    }

    /// Whether long searches use the current rayon pool (the default) or the calling thread alone.
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.sequential = !parallel;
        self
    }

    /// Searches until the width is proven to be the treewidth, which can take exponential time.
    ///
    /// If [`steps`](Self::steps), [`time`](Self::time), [`memory`](Self::memory) or
    /// [`cancel_when`](Self::cancel_when) ends it sooner, the solution has both bounds and is not
    /// [optimal](crate::Solution::is_optimal). It needs the default heuristic and objective, and
    /// cannot find a path.
    ///
    /// ```
    /// use treedec::{Graph, Options, decompose};
    ///
    /// let edges = (0..32).flat_map(|corner| (0..5).map(move |axis| (corner, corner ^ 1 << axis)));
    /// let cube = Graph::from_edges(32, edges)?;
    /// let solution = decompose(&cube, &Options::new().exact(true))?;
    /// assert_eq!((solution.lower_bound(), solution.width()), (12, 12));
    /// # Ok::<(), treedec::Error>(())
    /// ```
    pub fn exact(mut self, exact: bool) -> Self {
        self.exact = exact;
        self
    }

    /// Whether a search for the width gives a tenth of its budget to the lower bound, so that it
    /// can stop once that is met. An [`exact`](Self::exact) search ignores this.
    ///
    /// It does by default, unless [`steps`](Self::steps) is set: all of those go to the order.
    pub fn raise_bound(mut self, raise_bound: bool) -> Self {
        self.raise_bound = Some(raise_bound);
        self
    }

    /// Limits the tables of the search for a lower bound, in bytes. The default is 2 GiB. All else
    /// takes memory in proportion to the graph, and is not counted.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// An exact search under the same limits, which only settles whether the treewidth is at least
    /// `bound`.
    pub(crate) fn for_claim(&self, bound: usize) -> Self {
        Self {
            seed: self.seed,
            steps: self.steps,
            time: self.time,
            hook: self.hook,
            sequential: self.sequential,
            memory: self.memory,
            exact: true,
            claim: Some(bound.try_into().unwrap_or(u32::MAX)),
            ..Self::default()
        }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("heuristic", &self.heuristic)
            .field("objective", &self.objective)
            .field("seed", &self.seed)
            .field("steps", &self.steps)
            .field("time", &self.time)
            .field("keep", &self.keep)
            .field("path_only", &self.path_only)
            .field("parallel", &!self.sequential)
            .field("exact", &self.exact)
            .field("raise_bound", &self.raise_bound)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}

/// The portfolio's budget if it is given none.
pub(crate) fn default_steps(graph: &Graph) -> u64 {
    let size = graph.size() as u64;
    (LEAST_DEFAULT_STEPS + SMALL_GRAPH_STEPS_PER_ITEM * size)
        .min(PLATEAU_STEPS.max(LARGE_GRAPH_STEPS_PER_ITEM * size))
}
