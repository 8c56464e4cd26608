//! An index of fronts, which finds those that a block can join.
//!
//! A block can join a front if it lies on the far side, and both separators fit in one bag. The
//! fronts of each size form a tree that branches on where some vertex lies: in the separator, on the
//! far side, or on the near side. A query skips each branch that already breaks a condition.
//!
//! A leaf has a few shelves, each stored transposed: one row of bits says which of its separators
//! hold a vertex. A query counts the vertices that they lack, for a whole shelf at once.

use super::set::Part;
use crate::bits;

const LANE_WORDS: usize = 8;
/// The most fronts on a shelf.
const LANES: usize = 64 * LANE_WORDS;
const LEAF_CAPACITY: usize = 4 * LANES;
/// A full leaf chooses the vertex to branch on from one in this many of its fronts.
const SAMPLE_STRIDE: usize = 17;
/// Beyond this size a query waits for memory, so it fetches some rows of several shelves at once.
const CACHED_BYTES: usize = 1 << 20;
const FETCHED_SHELVES: usize = 16;
const FETCHED_ROWS: usize = 10;

/// A bit for each front of a shelf, in one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Row([u64; LANE_WORDS]);

pub(super) struct Sieve<const W: usize> {
    vertex_count: usize,
    bag_size: u32,
    /// The root for the fronts that have room for `r` more vertices is at `r - 1`.
    nodes: Vec<Node<W>>,
    bytes: usize,
}

enum Node<const W: usize> {
    Leaf {
        rows: Vec<Row>,
        fronts: Vec<Part<W>>,
    },
    /// The children follow each other from `first` on, in the order of [`Side`].
    Branch { vertex: u32, first: usize },
}

#[derive(Clone, Copy)]
enum Side {
    Separator,
    Far,
    Near,
}

impl Side {
    fn of<const W: usize>(vertex: u32, front: &Part<W>) -> Self {
        match (
            front.separator.contains(vertex),
            front.inside.contains(vertex),
        ) {
            (true, _) => Self::Separator,
            (_, true) => Self::Far,
            _ => Self::Near,
        }
    }
}

impl<const W: usize> Node<W> {
    const EMPTY: Self = Self::Leaf {
        rows: Vec::new(),
        fronts: Vec::new(),
    };
}

impl<const W: usize> Sieve<W> {
    pub(super) fn new(vertex_count: usize, bag_size: u32) -> Self {
        let nodes = (0..bag_size).map(|_| Node::EMPTY).collect();
        Self {
            vertex_count,
            bag_size,
            nodes,
            bytes: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + 3 * size_of_val(&self.nodes[..])
    }

    /// Adds a new front that is smaller than a bag.
    pub(super) fn insert(&mut self, front: Part<W>, ticks: &mut usize) {
        let root = self.bag_size - front.separator.len() - 1;
        self.insert_below(root as usize, front, ticks);
    }

    fn insert_below(&mut self, mut node: usize, front: Part<W>, ticks: &mut usize) {
        let (rows, fronts) = loop {
            *ticks += 6;
            match &mut self.nodes[node] {
                Node::Branch { vertex, first } => {
                    node = *first + Side::of(*vertex, &front) as usize
                }
                Node::Leaf { rows, fronts } => break (rows, fronts),
            }
        };
        *ticks += 20 + 2 * self.bag_size as usize;
        self.bytes -= leaf_bytes(rows, fronts);
        let (start, lane) = (
            fronts.len() / LANES * self.vertex_count,
            fronts.len() % LANES,
        );
        rows.resize(start + self.vertex_count, Row::default());
        front
            .separator
            .for_each(|vertex| bits::insert(&mut rows[start + vertex as usize].0, lane as u32));
        fronts.push(front);
        if fronts.len() < LEAF_CAPACITY {
            self.bytes += leaf_bytes(rows, fronts);
            return;
        }
        *ticks += self.vertex_count * LEAF_CAPACITY / SAMPLE_STRIDE;
        let fronts = std::mem::take(fronts);
        let (vertex, first) = (self.most_telling_vertex(&fronts), self.nodes.len());
        self.nodes[node] = Node::Branch { vertex, first };
        self.nodes.extend([Node::EMPTY; 3]);
        for front in fronts {
            self.insert_below(node, front, ticks);
        }
    }

    /// The vertex that divides the fronts most evenly. Some vertex does divide them, as they differ.
    fn most_telling_vertex(&self, fronts: &[Part<W>]) -> u32 {
        let unevenness = |&vertex: &u32| {
            let mut counts = [0u32; 3];
            for front in fronts.iter().step_by(SAMPLE_STRIDE) {
                counts[Side::of(vertex, front) as usize] += 1;
            }
            counts.iter().map(|count| count * count).sum::<u32>()
        };
        (0..self.vertex_count as u32)
            .min_by_key(unevenness)
            .unwrap_or(0)
    }

    /// The fronts that `block` can join.
    pub(super) fn partners(&self, block: Part<W>, ticks: &mut usize) -> Vec<Part<W>> {
        let mut vertices = Vec::with_capacity(self.bag_size as usize);
        block.separator.for_each(|vertex| vertices.push(vertex));
        // Those of low degree are in the fewest separators.
        vertices.reverse();
        let mut found = Vec::new();
        for shelves in self.shelves(block, ticks).chunks(FETCHED_SHELVES) {
            if self.bytes > CACHED_BYTES {
                *ticks += 100 * shelves.len();
                shelves.iter().for_each(|shelf| shelf.fetch(&vertices));
            }
            for shelf in shelves {
                let sift = match shelf.room {
                    1 => sift::<1>,
                    2..4 => sift::<2>,
                    4..8 => sift::<3>,
                    8..32 => sift::<5>,
                    _ => sift::<11>,
                };
                let lanes = sift(shelf.rows, shelf.fronts.len(), &vertices, shelf.room, ticks);
                bits::for_each(lanes, |lane| {
                    *ticks += 6 + W;
                    let front = shelf.fronts[lane as usize];
                    if block.inside.is_within(front.inside) {
                        found.push(front);
                    }
                });
            }
        }
        found
    }

    /// The shelves that the branches do not rule out for `block`.
    fn shelves(&self, block: Part<W>, ticks: &mut usize) -> Vec<Shelf<'_, W>> {
        let (mut shelves, mut stack) = (Vec::new(), Vec::new());
        let own_room = (self.bag_size - block.separator.len()) as i32;
        for room in 1..=self.bag_size {
            // A node, with how many more vertices the front and the block can each take in.
            stack.push((room as usize - 1, room as i32, own_room));
            while let Some((node, front_room, block_room)) = stack.pop() {
                *ticks += 10;
                match &self.nodes[node] {
                    Node::Leaf { rows, fronts } => {
                        let pairs = rows.chunks(self.vertex_count).zip(fronts.chunks(LANES));
                        shelves.extend(pairs.map(|(rows, fronts)| Shelf { rows, fronts, room }));
                    }
                    &Node::Branch { vertex, first } => {
                        let mut visit = |side: Side, front_room: i32, block_room: i32| {
                            if front_room.min(block_room) >= 0 {
                                stack.push((first + side as usize, front_room, block_room));
                            }
                        };
                        if block.separator.contains(vertex) {
                            visit(Side::Separator, front_room, block_room);
                            visit(Side::Far, front_room - 1, block_room);
                        } else if block.inside.contains(vertex) {
                            visit(Side::Far, front_room, block_room);
                        } else {
                            visit(Side::Separator, front_room, block_room - 1);
                            visit(Side::Far, front_room, block_room);
                            visit(Side::Near, front_room, block_room);
                        }
                    }
                }
            }
        }
        shelves
    }
}

