//! Simulated annealing by rotations of the tree (Kalachev, Panteleev and Yung, "Multi-tensor
//! contraction for XEB verification of quantum circuits").
//!
//! A rotation turns (A B) C into (A C) B. It changes two steps and one intermediate, and its energy
//! is the logarithm of the cost of those two, so every part of the tree is equally warm.
//!
//! Each step lists the indices that its operands share. A rotation is priced from that list alone,
//! which has two or three entries on average, however large the tensors are.

use std::sync::LazyLock;

use super::Minimize;
use super::hypergraph::{Hypergraph, Step};
use super::tree::{Goal, WRITE_WEIGHT};
use crate::bits::{self, BitMatrix};
use crate::meter::Meter;
use crate::random::Random;

/// A logarithm to base 2, in units of 1/`ONE`. Whole numbers do not drift as they are updated.
type Log = i64;
const ONE: f64 = 65536.0;
const TABLE: usize = 1024;
/// `TABLE` entries this far apart span 16 bits, beyond which a term adds nothing to a sum.
const TABLE_STEP: Log = 1024;

/// The temperature is lowered, and the best tree noted, at most this many times.
const STAGES: u64 = 100;
const TICKS_PER_TRIAL: usize = 16;
/// The energy of each bit by which an intermediate exceeds the limit.
const EXCESS_ENERGY: Log = 2;

struct Tables {
    /// log2(1 + 2^-x).
    carries: [i32; TABLE],
    /// Quantiles of the exponential distribution.
    noise: [f32; TABLE],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    carries: std::array::from_fn(|entry| {
        let gap = (entry as f64 + 0.5) * TABLE_STEP as f64 / ONE;
        fixed((1.0 + (-gap).exp2()).log2()) as i32
    }),
    noise: std::array::from_fn(|entry| -((entry as f32 + 0.5) / TABLE as f32).ln()),
});

impl Tables {
    #[inline]
    fn sum(&self, a: Log, b: Log) -> Log {
        let entry = ((a - b).unsigned_abs() / TABLE_STEP as u64).min(TABLE as u64 - 1);
        a.max(b) + Log::from(self.carries[entry as usize])
    }
}

fn fixed(log: f64) -> Log {
    (log * ONE).round() as Log
}

/// A geometric cooling schedule, in bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heat {
    pub(super) first: f64,
    pub(super) last: f64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    children: Step,
    size: Log,
    products: Log,
}

pub(super) struct Annealer {
    /// The inputs, then the steps. The last is the root.
    nodes: Vec<Node>,
    inputs: usize,
    legs: BitMatrix,
    /// For each step, the indices that both its operands have.
    shared: Vec<Vec<u32>>,
    weights: Vec<Log>,
    /// Whether some index outlives a step that shares it.
    has_hyper_indices: bool,
    limit: Log,
    counts_writes: bool,
}

impl Annealer {
    pub(super) fn new(
        graph: &Hypergraph,
        goal: Goal,
        steps: &[Step],
        meter: &mut Meter<'_>,
    ) -> Self {
        let inputs = graph.tensors.len();
        let count = inputs + steps.len();
        let uses = graph.indices.iter();
        let mut uses = Vec::from_iter(uses.map(|it| it.holders.len() + usize::from(it.is_open)));
        let mut annealer = Self {
            nodes: vec![Node::default(); count],
            inputs,
            legs: BitMatrix::new(count, graph.indices.len()),
            shared: vec![Vec::new(); count],
            weights: graph.indices.iter().map(|it| fixed(it.weight)).collect(),
            has_hyper_indices: uses.iter().any(|&uses| uses > 2),
            limit: fixed(goal.limit),
            counts_writes: goal.minimize == Minimize::Combo,
        };
        meter.charge(count * (60 + 3 * annealer.legs.words()) + 10 * graph.size());
        // An index of one tensor alone weighs on one step only. That is left to the exact solver.
        for (tensor, legs) in (0..).zip(&graph.tensors) {
            for &index in legs.iter().filter(|&&index| uses[index as usize] > 1) {
                bits::insert(annealer.legs.row_mut(tensor), index);
                annealer.nodes[tensor as usize].size += annealer.weights[index as usize];
            }
        }
        for (node, &[a, b]) in (inputs..).zip(steps) {
            let Self {
                nodes,
                legs,
                shared,
                weights,
                ..
            } = &mut annealer;
            let mut products = nodes[a as usize].size + nodes[b as usize].size;
            let mut summed = 0;
            let shared = &mut shared[node];
            let common = legs.row(a).iter().zip(legs.row(b)).map(|(a, b)| a & b);
            bits::for_each(common, |index| shared.push(index));
            legs.set_union(node as u32, a, b);
            for &index in shared.iter() {
                products -= weights[index as usize];
                uses[index as usize] -= 1;
                if uses[index as usize] == 1 {
                    summed += weights[index as usize];
                    bits::remove(legs.row_mut(node as u32), index);
                }
            }
            nodes[node] = Node {
                children: [a, b],
                size: products - summed,
                products,
            };
        }
        annealer
    }

