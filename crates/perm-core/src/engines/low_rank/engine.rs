//! Low rank, as the planner sees it: how high a rank is worth looking for.

use perm_algebra::units::duration;

use super::{Barvinok, Factorised, PlusSparse};
use crate::engines::interface::{Budget, Engine, Offer, Task, Turn, least_seconds, offer};
use crate::exec::Context;
use crate::model::{Error, Method, Pattern, Quantity};
use crate::numeric::Outline;

const PROOF_SECONDS_PER_PRODUCT: f64 = 40e-9;
/// Ranks are tried while they would take at most this many times the time limit, which leaves room
/// for threads and shards without making the plan depend on them.
const MAX_SPEED_UP: f64 = 1e4;
/// The time limit counts as lying in this range, so that an ordinary one does not change a plan.
const LEAST_LIMIT_SECONDS: f64 = 3600.0;
const MOST_LIMIT_SECONDS: f64 = 1e8;

/// Dense leading permanents take no longer than this.
const MOST_SECONDS_PER_SUBSET_AND_LINE: f64 = 1e-9;
/// No plan has so high a rank, so a stored one is damaged.
const IMPOSSIBLE_RANK: u64 = 1024;

#[derive(Debug)]
pub(crate) struct LowRank;

impl Engine for LowRank {
    fn method(&self) -> Method {
        Method::LowRank
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && (task.is_polynomial() || task.quantity == Quantity::Leading)
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        Turn::early_if_dense(task.pattern)
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (pattern, leading) = (task.pattern, task.quantity == Quantity::Leading);
        let most =
            MAX_SPEED_UP * (context.limits.seconds).clamp(LEAST_LIMIT_SECONDS, MOST_LIMIT_SECONDS);
        let mut rival = budget.rival_seconds.min(most);
        if leading && !budget.is_forced() {
            let size = pattern.sides().0 as f64;
            rival = rival.min(size * size.exp2() * MOST_SECONDS_PER_SUBSET_AND_LINE);
        }
        let max_rank = useful_rank(pattern, task.quantity, rival);
        if !budget.is_forced() && max_rank < pattern.least_rank().max(1) {
            return Ok(None);
        }
        let has_other_offer = || {
            PlusSparse
                .offer(task, budget, context)
                .map(|it| it.is_some())
        };
        match Factorised::find(task, max_rank, context)? {
            None if budget.is_forced() && !has_other_offer()? => Err(Error::too_large(format!(
                "the method low-rank found no exact factorisation of rank {max_rank} or less, nor \
                 one with few exceptions, and a higher rank would take more than {}",
                duration(most)
            ))),
            found => found.map_or(Ok(None), offer),
        }
    }

    fn restore(&self, task: &Task, words: &[u64], context: &Context) -> Offer {
        let &[rank @ 0..IMPOSSIBLE_RANK] = words else {
            return Ok(None);
        };
        Factorised::find(task, rank as usize, context)?.map_or(Ok(None), offer)
    }
}

/// The highest rank that might be done within `seconds`.
fn useful_rank(pattern: &Pattern, quantity: Quantity, seconds: f64) -> usize {
    let [rows, columns] = [0, 1].map(|axis| pattern.shape()[axis]);
    let is_useful = |&rank: &usize| {
        let proof = rows as f64 * columns as f64 * (rank + 1) as f64 * PROOF_SECONDS_PER_PRODUCT;
        proof + least_seconds(&Barvinok::new([rows, columns], rank, quantity).work()) <= seconds
    };
    (1..=rows.min(columns)).take_while(is_useful).count()
}
