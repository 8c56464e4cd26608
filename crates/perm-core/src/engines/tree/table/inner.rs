//! Index lists for the lowest vertices of a join.
//!
//! A state's index is a sum of one part from its lowest vertices and one from the rest, given how
//! many of the lowest are covered. So the products among the lowest are listed once, by those
//! counts, and each list serves every way to cover the rest.

use std::collections::BTreeMap;

use super::relation::SectorTriple;
use super::rule::{LEFT, OUT, RIGHT};
use super::{Counts, MAX_AXES, Relation, Rule, binomial};
use crate::numeric::rings::{Term, Triple};

/// All lists together stay within the second-level cache.
pub(super) const MAX_TRIPLES: usize = 1 << 16;
/// For each operand. The output's limit keeps its running sums within that cache too.
const MAX_INNER_VERTICES: [u8; 3] = [15, 15, 14];
/// A key has four bits for each operand on each of the last axes, and its lowest bit for the sign.
const MAX_INNER_AXES: usize = 5;

/// A list, and what to add to its indices.
type Shifted<'a> = (&'a [Triple], [u16; 3]);

#[derive(Debug)]
pub(super) struct InnerLists {
    /// The number of rules that are left to the outer walk.
    pub(super) outer_rules: usize,
    /// The number of inner vertices of each operand on each axis.
    pub(super) sizes: [Counts; 3],
    keys: Vec<u64>,
    lists: Vec<Vec<Triple>>,
}

/// What one covered vertex adds to a key; zero on an axis that is never inner.
pub(super) fn key_unit(axes: usize, axis: usize, operand: usize) -> u64 {
    let slot = axes - 1 - axis;
    if slot < MAX_INNER_AXES {
        2 << (4 * (3 * slot + operand))
    } else {
        0
    }
}

fn count(key: u64, axes: usize, axis: usize, operand: usize) -> u8 {
    (key >> key_unit(axes, axis, operand).trailing_zeros() & 15) as u8
}

impl InnerLists {
    /// Takes in one vertex after another, from the lowest, while the lists fit into `room` triples.
    pub(super) fn new(relation: &Relation, sector_triples: &[SectorTriple], room: usize) -> Self {
        let mut inner = Self {
            outer_rules: relation.rules.len(),
            sizes: [[0; MAX_AXES]; 3],
            keys: vec![0],
            lists: vec![vec![Triple {
                left: 0,
                right: 0,
                out: 0,
            }]],
        };
        let counts = |sectors: &SectorTriple| {
            std::array::from_fn(|at| relation.layouts[at].sectors[sectors[at] as usize].counts)
        };
        let mut targets: Vec<[Counts; 3]> = sector_triples.iter().map(counts).collect();
        targets.sort_unstable();
        targets.dedup();
        for &rule in relation.rules.iter().rev() {
            match inner.extended(relation, rule, &targets, room) {
                Some(extended) => inner = extended,
                None => break,
            }
        }
        if inner.outer_rules > 0 {
            inner
                .lists
                .iter_mut()
                .for_each(|list| put_farthest_first(list));
        }
        inner
    }

