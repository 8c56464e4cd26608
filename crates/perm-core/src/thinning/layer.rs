//! The states that a sweep keeps between two turns.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::couplings::{BLOCK, Coupling};

/// States lie side by side in groups, so that a turn can work on a group at once.
pub(super) const GROUP: usize = 8;
/// No coupling makes a state less promising than the best by more than this energy.
const MOST_ENERGY: f32 = 30.0;
/// This share of the promise goes by weight alone, since couplings can misjudge a rare state by far.
const DOUBT: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct Layer {
    /// Some of these places are empty.
    pub(super) len: usize,
    pub(super) words: usize,
    /// The bits of the covered vertices: for each group, each word of its states.
    pub(super) keys: Vec<[u64; GROUP]>,
    /// What each state adds to the estimate.
    pub(super) weights: Vec<f64>,
    /// What each is drawn by. It is zero beyond the last state.
    pub(super) promises: Vec<f64>,
}

/// The word that holds a bit, and its mask there.
#[inline(always)]
pub(super) fn locate(bit: u32) -> (usize, u64) {
    (bit as usize / 64, 1 << (bit % 64))
}

impl Layer {
    /// The state in which nothing is covered.
    pub(super) fn first(words: usize) -> Self {
        let mut layer = Self::default();
        layer.reset(words, 1);
        (layer.weights[0], layer.promises[0]) = (1.0, 1.0);
        layer
    }

    /// Makes it so many empty places, which have no weight.
    pub(super) fn reset(&mut self, words: usize, len: usize) {
        let groups = len.div_ceil(GROUP);
        (self.len, self.words) = (len, words);
        self.keys.resize(groups * words, [0; GROUP]);
        for list in [&mut self.weights, &mut self.promises] {
            list.clear();
            list.resize(groups * GROUP, 0.0);
        }
    }

    pub(super) fn groups(&self) -> usize {
        self.len.div_ceil(GROUP)
    }

    pub(super) fn weight(&self) -> f64 {
        let groups = self.weights.as_chunks::<GROUP>().0.iter();
        groups.map(|group| group.iter().sum::<f64>()).sum()
    }

    #[inline(always)]
    fn word(&self, state: usize, word: usize) -> u64 {
        self.keys[state / GROUP * self.words + word][state % GROUP]
    }

    /// Sets each promise afresh: the weight, less for the state's energy. Their sum stays as it is.
    ///
    /// Neighbours in a layer descend from the same few states, so each energy follows from the one
    /// before by a few changes of bits.
    #[inline(always)]
    pub(super) fn couple<S: Simd>(&mut self, simd: S, coupling: &Coupling, bits: &[u32]) {
        let size = coupling.singles.len();
        let (mut places, mut coupled) = (vec![0; 64 * self.words], vec![0; self.words]);
        for (place, &vertex) in coupling.vertices.iter().enumerate() {
            let (word, mask) = locate(bits[vertex as usize]);
            coupled[word] |= mask;
            places[bits[vertex as usize] as usize] = place;
        }
        let (mut fields, mut previous) = (coupling.singles.clone(), vec![0; self.words]);
        let (mut energies, mut energy, mut least) =
            (vec![f32::INFINITY; self.len], 0.0, f32::INFINITY);
        for (state, of_state) in energies.iter_mut().enumerate() {
            if self.weights[state] == 0.0 {
                continue;
            }
            for (word, previous) in previous.iter_mut().enumerate() {
                let key = self.word(state, word) & coupled[word];
                let mut changed = key ^ std::mem::replace(previous, key);
                while changed != 0 {
                    let bit = changed.trailing_zeros() as usize;
                    changed &= changed - 1;
                    let (place, sign) = (
                        places[64 * word + bit],
                        (2 * (key >> bit & 1) as i32 - 1) as f32,
                    );
                    energy += sign * fields[place / BLOCK][place % BLOCK];
                    for (field, pairs) in fields
                        .iter_mut()
                        .zip(&coupling.pairs[place * size..][..size])
                    {
                        let added = f32x16::load_array(simd, *pairs) * sign;
                        *field = (f32x16::load_array(simd, *field) + added).to_array();
                    }
                }
            }
            (*of_state, least) = (energy, least.min(energy));
        }
        let (mut before, mut judged, mut plain) = (0.0, 0.0, 0.0);
        for (state, energy) in energies.into_iter().enumerate() {
            let promise = self.weights[state] * f64::from((least - energy).max(-MOST_ENERGY).exp());
            before += std::mem::replace(&mut self.promises[state], promise);
            (judged, plain) = (judged + promise, plain + self.weights[state]);
        }
        let shares = [(1.0 - DOUBT) * before / judged, DOUBT * before / plain];
        for (promise, weight) in self.promises.iter_mut().zip(&self.weights) {
            *promise = shares[0] * *promise + shares[1] * weight;
        }
    }
}
