//! The search for a small minor that has no order of a given width, after Tamaki, "A
//! contraction-recursive algorithm for treewidth".
//!
//! Each minor gets a quick attempt by annealing, and then a short exact search. If neither settles
//! it, more edges are contracted. If either finds an order, the last contraction is undone and
//! barred, and the order is carried up to the larger minor. So the hunt keeps near the smallest
//! minors that seem too wide, where an exact search can finish. Only that proves anything.

use super::blocks::Verdict;
use super::chain::Chain;
use super::decision::{Decision, MOST_VERTICES};
use super::repair;
use crate::Graph;
use crate::bound::Bound;
use crate::meter::Meter;
use crate::random::Random;

/// The work for each vertex of a minor, in each of its two attempts, at first.
const FIRST_EFFORT: u64 = 10_000;
/// Each time the work so far has doubled, an exact search gets one part in this many of it.
const LONG_TRY_DIVISOR: u64 = 4;
/// After an exact search has found an order, that of the next larger minor gets this many times its
/// work, as it is likely to be harder still.
const BONUS_FACTOR: u64 = 4;
/// The most exact searches that are kept, to be continued if the hunt comes back to their minors.
const MOST_PAUSED: usize = 4;
/// After this many orders in a row, contractions are undone two at a time, and so on.
const STREAK: usize = 8;
/// Ways to rate edges, each of which is far quicker on some graphs.
const HUB_TOLLS: [f64; 3] = [0.01, 0.15, 0.3];
/// The work before the first restart, which grows by one part in so many with each.
const PATIENCE_PER_VERTEX: u64 = 3_000_000;
const PATIENCE_GROWTH_DIVISOR: u64 = 3;
/// A hunt ends once it has run out of memory this often.
const MOST_SETBACKS: u32 = 3;

pub(crate) enum Finding {
    /// An order of the whole graph that is within the width.
    Order(Vec<u32>),
    Bound(Bound),
}

pub(super) struct Hunt {
    chain: Chain,
    /// The width to refute.
    width: u32,
    /// Exact searches, each with the depth of its minor in the chain. The deepest is last.
    decisions: Vec<(usize, Decision)>,
    /// The turn of the last of them, while that lasts.
    turn: Option<Turn>,
    effort: u64,
    /// Work for the next turn, if the last one needed more than the usual effort.
    bonus: u64,
    next_long_try: u64,
    /// The number of edges that were last contracted at once.
    stride: usize,
    /// The number of orders found since then.
    streak: usize,
    hub_toll: f64,
    setbacks: u32,
    /// The work since the last start, and how much of it leads to another.
    spent: u64,
    patience: u64,
    random: Random,
}

#[derive(Clone, Copy)]
struct Turn {
    spent: u64,
    /// [`u64::MAX`] if every edge of the minor is barred.
    limit: u64,
}

impl Hunt {
    pub(super) fn new(graph: &Graph, order: &[u32], width: u32, seed: u64) -> Self {
        Self {
            chain: Chain::new(graph, order),
            width,
            decisions: Vec::new(),
            turn: None,
            effort: FIRST_EFFORT,
            bonus: 0,
            next_long_try: 0,
            stride: order.len(),
            streak: 0,
            hub_toll: HUB_TOLLS[0],
            patience: u64::MAX,
            setbacks: 0,
            spent: 0,
            random: Random::new(seed),
        }
    }

    /// Has the hunt start again at growing intervals. Unlucky early contractions can make it a
    /// hundred times as long.
    pub(super) fn restarting(mut self) -> Self {
        self.patience = PATIENCE_PER_VERTEX * self.chain.minor.vertex_count() as u64;
        self.hub_toll = self.random.pick(&HUB_TOLLS);
        self
    }

    pub(super) fn has_ended(&self) -> bool {
        self.setbacks >= MOST_SETBACKS
    }

