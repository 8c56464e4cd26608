//! Decides whether a small graph has an order of a given width, by listing its feasible blocks
//! (Tamaki, "Positive-instance driven dynamic programming for treewidth").
//!
//! A *block* is a connected set whose neighbours are a minimal separator. It is *feasible* if it
//! can be eliminated first, within the width. Then it has a top bag, which is a potential maximal
//! clique, and what that bag leaves of it are smaller feasible blocks (Bouchitté and Todinca). Such
//! a bag is one of three things:
//!
//! - a vertex with its neighbours;
//! - the union of the smaller blocks' separators;
//! - that union, with the neighbours that one of its vertices has on the far side.
//!
//! So the search keeps each union of separators that is still smaller than a bag, as a *front*, and
//! tries each new block with every front that has room for it. A front's *far side* is a component
//! of the rest of the graph that is adjacent to all of it, and has yet to be eliminated. Memory goes
//! with the number of feasible blocks and fronts, which is exponential but far below that of all
//! separators. Time goes at worst with their product.
//!
//! Some bag can be the root such that no block below it holds the first vertex outside the block's
//! separator. Other blocks are left out.
//!
//! For example, a cycle has no feasible block at width 1, as each vertex makes a bag of three with
//! its neighbours. At width 2 those bags give single vertices, which grow into ever longer paths.

use std::collections::{HashMap, HashSet};

use super::set::{Hashing, Part, Set};
use super::sieve::Sieve;
use crate::Graph;
use crate::meter::Meter;

pub(super) enum Verdict {
    /// An order that is within the width.
    Fits(Vec<u32>),
    TooWide,
    OutOfMemory,
}

/// [`Blocks`] for sets of any size.
pub(super) trait Resumable: Send {
    fn suggest(&mut self, bag: &mut dyn Iterator<Item = u32>);
    /// Returns nothing if the meter runs out first.
    fn resume(&mut self, memory: usize, meter: &mut Meter<'_>) -> Option<Verdict>;
    /// The most memory in use until each table has doubled once more.
    fn bytes(&self) -> usize;
}

/// A block with a bag that may be its top.
type Topped<const W: usize> = (Part<W>, Set<W>);

pub(super) struct Blocks<const W: usize> {
    neighbors: Vec<Set<W>>,
    all: Set<W>,
    bag_size: u32,
    /// Bags to try: at first, each vertex with its neighbours.
    untried: Vec<Set<W>>,
    /// The top bag of each feasible block. The search ends once the whole graph is among them.
    tops: HashMap<Set<W>, Set<W>, Hashing>,
    /// The feasible blocks that have not yet met the fronts, by their size.
    fresh: Vec<Vec<Part<W>>>,
    takes_largest: bool,
    /// The block that is meeting the fronts, and those that it has yet to join.
    meeting: (Part<W>, Vec<Part<W>>),
    /// Each front is held as its far side.
    fronts: Sieve<W>,
    far_sides: HashSet<Set<W>, Hashing>,
    /// The unions of a front and a block that have been followed up.
    unions: HashSet<Set<W>, Hashing>,
    /// The blocks that wait for a smaller one to be found feasible.
    waiting: HashMap<Set<W>, Vec<Topped<W>>, Hashing>,
    waiting_count: usize,
    /// Those that have stopped waiting.
    woken: Vec<Topped<W>>,
    /// The components that the bag in hand leaves.
    parts: Vec<Part<W>>,
    /// Work that has not yet been charged to a meter.
    ticks: usize,
}

impl<const W: usize> Resumable for Blocks<W> {
    fn suggest(&mut self, bag: &mut dyn Iterator<Item = u32>) {
        self.untried.push(Set::of(bag));
    }

    fn resume(&mut self, memory: usize, meter: &mut Meter<'_>) -> Option<Verdict> {
        loop {
            meter.charge(std::mem::take(&mut self.ticks));
            self.parts.clear();
            if self.fresh.last().is_some_and(|whole| !whole.is_empty()) {
                return Some(Verdict::Fits(self.order()));
            } else if self.bytes() > memory {
                return Some(Verdict::OutOfMemory);
            } else if meter.is_out() {
                return None;
            } else if let Some((block, bag)) = self.woken.pop() {
                self.split(block.inside - bag, bag);
                self.settle(block, bag);
            } else if let Some(bag) = self.untried.pop() {
                if bag.len() <= self.bag_size {
                    self.try_bag(bag, self.all - bag);
                }
            } else if let Some(front) = self.meeting.1.pop() {
                self.join(front, self.meeting.0);
            } else if let Some(block) = self.next_block() {
                self.meeting = (block, self.fronts.partners(block, &mut self.ticks));
                self.advance(block.separator, self.all - block.inside - block.separator);
            } else {
                return Some(Verdict::TooWide);
            }
        }
    }