struct Shelf<'a, const W: usize> {
    rows: &'a [Row],
    fronts: &'a [Part<W>],
    /// How many vertices its fronts lack for being a bag.
    room: u32,
}

impl<const W: usize> Shelf<'_, W> {
    /// Reads the first rows that a query needs, so that it does not wait for each in turn.
    fn fetch(&self, vertices: &[u32]) {
        let first = vertices.iter().take(FETCHED_ROWS + self.room as usize);
        std::hint::black_box(first.fold(0, |any, &vertex| any | self.rows[vertex as usize].0[0]));
    }
}

fn leaf_bytes<T>(rows: &Vec<Row>, fronts: &Vec<T>) -> usize {
    rows.capacity() * size_of::<Row>() + fronts.capacity() * size_of::<T>()
}

/// Those of the first `lanes` separators that lack at most `room` of the vertices, where `room` has
/// at most `DIGITS` binary digits.
fn sift<const DIGITS: usize>(
    rows: &[Row],
    lanes: usize,
    vertices: &[u32],
    room: u32,
    ticks: &mut usize,
) -> [u64; LANE_WORDS] {
    let mut alive = std::array::from_fn(|word| {
        let count = lanes.saturating_sub(64 * word).min(64);
        ((1u128 << count) - 1) as u64
    });
    // Each lane counts down from `room`, and dies if it has to borrow from beyond the last digit.
    let mut counters: [[u64; LANE_WORDS]; DIGITS] =
        std::array::from_fn(|digit| [u64::from(room >> digit & 1).wrapping_neg(); LANE_WORDS]);
    for group in vertices.chunks(3) {
        *ticks += 12 + 8 * DIGITS;
        for &vertex in group {
            let mut borrows = rows[vertex as usize].0.map(|word| !word);
            for digit in &mut counters {
                for (bit, borrow) in digit.iter_mut().zip(&mut borrows) {
                    (*bit, *borrow) = (*bit ^ *borrow, !*bit & *borrow);
                }
            }
            for (word, borrow) in alive.iter_mut().zip(borrows) {
                *word &= !borrow;
            }
        }
        if alive.iter().fold(0, |any, word| any | word) == 0 {
            break;
        }
    }
    alive
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::set::Set;
    use crate::random::Random;

    #[test]
    fn a_query_finds_what_a_scan_does() {
        let random = &mut Random::new(1);
        for (count, bag_size, fronts) in [(20, 6, 20_000), (100, 40, 3000), (70, 4, 12_000)] {
            let mut part = |inside_percent: usize| {
                let size = bag_size - 1 - random.below(bag_size).min(random.below(bag_size));
                let separator = Set::<2>::of((0..size).map(|_| random.below(count) as u32));
                let inside =
                    Set::of((0..count as u32).filter(|_| random.below(100) < inside_percent));
                Part {
                    inside: inside - separator,
                    separator,
                }
            };
            let mut sieve = Sieve::new(count, bag_size as u32);
            let fronts = Vec::from_iter((0..fronts).map(|_| part(70)));
            fronts.iter().for_each(|&front| sieve.insert(front, &mut 0));
            assert!(sieve.nodes.len() > bag_size || bag_size == 40);
            for block in (0..40).map(|_| part(200 / count)) {
                let can_join = |front: &&Part<2>| {
                    block.inside.is_within(front.inside)
                        && block.separator.is_within(front.inside | front.separator)
                        && (block.separator | front.separator).len() as usize <= bag_size
                };
                let found = sieve.partners(block, &mut 0);
                assert_eq!(
                    found.iter().filter(can_join).count(),
                    fronts.iter().filter(can_join).count()
                );
            }
        }
    }
}
