//! Simulated annealing on the shape of a region.
//!
//! A move takes one vertex up or down the elimination tree, a rotation at a time, and leaves it at
//! the farthest place whose energy is within a random slack of the lowest on the way. Going far
//! matters: within a large bag most rotations change nothing, and a random walk would not cross
//! it. A rotation changes one separator, so it costs a few word operations per child.

use super::energy::Energy;
use super::region::Region;
use crate::meter::Meter;
use crate::random::Random;
use crate::{NONE, bits};

/// A walk gives up once it is this many heavy eliminations above its lowest energy.
const BARRIER: f64 = 1.2;
/// The chance in 100 of moving a neighbour of the last vertex towards it. Such a pair of moves
/// replaces one vertex of a separator by the other.
const FOLLOW: usize = 55;
/// The chance in 100 that any other move takes a vertex down from a heavy bag.
const FOCUS: usize = 80;

/// A geometric cooling schedule, in units of the energy of the heaviest elimination.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heat {
    pub(crate) first: f64,
    pub(crate) last: f64,
    /// Whether the unit is instead the heaviest elimination that a move touches. That keeps light
    /// parts of the tree light, which a sum needs; a maximum gains more from letting them wander.
    pub(crate) local: bool,
}

impl Heat {
    fn at(self, progress: f64) -> f64 {
        self.first * (self.last / self.first).powf(progress)
    }
}

pub(super) struct Annealer<'a, 'e> {
    region: &'a mut Region,
    energy: &'a mut Energy<'e>,
    random: &'a mut Random,
    heat: Heat,
    /// Whether the largest load matters more than the total energy.
    bottleneck: bool,
    /// The energy of a typical heavy elimination in the best tree so far.
    unit: f64,
    /// The most rotations in a move.
    reach: usize,
    heavy_bag: Vec<u32>,
    last_moved: u32,
}

/// How good a tree is.
struct Assessment {
    /// The largest load if that matters, then the total energy.
    score: (f64, f64),
    unit: f64,
}

impl<'a, 'e> Annealer<'a, 'e> {
    pub(super) fn new(
        region: &'a mut Region,
        energy: &'a mut Energy<'e>,
        random: &'a mut Random,
        heat: Heat,
        bottleneck: bool,
    ) -> Self {
        let widest = region
            .slots
            .iter()
            .map(|slot| slot.summary.size)
            .max()
            .unwrap_or(0);
        let (reach, last_moved) = (3 * widest as usize + 3, region.slots[0].vertex);
        Self {
            region,
            energy,
            random,
            heat,
            bottleneck,
            unit: 0.0,
            reach,
            heavy_bag: Vec::new(),
            last_moved,
        }
    }

    /// Cools until the meter runs out, and returns the best order seen.
    pub(super) fn run(&mut self, meter: &mut Meter<'_>) -> Vec<u32> {
        let (count, words) = (self.region.movable, self.region.separators.words());
        let allowance = meter.left() as f64;
        let first = self.assess();
        let (mut best, mut total, mut order) = (first.score, first.score.1, self.region.order());
        self.unit = first.unit;
        while !meter.is_out() && self.unit > 0.0 {
            let temperature = self.heat.at(meter.spent() as f64 / allowance);
            self.choose_heavy_bag(total);
            for _ in 0..(count / 4).min(50 + count / 16).max(8) {
                let (vertex, upward) = self.choose_move();
                let rotations = self.walk(vertex, upward, temperature);
                meter.charge(
                    50 + rotations * (55 + 3 * words) + std::mem::take(&mut self.energy.ticks),
                );
                if meter.is_out() {
                    break;
                }
            }
            meter.charge(100 + 6 * count);
            let now = self.assess();
            total = now.score.1;
            if now.score < best {
                (best, self.unit, order) = (now.score, now.unit, self.region.order());
                meter.charge(200 + 25 * count);
            }
        }
        order
    }

    fn assess(&self) -> Assessment {
        let slots = &self.region.slots[..self.region.movable];
        let (total, largest) = slots.iter().fold((0.0, 0.0f64), |(total, largest), slot| {
            (total + slot.energy, largest.max(slot.energy))
        });
        Assessment {
            score: (if self.bottleneck { largest } else { 0.0 }, total),
            unit: largest,
        }
    }

    /// Draws a bag with probability in proportion to its energy.
    fn choose_heavy_bag(&mut self, total: f64) {
        let region = &*self.region;
        let mut remaining = total * self.random.unit();
        let drawn = region.slots[..region.movable].iter().position(|slot| {
            remaining -= slot.energy;
            remaining <= 0.0
        });
        let slot = drawn.unwrap_or(0);
        self.heavy_bag.clear();
        self.heavy_bag.push(region.slots[slot].vertex);
        bits::for_each(
            region.separators.row(slot as u32).iter().copied(),
            |vertex| {
                if region.slot_of[vertex as usize] != NONE {
                    self.heavy_bag.push(vertex);
                }
            },
        );
    }

    /// A vertex, and whether it goes up.
    fn choose_move(&mut self) -> (u32, bool) {
        let (region, last) = (&*self.region, self.last_moved as usize);
        let choice = if self.random.below(100) < FOLLOW && !region.neighbors[last].is_empty() {
            let other = self.random.pick(&region.neighbors[last]);
            (
                other,
                !bits::contains(region.separators.row(region.slot_of[last]), other),
            )
        } else if self.random.below(100) < FOCUS {
            (self.random.pick(&self.heavy_bag), false)
        } else {
            (
                region.slots[self.random.below(region.movable)].vertex,
                self.random.below(2) == 0,
            )
        };
        self.last_moved = choice.0;
        choice
    }

    /// Makes one move, and returns the number of rotations tried.
    fn walk(&mut self, vertex: u32, upward: bool, temperature: f64) -> usize {
        let mut slot = self.region.slot_of[vertex as usize];
        let slack = -temperature * self.random.unit().ln();
        let reach = 1 + self.random.below(self.reach);
        let mut scale = if self.heat.local { 0.0 } else { self.unit };
        let (mut change, mut lowest, mut rotations, mut kept) = (0.0, 0.0, 0, 0);
        while rotations < reach && change <= lowest + BARRIER * scale {
            let next = if upward {
                self.region.slots[slot as usize].parent
            } else {
                self.choose_child(slot)
            };
            if next == NONE {
                break;
            }
            if scale < self.unit {
                let [a, b] = [slot, next].map(|slot| self.region.slots[slot as usize].energy);
                scale = scale.max(a).max(b).min(self.unit);
            }
            change += self
                .region
                .rotate(if upward { slot } else { next }, self.energy);
            slot = next;
            rotations += 1;
            if change < lowest {
                lowest = change;
            }
            if change <= lowest + slack * scale {
                kept = rotations;
            }
        }
        self.region.settle(kept);
        rotations
    }

    /// A random movable child, with a bias towards large separators.
    #[inline]
    fn choose_child(&mut self, slot: u32) -> u32 {
        let mut noise = self.random.next();
        let (mut best, mut choice) = (0, NONE);
        for child in self
            .region
            .children(slot)
            .filter(|&child| (child as usize) < self.region.movable)
        {
            noise = noise.rotate_right(7);
            let rating =
                u64::from(self.region.slots[child as usize].summary.size + 1) * (1 + (noise & 127));
            if rating > best {
                (best, choice) = (rating, child);
            }
        }
        choice
    }
}
