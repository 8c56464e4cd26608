//! What the planner sees of the structured engines: a price for a block, and a way to run it.

use std::sync::Arc;

use perm_algebra::Semiring;

use super::kernel::{Kernel, semiring_prices};
use super::low_rank::Found;
use super::pricing::beyond_subsets;
use super::repeated::{Folding, MAX_DISTINCT, Route, Sweep, Way};
use super::sparse::Sparse;
use crate::input::{Pattern, Values};
use crate::job::Cost;
use crate::numeric::{self, Estimate, Formula, Work};
use crate::{Error, Method, Options};

/// No block is searched for structure if it can be done in less time than this.
const TRIVIAL_SECONDS: f64 = 2e-5;
/// With a larger share of nonzeros, nearly every subset is reachable.
const MAX_SPARSE_DENSITY: f64 = 0.6;
/// Looking for equal lines, which must be a small share of the time to beat.
const FOLDING_SECONDS_PER_NONZERO: f64 = 5e-9;
/// Ranks are tried while they would take at most this many times the time limit, which leaves room
/// for threads and shards without making the plan depend on them.
const MAX_SPEED_UP: f64 = 1e4;

/// The first word of a stored choice.
const TRELLIS: u64 = 0;
const REPEATED: u64 = 1;
const SPARSE: u64 = 2;
const LOW_RANK: u64 = 3;

/// A priced way to evaluate the permanent of one block.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) method: Method,
    pub(crate) cost: Cost,
    pub(crate) description: String,
    engine: Arc<Engine>,
}

#[derive(Debug)]
enum Engine {
    Multiset(Folding, Route),
    Sparse(Sparse),
    LowRank(Found),
}

/// The candidates for an m×n block that beat `best_seconds`, or those of the `forced` method
/// whatever they cost. A forced method that is hopeless is refused here.
pub(crate) fn candidates(
    pattern: &Pattern,
    values: &Values,
    options: &Options,
    forced: Option<Method>,
    best_seconds: f64,
) -> Result<Vec<Candidate>, Error> {
    let block = Block {
        pattern,
        options,
        is_forced: forced.is_some(),
    };
    let methods = [
        Method::Repeated,
        Method::LowRank,
        Method::SparseTrellis,
        Method::Trellis,
    ];
    block.compare(
        &methods,
        forced,
        best_seconds,
        &|method, rival| match method {
            Method::Repeated => Ok(block.repeated(values, rival)),
            Method::LowRank => block.low_rank(values, rival),
            Method::SparseTrellis => {
                block.sparse(rival, &|it| numeric::cost(&it.flow(), values, options))
            }
            _ => Ok(block.trellis(rival, &|route| route.cost(values, options))),
        },
    )
}

/// The sparse trellis of a block as thin as a narrow band. It is found for a fraction of what any
/// search for a decomposition costs, so it is worth asking for before there is a time to beat.
pub(crate) fn thin_candidate(pattern: &Pattern, values: &Values, options: &Options) -> Offer {
    Ok(Sparse::plan_thin(pattern, options)?.map(|sparse| {
        let cost = sparse.with_listing(numeric::cost(&sparse.flow(), values, options));
        Candidate::new(Method::SparseTrellis, cost, Engine::Sparse(sparse))
    }))
}

/// As [`candidates`], for a caller's semiring, whose elements cannot be compared.
pub(crate) fn candidates_in(
    pattern: &Pattern,
    options: &Options,
    forced: Option<Method>,
    best_seconds: f64,
    element_bytes: usize,
) -> Result<Vec<Candidate>, Error> {
    let block = Block {
        pattern,
        options,
        is_forced: forced.is_some(),
    };
    let price = |work: Work| work.cost(semiring_prices(element_bytes), pattern.len());
    let methods = [Method::SparseTrellis, Method::Trellis];
    block.compare(
        &methods,
        forced,
        best_seconds,
        &|method, rival| match method {
            Method::SparseTrellis => block.sparse(rival, &|it| price(it.flow().work())),
            _ => Ok(block.trellis(rival, &|route| price(route.sweep_work()))),
        },
    )
}

struct Block<'a> {
    pattern: &'a Pattern,
    options: &'a Options,
    is_forced: bool,
}

type Offer = Result<Option<Candidate>, Error>;

