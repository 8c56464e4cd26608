//! The order in which the vertices take their turns.
//!
//! A vertex is in doubt while the turns so far may or may not have covered it. Each candidate order
//! grows greedily from one vertex, keeping the total doubt low, and the least doubtful are taken.
//! Unlike a pathwidth, doubt knows that a faint edge hardly counts.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use perm_algebra::Control;

use super::deadline::Deadline;
use super::network::Network;
use crate::model::{Error, Lists};

/// The search sees only so many of each vertex's edges, and none with a smaller share.
const MOST_TIES: usize = 16;
const LEAST_SHARE: f64 = 1e-3;
/// What each step of distance from the start adds to a vertex's doubt, for the candidates in turn.
/// It keeps the front from leaving pockets behind.
const PULLS: [f64; 3] = [0.3, 0.05, 0.003];
const MOST_CANDIDATES: usize = 18;
const MOST_UPDATES: usize = 1_000_000;
const DOUBT_UNITS: f64 = 1e6;

/// Another vertex, and the share of the edge to it.
type Tie = (u32, f32);

/// So many orders of all vertices at most, the likeliest to be good first. A matrix has all of one
/// side first, so that the other never gets a turn.
pub(super) fn orders(
    network: &Network,
    shares: &[f64],
    count: usize,
    (deadline, control): (Deadline, &Control),
) -> Result<Vec<Vec<u32>>, Error> {
    let (ties, all) = (strongest_ties(network, shares), 0..network.vertices);
    let sides = match network.rows {
        Some(rows) if 2 * rows == all.end => [0..rows, rows..all.end],
        Some(rows) => [0..rows, 0..rows],
        None => [all.clone(), all.clone()],
    };
    let (mut found, mut updates, mut start) = (Vec::new(), 0, 0);
    for candidate in 0..MOST_CANDIDATES {
        control.check()?;
        let mut search = Search::new(&ties, all.end, sides[candidate % 2].clone());
        let score = search.grow(start, PULLS[candidate / 2 % PULLS.len()]);
        // The end of one order is likely to be a good start, but it also pays to look elsewhere.
        start = match candidate % 4 {
            3 => scrambled(candidate as u32) as usize % all.end,
            _ => search.order.last().map_or(0, |&last| last as usize),
        };
        updates += search.updates;
        let place = found.partition_point(|(known, _, _)| *known <= score);
        if place == 0 || found[place - 1].0 != score {
            found.insert(place, (score, search.order, &sides[candidate % 2]));
            found.truncate(count);
        }
        if updates > MOST_UPDATES || deadline.has_passed() {
            break;
        }
    }
    let mut orders = Vec::new();
    for (_, mut order, side) in found {
        let others = all.clone().filter(|vertex| !side.contains(vertex));
        order.extend(others.map(|vertex| vertex as u32));
        // A matrix has the same doubt from either end, but its sweeps can be far better from one.
        if network.rows.is_some() {
            orders.push(order.clone());
            order[..side.len()].reverse();
        }
        orders.push(order);
    }
    orders.truncate(count);
    Ok(orders)
}

