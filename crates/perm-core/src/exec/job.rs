//! Work that is cut into independent parts.

use perm_algebra::Cancelled;
use rayon::prelude::*;

use crate::exec::{Claim, Context, Key, Part, Role};
use crate::model::{Error, ErrorKind, mismatched_parts};

/// Quicker passes are not worth handing to other threads.
pub(crate) const THREADED_SECONDS: f64 = 1e-4;

/// Computes a part. It checks the control several times a second, and advances it by the estimated
/// nanoseconds of the work done.
pub(crate) type Compute<'a> = dyn Fn(usize) -> Result<Part, Error> + Sync + 'a;

/// As [`run_parts`], for parts of one length.
pub(crate) fn run_equal_parts(
    count: usize,
    length: usize,
    together: bool,
    compute: &Compute,
    context: &Context,
) -> Outcome<Vec<Part>> {
    let parts = run_parts(count, together, compute, context)?;
    check_parts(&parts, count, |_| length)?;
    Ok(parts)
}

/// All parts of a job, of which a checkpoint or other shards may provide some.
///
/// The cut depends on the input alone, and the parts come in order. That is why threads, shards and
/// checkpoints all give the same bits. Parts that are large, and parallel in themselves, should not
/// run `together`.
pub(crate) fn run_parts(
    count: usize,
    together: bool,
    compute: &Compute,
    context: &Context,
) -> Outcome<Vec<Part>> {
    if context.role() == Role::Outline {
        return Err(Halt::Deferred);
    }
    let ledger = context.ledger.as_ref();
    let ledger = ledger.map(|ledger| (&ledger.store, ledger.begin_job(count)));
    let obtain = |index: usize| {
        context.control.check()?;
        let Some((store, (first, is_shared))) = ledger else {
            return compute(index).map(Some);
        };
        let key = Key {
            index: index as u64,
            ..first
        };
        match store.claim(key, is_shared)? {
            Claim::Known(part) => Ok(Some(part)),
            Claim::Leave => Ok(None),
            Claim::Compute => {
                let part = compute(index)?;
                store.record(key, &part)?;
                Ok(store.role().wants_results().then_some(part))
            }
        }
    };
    let parts: Result<Vec<Option<Part>>, Error> = if together && count > 1 {
        (0..count).into_par_iter().map(obtain).collect()
    } else {
        (0..count).map(obtain).collect()
    };
    parts?
        .into_iter()
        .collect::<Option<_>>()
        .ok_or(Halt::Deferred)
}

/// Fails unless there are `count` parts of the right lengths. They may have come from files.
pub(crate) fn check_parts(
    parts: &[Part],
    count: usize,
    length: impl Fn(usize) -> usize,
) -> Result<(), Error> {
    let fits = |(index, part): (usize, &Part)| part.len() == length(index);
    if parts.len() == count && parts.iter().enumerate().all(fits) {
        Ok(())
    } else {
        Err(mismatched_parts())
    }
}

/// The result of work that may be shared among shards.
pub(crate) type Outcome<T> = Result<T, Halt>;

/// Why work gave no result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Halt {
    Failed(Error),
    /// This shard has stored its parts, and the result is left to the combination of all.
    Deferred,
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Cancelled> for Halt {
    fn from(cause: Cancelled) -> Self {
        Self::Failed(cause.into())
    }
}

/// For work outside a shard, which is never deferred.
impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Failed(error) => error,
            Halt::Deferred => Self::new(ErrorKind::Internal, "a whole run left parts undone"),
        }
    }
}
