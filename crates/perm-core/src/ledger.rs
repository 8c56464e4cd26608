//! The record of finished parts that shards and checkpoints rest on.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::Error;
use crate::job::Part;

/// Names a part within a run. A block's jobs follow each other in a fixed order, as its stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub(crate) block: u32,
    pub(crate) stage: u32,
    pub(crate) index: u64,
    /// How many parts the job has.
    pub(crate) count: u64,
}

/// What to do about a part.
pub(crate) enum Claim {
    Known(Part),
    Compute,
    /// Another shard has it.
    Leave,
}

pub(crate) trait Store: Debug + Send + Sync {
    fn claim(&self, key: Key) -> Result<Claim, Error>;
    fn record(&self, key: Key, part: &Part) -> Result<(), Error>;
    /// False in a shard, which stops after the first stage of each block.
    fn wants_results(&self) -> bool;
    /// The number of shards that share the first stage of each block; `None` in a whole run.
    fn shards(&self) -> Option<u64>;
}

/// One block's view of a [`Store`].
#[derive(Clone, Debug)]
pub(crate) struct Ledger {
    pub(crate) store: Arc<dyn Store>,
    block: u32,
    next_stage: Arc<AtomicU32>,
}

impl Ledger {
    pub(crate) fn new(store: Arc<dyn Store>, block: u32) -> Self {
        Self {
            store,
            block,
            next_stage: Arc::default(),
        }
    }

    /// The key of part 0 of the block's next job.
    pub(crate) fn begin_job(&self, count: usize) -> Key {
        let stage = self.next_stage.fetch_add(1, Relaxed);
        Key {
            block: self.block,
            stage,
            index: 0,
            count: count as u64,
        }
    }

    pub(crate) fn sharers(&self) -> f64 {
        self.store.shards().unwrap_or(1) as f64
    }
}
