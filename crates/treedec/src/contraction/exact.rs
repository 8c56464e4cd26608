//! The best tree on a few tensors, by dynamic programming over their subsets.
//!
//! Outer products are tried too, since they can be optimal (Pfeifer, Haegeman and Verstraete,
//! "Faster identification of optimal contraction sequences for tensor networks"). A step involves
//! every index of its tensors but those that one of its two halves has summed over. So sums over
//! subsets price it in constant time, and n tensors take O(3^n) time.

use super::hypergraph::{Hypergraph, Step};
use super::tree::{Goal, ROUNDING, log_sum};
use crate::meter::Meter;

/// The most tensors that are solved.
const MAX_TENSORS: usize = 16;
const TICKS_PER_SPLIT: usize = 2;

/// About the work for so many tensors, unless they are too many.
pub(super) fn ticks(count: usize) -> Option<u64> {
    (count <= MAX_TENSORS).then(|| TICKS_PER_SPLIT as u64 * 3u64.pow(count as u32) / 2)
}

/// What is known of a set of tensors. Its number has a bit for each of them.
#[derive(Clone, Copy, Default)]
struct Subset {
    /// The least cost, or the least peak, of merging them.
    best: f64,
    /// The weight of the indices that merging them sums over, and how many those are.
    summed: f64,
    sums: u32,
    /// One half of the best split.
    half: u32,
}

struct Solver {
    subsets: Vec<Subset>,
    /// The weight of all the indices of each set.
    touched: Vec<f64>,
}

/// The best steps, unless the meter runs out. `known` is the cost of some tree within the goal's
/// limit, if there is one.
pub(super) fn solve(
    graph: &Hypergraph,
    mut goal: Goal,
    known: Option<f64>,
    meter: &mut Meter<'_>,
) -> Option<Vec<Step>> {
    let mut solver = Solver::new(graph, meter);
    if known.is_none() && goal.limit < solver.touched[solver.touched.len() - 1] {
        goal.limit = goal.limit.max(solver.least_peak(meter)?);
    }
    let known = known.unwrap_or_else(|| solver.greedy_cost(goal));
    solver.least_cost(goal, known + 16.0 * ROUNDING, meter)?;
    let mut steps = Vec::with_capacity(graph.tensors.len());
    solver.emit(solver.subsets.len() - 1, &mut steps);
    Some(steps)
}

/// Each way to cut a set in two, as the half without its lowest member.
#[inline]
fn halves(set: usize) -> impl Iterator<Item = usize> {
    let rest = set & (set - 1);
    let mut half = 0usize;
    std::iter::from_fn(move || {
        half = half.wrapping_sub(rest) & rest;
        (half != 0).then_some(half)
    })
}

impl Solver {
    fn new(graph: &Hypergraph, meter: &mut Meter<'_>) -> Self {
        let count = graph.tensors.len();
        meter.charge(300 + ((10 + 2 * count) << count));
        let mut subsets = vec![Subset::default(); 1 << count];
        let mut within = vec![0.0; 1 << count];
        for index in &graph.indices {
            let set: usize = index.holders.iter().map(|holder| 1 << holder).sum();
            within[set] += index.weight;
            if !index.is_open {
                subsets[set].summed += index.weight;
                subsets[set].sums += 1;
            }
        }
        for bit in (0..count).map(|tensor| 1 << tensor) {
            for block in (0..1 << count).step_by(2 * bit) {
                for set in block..block + bit {
                    within[set + bit] += within[set];
                    subsets[set + bit].summed += subsets[set].summed;
                    subsets[set + bit].sums += subsets[set].sums;
                }
            }
        }
        for tensor in 0..count {
            subsets[1 << tensor] = Subset {
                best: f64::NEG_INFINITY,
                ..Subset::default()
            };
        }
        let total = within[within.len() - 1];
        let touched = within.iter().rev().map(|rest| total - rest).collect();
        Self { subsets, touched }
    }

    /// The sets of two or more, each after its subsets.
    fn sets(&self) -> impl Iterator<Item = usize> + use<> {
        (1..self.subsets.len()).filter(|set| !set.is_power_of_two())
    }

    fn size(&self, set: usize) -> f64 {
        self.touched[set] - self.subsets[set].summed
    }

