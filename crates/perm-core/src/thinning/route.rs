//! The turns of one sweep, and which bit of a state stands for which vertex.
//!
//! A state's weight includes a guess at its future: for each vertex that it leaves uncovered, the
//! shares of that vertex's edges still to come. Each turn's factors swap the old guess for the new
//! one, and the last guess is 1, so the guesses steer the sweep without changing its mean.

use std::ops::Range;

use perm_algebra::WideFloat;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::guide::{Exit, Guide};

/// The guess for a vertex that can no longer be covered. Such states are then dropped.
const HOPELESS: f64 = 1e-30;
/// In a graph, one faint edge can cover two vertices, whose guesses would both count it. So there a
/// guess is at least this times the root of the shares.
const PAIRED: f64 = 0.3;
/// The bit of a vertex that cannot have been covered. No state keeps it set.
pub(super) const NO_BIT: u32 = 0;

/// An edge that a turn's vertex may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// The bit of the other end.
    pub(super) bit: u32,
    pub(super) edge: u32,
    /// A factor of all successors of a state that has the other end uncovered.
    pub(super) pass: f64,
    /// A further factor of the one that takes the edge.
    pub(super) take: f64,
}

#[derive(Debug)]
pub(super) struct Turn {
    pub(super) vertex: u32,
    pub(super) bit: u32,
    /// The factor for leaving the vertex to its loop.
    pub(super) alone: f64,
    /// In the route's lists.
    pub(super) choices: Range<usize>,
    pub(super) closings: Range<usize>,
}

/// A vertex whose last edge has passed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Closing {
    pub(super) bit: u32,
    pub(super) must_be_covered: bool,
}

#[derive(Debug)]
pub(super) struct Route {
    pub(super) turns: Vec<Turn>,
    pub(super) choices: Vec<Choice>,
    pub(super) closings: Vec<Closing>,
    /// For each vertex.
    pub(super) bits: Vec<u32>,
    /// The length of a state.
    pub(super) words: usize,
    /// The weight of the first state.
    pub(super) start: WideFloat,
}

impl Route {
    /// An edge with a share below `faint` is drawn with a chance in proportion, and then counts as
    /// that much. So a sweep is as narrow as the edges that matter, and its mean includes them all.
    pub(super) fn new(guide: &Guide, faint: f64, rng: &mut ChaCha8Rng) -> Self {
        let vertices = guide.order.len();
        let (mut loops, mut drawn, mut due) =
            (vec![0.0; vertices], Vec::new(), rng.random::<f64>());
        for &vertex in &guide.order {
            for mut exit in guide.exits.of(vertex as usize).iter().copied() {
                if exit.share < faint {
                    due -= exit.share / faint;
                    if due >= 0.0 {
                        continue;
                    }
                    due += 1.0;
                    (exit.weight, exit.share) = (exit.weight / exit.share * faint, faint);
                }
                match exit.vertex == vertex {
                    true => loops[vertex as usize] = exit.weight,
                    false => drawn.push((vertex, exit)),
                }
            }
        }
        let mut route = Self::weighed(&drawn, &loops, guide);
        route.assign_bits(&drawn, &loops);
        route
    }

    /// With all but the bits. The future shares are summed from the end, so nothing cancels.
    fn weighed(drawn: &[(u32, Exit)], loops: &[f64], guide: &Guide) -> Self {
        let (mut futures, mut guesses) = (loops.to_vec(), loops.to_vec());
        let least = if guide.is_graph { PAIRED } else { 0.0 };
        let mut guess_with = |vertex: usize, share: f64| {
            futures[vertex] += share;
            futures[vertex].max(least * futures[vertex].sqrt())
        };
        let (mut turns, mut choices) = (Vec::new(), Vec::new());
        for exits in drawn.chunk_by(|a, b| a.0 == b.0).rev() {
            let (vertex, end) = (exits[0].0 as usize, drawn.len() - choices.len());
            guesses[vertex] = guess_with(vertex, exits.iter().map(|it| it.1.share).sum());
            for (_, exit) in exits.iter().rev() {
                let before = guess_with(exit.vertex as usize, exit.share);
                let after = std::mem::replace(&mut guesses[exit.vertex as usize], before);
                let after = if after == 0.0 { HOPELESS } else { after };
                choices.push(Choice {
                    bit: NO_BIT,
                    edge: exit.edge,
                    pass: after / before,
                    take: exit.weight / after / guesses[vertex],
                });
            }
            turns.push(Turn {
                vertex: vertex as u32,
                bit: NO_BIT,
                alone: loops[vertex] / guesses[vertex],
                choices: end - exits.len()..end,
                closings: 0..0,
            });
        }
        turns.reverse();
        choices.reverse();
        Self {
            turns,
            choices,
            closings: Vec::new(),
            bits: vec![NO_BIT; loops.len()],
            words: 0,
            start: (guesses.iter()).fold(guide.unit, |start, &it| start * it.into()),
        }
    }

    /// A vertex holds a bit from its first edge to its last.
    fn assign_bits(&mut self, drawn: &[(u32, Exit)], loops: &[f64]) {
        let mut remaining = vec![0_u32; loops.len()];
        for (vertex, exit) in drawn {
            remaining[*vertex as usize] += 1;
            remaining[exit.vertex as usize] += 1;
        }
        let (mut spare, mut highest) = (Vec::new(), NO_BIT);
        for turn in &mut self.turns {
            let first = self.closings.len();
            for at in turn.choices.clone() {
                let other = drawn[at].1.vertex as usize;
                if self.bits[other] == NO_BIT {
                    highest += u32::from(spare.is_empty());
                    self.bits[other] = spare.pop().unwrap_or(highest);
                }
                self.choices[at].bit = self.bits[other];
                remaining[other] -= 1;
                self.closings
                    .extend((remaining[other] == 0).then_some(Closing {
                        bit: self.bits[other],
                        must_be_covered: loops[other] == 0.0,
                    }));
            }
            turn.bit = self.bits[turn.vertex as usize];
            self.closings
                .extend((turn.bit != NO_BIT).then_some(Closing {
                    bit: turn.bit,
                    must_be_covered: false,
                }));
            turn.closings = first..self.closings.len();
            spare.extend(self.closings[first..].iter().map(|closing| closing.bit));
        }
        self.words = highest as usize / 64 + 1;
    }
}
