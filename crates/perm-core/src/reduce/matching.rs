//! Maximum matching (Hopcroft and Karp), in O(e √v) and without recursion.

pub(super) const UNMATCHED: u32 = u32::MAX;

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

/// The row of each column in a matching that covers every row, if there is one.
pub(super) fn cover_rows(rows: &Adjacency, columns: usize) -> Option<Vec<u32>> {
    let mut row_of = vec![UNMATCHED; columns];
    let mut free: Vec<u32> = (0..rows.len() as u32).collect();
    while !free.is_empty() {
        let depths = layers(rows, &row_of, &free);
        let mut tried = vec![0; rows.len()];
        let before = free.len();
        free.retain(|&row| !augment(rows, row, &depths, &mut tried, &mut row_of));
        if free.len() == before {
            return None;
        }
    }
    Some(row_of)
}

/// Each row's distance from a free row along alternating paths.
fn layers(rows: &Adjacency, row_of: &[u32], free: &[u32]) -> Vec<u32> {
    let mut depths = vec![u32::MAX; rows.len()];
    free.iter().for_each(|&row| depths[row as usize] = 0);
    let mut queue = std::collections::VecDeque::from(free.to_vec());
    while let Some(row) = queue.pop_front() {
        for next in rows.of(row).iter().map(|&column| row_of[column as usize]) {
            if next != UNMATCHED && depths[next as usize] == u32::MAX {
                depths[next as usize] = depths[row as usize] + 1;
                queue.push_back(next);
            }
        }
    }
    depths
}

/// Follows the layers from `start` to a free column. `tried` counts each row's used edges.
fn augment(
    rows: &Adjacency,
    start: u32,
    depths: &[u32],
    tried: &mut [usize],
    row_of: &mut [u32],
) -> bool {
    let mut path = vec![start];
    while let Some(&row) = path.last() {
        let Some(&column) = rows.of(row).get(tried[row as usize]) else {
            path.pop();
            continue;
        };
        tried[row as usize] += 1;
        match row_of[column as usize] {
            UNMATCHED => {
                path.iter()
                    .for_each(|&row| row_of[rows.of(row)[tried[row as usize] - 1] as usize] = row);
                return true;
            }
            next if depths[next as usize] == depths[row as usize] + 1 => path.push(next),
            _ => {}
        }
    }
    false
}
