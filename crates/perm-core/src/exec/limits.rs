//! The limits on time and memory.

use std::sync::Arc;

use perm_algebra::MemoryLimit;

use crate::model::Options;

/// What the program itself, and a small input and plan, take from a limit.
const RESERVED_BYTES: f64 = (24 << 20) as f64;

#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub(crate) seconds: f64,
    /// Finding the default reads files, so a run does it at most once, and only if it matters.
    pub(super) memory: Arc<MemoryLimit>,
    /// The memory that a large input and its plan keep from the engines.
    pub(crate) held_bytes: f64,
    /// The number of shards that share the work.
    pub(crate) shards: u64,
}

impl Limits {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            seconds: options.time_limit.as_secs_f64(),
            memory: Arc::new(options.memory.map(MemoryLimit::new).unwrap_or_default()),
            held_bytes: 0.0,
            shards: 1,
        }
    }

    /// `bytes`, or the memory limit if that is less.
    pub(crate) fn within_memory(&self, bytes: f64) -> f64 {
        if self.memory.allows(bytes) {
            bytes
        } else {
            self.memory.bytes()
        }
    }

    /// What is left of the memory limit for tables.
    pub(super) fn usable_bytes(&self) -> f64 {
        let limit = self.memory.bytes();
        limit - (RESERVED_BYTES + limit / 50.0).min(0.6 * limit) - self.held_bytes
    }
}
