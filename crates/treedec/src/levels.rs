//! Breadth-first levels, and the order of last resort that they give.

use crate::meter::Meter;
use crate::{Graph, NONE};

/// A search is judged once it has reached this many vertices, or a quarter of the graph.
const PROBED_VERTICES: usize = 20_000;

/// Whether an unfinished order should be completed by other means than levels. Levels are narrow in
/// a mesh, but around hubs and in trees the latest one holds much of all that was reached.
pub(crate) fn are_unsuitable(graph: &Graph, order: &[u32], meter: &Meter<'_>) -> bool {
    // Callers store what a budget in steps gives, so that stays as it is.
    if order.len() == graph.vertex_count() || !meter.is_interrupted() {
        return false;
    }
    let mut reached = Vec::from_iter(graph.hub());
    let (mut is_reached, mut next) = (vec![false; graph.vertex_count()], 0);
    is_reached[reached[0] as usize] = true;
    while next < reached.len() && reached.len() < PROBED_VERTICES.min(graph.vertex_count() / 4) {
        let neighbors = graph.adjacent(reached[next]).iter();
        reached.extend(
            neighbors.filter(|&&other| !std::mem::replace(&mut is_reached[other as usize], true)),
        );
        next += 1;
    }
    4 * next < 3 * reached.len()
}

/// Appends the vertices that `order` lacks, breadth first, in linear time.
pub(crate) fn complete(graph: &Graph, order: &mut Vec<u32>, meter: &mut Meter<'_>) {
    if order.len() == graph.vertex_count() {
        return;
    }
    meter.charge(16 * graph.size());
    let levels = Levels::from_far_ends(graph, 0);
    let mut listed = vec![false; graph.vertex_count()];
    order
        .iter()
        .for_each(|&vertex| listed[vertex as usize] = true);
    order.extend(
        levels
            .order
            .iter()
            .filter(|&&vertex| !listed[vertex as usize]),
    );
}

/// Breadth-first searches, one per component.
pub(crate) struct Levels {
    order: Vec<u32>,
    pub(crate) depth: Vec<u32>,
    /// The last vertex reached in each component.
    pub(crate) ends: Vec<u32>,
}

impl Levels {
    /// Searches from a far end of each component, beginning with the component of `first`.
    pub(crate) fn from_far_ends(graph: &Graph, first: u32) -> Self {
        let starts = (first..graph.vertex_count() as u32).chain(0..first);
        Self::new(graph, Self::new(graph, starts).ends.into_iter())
    }

    fn new(graph: &Graph, starts: impl Iterator<Item = u32>) -> Self {
        let count = graph.vertex_count();
        let (mut order, mut depth, mut ends) =
            (Vec::with_capacity(count), vec![NONE; count], Vec::new());
        for start in starts {
            if depth[start as usize] != NONE {
                continue;
            }
            depth[start as usize] = 0;
            let mut next = order.len();
            order.push(start);
            while let Some(&vertex) = order.get(next) {
                next += 1;
                for &other in graph.adjacent(vertex) {
                    if depth[other as usize] == NONE {
                        depth[other as usize] = depth[vertex as usize] + 1;
                        order.push(other);
                    }
                }
            }
            ends.push(order[next - 1]);
        }
        Self { order, depth, ends }
    }
}
