//! Lists of neighbours, stored end to end.

use crate::model::Pattern;

/// For each line on one side of a bipartite graph, its neighbours.
#[derive(Debug)]
pub(super) struct Adjacency {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Adjacency {
    pub(super) fn new(lines: usize, edges: impl Iterator<Item = [u32; 2]> + Clone) -> Self {
        let mut starts = vec![0; lines + 1];
        edges
            .clone()
            .for_each(|[line, _]| starts[line as usize] += 1);
        (0..lines).for_each(|line| starts[line + 1] += starts[line]);
        let mut neighbours = vec![0; starts[lines]];
        for [line, neighbour] in edges {
            starts[line as usize] -= 1;
            neighbours[starts[line as usize]] = neighbour;
        }
        Self { starts, neighbours }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn of(&self, line: u32) -> &[u32] {
        &self.neighbours[self.starts[line as usize]..self.starts[line as usize + 1]]
    }
}

/// The entries at each vertex.
pub(super) fn incidence(graph: &Pattern) -> Adjacency {
    let at_ends = |([a, b], entry): ([usize; 2], u32)| {
        [[a as u32, entry], [b as u32, entry]]
            .into_iter()
            .skip(usize::from(a == b))
    };
    Adjacency::new(
        graph.vertex_count(),
        graph.edges().zip(0..).flat_map(at_ends),
    )
}
