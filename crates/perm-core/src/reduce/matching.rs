//! Maximum matchings of bipartite and general graphs.

use std::panic::resume_unwind;

use petgraph::graph::UnGraph;

use crate::model::{Lists, Pattern};

pub(super) const UNMATCHED: u32 = u32::MAX;

/// The row of each column in a matching that covers every row, if there is one. This is
/// Hopcroft and Karp's algorithm, in O(e √v) and without recursion.
pub(super) fn cover_rows(rows: &Lists, columns: usize) -> Option<Vec<u32>> {
    let mut row_of = vec![UNMATCHED; columns];
    let mut free: Vec<u32> = (0..rows.vertices() as u32).collect();
    while !free.is_empty() {
        let depths = layers(rows, &row_of, &free);
        let mut tried = vec![0; rows.vertices()];
        let before = free.len();
        free.retain(|&row| !augment(rows, row, &depths, &mut tried, &mut row_of));
        if free.len() == before {
            return None;
        }
    }
    Some(row_of)
}

/// Each row's distance from a free row along alternating paths.
fn layers(rows: &Lists, row_of: &[u32], free: &[u32]) -> Vec<u32> {
    let mut depths = vec![u32::MAX; rows.vertices()];
    free.iter().for_each(|&row| depths[row as usize] = 0);
    let mut queue = std::collections::VecDeque::from(free.to_vec());
    while let Some(row) = queue.pop_front() {
        for next in rows
            .of(row as usize)
            .iter()
            .map(|&column| row_of[column as usize])
        {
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
    rows: &Lists,
    start: u32,
    depths: &[u32],
    tried: &mut [usize],
    row_of: &mut [u32],
) -> bool {
    let mut path = vec![start];
    while let Some(&row) = path.last() {
        let Some(&column) = rows.of(row as usize).get(tried[row as usize]) else {
            path.pop();
            continue;
        };
        tried[row as usize] += 1;
        match row_of[column as usize] {
            UNMATCHED => {
                path.iter().for_each(|&row| {
                    row_of[rows.of(row as usize)[tried[row as usize] - 1] as usize] = row
                });
                return true;
            }
            next if depths[next as usize] == depths[row as usize] + 1 => path.push(next),
            _ => {}
        }
    }
    false
}

/// The entries, in order, for a graph without loops, by Gabow's form of Edmonds's algorithm.
pub(super) fn perfect_matching(graph: &Pattern) -> Option<Vec<usize>> {
    if graph.has_loops() {
        return matching_with_loops(graph);
    }
    let count = Some(graph.vertex_count()).filter(|count| count % 2 == 0)?;
    let copy = UnGraph::<(), ()>::from_edges(graph.positions().map(|at| (at[0], at[1])));
    let matching = with_stack_for(count, &|| petgraph::algo::maximum_matching(&copy));
    let is_matched = |&entry: &usize| {
        let at = graph.position(entry);
        matching.contains_edge(at[0].into(), at[1].into())
    };
    (2 * matching.len() == count).then(|| (0..graph.len()).filter(is_matched).collect())
}

fn matching_with_loops(graph: &Pattern) -> Option<Vec<usize>> {
    let is_loop = |&entry: &usize| graph.ends(entry)[0] == graph.ends(entry)[1];
    let loops = Vec::from_iter((0..graph.len()).filter(is_loop));
    if loops.len() == graph.vertex_count() {
        return Some(loops);
    }
    // Two copies of the graph, joined at each loop, have a perfect matching just if it has one.
    let (count, mut doubled) = (graph.vertex_count(), Vec::new());
    for [a, b] in graph.edges() {
        doubled.push(if a == b { [a, a + count] } else { [a, b] });
        doubled.extend((a != b).then_some([a + count, b + count]));
    }
    doubled.sort_unstable();
    let doubled = doubled.into_iter().map(|ends| ends.map(|end| end as u32));
    let doubled = Pattern::of_graph(2 * count, doubled);
    let ends = perfect_matching(&doubled)?
        .into_iter()
        .map(|it| doubled.ends(it));
    (ends.filter(|&[a, _]| a < count))
        .map(|[a, b]| graph.find([a, b % count]))
        .collect()
}

/// For petgraph's matching, which recurses once for each vertex along a path.
fn with_stack_for<T: Send>(vertices: usize, work: &(dyn Fn() -> T + Sync)) -> T {
    const FRAME_BYTES: usize = 512;
    const SPARE_BYTES: usize = 1 << 19;
    if vertices * FRAME_BYTES <= SPARE_BYTES {
        return work();
    }
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(SPARE_BYTES + vertices * FRAME_BYTES);
        match builder.spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            // An optimised build needs little of that stack.
            Err(_) => work(),
        }
    })
}