impl Block<'_> {
    /// Asks each method in turn for an offer, given the seconds to beat.
    fn compare(
        &self,
        methods: &[Method],
        forced: Option<Method>,
        mut rival: f64,
        offer: &dyn Fn(Method, f64) -> Offer,
    ) -> Result<Vec<Candidate>, Error> {
        if let Some(method) = forced {
            if !methods.contains(&method) {
                return Ok(Vec::new());
            }
            let candidate = offer(method, f64::INFINITY)?;
            return Ok(vec![
                candidate.ok_or_else(|| beyond_subsets(self.short(), self.options))?,
            ]);
        }
        let mut found = Vec::new();
        for &method in methods {
            if rival < TRIVIAL_SECONDS {
                break;
            }
            if let Some(candidate) = offer(method, rival)?.filter(|it| it.cost.seconds < rival) {
                if self.options.fits_memory(candidate.cost.bytes) {
                    rival = candidate.cost.seconds;
                }
                found.push(candidate);
            }
        }
        Ok(found)
    }

    fn short(&self) -> usize {
        self.pattern.shape()[0].min(self.pattern.shape()[1])
    }

    fn trellis(&self, rival: f64, price: &dyn Fn(&Route) -> Cost) -> Option<Candidate> {
        let short = self.short();
        if short > MAX_DISTINCT || (short as f64).exp2() * short as f64 * 0.5e-9 > rival {
            return None;
        }
        let folding = Folding::trivial(self.pattern);
        let (route, _) = Route::new(&folding.table, Way::Sweep)?;
        Some(Candidate::new(
            Method::Trellis,
            price(&route),
            Engine::Multiset(folding, route),
        ))
    }

    fn repeated(&self, values: &Values, rival: f64) -> Option<Candidate> {
        let is_worth_a_look = self.is_forced
            || (least_rank(self.pattern) <= MAX_DISTINCT
                && self.pattern.len() as f64 * FOLDING_SECONDS_PER_NONZERO < 0.1 * rival);
        let folding = is_worth_a_look
            .then(|| Folding::find(self.pattern, values))
            .flatten();
        let folding = folding.or_else(|| self.is_forced.then(|| Folding::trivial(self.pattern)))?;
        let distinct = folding.select(values);
        let (route, cost) = Route::best(&folding.table, &distinct, Way::ALL, self.options, rival)?;
        Some(Candidate::new(
            Method::Repeated,
            cost,
            Engine::Multiset(folding, route),
        ))
    }

    fn low_rank(&self, values: &Values, rival: f64) -> Offer {
        let found = find_low_rank(
            self.pattern,
            values,
            false,
            rival,
            self.is_forced,
            self.options,
        )?;
        Ok(found
            .map(|it| Candidate::new(Method::LowRank, it.cost(self.options), Engine::LowRank(it))))
    }

    fn sparse(&self, rival: f64, price: &dyn Fn(&Sparse) -> Cost) -> Offer {
        if !self.is_forced && !is_sparse(self.pattern) {
            return Ok(None);
        }
        Ok(
            Sparse::plan(self.pattern, rival, self.options)?.map(|sparse| {
                let cost = sparse.with_listing(price(&sparse));
                Candidate::new(Method::SparseTrellis, cost, Engine::Sparse(sparse))
            }),
        )
    }
}

impl Candidate {
    fn new(method: Method, cost: Cost, engine: Engine) -> Self {
        let description = match &engine {
            Engine::Multiset(_, route) => route.describe(),
            Engine::Sparse(sparse) => sparse.describe(),
            Engine::LowRank(found) => found.describe(),
        };
        Self {
            method,
            cost,
            description,
            engine: Arc::new(engine),
        }
    }

    /// The cost for any values on the pattern that was priced.
    pub(crate) fn cost_for(&self, pattern: &Pattern, values: &Values, options: &Options) -> Cost {
        match &*self.engine {
            Engine::Multiset(folding, route) => route.cost(&folding.select(values), options),
            Engine::Sparse(it) => it.with_listing(numeric::cost(&it.flow(), values, options)),
            // Running meets the same error, and reports it.
            Engine::LowRank(found) => found
                .cost_for(pattern, values, options)
                .unwrap_or(self.cost),
        }
    }

    /// The choices that rest on costs and limits, for a stored plan.
    pub(crate) fn to_words(&self) -> Vec<u64> {
        match &*self.engine {
            Engine::Multiset(_, route) => {
                let first = if self.method == Method::Trellis {
                    TRELLIS
                } else {
                    REPEATED
                };
                [&[first], &route.to_words()[..]].concat()
            }
            Engine::Sparse(sparse) => [&[SPARSE], &sparse.to_words()[..]].concat(),
            Engine::LowRank(found) => vec![LOW_RANK, found.rank() as u64],
        }
    }