    /// The least that the largest intermediate before the output can be.
    fn least_peak(&mut self, meter: &mut Meter<'_>) -> Option<f64> {
        let mut below = 0.0;
        for set in self.sets() {
            meter.charge(1 << set.count_ones());
            meter.proceed().continue_value()?;
            let peak = |half: usize| self.subsets[half].best.max(self.subsets[set ^ half].best);
            below = halves(set).map(peak).fold(f64::INFINITY, f64::min);
            self.subsets[set].best = below.max(self.size(set));
        }
        Some(below)
    }

    /// The cost of merging the disjoint sets `a` and `b`.
    #[inline]
    fn step_cost(&self, goal: Goal, a: usize, b: usize) -> f64 {
        let [a_sums, b_sums, sums] = [a, b, a | b].map(|set| self.subsets[set].sums);
        let products = self.touched[a | b] - self.subsets[a].summed - self.subsets[b].summed;
        goal.cost(products, self.size(a | b), sums > a_sums + b_sums)
    }

    /// A bound on the least cost, from always making the result that is smallest beside its operands.
    fn greedy_cost(&self, goal: Goal) -> f64 {
        let all = self.subsets.len() - 1;
        let mut sets = Vec::from_iter((0..all.count_ones()).map(|tensor| 1usize << tensor));
        let growth = |a: usize, b: usize| 2.0 * self.size(a | b) - self.size(a) - self.size(b);
        let mut cost = f64::NEG_INFINITY;
        while let Some((_, first, second)) = (1..sets.len())
            .flat_map(|second| (0..second).map(move |first| (first, second)))
            .map(|(first, second)| (growth(sets[first], sets[second]), first, second))
            .min_by(|a, b| a.0.total_cmp(&b.0))
        {
            let other = sets.swap_remove(second);
            cost = log_sum(cost, self.step_cost(goal, sets[first], other));
            sets[first] |= other;
            if sets[first] != all && self.size(sets[first]) > goal.limit {
                // No tree costs more than if every step had all the indices.
                let most = self.touched[all];
                return goal.cost(most, most, true) + (MAX_TENSORS as f64).log2();
            }
        }
        cost.max(0.0)
    }

    /// Finds the best split of each set that can be part of a tree cheaper than `known`.
    fn least_cost(&mut self, goal: Goal, known: f64, meter: &mut Meter<'_>) -> Option<()> {
        let all = self.subsets.len() - 1;
        // Each set's cost as a share of the known one. Adding two of these rules out most splits.
        // They can underflow, so it is the logarithms that decide among the rest.
        let mut shares = vec![0.0; all + 1];
        let share = |cost: f64| (cost - known).exp2();
        for set in self.sets() {
            let size = self.size(set);
            shares[set] = f64::INFINITY;
            // Both the step that makes a result and the step that uses it cost at least its size.
            if set != all && size > (goal.limit + 16.0 * ROUNDING).min(known - 1.0) {
                continue;
            }
            meter.charge(30 + (TICKS_PER_SPLIT << (set.count_ones() - 1)));
            meter.proceed().continue_value()?;
            let (mut best, least_step) = (known, share(size));
            let mut room = 1.0 - least_step + ROUNDING;
            for half in halves(set) {
                let below = shares[half] + shares[set ^ half];
                if below > room {
                    continue;
                }
                let step = self.step_cost(goal, half, set ^ half);
                if step >= best || below + share(step) > room + least_step {
                    continue;
                }
                meter.charge(60);
                let [a, b] = [half, set ^ half].map(|half| self.subsets[half].best);
                let cost = log_sum(step, log_sum(a, b));
                if cost < best {
                    (best, shares[set]) = (cost, share(cost));
                    (self.subsets[set].best, self.subsets[set].half) = (best, half as u32);
                    room = shares[set] * (1.0 + ROUNDING) - least_step + f64::MIN_POSITIVE;
                }
            }
        }
        (all == 1 || self.subsets[all].half != 0).then_some(())
    }

    /// Lists the steps that merge a set, and returns the number of their result.
    fn emit(&self, set: usize, steps: &mut Vec<Step>) -> u32 {
        if set.is_power_of_two() {
            return set.trailing_zeros();
        }
        let half = self.subsets[set].half as usize;
        let step = [set ^ half, half].map(|half| self.emit(half, steps));
        steps.push(step);
        self.subsets.len().trailing_zeros() + steps.len() as u32 - 1
    }
}
