//! A list for each vertex, stored end to end.

use super::Pattern;

#[derive(Debug)]
pub(crate) struct Lists<T = u32> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// From each item with its vertex. A list keeps the order of its items.
    pub(crate) fn new(vertices: usize, placed: &[(u32, T)]) -> Self {
        Self::last_first(vertices, placed.iter().rev().copied())
    }

    /// The same without a copy of the items. A list has them in reverse.
    pub(crate) fn last_first(
        vertices: usize,
        placed: impl Iterator<Item = (u32, T)> + Clone,
    ) -> Self {
        let mut starts = vec![0; vertices + 1];
        placed.clone().for_each(|it| starts[it.0 as usize] += 1);
        (0..vertices).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut items = vec![T::default(); starts[vertices]];
        for (vertex, item) in placed {
            starts[vertex as usize] -= 1;
            items[starts[vertex as usize]] = item;
        }
        Self { starts, items }
    }

    pub(crate) fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn of(&self, vertex: usize) -> &[T] {
        &self.items[self.starts[vertex]..self.starts[vertex + 1]]
    }

    pub(crate) fn all(&self) -> &[T] {
        &self.items
    }
}

impl Pattern {
    /// The entries at each vertex.
    pub(crate) fn incidence(&self) -> Lists {
        let at_ends = |([a, b], entry): ([usize; 2], u32)| {
            let ends = [(a as u32, entry), (b as u32, entry)];
            ends.into_iter().skip(usize::from(a == b))
        };
        Lists::last_first(self.vertex_count(), self.edges().zip(0..).flat_map(at_ends))
    }
}
