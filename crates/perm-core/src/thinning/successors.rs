//! The first half of a turn: weigh all successors of a layer, and draw some.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x8};

use super::layer::{GROUP, Layer, locate};
use super::route::{Choice, Turn};

/// Those of one layer. The lists are kept from turn to turn.
#[derive(Debug, Default)]
pub(super) struct Successors {
    /// For each state, the factor of its successor without an edge, and that of those with one.
    pub(super) factors: [Vec<f64>; 2],
    /// The state and the successor of each draw. Successor 0 takes no edge, and the others a choice.
    pub(super) draws: Vec<[u32; 2]>,
}

#[inline(always)]
fn is_uncovered<S: Simd>(simd: S, keys: &[[u64; GROUP]], bit: u32) -> mask64x8<S> {
    let (word, mask) = locate(bit);
    (u64x8::load_array(simd, keys[word]) & mask).simd_eq(0)
}

#[inline(always)]
fn load<S: Simd>(simd: S, list: &[f64], group: usize) -> f64x8<S> {
    f64x8::from_slice(simd, &list[group * GROUP..][..GROUP])
}

impl Successors {
    /// Finds the factors, and gives the promise of all successors together.
    #[inline(always)]
    pub(super) fn weigh<S: Simd>(
        &mut self,
        simd: S,
        layer: &Layer,
        turn: &Turn,
        choices: &[Choice],
    ) -> f64 {
        let splat = |value| f64x8::splat(simd, value);
        let mut total = splat(0.0);
        for list in &mut self.factors {
            list.resize(layer.groups() * GROUP, 0.0);
        }
        for group in 0..layer.groups() {
            let keys = &layer.keys[group * layer.words..][..layer.words];
            let (mut passed, mut taken) = (splat(1.0), splat(0.0));
            for choice in choices {
                let is_open = is_uncovered(simd, keys, choice.bit);
                passed *= is_open.select(splat(choice.pass), splat(1.0));
                taken += is_open.select(splat(choice.take), splat(0.0));
            }
            let is_open = is_uncovered(simd, keys, turn.bit);
            let without = is_open.select(passed * turn.alone, passed);
            let with = is_open.select(passed, splat(0.0));
            without.store_slice(&mut self.factors[0][group * GROUP..][..GROUP]);
            with.store_slice(&mut self.factors[1][group * GROUP..][..GROUP]);
            total += load(simd, &layer.promises, group) * (without + with * taken);
        }
        total.to_array().iter().sum()
    }

    /// Draws each successor with its promise times `rate` as its chance, up to 1. The chances are
    /// laid end to end from `offset` on, and those that reach a whole number are drawn. So each
    /// family of states keeps its due number of descendants, within one.
    #[inline(always)]
    pub(super) fn draw<S: Simd>(
        &mut self,
        simd: S,
        layer: &Layer,
        choices: &[Choice],
        rate: f64,
        mut offset: f64,
    ) {
        let splat = |value| f64x8::splat(simd, value);
        let (mut count, mut masks) = (0, vec![[0; GROUP]; choices.len() / 64 + 1]);
        for group in 0..layer.groups() {
            let keys = &layer.keys[group * layer.words..][..layer.words];
            let promises = load(simd, &layer.promises, group) * rate;
            let without = (promises * load(simd, &self.factors[0], group)).min(1.0);
            let with = promises * load(simd, &self.factors[1], group);
            let mut sums = without;
            for choice in choices {
                sums += chances(simd, keys, with, choice);
            }
            let mut reached = sums.to_array();
            for sum in &mut reached {
                offset += std::mem::replace(sum, offset);
            }
            offset -= offset.floor();
            let reached = f64x8::load_array(simd, reached);
            let (mut reached, mut drawn) = (reached - reached.floor(), u64x8::splat(simd, 0));
            for successor in 0..choices.len() + 1 {
                let chances = match successor {
                    0 => without,
                    _ => chances(simd, keys, with, &choices[successor - 1]),
                };
                reached += chances;
                let is_drawn = reached.simd_ge(1.0) & chances.simd_gt(0.0);
                reached = is_drawn.select(reached - splat(1.0), reached);
                drawn = is_drawn.select(drawn | 1 << (successor % 64), drawn);
                if successor % 64 == 63 || successor == choices.len() {
                    masks[successor / 64] = drawn.to_array();
                    drawn = u64x8::splat(simd, 0);
                }
            }
            count = self.list(group, &masks, count);
        }
        self.draws.truncate(count);
    }

    /// Lists the draws of a group after the first `count`, and gives the new count.
    #[inline(always)]
    fn list(&mut self, group: usize, masks: &[[u64; GROUP]], mut count: usize) -> usize {
        let room = count + 64 * GROUP * masks.len() + 1;
        if self.draws.len() < room {
            self.draws.resize(2 * room, [0; 2]);
        }
        for lane in 0..GROUP {
            for (masks, first) in masks.iter().zip((0..).step_by(64)) {
                let mut mask = masks[lane];
                // Few states have more than two draws, so the branch below is seldom mispredicted.
                loop {
                    for _ in 0..2 {
                        self.draws[count] =
                            [(group * GROUP + lane) as u32, first + mask.trailing_zeros()];
                        count += usize::from(mask != 0);
                        mask &= mask.wrapping_sub(1);
                    }
                    if mask == 0 {
                        break;
                    }
                }
            }
        }
        count
    }
}

#[inline(always)]
fn chances<S: Simd>(simd: S, keys: &[[u64; GROUP]], with: f64x8<S>, choice: &Choice) -> f64x8<S> {
    let chances = (with * choice.take).min(1.0);
    is_uncovered(simd, keys, choice.bit).select(chances, f64x8::splat(simd, 0.0))
}