    /// Turns to refuting `width`, if that is higher. The barred edges stay so.
    pub(super) fn raise_to(&mut self, width: u32) {
        if width > self.width {
            (self.width, self.turn) = (width, None);
            self.decisions.clear();
        }
    }

    /// Works for about `slice`, and refutes one width after another up to `top`.
    pub(super) fn run(
        &mut self,
        top: u32,
        slice: u64,
        memory: usize,
        meter: &mut Meter<'_>,
    ) -> Vec<Finding> {
        let mut found = Vec::new();
        while self.width <= top && meter.spent() < slice && !meter.is_out() && !self.has_ended() {
            if self.spent > self.patience && self.turn.is_none() {
                self.patience += self.patience / PATIENCE_GROWTH_DIVISOR;
                self.restart(meter);
            }
            let before = meter.spent();
            let verdict = match self.turn.take() {
                Some(turn) => self.decide(turn, slice, memory, meter),
                None => self.attempt(meter),
            };
            self.spent += meter.spent() - before;
            match verdict {
                None => {}
                Some(Verdict::Fits(order)) if self.chain.depth() == 0 => {
                    found.push(Finding::Order(order));
                    break;
                }
                Some(Verdict::Fits(order)) => {
                    self.chain.remember(&order);
                    self.retreat(meter);
                }
                Some(Verdict::TooWide) => {
                    self.raise_to(self.width + 1);
                    let (width, homes) = (self.width, self.chain.homes.clone());
                    found = vec![Finding::Bound(Bound { width, homes })];
                }
                Some(Verdict::OutOfMemory) => {
                    self.setbacks += 1;
                    self.restart(meter);
                }
            }
        }
        found
    }

    /// Anneals the latest order. If that fails, the turn goes to an exact search.
    fn attempt(&mut self, meter: &mut Meter<'_>) -> Option<Verdict> {
        let (minor, depth) = (self.chain.minor.clone(), self.chain.depth());
        let effort = self.effort.saturating_mul(minor.vertex_count() as u64);
        let forest = repair::anneal(
            &minor,
            &self.chain.order(),
            self.width,
            effort,
            &mut self.random,
            meter,
        );
        if forest.width() <= self.width {
            return Some(Verdict::Fits(forest.order));
        }
        self.chain.remember(&forest.order);
        if minor.vertex_count() > MOST_VERTICES && self.descend(meter) || meter.is_out() {
            return None;
        }
        let (forest, bags) = repair::minimal_bags(&minor, forest.order, meter);
        self.chain.bar_saving_edges(&forest, self.width);
        if self.decisions.last().is_none_or(|&(at, _)| at != depth) {
            let Some(decision) = Decision::new(&minor, self.width, &bags, meter) else {
                return Some(Verdict::OutOfMemory);
            };
            if self.decisions.len() == MOST_PAUSED {
                self.decisions.remove(0);
            }
            self.decisions.push((depth, decision));
        }
        self.decisions.last_mut()?.1.suggest(&bags);
        let mut limit = effort.max(std::mem::take(&mut self.bonus));
        // A minor need not be minimal to be within reach, so now and then one gets a long turn.
        if self.spent >= self.next_long_try {
            self.next_long_try = 2 * self.spent;
            limit = limit.max(self.spent / LONG_TRY_DIVISOR);
        }
        self.turn = Some(Turn { spent: 0, limit });
        None
    }