    /// Cools until the meter runs out, and returns the best tree of all stages.
    pub(super) fn run(
        mut self,
        heat: Heat,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Vec<Step> {
        let (start, ticks) = (meter.spent(), meter.left());
        let (mut best, mut least) = (self.nodes.clone(), self.score());
        while !meter.is_out() {
            let stage_end = meter.spent() + ticks / STAGES;
            let progress = (meter.spent() - start) as f64 / ticks as f64;
            let temperature = heat.first * (heat.last / heat.first).powf(progress);
            loop {
                let work = match self.has_hyper_indices {
                    true => self.sweep::<true>((temperature * ONE) as f32, random),
                    false => self.sweep::<false>((temperature * ONE) as f32, random),
                };
                meter.charge(work);
                if meter.is_out() || meter.spent() >= stage_end {
                    break;
                }
            }
            meter.charge(8 * self.inputs);
            let score = self.score();
            if score <= least {
                least = score;
                best.copy_from_slice(&self.nodes);
            }
        }
        steps_of(&best, self.inputs)
    }

    /// The peak, to a thousandth of a bit, and the cost.
    fn score(&self) -> (Log, f64) {
        let steps = &self.nodes[self.inputs..];
        let inner = steps.iter().rev().skip(1).map(|node| node.size);
        let heaviest = steps.iter().map(|node| node.products).max().unwrap_or(0);
        let share = |log: Log| ((log - heaviest) as f32 / ONE as f32).exp2();
        let cost = steps.iter().map(|node| match self.counts_writes {
            true => share(node.products) + share(node.size + fixed(WRITE_WEIGHT)),
            false => share(node.products),
        });
        let cost = heaviest as f64 / ONE + f64::from(cost.sum::<f32>()).log2();
        (
            (inner.fold(self.limit, Log::max) - self.limit + 32) / 64,
            cost,
        )
    }

    /// Tries one rotation at each step, and returns the ticks that this took.
    fn sweep<const HYPER: bool>(&mut self, temperature: f32, random: &mut Random) -> usize {
        let (tables, write_weight) = (&*TABLES, fixed(WRITE_WEIGHT));
        let mut work = 0;
        for top in self.inputs..self.nodes.len() {
            let draw = random.next() as usize;
            let above = self.nodes[top];
            let side = (draw & 1) ^ usize::from((above.children[draw & 1] as usize) < self.inputs);
            let (middle, c) = (above.children[side], above.children[side ^ 1]);
            work += 4;
            if (middle as usize) < self.inputs {
                continue;
            }
            let below = self.nodes[middle as usize];
            let (a, b) = (
                below.children[draw >> 1 & 1],
                below.children[!draw >> 1 & 1],
            );
            let (mut common, mut summed) = (0, 0);
            for &index in &self.shared[top] {
                let has = |node: u32| Log::from(bits::contains(self.legs.row(node), index));
                let weight = self.weights[index as usize] * has(a);
                common += weight;
                summed += if HYPER {
                    weight * (1 - (has(b) | has(top as u32)))
                } else {
                    weight
                };
            }
            work += TICKS_PER_TRIAL + self.shared[top].len() * if HYPER { 2 } else { 1 };
            let lower = self.nodes[a as usize].size + self.nodes[c as usize].size - common;
            let upper = above.products + below.products - below.size - summed;
            let energy = |lower: Log, upper: Log, size: Log| {
                let mut cost = tables.sum(lower, upper);
                if self.counts_writes {
                    cost = tables.sum(cost, size + write_weight);
                }
                cost + EXCESS_ENERGY * size.saturating_sub(self.limit).max(0)
            };
            let size = lower - summed;
            let rise =
                energy(lower, upper, size) - energy(below.products, above.products, below.size);
            if rise as f32 > temperature * tables.noise[(draw >> 2) % TABLE] {
                continue;
            }
            work += 25 + self.legs.words() / 2 + 3 * self.shared[top].len();
            self.nodes[middle as usize] = Node {
                children: [a, c],
                size,
                products: lower,
            };
            self.nodes[top] = Node {
                children: [middle, b],
                products: upper,
                ..above
            };
            self.relink::<HYPER>(top as u32, middle, [a, b, c]);
        }
        work
    }

    /// Updates the legs and the shared indices after a rotation to (`a` `c`) `b`.
    #[inline]
    fn relink<const HYPER: bool>(&mut self, top: u32, middle: u32, [a, b, c]: [u32; 3]) {
        let Ok([upper, lower]) = self
            .shared
            .get_disjoint_mut([top as usize, middle as usize])
        else {
            unreachable!("a step is not its own operand");
        };
        std::mem::swap(upper, lower);
        let legs = &mut self.legs;
        legs.set_union(middle, a, c);
        let mut kept = 0;
        for position in 0..lower.len() {
            let index = lower[position];
            let has = |node: u32| bits::contains(legs.row(node), index);
            if !has(a) {
                upper.push(index);
                continue;
            }
            lower[kept] = index;
            kept += 1;
            if !HYPER || !(has(b) || has(top)) {
                bits::remove(legs.row_mut(middle), index);
            }
        }
        lower.truncate(kept);
    }
}

/// The steps of a tree, each after its operands.
fn steps_of(nodes: &[Node], inputs: usize) -> Vec<Step> {
    let mut downward = vec![nodes.len() as u32 - 1];
    let mut next = 0;
    while let Some(&node) = downward.get(next) {
        let children = nodes[node as usize].children.into_iter();
        downward.extend(children.filter(|&child| child as usize >= inputs));
        next += 1;
    }
    let mut names = Vec::from_iter(0..nodes.len() as u32);
    for (name, &node) in (inputs as u32..).zip(downward.iter().rev()) {
        names[node as usize] = name;
    }
    let step = |&node: &u32| {
        nodes[node as usize]
            .children
            .map(|child| names[child as usize])
    };
    downward.iter().rev().map(step).collect()
}
