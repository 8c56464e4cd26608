//! Orders that grow one connected set of vertices.

use bitvec::bitvec;

use crate::forest::{Forest, post_order};
use crate::meter::Meter;
use crate::queue::Queue;
use crate::random::Random;
use crate::{Graph, NONE};

/// Appends the vertices that `order` lacks, breadth first, in linear time.
pub(crate) fn complete(graph: &Graph, order: &mut Vec<u32>, meter: &mut Meter<'_>) {
    if order.len() == graph.vertex_count() {
        return;
    }
    meter.charge(16 * graph.size());
    let levels = levels(graph, 0);
    let mut listed = bitvec![0; graph.vertex_count()];
    order
        .iter()
        .for_each(|&vertex| listed.set(vertex as usize, true));
    order.extend(
        levels
            .order
            .iter()
            .filter(|&&vertex| !listed[vertex as usize]),
    );
}

/// Breadth-first searches, one per component.
struct Levels {
    order: Vec<u32>,
    depth: Vec<u32>,
    /// The last vertex reached in each component.
    ends: Vec<u32>,
}

impl Levels {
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

/// Searches from a far end of each component.
fn levels(graph: &Graph, first: u32) -> Levels {
    let ends = Levels::new(graph, (first..graph.vertex_count() as u32).chain(0..first)).ends;
    Levels::new(graph, ends.into_iter())
}

/// Sweeps each component from one far end to the other, in O(m log n) time.
///
/// As in Sloan, "An algorithm for profile and wavefront reduction of sparse matrices", the next
/// vertex of the front is chosen for adding little to the front and for being far from the end.
/// Seeds other than 0 vary the ends, the ties and the balance of the two aims. The order is only
/// a prefix if the meter runs out.
pub(crate) fn sweep(graph: &Graph, seed: u64, meter: &mut Meter<'_>) -> Vec<u32> {
    let count = graph.vertex_count();
    let mut random = Random::new(seed);
    let (first, growth_weight, depth_weight) = match seed {
        0 => (0, 2, 1),
        _ => (
            random.below(count) as u32,
            random.pick(&[1, 2, 4, 16, 64]),
            random.pick(&[0, 1, 1, 1]),
        ),
    };
    meter.charge(300 + 16 * graph.size());
    let Levels {
        depth, mut ends, ..
    } = levels(graph, first);
    if seed != 0 && random.below(4) == 0 && ends.len() == 1 {
        ends[0] = first;
    }
    let deepest = depth.iter().copied().max().unwrap_or(0);
    let mut unseen: Vec<u32> = graph
        .vertices()
        .map(|vertex| graph.adjacent(vertex).len() as u32)
        .collect();
    // When each vertex joined the front, so that ties go to the oldest.
    let mut arrival = vec![NONE; count];
    let mut done = bitvec![0; count];
    let mut queue = Queue::new(count, |_| None);
    let (mut order, mut clock) = (Vec::with_capacity(count), 0);
    let mut arriving = Vec::new();
    while !meter.is_out() {
        if let Some(vertex) = queue.pop() {
            order.push(vertex);
            done.set(vertex as usize, true);
            arriving.extend(
                graph
                    .adjacent(vertex)
                    .iter()
                    .filter(|&&other| arrival[other as usize] == NONE),
            );
        } else if let Some(start) = ends.pop() {
            arriving.push(start);
        } else {
            break;
        }
        if seed != 0 {
            random.shuffle(&mut arriving);
        }
        for vertex in arriving.drain(..) {
            arrival[vertex as usize] = clock;
            clock += 1;
            meter.charge(80 + 15 * graph.adjacent(vertex).len());
            graph
                .adjacent(vertex)
                .iter()
                .for_each(|&other| unseen[other as usize] -= 1);
            for other in graph
                .adjacent(vertex)
                .iter()
                .chain([&vertex])
                .map(|&other| other as usize)
            {
                if arrival[other] != NONE && !done[other] {
                    let lag = u64::from(deepest - depth[other]);
                    let score = u64::from(unseen[other]) * growth_weight + lag * depth_weight;
                    let score = if unseen[other] == 0 { 0 } else { score };
                    queue.set(other as u32, score << 32 | u64::from(arrival[other]));
                }
            }
        }
    }
    order
}

/// Maximum cardinality search (Tarjan and Yannakakis), in O(m log n) time: visits the vertex with
/// the most visited neighbours, and eliminates in reverse. It adds no fill to a chordal graph.
pub(crate) fn maximum_cardinality(graph: &Graph, seed: u64, meter: &mut Meter<'_>) -> Vec<u32> {
    let mut random = Random::new(seed);
    let mut key = || u64::MAX << 32 | if seed == 0 { 0 } else { random.next() >> 32 };
    let mut keys: Vec<Option<u64>> = graph.vertices().map(|_| Some(key())).collect();
    let mut queue = Queue::new(keys.len(), |vertex| keys[vertex as usize]);
    let mut visited = Vec::with_capacity(keys.len());
    while !meter.is_out()
        && let Some(vertex) = queue.pop()
    {
        visited.push(vertex);
        keys[vertex as usize] = None;
        meter.charge(80 + 15 * graph.adjacent(vertex).len());
        for &other in graph.adjacent(vertex) {
            if let Some(key) = &mut keys[other as usize] {
                *key -= 1 << 32;
                queue.set(other, *key);
            }
        }
    }
    complete(graph, &mut visited, meter);
    visited.reverse();
    visited
}

/// Rearranges an order, keeping its elimination tree, so that it also makes a narrow path: larger
/// subtrees go first, and at most log n finished subtrees wait for their parents at a time.
pub(crate) fn flatten(graph: &Graph, order: &[u32], meter: &mut Meter<'_>) -> Vec<u32> {
    meter.charge(200 + 25 * graph.size());
    let Forest {
        mut order, parent, ..
    } = Forest::new(graph, order, false);
    let (mut depth, mut extent) = (vec![0u32; order.len()], vec![1u32; order.len()]);
    let links = || {
        order
            .iter()
            .filter(|&&vertex| parent[vertex as usize] != NONE)
            .map(|&vertex| (vertex as usize, parent[vertex as usize] as usize))
    };
    links().for_each(|(child, parent)| extent[parent] += extent[child]);
    links()
        .rev()
        .for_each(|(child, parent)| depth[child] = depth[parent] + 1);
    order.sort_by_key(|&vertex| {
        std::cmp::Reverse((depth[vertex as usize], extent[vertex as usize]))
    });
    post_order(&order, &parent)
}