    /// The candidate that gave these words, or `None` if they do not fit the block.
    pub(crate) fn from_words(
        pattern: &Pattern,
        values: &Values,
        options: &Options,
        words: &[u64],
    ) -> Offer {
        let multiset = |folding: Option<Folding>, words| {
            let folding = folding.unwrap_or_else(|| Folding::trivial(pattern));
            Route::from_words(&folding.table, words).map(|route| Engine::Multiset(folding, route))
        };
        let (method, engine) = match *words {
            [TRELLIS, way, turn] => (Method::Trellis, multiset(None, [way, turn])),
            [REPEATED, way, turn] => (
                Method::Repeated,
                multiset(Folding::find(pattern, values), [way, turn]),
            ),
            [SPARSE, axis, effort] => (
                Method::SparseTrellis,
                Sparse::from_words(pattern, [axis, effort], options)?.map(Engine::Sparse),
            ),
            [LOW_RANK, rank @ 0..1024] => {
                let found = Found::find(pattern, values, false, rank as usize, options)?;
                (Method::LowRank, found.map(Engine::LowRank))
            }
            _ => return Ok(None),
        };
        Ok(engine.map(|engine| {
            let mut candidate = Self::new(method, Cost::default(), engine);
            candidate.cost = candidate.cost_for(pattern, values, options);
            candidate
        }))
    }

    /// The permanent, or `None` if these values lack the structure that was priced. The pattern is
    /// the one that was priced, and the caller has checked and announced the cost.
    pub(crate) fn run(
        &self,
        pattern: &Pattern,
        values: &Values,
        options: &Options,
    ) -> Result<Option<Estimate>, Error> {
        Ok(match &*self.engine {
            Engine::Multiset(folding, _) if !folding.fits(values) => None,
            Engine::Multiset(folding, route) => Some(route.run(&folding.select(values), options)?),
            Engine::Sparse(sparse) => sparse
                .listed(options, |flow| numeric::evaluate(&flow, values, options))?
                .pop(),
            Engine::LowRank(found) if found.is_of(values, options) => found.run(options)?.pop(),
            Engine::LowRank(old) => match Found::find(pattern, values, false, old.rank(), options)?
            {
                Some(found) => found.run(options)?.pop(),
                None => None,
            },
        })
    }

    /// Runs one of [`candidates_in`].
    pub(crate) fn run_in<S: Semiring>(
        &self,
        semiring: &S,
        values: &[S::Element],
        options: &Options,
    ) -> Result<S::Element, Error> {
        let kernel = Kernel::of_semiring(semiring, &options.control);
        match &*self.engine {
            Engine::Multiset(_, route) if self.method == Method::Trellis => {
                Sweep(&route.table).run(&kernel, values)
            }
            Engine::Sparse(sparse) => Ok(sparse
                .listed(options, |flow| flow.run(&kernel, values))?
                .swap_remove(0)),
            _ => unreachable!("only the two trellises are offered for a semiring"),
        }
    }
}

pub(super) fn is_sparse(pattern: &Pattern) -> bool {
    let cells = pattern.shape()[0] as f64 * pattern.shape()[1] as f64;
    pattern.len() as f64 <= MAX_SPARSE_DENSITY * cells
}

/// If the short side can be matched, the pattern holds a triangular submatrix of this size (Caro
/// and Wei's bound), so neither the rank nor the number of distinct lines is smaller.
fn least_rank(pattern: &Pattern) -> usize {
    let short = pattern.shape()[0].min(pattern.shape()[1]);
    (short as f64 * short as f64 / pattern.len().max(1) as f64) as usize
}

/// A factorisation whose rank is low enough to stand a chance against `rival` seconds.
pub(super) fn find_low_rank(
    pattern: &Pattern,
    values: &Values,
    leading: bool,
    rival: f64,
    is_forced: bool,
    options: &Options,
) -> Result<Option<Found>, Error> {
    let limit = options.time_limit.as_secs_f64().clamp(3600.0, 1e8);
    let max_rank = Found::useful_rank(pattern, leading, rival.min(limit * MAX_SPEED_UP));
    if !is_forced && max_rank < least_rank(pattern).max(1) {
        return Ok(None);
    }
    match Found::find(pattern, values, leading, max_rank, options)? {
        None if is_forced => Err(Error::too_large(format!(
            "the method low-rank found no exact factorisation of rank {max_rank} or less, and a \
             higher rank would take more than {}",
            crate::limits::duration(limit * MAX_SPEED_UP)
        ))),
        found => Ok(found),
    }
}
