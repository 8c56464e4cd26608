//! Parts of the graph behind a safe separator.
//!
//! If the neighbours of a connected set are a clique but for one vertex, contracting the set into
//! that vertex has the same effect as eliminating it (Bodlaender and Koster, "Safe separators for
//! treewidth"). That covers other components, cut vertices and all separators of two vertices. The
//! sets tried are the subtrees that the known order already eliminates within the limit.

use super::minor::Minor;
use crate::forest::Forest;
use crate::meter::Meter;
use crate::{Graph, NONE};

/// Says whether anything was removed.
pub(super) fn eliminate_solved_parts(minor: &mut Minor, limit: u32, meter: &mut Meter<'_>) -> bool {
    let graph = minor.graph.clone();
    meter.charge(1000 + 40 * graph.size());
    let forest = Forest::new(&graph, &minor.order(), false);
    // With the root at a widest bag, every solved branch is a subtree.
    let Some(widest) = graph
        .vertices()
        .max_by_key(|&vertex| forest.sizes[vertex as usize])
    else {
        return false;
    };
    let forest = Forest::new(&graph, &forest.rerooted(&graph, widest), false);
    let mut unsolved = vec![false; graph.vertex_count()];
    let mut removed = vec![false; graph.vertex_count()];
    let mut centers = vec![NONE; graph.vertex_count()];
    let mut fill = Vec::new();
    forest.walk(&graph, &[], &mut |step| {
        let (vertex, separator) = (step.vertex(), step.separator());
        meter.charge(100 + 8 * separator.len());
        if unsolved[vertex] || separator.len() > limit as usize {
            if forest.parent[vertex] != NONE {
                unsolved[forest.parent[vertex] as usize] = true;
            }
        } else if let Some((center, missing)) = missing_star(&graph, separator, meter) {
            (removed[vertex], centers[vertex]) = (true, center);
            fill.extend(missing);
        }
        meter.proceed()
    });
    for &vertex in forest.order.iter().rev() {
        let parent = forest.parent[vertex as usize];
        if parent != NONE && removed[parent as usize] {
            removed[vertex as usize] = true;
            centers[vertex as usize] = centers[parent as usize];
        }
    }
    let gone: Vec<u32> = forest
        .order
        .iter()
        .copied()
        .filter(|&vertex| removed[vertex as usize])
        .collect();
    for &vertex in &gone {
        minor.record(vertex, centers[vertex as usize]);
    }
    minor.rank = crate::graph::index_of(&forest.order, graph.vertex_count());
    minor.shrink(&gone, &fill, meter);
    !gone.is_empty()
}

/// The edges that `members` lack for being a clique, if they all share an end. That end comes
/// first, and is [`NONE`] if they lack none.
fn missing_star(
    graph: &Graph,
    members: &[u32],
    meter: &mut Meter<'_>,
) -> Option<(u32, Vec<(u32, u32)>)> {
    let mut missing = Vec::new();
    let mut centers = [NONE; 2];
    for (index, &a) in members.iter().enumerate() {
        meter.charge(8 * index);
        for &b in members[..index]
            .iter()
            .filter(|&&b| !graph.has_edge(a as usize, b as usize))
        {
            let narrowed = centers.map(|center| {
                if center == a || center == b {
                    center
                } else {
                    NONE
                }
            });
            centers = if missing.is_empty() { [a, b] } else { narrowed };
            if centers == [NONE; 2] {
                return None;
            }
            missing.push((a, b));
        }
    }
    Some((centers[0].min(centers[1]), missing))
}
