//! Each algorithm against its definition.

mod codes;
mod counts;
mod decoding;
mod graph;
mod order_statistics;
mod repeats;
mod tsp;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use trellis::{Error, ErrorKind};

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}
