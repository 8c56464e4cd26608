//! The state of one run.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use fearless_simd::Level;
use perm_algebra::{Control, Modular, SimdLevel};
use treedec::TreeDecomposition;

use super::ledger::Ledger;
use super::limits::Limits;
use crate::exec::{Cost, Cut, Part, Reader, Role, Store};
use crate::model::{Error, Method, Options, Values, mismatched_parts};

/// What all searches together may take, when only the plan is asked for.
const PREVIEW_MICROSECONDS: i64 = 2_600_000;

/// The caller's [`Options`], checked and resolved, and what a run adds to them.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(crate) method: Method,
    /// The ring of the caller's modulus.
    pub(crate) ring: Option<Modular>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) decomposition: Option<Arc<TreeDecomposition>>,
    pub(crate) control: Control,
    pub(crate) limits: Limits,
    /// The cap on vector instructions.
    pub(crate) simd: SimdLevel,
    /// The share of the tolerance that this part of the computation may use.
    pub(crate) error_share: f64,
    /// Whether floats may count as a matrix with structure that is only within rounding of them.
    pub(crate) allows_nearness: bool,
    /// Whether a larger computation has already announced this one's work.
    pub(crate) is_announced: bool,
    /// Where finished parts are kept, in a run with shards or checkpoints.
    pub(crate) ledger: Option<Arc<Ledger>>,
    /// If only the plan is asked for, the microseconds that searches may still take. It is negative
    /// once one was cut short.
    pub(crate) preview: Option<Arc<AtomicI64>>,
}

impl Context {
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        Ok(Self {
            method: options.method,
            ring: options.validate()?,
            tolerance: options.tolerance,
            seed: options.seed,
            decomposition: options.decomposition.clone(),
            control: options.control.clone(),
            limits: Limits::new(options),
            simd: options.simd,
            error_share: 1.0,
            allows_nearness: true,
            is_announced: false,
            ledger: None,
            preview: options
                .preview
                .as_ref()
                .map(|_| Arc::new(PREVIEW_MICROSECONDS.into())),
        })
    }

    /// The vector instructions to use.
    pub(crate) fn level(&self) -> Level {
        self.simd.token()
    }

    /// Whether a search may go on for so long.
    pub(crate) fn may_search(&self, seconds: f64) -> bool {
        let wanted = (seconds * 1e6) as i64;
        (self.preview.as_ref()).is_none_or(|left| left.fetch_sub(wanted, Relaxed) >= wanted)
    }

    /// Whether the run would search for longer than this preview of it has.
    pub(crate) fn is_cut_short(&self) -> bool {
        !self.may_search(0.0)
    }

    /// Whether arithmetic on these values rounds.
    pub(crate) fn rounds(&self, values: &Values) -> bool {
        !values.kind().is_exact() && self.ring.is_none()
    }

    /// For a part of the work that may use this share of the tolerance.
    pub(crate) fn sharing_error(&self, share: f64) -> Self {
        Self {
            error_share: self.error_share * share,
            ..self.clone()
        }
    }

    /// For work whose parts go to `store`.
    pub(crate) fn with_store(&self, store: Arc<dyn Store>) -> Self {
        Self {
            ledger: Some(Ledger::new(store, 0)),
            ..self.clone()
        }
    }

    /// For one block of a plan, whose parts are numbered on their own.
    pub(crate) fn for_block(&self, block: usize) -> Self {
        let of_block = |ledger: &Arc<Ledger>| Ledger::new(ledger.store.clone(), block as u32);
        Self {
            ledger: self.ledger.as_ref().map(of_block),
            ..self.clone()
        }
    }

    pub(crate) fn role(&self) -> Role {
        (self.ledger.as_ref()).map_or(Role::Whole, |ledger| ledger.store.role())
    }

    /// What `choose` gives, or gave in the run that is being continued. A choice of the next job
    /// that rests on costs or limits must go through here, since those may have changed since.
    pub(crate) fn decide<const N: usize>(
        &self,
        choose: impl FnOnce() -> Result<[u64; N], Error>,
    ) -> Result<[u64; N], Error> {
        let Some(ledger) = &self.ledger else {
            return choose();
        };
        let decision = ledger.decide(|| choose().map(Vec::from))?;
        decision.try_into().map_err(|_| mismatched_parts())
    }

    /// As [`decide`](Self::decide), for a choice of how the next job is cut. An answer from a file
    /// must be one that `is_valid` accepts.
    pub(crate) fn cut<const N: usize>(
        &self,
        cut: Cut,
        fresh: [usize; N],
        is_valid: impl FnOnce([usize; N]) -> bool,
    ) -> Result<[usize; N], Error> {
        let Some(ledger) = &self.ledger else {
            return Ok(fresh);
        };
        let words = ledger.cut(cut, || fresh.map(|number| number as u64).into())?;
        let answer = <[u64; N]>::try_from(words).map(|words| words.map(|word| word as usize));
        let is_valid = |answer: &[usize; N]| *answer == fresh || is_valid(*answer);
        answer.ok().filter(is_valid).ok_or_else(mismatched_parts)
    }

    /// Records the scaling or bound that the next job's parts rest on, or goes back to the recorded one.
    pub(crate) fn keep_scaling<T>(
        &self,
        scaling: &mut T,
        write: impl FnOnce(&T) -> Part,
        read: impl FnOnce(&mut T, &mut Reader) -> Option<()>,
    ) -> Result<(), Error> {
        let Some(ledger) = &self.ledger else {
            return Ok(());
        };
        let words = ledger.cut(Cut::Other, || write(scaling))?;
        read(scaling, &mut Reader(&words)).ok_or_else(mismatched_parts)
    }
}

