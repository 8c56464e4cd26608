//! The factors that a sum splits into.

use std::ops::Range;

use crate::model::Pattern;

/// A part of a matrix or graph whose sum is a factor of the whole's.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) pattern: Pattern,
    /// For each position of the block, its entry in the whole.
    pub(crate) entries: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Split {
    /// The entries that are in every matching.
    pub(crate) forced: Vec<u32>,
    /// The largest first. None has more rows than columns.
    pub(crate) blocks: Vec<Block>,
    /// Whether the product of the factors must be negated.
    pub(crate) negated: bool,
}

impl Block {
    /// These entries of a matrix or graph, which are in order, on the vertices that they touch.
    pub(crate) fn of(whole: &Pattern, entries: Vec<u32>) -> Self {
        let position = |&entry: &u32| [0, 1].map(|axis| whole.position(entry as usize)[axis]);
        let mut edges = Vec::from_iter(entries.iter().map(position));
        let pattern = match whole.is_graph() {
            true => Pattern::of_graph(renumber(&mut edges, 0..2), edges),
            false => Pattern::of_matrix(
                renumber(&mut edges, 0..1),
                renumber(&mut edges, 1..2),
                edges,
            ),
        };
        Self { pattern, entries }
    }

    /// What is left of a matrix or graph without these vertices and entries. Unlike in
    /// [`of`](Self::of), a vertex that has lost all its entries stays.
    pub(crate) fn without(whole: &Pattern, vertices: &[usize], dropped: &[usize]) -> Self {
        let mut places = vec![Some(0); whole.vertex_count()];
        vertices.iter().for_each(|&vertex| places[vertex] = None);
        let (first_column, mut counts) = (places.len() - whole.sides().1, [0; 2]);
        for (vertex, place) in places.iter_mut().enumerate() {
            let count = &mut counts[usize::from(vertex >= first_column)];
            *place = place.map(|_| std::mem::replace(count, *count + 1));
        }
        let kept = |([a, b], entry): ([usize; 2], u32)| {
            let position = [places[a]?, places[b]?];
            (!dropped.contains(&(entry as usize))).then_some((position, entry))
        };
        let (edges, entries): (Vec<_>, _) = whole.edges().zip(0..).filter_map(kept).unzip();
        let [rows, columns] = counts.map(|count| count as usize);
        let pattern = match whole.is_graph() {
            true => Pattern::of_graph(columns, edges),
            false => Pattern::of_matrix(rows, columns, edges),
        };
        Self { pattern, entries }
    }

    /// For a block of a block: the same with the entries of the whole.
    pub(super) fn within(mut self, outer: &Self) -> Self {
        self.entries
            .iter_mut()
            .for_each(|entry| *entry = outer.entries[*entry as usize]);
        self
    }
}

impl Split {
    /// No reduction at all.
    pub(crate) fn whole(pattern: &Pattern) -> Self {
        Self::of_block(Block {
            pattern: pattern.clone(),
            entries: (0..pattern.len() as u32).collect(),
        })
    }

    pub(crate) fn of_block(block: Block) -> Self {
        Self {
            blocks: vec![block],
            ..Self::default()
        }
    }

    /// The first entry breaks ties, so that the order does not depend on which matching was found.
    pub(super) fn sorted(mut self) -> Self {
        let key = |block: &Block| {
            (
                std::cmp::Reverse(block.pattern.shape()[0]),
                block.entries[0],
            )
        };
        self.blocks.sort_by_key(key);
        self.forced.sort_unstable();
        self
    }
}

/// Closes the gaps among the indices of these sides, keeps their order, and returns how many there are.
pub(super) fn renumber(edges: &mut [[u32; 2]], sides: Range<usize>) -> usize {
    let mut used = Vec::from_iter(edges.iter().flat_map(|edge| &edge[sides.clone()]).copied());
    used.sort_unstable();
    used.dedup();
    for index in edges.iter_mut().flat_map(|edge| &mut edge[sides.clone()]) {
        *index = used.partition_point(|other| other < index) as u32;
    }
    used.len()
}
