//! The second half of a turn: the drawn successors become a layer, and equal ones merge.

use super::layer::{GROUP, Layer, locate};
use super::route::{Choice, Closing, NO_BIT};
use super::successors::Successors;

/// How a state came from one of the layer before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) from: u32,
    pub(super) to: u32,
    /// [`NO_EDGE`] if the vertex was covered already, or took its loop.
    pub(super) edge: u32,
    /// Its part of the weight of the state that it leads to.
    pub(super) share: f32,
}

pub(super) const NO_EDGE: u32 = u32::MAX;

/// The lists are kept from turn to turn.
#[derive(Debug, Default)]
pub(super) struct Merger {
    /// By the number of a successor.
    choices: Vec<Choice>,
    /// For each word, the bits that stay open, and those that must be set before they close.
    masks: Vec<[u64; 2]>,
    /// The latest state with each hash. A miss only leaves two equal states unmerged.
    latest: Vec<u32>,
    /// Those of all turns so far, if they are wanted.
    pub(super) arcs: Option<Vec<Arc>>,
}

impl Merger {
    pub(super) fn begin_turn(&mut self, words: usize, choices: &[Choice], closings: &[Closing]) {
        self.choices.clear();
        self.choices.push(Choice {
            bit: NO_BIT,
            edge: NO_EDGE,
            pass: 1.0,
            take: 1.0,
        });
        self.choices.extend(choices);
        self.masks.clear();
        self.masks.resize(words, [u64::MAX, 0]);
        self.masks[0][0] ^= locate(NO_BIT).1;
        for closing in closings {
            let (word, mask) = locate(closing.bit);
            self.masks[word][0] ^= mask;
            self.masks[word][1] |= mask * u64::from(closing.must_be_covered);
        }
    }

    /// Each successor's weight is multiplied by `rate`, and divided by its chance of being drawn.
    pub(super) fn merge(&mut self, layer: &Layer, drawn: &Successors, rate: f64, next: &mut Layer) {
        next.reset(layer.words, drawn.draws.len());
        let first_arc = self.arcs.as_ref().map_or(0, Vec::len);
        // Most states are this short, and loops of a known length take half the time.
        match layer.words {
            1 => self.fill(1, layer, drawn, rate, next),
            2 => self.fill(2, layer, drawn, rate, next),
            words => self.fill(words, layer, drawn, rate, next),
        }
        for arc in self.arcs.iter_mut().flat_map(|arcs| &mut arcs[first_arc..]) {
            arc.share /= next.weights[arc.to as usize] as f32;
        }
    }

    /// A successor that merges leaves its own place empty, so none waits for the one before it.
    #[inline(always)]
    fn fill(
        &mut self,
        words: usize,
        layer: &Layer,
        drawn: &Successors,
        rate: f64,
        next: &mut Layer,
    ) {
        let slots = (4 * next.len).next_power_of_two().max(2);
        self.latest.resize(slots.max(self.latest.len()), 0);
        let (latest, masks, choices) = (
            &mut self.latest[..slots],
            &self.masks[..words],
            &self.choices[..],
        );
        let (keys, weights, promises) = (
            &mut next.keys[..],
            &mut next.weights[..],
            &mut next.promises[..],
        );
        let factors = drawn.factors.each_ref().map(Vec::as_slice);
        let at = |state: usize, word: usize| state / GROUP * words + word;
        for (own, &[from, successor]) in drawn.draws.iter().enumerate() {
            let (from, choice) = (from as usize, &choices[successor as usize]);
            let (place, mask) = locate(choice.bit);
            let (mut hash, mut missing) = (0_u64, 0);
            for (word, [kept, required]) in masks.iter().enumerate() {
                let key =
                    layer.keys[at(from, word)][from % GROUP] | (mask * u64::from(word == place));
                missing |= required & !key;
                keys[at(own, word)][own % GROUP] = key & kept;
                hash = (hash.rotate_left(29) ^ (key & kept)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
            if missing != 0 {
                continue;
            }
            let latest = &mut latest[(hash >> (64 - slots.ilog2())) as usize];
            let (known, mut difference) = (own.min(*latest as usize), 0);
            for word in 0..words {
                difference |=
                    keys[at(known, word)][known % GROUP] ^ keys[at(own, word)][own % GROUP];
            }
            let to = std::hint::select_unpredictable(difference == 0, known, own);
            *latest = to as u32;
            let factor = factors[usize::from(successor != 0)][from] * choice.take * rate;
            let (promise, weight) = (layer.promises[from] * factor, layer.weights[from] * factor);
            let weight = weight / if promise < 1.0 { promise } else { 1.0 };
            weights[to] += weight;
            promises[to] += if promise > 1.0 { promise } else { 1.0 };
            if let Some(arcs) = &mut self.arcs {
                arcs.push(Arc {
                    from: from as u32,
                    to: to as u32,
                    edge: choice.edge,
                    share: weight as f32,
                });
            }
        }
    }
}