    /// Continues the turn of the exact search. If that ends with no verdict, the hunt goes deeper.
    fn decide(
        &mut self,
        mut turn: Turn,
        slice: u64,
        memory: usize,
        meter: &mut Meter<'_>,
    ) -> Option<Verdict> {
        let ((_, decision), paused) = self.decisions.split_last_mut()?;
        let held: usize = paused.iter().map(|(_, decision)| decision.bytes()).sum();
        let before = meter.spent();
        let allowance = (slice - before)
            .min(meter.left())
            .min(turn.limit - turn.spent);
        let verdict = meter.within(allowance, |meter| {
            decision.resume(memory.saturating_sub(held), meter)
        });
        turn.spent += meter.spent() - before;
        match verdict {
            Some(Verdict::OutOfMemory) if held > 0 => {
                self.decisions.drain(..self.decisions.len() - 1);
                self.turn = Some(turn).filter(|turn| turn.spent < turn.limit);
                return None;
            }
            Some(Verdict::Fits(_)) => {
                let unused = if turn.limit == u64::MAX {
                    // The attempts missed this order many times over, so they are too weak.
                    self.effort = self.effort.saturating_add(self.effort / 4);
                    self.spent / LONG_TRY_DIVISOR
                } else {
                    turn.limit.saturating_sub(turn.spent)
                };
                self.bonus = unused.max(BONUS_FACTOR * turn.spent);
            }
            Some(_) => {}
            None if turn.spent < turn.limit => self.turn = Some(turn),
            None if self.descend(meter) => {}
            None => {
                self.turn = Some(Turn {
                    limit: u64::MAX,
                    ..turn
                })
            }
        }
        verdict
    }

    /// Contracts more edges: many while no order turns up, and few just after one has.
    fn descend(&mut self, meter: &mut Meter<'_>) -> bool {
        let stride = if self.streak > 0 {
            self.stride / 4
        } else {
            2 * self.stride
        };
        self.stride = stride.clamp(1, 1 + self.chain.minor.vertex_count() / 4);
        self.streak = 0;
        self.chain
            .extend(self.stride, self.hub_toll, &mut self.random, meter)
    }

    fn restart(&mut self, meter: &mut Meter<'_>) {
        self.chain.shorten(usize::MAX, meter);
        self.decisions.clear();
        (self.spent, self.bonus, self.next_long_try, self.streak) = (0, 0, 0, 0);
        self.stride = self.chain.minor.vertex_count();
        self.hub_toll = self.random.pick(&HUB_TOLLS);
    }

    fn retreat(&mut self, meter: &mut Meter<'_>) {
        self.chain.shorten(1 + self.streak / STREAK, meter);
        self.streak += 1;
        self.decisions
            .retain(|&(depth, _)| depth <= self.chain.depth());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Witness;
    use crate::forest::Forest;
    use crate::testing::{random_graph, random_order, treewidth};

    #[test]
    fn a_hunt_climbs_to_the_treewidth_and_stops_there() {
        let random = &mut Random::new(4);
        for case in 0..300 {
            let graph = random_graph(12, 10 + case % 60, random);
            let truth = treewidth(&graph);
            let mut hunt = Hunt::new(&graph, &random_order(&graph, random), 0, random.next());
            // With so little effort, even these graphs are contracted and started again.
            (hunt.effort, hunt.patience) = (1 + case as u64, 100_000);
            let found = hunt.run(u32::MAX, u64::MAX, usize::MAX, &mut Meter::unlimited());
            let [Finding::Bound(bound), Finding::Order(order)] = &found[..] else {
                panic!("a finding is missing for {graph:?}");
            };
            let minor = Witness::new(0, bound.branch_sets()).minor(&graph).unwrap();
            let width = Forest::new(&graph, order, false).width();
            assert_eq!([bound.width, treewidth(&minor), width], [truth; 3]);
        }
    }

    #[test]
    fn a_graph_too_large_to_search_is_contracted_first() {
        let count = 2 * MOST_VERTICES;
        let wheel = (1..count).flat_map(|a| [(0, a), (a, 1 + a % (count - 1))]);
        let graph = Graph::from_edges(count, wheel).unwrap();
        let mut hunt = Hunt::new(&graph, &Vec::from_iter(graph.vertices().rev()), 2, 0);
        hunt.effort = 100;
        let found = hunt.run(2, u64::MAX, usize::MAX, &mut Meter::unlimited());
        assert!(matches!(&found[..], [Finding::Bound(bound)] if bound.width == 3));
    }
}