    fn bytes(&self) -> usize {
        // A table that doubles holds both copies for a while, with 3.5 slots for each entry.
        let keys = 2 * self.tops.len() + self.far_sides.len() + self.unions.len();
        let listed = 4 * self.tops.len() + 2 * self.meeting.1.capacity() + 20 * self.waiting_count;
        (keys * 7 / 2 + listed) * (size_of::<Set<W>>() + 1) + self.fronts.bytes()
    }
}

impl<const W: usize> Blocks<W> {
    /// The graph has no isolated vertex, and its vertices fit in `W` words.
    pub(super) fn new(graph: &Graph, width: u32) -> Self {
        let (count, all) = (graph.vertex_count(), Set::of(graph.vertices()));
        let row = |vertex| Set::of(graph.adjacent(vertex).iter().copied());
        let whole = Part {
            inside: all,
            separator: Set::EMPTY,
        };
        let mut blocks = Self {
            neighbors: graph.vertices().map(row).collect(),
            all,
            bag_size: width + 1,
            untried: graph.vertices().map(|it| row(it) | Set::of([it])).collect(),
            tops: HashMap::default(),
            fresh: vec![Vec::new(); count + 1],
            takes_largest: false,
            meeting: (whole, Vec::new()),
            fronts: Sieve::new(count, width + 1),
            far_sides: HashSet::default(),
            unions: HashSet::default(),
            waiting: HashMap::default(),
            waiting_count: 0,
            woken: Vec::new(),
            parts: Vec::new(),
            ticks: 0,
        };
        if count <= blocks.bag_size as usize {
            blocks.settle(whole, all);
        }
        blocks
    }

    /// Large blocks lead to an order soonest, but need small ones to join, so they take turns.
    fn next_block(&mut self) -> Option<Part<W>> {
        self.takes_largest = !self.takes_largest;
        self.ticks += 100 + self.fresh.len() / 2;
        if self.takes_largest {
            self.fresh.iter_mut().rev().find_map(Vec::pop)
        } else {
            self.fresh.iter_mut().find_map(Vec::pop)
        }
    }

    fn join(&mut self, front: Part<W>, block: Part<W>) {
        self.ticks += 25 + 3 * W;
        let union = front.separator | block.separator;
        // A union that is larger than both separators has all its far sides within this front's,
        // so it leads to the same whichever pair made it.
        if union != block.separator && union != front.separator && self.unions.insert(union) {
            self.advance(union, front.inside - block.inside - union);
        }
    }

    /// Takes a union of separators as a front for each far side in `region`, or else as a bag.
    fn advance(&mut self, union: Set<W>, region: Set<W>) {
        self.split(region, union);
        let far = self.parts.iter().filter(|part| part.separator == union);
        let fronts = smallvec::SmallVec::<[Part<W>; 2]>::from_iter(far.copied());
        if fronts.is_empty() {
            self.try_bag(union, self.all - union - region);
        } else if union.len() < self.bag_size {
            fronts.into_iter().for_each(|front| self.add_front(front));
        }
    }

    fn add_front(&mut self, front: Part<W>) {
        self.ticks += 30 + 5 * W;
        if !self.far_sides.insert(front.inside) {
            return;
        }
        self.fronts.insert(front, &mut self.ticks);
        self.ticks += self.bag_size as usize * (3 + 2 * W);
        let room = self.bag_size - front.separator.len();
        let (mut tried_alone, mut has_near_side) = (Set::EMPTY, false);
        front.separator.for_each(|vertex| {
            let beyond = self.neighbors[vertex as usize] & front.inside;
            let count = beyond.len();
            if count > room || (count == 1 && beyond.is_within(tried_alone)) {
                return;
            }
            if count == 1 {
                tried_alone = tried_alone | beyond;
            }
            if !std::mem::replace(&mut has_near_side, true) {
                self.parts.clear();
                self.split(self.all - front.separator - front.inside, front.separator);
            }
            self.try_bag(front.separator | beyond, front.inside - beyond);
        });
    }

