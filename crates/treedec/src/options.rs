//! How to search, and for how long.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::meter::Hook;
use crate::{Error, Objective};

/// Which algorithm finds the elimination order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Heuristic {
    /// All the others, with reductions and local search, until the budget ends or the result is
    /// proven optimal. It starts with the pass that [`Heuristic::MinFill`] makes, or on a large
    /// graph with the quickest passes.
    #[default]
    Portfolio,
    /// One pass that always eliminates the vertex that adds the fewest edges.
    MinFill,
    /// One pass that always eliminates a vertex of least degree.
    MinDegree,
    /// One pass of maximum cardinality search.
    Mcs,
    /// One nested dissection on multilevel separators.
    NestedDissection,
    /// One pass that grows a connected set of eliminated vertices, keeping its boundary small.
    Sweep,
}

impl Heuristic {
    /// Every heuristic.
    pub const ALL: &'static [Self] = &[
        Self::Portfolio,
        Self::MinFill,
        Self::MinDegree,
        Self::Mcs,
        Self::NestedDissection,
        Self::Sweep,
    ];

    /// The name that [`Display`](fmt::Display) prints and [`FromStr`] reads, such as `min-fill`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portfolio => "portfolio",
            Self::MinFill => "min-fill",
            Self::MinDegree => "min-degree",
            Self::Mcs => "mcs",
            Self::NestedDissection => "nested-dissection",
            Self::Sweep => "sweep",
        }
    }

    pub(crate) fn names() -> String {
        Self::ALL
            .iter()
            .map(|heuristic| heuristic.name())
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl fmt::Display for Heuristic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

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
/// its end, and the portfolio takes a step budget that grows with the size of the graph.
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
            .finish_non_exhaustive()
    }
}
