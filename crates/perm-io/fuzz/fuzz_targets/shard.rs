//! Shards and checkpoints. The checksum is added here, so that inputs get past it.
#![no_main]

use perm_core::{Options, Shard, combine};
use sha2::{Digest, Sha256};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::new()
        .memory(16 << 20)
        .time_limit(std::time::Duration::from_millis(5));
    if let Ok(shard) = Shard::from_bytes(&[bytes, &Sha256::digest(bytes)].concat())
        && let Ok(finished) = shard.run(&options)
    {
        drop(combine(&[finished], &options));
    }
});
