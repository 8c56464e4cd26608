//! All finished shards of one plan, as one record.

use std::collections::BTreeSet;

use super::{Contents, Share};
use crate::exec::Key;
use crate::model::Error;

/// Fails, by the name of the shard, if one is missing, repeated, unfinished or foreign.
pub(crate) fn merge(shards: &[(&Contents, Share)]) -> Result<Contents, Error> {
    let &(first, Share { count, .. }) = shards
        .first()
        .ok_or_else(|| Error::invalid("there are no shards to combine"))?;
    let refusal = |share: Share, fault: &str| Err(share.refusal(fault));
    let mut merged = first.clone();
    merged.is_from_format_1 = shards.iter().any(|(shard, _)| shard.is_from_format_1);
    let mut disputed = BTreeSet::new();
    for &(shard, share) in shards {
        if (&shard.request, share.count) != (&first.request, count) {
            return refusal(
                share,
                "is foreign: its input, options or shard count differ from the first's",
            );
        }
        if !shard.is_finished {
            return refusal(share, "has not run to its end");
        }
        for (&key, part) in &shard.records {
            let other = merged.records.insert(key, part.clone());
            if key.is_decision() && other.is_some_and(|other| other != *part) {
                disputed.insert(key.block);
            }
        }
        if shard.schedule != first.schedule || !(disputed.is_empty() || merged.is_from_format_1) {
            return refusal(
                share,
                "is foreign: it has another plan; use one seed, method and memory limit for all",
            );
        }
    }
    let mut indices = Vec::from_iter(shards.iter().map(|(_, share)| share.index));
    indices.sort_unstable();
    if let Some(&[index, _]) = indices.array_windows().find(|[a, b]| a == b) {
        return refusal(Share { index, count }, "is given twice");
    }
    if let Some(index) = (0..count).find(|&index| indices.get(index as usize) != Some(&index)) {
        return refusal(Share { index, count }, "is missing");
    }
    // A shard of format 1 chooses its primes as it runs, by the costs of its own release. Where two
    // releases chose differently, the block's first decision becomes that it was not stored.
    merged
        .records
        .retain(|key, _| !disputed.contains(&key.block));
    let first_key = |block| Key {
        block,
        stage: 0,
        index: 0,
        count: 0,
    };
    merged.records.extend(
        disputed
            .into_iter()
            .map(|block| (first_key(block), vec![0])),
    );
    Ok(merged)
}