    /// If the bag is a potential maximal clique, offers it to each block that it can be the top of.
    /// Its components are those in hand and those of `rest`.
    fn try_bag(&mut self, bag: Set<W>, rest: Set<W>) {
        let known = self.parts.len();
        self.split(rest, bag);
        if self.is_potential_clique(bag) {
            let mut can_be_root = true;
            for index in 0..self.parts.len() {
                self.ticks += (2 + W) * (4 + self.parts.len());
                let Part { inside, separator } = self.parts[index];
                can_be_root &= self.is_below(inside, separator);
                let near = self
                    .parts
                    .iter()
                    .filter(|part| !part.separator.is_within(separator));
                let inside = near.fold(bag - separator, |near, part| near | part.inside);
                if self.is_below(inside, separator) {
                    self.settle(Part { inside, separator }, bag);
                }
            }
            if can_be_root {
                let (inside, separator) = (self.all, Set::EMPTY);
                self.settle(Part { inside, separator }, bag);
            }
        }
        self.parts.truncate(known);
    }

    /// Whether no component has the whole bag as its neighbours, and any two vertices of the bag
    /// are adjacent or have a component in common.
    fn is_potential_clique(&mut self, bag: Set<W>) -> bool {
        let parts = &self.parts;
        if parts.iter().any(|part| part.separator == bag) {
            return false;
        }
        // The pairs within one separator need no look.
        let widest = parts
            .iter()
            .map(|part| part.separator)
            .max_by_key(|it| it.len());
        let mut is_clique = true;
        (bag - widest.unwrap_or(Set::EMPTY)).for_each(|vertex| {
            if is_clique {
                self.ticks += (2 + W) * (2 + parts.len());
                let touched = parts.iter().filter(|part| part.separator.contains(vertex));
                let own = self.neighbors[vertex as usize] | Set::of([vertex]);
                is_clique = bag.is_within(touched.fold(own, |all, part| all | part.separator));
            }
        });
        is_clique
    }

    /// Whether a block can lie below the root.
    fn is_below(&self, inside: Set<W>, separator: Set<W>) -> bool {
        !(self.all - separator).least().is_within(inside)
    }

    /// Records a block as feasible, or has it wait for one of the components in hand.
    fn settle(&mut self, block: Part<W>, bag: Set<W>) {
        self.ticks += 30 + 5 * W;
        if self.tops.contains_key(&block.inside) {
            return;
        }
        self.ticks += 80 + 10 * W;
        let mut children = self.parts.iter().map(|part| part.inside);
        let is_missing = |it: &Set<W>| it.is_within(block.inside) && !self.tops.contains_key(it);
        if let Some(child) = children.find(is_missing) {
            self.waiting.entry(child).or_default().push((block, bag));
            self.waiting_count += 1;
            return;
        }
        self.tops.insert(block.inside, bag);
        self.fresh[block.inside.len() as usize].push(block);
        if let Some(woken) = self.waiting.remove(&block.inside) {
            self.waiting_count -= woken.len();
            self.woken.extend(woken);
        }
    }

    /// Adds the components of a set to those in hand. Its neighbours all lie in `border`.
    fn split(&mut self, mut rest: Set<W>, border: Set<W>) {
        while !rest.is_empty() {
            let (before, mut level, mut reached) = (rest, rest.least(), Set::EMPTY);
            let mut visits = 8;
            while !level.is_empty() {
                rest = rest - level;
                if rest.is_empty() {
                    // All that is left to learn is which vertices of the border the last level has.
                    (border - reached).for_each(|vertex| {
                        visits += 1;
                        if !(self.neighbors[vertex as usize] & level).is_empty() {
                            reached = reached | Set::of([vertex]);
                        }
                    });
                    break;
                }
                visits += 4;
                level.for_each(|vertex| {
                    visits += 1;
                    reached = reached | self.neighbors[vertex as usize];
                });
                level = reached & rest;
            }
            self.ticks += visits * (3 + W) / 2;
            self.parts.push(Part {
                inside: before - rest,
                separator: reached & border,
            });
        }
    }

    /// Follows the top bags down from the root.
    fn order(&mut self) -> Vec<u32> {
        let (mut order, mut next) = (Vec::new(), Some(self.all));
        while let Some(block) = next {
            let bag = self.tops[&block];
            (bag & block).for_each(|vertex| order.push(vertex));
            self.split(block - bag, bag);
            next = self.parts.pop().map(|part| part.inside);
        }
        order.reverse();
        order
    }
}
