//! Orders that make narrow paths.

use crate::forest::{Forest, post_order};
use crate::levels::Levels;
use crate::meter::Meter;
use crate::queue::Queue;
use crate::random::Random;
use crate::{Graph, NONE};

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
    } = Levels::from_far_ends(graph, first);
    if seed != 0 && random.below(4) == 0 && ends.len() == 1 {
        ends[0] = first;
    }
    let mut front = Front {
        graph,
        growth_weight,
        depth_weight,
        deepest: depth.iter().copied().max().unwrap_or(0),
        depth,
        unseen: graph.degrees(),
        arrival: vec![NONE; count],
        clock: 0,
        done: vec![false; count],
        queue: Queue::new(count, |_| None),
    };
    let (mut order, mut arriving) = (Vec::with_capacity(count), Vec::new());
    while !meter.is_out() {
        if let Some(vertex) = front.take(&mut arriving) {
            order.push(vertex);
        } else if let Some(start) = ends.pop() {
            arriving.push(start);
        } else {
            break;
        }
        if seed != 0 {
            random.shuffle(&mut arriving);
        }
        for vertex in arriving.drain(..) {
            meter.charge(80 + 15 * graph.adjacent(vertex).len());
            front.admit(vertex);
        }
    }
    order
}

/// The vertices that a sweep has reached but not yet eliminated.
struct Front<'a> {
    graph: &'a Graph,
    growth_weight: u64,
    depth_weight: u64,
    /// The distance of each vertex from the end of the sweep.
    depth: Vec<u32>,
    deepest: u32,
    /// How many neighbours of each vertex have not been reached.
    unseen: Vec<u32>,
    /// When each vertex joined the front, so that ties go to the oldest.
    arrival: Vec<u32>,
    clock: u32,
    done: Vec<bool>,
    queue: Queue,
}

impl Front<'_> {
    /// Eliminates the best vertex, and lists the neighbours that must now be admitted.
    fn take(&mut self, arriving: &mut Vec<u32>) -> Option<u32> {
        let vertex = self.queue.pop()?;
        self.done[vertex as usize] = true;
        let neighbors = self.graph.adjacent(vertex).iter();
        arriving.extend(neighbors.filter(|&&other| self.arrival[other as usize] == NONE));
        Some(vertex)
    }

    fn admit(&mut self, vertex: u32) {
        self.arrival[vertex as usize] = self.clock;
        self.clock += 1;
        for &other in self.graph.adjacent(vertex) {
            self.unseen[other as usize] -= 1;
            self.requeue(other as usize);
        }
        self.requeue(vertex as usize);
    }

    #[inline]
    fn requeue(&mut self, vertex: usize) {
        if self.arrival[vertex] == NONE || self.done[vertex] {
            return;
        }
        let lag = u64::from(self.deepest - self.depth[vertex]);
        let score = match self.unseen[vertex] {
            0 => 0,
            unseen => u64::from(unseen) * self.growth_weight + lag * self.depth_weight,
        };
        self.queue
            .set(vertex as u32, score << 32 | u64::from(self.arrival[vertex]));
    }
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