fn scrambled(number: u32) -> u32 {
    (u64::from(number).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

fn strongest_ties(network: &Network, shares: &[f64]) -> Lists<Tie> {
    let mut votes = vec![false; shares.len()];
    for vertex in 0..network.vertices {
        let edges = network.links.of(vertex).iter().map(|link| link.edge);
        let strong = edges.filter(|&edge| shares[edge as usize] >= LEAST_SHARE);
        // Among equal shares, neighbours must not all pick the same vertices.
        let rank = |edge| {
            [
                !(shares[edge as usize] as f32).to_bits(),
                scrambled(edge),
                edge,
            ]
        };
        let mut ranked = Vec::from_iter(strong.map(rank));
        ranked.sort_unstable();
        for &[_, _, edge] in ranked.iter().take(MOST_TIES) {
            votes[edge as usize] = !network.is_loop(edge as usize);
        }
    }
    let mut placed = Vec::new();
    for edge in (0..shares.len()).filter(|&edge| votes[edge]) {
        let ([a, b], share) = (network.ends[edge], shares[edge] as f32);
        placed.extend([(a, (b, share)), (b, (a, share))]);
    }
    Lists::new(network.vertices, &placed)
}

/// From 0 to 1: the variance of being covered, which has this chance.
fn doubt(covered: f64) -> f64 {
    4.0 * covered * (1.0 - covered)
}

struct Search<'a> {
    ties: &'a Lists<Tie>,
    /// For each vertex: whether it is still to have a turn, the chance that it is covered, how the
    /// total doubt would change by its turn, and its distance from the start.
    is_waiting: Vec<bool>,
    covered: Vec<f64>,
    changes: Vec<f64>,
    distances: Vec<u32>,
    is_done: Vec<bool>,
    order: Vec<u32>,
    updates: usize,
}

impl<'a> Search<'a> {
    fn new(ties: &'a Lists<Tie>, vertices: usize, side: std::ops::Range<usize>) -> Self {
        let change = |vertex| ties.of(vertex).iter().map(|tie| doubt(tie.1.into())).sum();
        Self {
            ties,
            is_waiting: (0..vertices).map(|it| side.contains(&it)).collect(),
            covered: vec![0.0; vertices],
            changes: (0..vertices).map(change).collect(),
            distances: vec![u32::MAX; vertices],
            is_done: vec![false; vertices],
            order: Vec::new(),
            updates: 0,
        }
    }

    /// Fills the order, and gives the sum of the squares of the total doubt.
    fn grow(&mut self, start: usize, pull: f64) -> f64 {
        let (mut total, mut score, mut touched) = (0.0, 0.0, Vec::new());
        let mut queue = BinaryHeap::new();
        for root in std::iter::once(start).chain(0..self.covered.len()) {
            self.measure_distances(root, &mut touched);
            loop {
                let key = |search: &Self, vertex: usize| {
                    let distance = f64::from(search.distances[vertex]);
                    ((search.changes[vertex] + pull * distance) * DOUBT_UNITS) as i64
                };
                for vertex in touched.drain(..).filter(|&it| self.is_waiting[it]) {
                    queue.push(Reverse((key(self, vertex), vertex)));
                    self.updates += 1;
                }
                let mut best = std::iter::from_fn(|| Some(queue.pop()?.0));
                let is_current = |&(known, vertex): &(i64, usize)| {
                    self.is_waiting[vertex] && known == key(self, vertex)
                };
                let Some((_, vertex)) = best.find(is_current) else {
                    break;
                };
                total += self.changes[vertex];
                score += total * total;
                self.take_turn(vertex, &mut touched);
            }
        }
        score
    }

    /// For the part of the network around `root`, if it is new. Notes where to begin in it.
    fn measure_distances(&mut self, root: usize, touched: &mut Vec<usize>) {
        if self.distances[root] != u32::MAX {
            return;
        }
        self.distances[root] = 0;
        let mut pending = VecDeque::from([root]);
        while let Some(vertex) = pending.pop_front() {
            touched.extend((touched.is_empty() && self.is_waiting[vertex]).then_some(vertex));
            for &(other, _) in self.ties.of(vertex) {
                if self.distances[other as usize] == u32::MAX {
                    self.distances[other as usize] = self.distances[vertex] + 1;
                    pending.push_back(other as usize);
                }
            }
        }
    }

    fn take_turn(&mut self, vertex: usize, touched: &mut Vec<usize>) {
        (self.is_waiting[vertex], self.is_done[vertex]) = (false, true);
        self.order.push(vertex as u32);
        let added = |covered: f64, share: f32| doubt(covered + f64::from(share)) - doubt(covered);
        for &(other, share) in self.ties.of(vertex) {
            let other = other as usize;
            if self.is_done[other] {
                continue;
            }
            let before = self.covered[other];
            self.covered[other] += f64::from(share);
            self.changes[other] -= added(before, share) + added(self.covered[vertex], share);
            touched.push(other);
            for &(third, share) in self.ties.of(other) {
                if self.is_waiting[third as usize] {
                    self.changes[third as usize] +=
                        added(self.covered[other], share) - added(before, share);
                    touched.push(third as usize);
                }
            }
        }
    }
}