/// The refusal of work beyond the limits.
impl Context {
    /// The time that `cost` takes on the current pool.
    fn wall_seconds(&self, cost: Cost) -> f64 {
        let cores = self.limits.shards as f64 * rayon::current_num_threads() as f64;
        cost.seconds_within(self.simd) / cores
    }

    fn fits_time(&self, cost: Cost) -> bool {
        let limit = self.limits.seconds;
        cost.seconds_within(self.simd) <= limit || self.wall_seconds(cost) <= limit
    }

    pub(crate) fn fits_memory(&self, bytes: f64) -> bool {
        self.limits.memory.is_negligible(bytes) || bytes <= self.limits.usable_bytes()
    }

    /// What the memory limit leaves for the work.
    pub(crate) fn usable_bytes(&self) -> f64 {
        self.limits.usable_bytes()
    }

    /// Whether work of this cost is within both limits.
    pub(crate) fn allows(&self, cost: Cost) -> bool {
        self.fits_time(cost) && self.fits_memory(cost.bytes)
    }

    /// Refuses work beyond a limit. `what` is the subject of the message, such as "the permanent".
    pub(crate) fn check_limits(&self, cost: Cost, what: impl Display) -> Result<(), Error> {
        if self.allows(cost) {
            return Ok(());
        }
        let (limits, seconds) = (&self.limits, self.wall_seconds(cost));
        Err(if self.fits_time(cost) {
            let (limit, usable) = (limits.memory.bytes(), limits.usable_bytes());
            let seconds = (seconds > 0.0).then_some(seconds);
            Error::beyond_memory(what, seconds, cost.bytes, limit, Some(usable))
        } else {
            let bytes = (cost.bytes > 0.0).then_some(cost.bytes);
            Error::beyond_time(what, seconds, bytes, limits.seconds)
        })
    }

    /// Tells the caller's handle of work that is about to start.
    pub(crate) fn announce(&self, cost: Cost) {
        if !self.is_announced {
            let seconds = cost.seconds / self.limits.shards as f64;
            self.control.add_work((seconds * 1e9) as u64);
        }
    }

    /// Refuses work beyond a limit, and otherwise announces it.
    pub(crate) fn admit(&self, cost: Cost, what: impl Display) -> Result<(), Error> {
        self.check_limits(cost, what).map(|()| self.announce(cost))
    }
}

#[cfg(test)]
impl Context {
    pub(crate) fn plain() -> Self {
        Self::of(Options::new())
    }

    pub(crate) fn of(options: Options) -> Self {
        Self::new(&options).unwrap()
    }
}
