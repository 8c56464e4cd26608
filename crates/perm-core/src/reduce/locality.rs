//! Renumbering a large sparse block so that neighbours have nearby indices.
//!
//! Every later stage walks from line to line. On shuffled input each such step would miss the cache,
//! and the time for each row would grow with the number of rows.

use super::is_odd;
use super::{Block, Split};
use crate::model::{Lists, Pattern};

/// Smaller blocks fit into the cache as they are.
const MIN_LENGTH: usize = 2000;
/// Denser ones are out of reach, or gain nothing.
const MAX_ENTRIES_PER_LINE: usize = 200;

pub(crate) fn gains_from_renumbering(pattern: &Pattern) -> bool {
    let length = pattern.shape()[0];
    length >= MIN_LENGTH && pattern.len() <= MAX_ENTRIES_PER_LINE * length
}

impl Split {
    /// The blocks that `renumbers` picks get a numbering that keeps neighbours near.
    pub(crate) fn renumbered(
        mut self,
        signed_axes: &[usize],
        renumbers: fn(&Pattern) -> bool,
    ) -> Self {
        for block in self
            .blocks
            .iter_mut()
            .filter(|block| renumbers(&block.pattern))
        {
            self.negated ^= block.localise(signed_axes);
        }
        self
    }
}

impl Block {
    /// Renumbers each axis in breadth-first order, and returns whether that negates the sum.
    pub(super) fn localise(&mut self, signed_axes: &[usize]) -> bool {
        let (names, mut renamed) = (breadth_first_names(&self.pattern), self.pattern.emptied());
        for position in self.pattern.positions() {
            let new = (position.iter().zip(names.iter().cycle()))
                .map(|(&index, names)| names[index as usize]);
            match self.pattern.is_graph() {
                true => renamed.push([new.clone().min(), new.max()].into_iter().flatten()),
                false => renamed.push(new),
            }
        }
        let order = renamed.sorted_entries();
        self.pattern = renamed.emptied();
        for &entry in &order {
            self.pattern
                .push(renamed.position(entry as usize).iter().copied());
        }
        self.entries = Vec::from_iter(order.iter().map(|&entry| self.entries[entry as usize]));
        // A signed axis sees its own renumbering, and that of the first.
        let is_odd_against_first =
            |&&axis: &&usize| is_odd(names[axis].clone()) != is_odd(names[0].clone());
        signed_axes.iter().filter(is_odd_against_first).count() % 2 == 1
    }
}

/// For each axis, the new index of each old one. A graph has one axis here.
fn breadth_first_names(pattern: &Pattern) -> Vec<Vec<u32>> {
    const UNNAMED: u32 = u32::MAX;
    let shape = &pattern.shape()[usize::from(pattern.is_graph())..];
    let entries_at = |axis: usize| match pattern.is_graph() {
        true => pattern.incidence(),
        false => Lists::last_first(shape[axis], pattern.positions().map(|at| at[axis]).zip(0..)),
    };
    let entries_at: Vec<_> = (0..shape.len()).map(entries_at).collect();
    let mut names: Vec<_> = shape.iter().map(|&length| vec![UNNAMED; length]).collect();
    let (mut counts, mut queue) = (vec![0; shape.len()], std::collections::VecDeque::new());
    let mut visit = |axis: usize, index: u32, queue: &mut std::collections::VecDeque<_>| {
        if names[axis][index as usize] == UNNAMED {
            names[axis][index as usize] = counts[axis];
            counts[axis] += 1;
            queue.push_back((axis, index));
        }
    };
    for (axis, &length) in shape.iter().enumerate() {
        for start in 0..length as u32 {
            visit(axis, start, &mut queue);
            while let Some((axis, index)) = queue.pop_front() {
                for &entry in entries_at[axis].of(index as usize) {
                    let position = pattern.position(entry as usize).iter().enumerate();
                    position
                        .for_each(|(axis, &index)| visit(axis % shape.len(), index, &mut queue));
                }
            }
        }
    }
    names
}
