//! Work that is cut into independent parts.

use perm_algebra::Control;

use crate::Error;

/// What a part yields. Plain words, so that it can be stored or sent to another machine.
pub(crate) type Part = Vec<u64>;

/// A computation whose parts may run in any order, on any thread or machine.
///
/// The cut depends on the input alone, and [`finish`](Self::finish) sees the parts in order. That
/// is why threads, shards and checkpoints all give the same bits.
pub(crate) trait Job: Sync {
    type Output;

    fn part_count(&self) -> usize;

    /// Computes one part. It checks `control` several times a second, and advances it by the
    /// estimated nanoseconds of the work done.
    fn run_part(&self, index: usize, control: &Control) -> Result<Part, Error>;

    fn finish(&self, parts: &[Part]) -> Result<Self::Output, Error>;

    /// Whether several parts should run at once. Parts that are large, and parallel in themselves,
    /// take turns instead.
    fn parts_run_together(&self) -> bool {
        true
    }
}

/// An estimate of work, made before it starts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cost {
    /// Time on one core of a current server. It is a model and never a measurement, so that plans
    /// are the same on every machine.
    pub(crate) seconds: f64,
    /// Peak memory.
    pub(crate) bytes: f64,
}
