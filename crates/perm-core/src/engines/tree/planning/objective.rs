//! The price of eliminating a vertex, as `treedec` asks for it.

use smallvec::SmallVec;
use treedec::Elimination;

use super::model::{Extent, Model, Sides};
use crate::engines::tree::problem::Problem;
use crate::engines::tree::table::MAX_VERTICES;

/// Prices the joins that [`Contraction::from_order`](crate::engines::tree::contraction::Contraction::from_order)
/// makes of an elimination order.
pub(super) struct JoinCost {
    model: Model,
    /// For each vertex, in increasing order.
    neighbours: Vec<Vec<u32>>,
}

/// A table within a bag: a bit for each vertex of the separator, and the top bit for the bag's own.
#[derive(Clone, Copy)]
struct Operand {
    vertices: u64,
    finished: Sides,
    stars: u32,
}

const OWN_VERTEX: u64 = 1 << (MAX_VERTICES - 1);

impl JoinCost {
    pub(super) fn new(problem: &Problem) -> Self {
        let mut neighbours = vec![Vec::new(); problem.vertex_count()];
        for entry in problem.entries() {
            for vertex in problem.vertices(entry) {
                neighbours[vertex as usize]
                    .extend(problem.vertices(entry).filter(|&other| other != vertex));
            }
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self {
            model: Model::new(problem),
            neighbours,
        }
    }

    /// The star of the vertex, and the tables of its children, smallest first.
    fn operands(&self, elimination: &Elimination) -> SmallVec<[Operand; 4]> {
        let separator = elimination.separator();
        let mut operands = SmallVec::<[Operand; 4]>::new();
        for child in elimination.children() {
            let finished = [child.tag_sum() as u32, (child.tag_sum() >> 32) as u32];
            let vertices = common(separator, child.separator()) | OWN_VERTEX;
            operands.push(Operand {
                vertices,
                finished,
                stars: finished[0] + finished[1],
            });
        }
        operands.sort_unstable_by_key(|child| {
            (child.vertices.count_ones(), child.vertices, child.finished)
        });
        let neighbours = common(separator, &self.neighbours[elimination.vertex()]);
        if neighbours != 0 {
            operands.insert(
                0,
                Operand {
                    vertices: neighbours | OWN_VERTEX,
                    finished: [0; 2],
                    stars: 1,
                },
            );
        }
        operands
    }
}

/// A bit for each vertex of `separator` that is among `others`.
fn common(separator: &[u32], others: &[u32]) -> u64 {
    if others.len() > 2 * MAX_VERTICES {
        let found = |(at, vertex)| u64::from(others.binary_search(vertex).is_ok()) << at;
        return separator.iter().enumerate().map(found).sum();
    }
    let (mut bits, mut at, mut other) = (0, 0, 0);
    while let (Some(a), Some(b)) = (separator.get(at), others.get(other)) {
        bits |= u64::from(a == b) << at;
        (at, other) = (at + usize::from(a <= b), other + usize::from(b <= a));
    }
    bits
}

impl treedec::Cost for JoinCost {
    /// Counts the vertices of each side in a half of its own.
    fn tag(&self, vertex: usize) -> i64 {
        1 << (32 * self.model.side(vertex as u32))
    }

    fn cost(&self, elimination: &Elimination) -> f64 {
        let separator = elimination.separator();
        if separator.len() >= MAX_VERTICES {
            return f64::INFINITY;
        }
        let own_side = self.model.side(elimination.vertex() as u32);
        let on_first_side = separator.partition_point(|&vertex| self.model.side(vertex) == 0);
        let first_side = ((1 << on_first_side) - 1) | if own_side == 0 { OWN_VERTEX } else { 0 };
        let sides = |vertices: u64| {
            [
                (vertices & first_side).count_ones(),
                (vertices & !first_side).count_ones(),
            ]
        };
        let extent = |table: &Operand| -> Extent {
            self.model
                .extent(sides(table.vertices), table.finished, table.stars)
        };
        let operands = self.operands(elimination);
        let Some((mut joined, mut joined_extent)) =
            operands.first().map(|first| (*first, extent(first)))
        else {
            return 0.0;
        };
        let mut cost = 0.0;
        for (at, next) in operands.iter().enumerate().skip(1) {
            let leaving = if at + 1 == operands.len() {
                OWN_VERTEX
            } else {
                0
            };
            let (kept, finished) = (
                sides(joined.vertices & next.vertices & !leaving),
                sides(leaving),
            );
            joined = Operand {
                vertices: (joined.vertices | next.vertices) & !leaving,
                finished: [0, 1]
                    .map(|side| joined.finished[side] + next.finished[side] + finished[side]),
                stars: joined.stars + next.stars,
            };
            let previous = std::mem::replace(&mut joined_extent, extent(&joined));
            cost += self
                .model
                .join([&previous, &extent(next), &joined_extent], kept, finished);
        }
        cost
    }
}