    fn extended(
        &self,
        relation: &Relation,
        rule: Rule,
        targets: &[[Counts; 3]],
        room: usize,
    ) -> Option<Self> {
        let (axes, axis) = (relation.layouts[OUT].axes, usize::from(rule.axis));
        let mut sizes = self.sizes;
        (0..3).for_each(|operand| sizes[operand][axis] += u8::from(rule.is_in(operand)));
        let overfull =
            |operand: usize| sizes[operand].iter().sum::<u8>() > MAX_INNER_VERTICES[operand];
        if key_unit(axes, axis, OUT) == 0 || (0..3).any(overfull) {
            return None;
        }
        let is_useful = useful_keys(relation, axis, &sizes, targets);
        let mut sources: BTreeMap<u64, Vec<Shifted>> = BTreeMap::new();
        let mut total = 0;
        for (&key, list) in self.keys.iter().zip(&self.lists) {
            for (way, negating) in rule.ways() {
                let crosses = relation.signed >> axis & 1 == 1
                    && way[RIGHT] & count(key, axes, axis, LEFT) == 1;
                let added: u64 = (0..3)
                    .map(|at| u64::from(way[at]) * key_unit(axes, axis, at))
                    .sum();
                let key = (key + added) ^ u64::from(negating != crosses);
                if is_useful(key) {
                    let offset = |at: usize| {
                        let rank = binomial(self.sizes[at][axis], count(key, axes, axis, at));
                        let lower =
                            |lower: usize| binomial(sizes[at][lower], count(key, axes, lower, at));
                        (u64::from(way[at]) * rank * (axis + 1..axes).map(lower).product::<u64>())
                            as u16
                    };
                    sources
                        .entry(key)
                        .or_default()
                        .push((list, std::array::from_fn(offset)));
                    total += list.len();
                }
            }
        }
        (total <= room).then(|| Self {
            outer_rules: self.outer_rules - 1,
            sizes,
            keys: sources.keys().copied().collect(),
            lists: sources
                .values()
                .map(|sources| concatenate(sources))
                .collect(),
        })
    }

    /// The terms for the counts in `key`, at these offsets.
    #[inline]
    pub(super) fn terms(
        &self,
        key: u64,
        [left, right]: [usize; 2],
        negated: bool,
    ) -> impl Iterator<Item = Term<'_>> {
        let first = self.keys.partition_point(|&other| other < key);
        let found = (first..self.keys.len()).take_while(move |&at| self.keys[at] & !1 == key);
        found.map(move |at| Term {
            left,
            right,
            triples: &self.lists[at],
            negated: negated != (self.keys[at] & 1 == 1),
        })
    }
}

/// Whether the counts in a key can still grow into those of a triple of sectors.
fn useful_keys(
    relation: &Relation,
    axis: usize,
    sizes: &[Counts; 3],
    targets: &[[Counts; 3]],
) -> impl Fn(u64) -> bool + use<> {
    let axes = relation.layouts[OUT].axes;
    let lower_mask = key_unit(axes, axis, LEFT) - 2;
    let lower_key = |target: &[Counts; 3]| -> u64 {
        let fields = (axis + 1..axes).flat_map(|lower| (0..3).map(move |at| (lower, at)));
        fields
            .map(|(lower, at)| u64::from(target[at][lower]) * key_unit(axes, lower, at))
            .sum()
    };
    let mut wanted: Vec<(u64, [u8; 3])> = targets
        .iter()
        .map(|target| (lower_key(target), target.map(|counts| counts[axis])))
        .collect();
    wanted.sort_unstable();
    let higher: [u8; 3] =
        std::array::from_fn(|at| relation.layouts[at].sizes[axis] - sizes[at][axis]);
    move |key| {
        let lower = key & lower_mask;
        let first = wanted.partition_point(|&(other, _)| other < lower);
        let have: [u8; 3] = std::array::from_fn(|at| count(key, axes, axis, at));
        let reachable =
            |want: [u8; 3]| (0..3).all(|at| want[at].wrapping_sub(have[at]) <= higher[at]);
        wanted[first..]
            .iter()
            .take_while(|&&(other, _)| other == lower)
            .any(|&(_, want)| reachable(want))
    }
}

fn concatenate(sources: &[Shifted]) -> Vec<Triple> {
    let mut all = Vec::with_capacity(sources.iter().map(|(list, _)| list.len()).sum());
    for &(list, offsets) in sources {
        all.extend(list.iter().map(|triple| triple.shifted(offsets)));
    }
    all
}

/// Tells the kernel how much of each operand to load ahead of time.
fn put_farthest_first(list: &mut [Triple]) {
    let sides: [fn(&Triple) -> u16; 2] = [|triple| triple.left, |triple| triple.right];
    for (place, side) in sides.into_iter().enumerate() {
        if let Some(farthest) = (place..list.len()).max_by_key(|&at| side(&list[at])) {
            list.swap(place, farthest);
        }
    }
}
