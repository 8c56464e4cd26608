//! Cuts an elimination forest into connected pieces, grown around its heaviest bags.

use crate::NONE;
use crate::forest::find;
use crate::meter::Meter;
use crate::problem::{Candidate, Problem};
use crate::random::Random;

/// A piece may have this many slots for each vertex of its capacity.
const SLOTS_PER_VERTEX: usize = 8;

#[derive(Default)]
pub(super) struct Piece {
    /// In the order of elimination.
    pub(super) vertices: Vec<u32>,
    /// The separator of the last vertex.
    pub(super) boundary: Vec<u32>,
    /// The subtrees that hang off the piece.
    pub(super) frozen: Vec<Frozen>,
    /// The caller's cost of the piece's eliminations, or else their sum of 2^(load - peak).
    pub(super) cost: f64,
}

pub(super) struct Frozen {
    pub(super) parent: u32,
    pub(super) separator: Vec<u32>,
    pub(super) tag_sum: i64,
}

/// Pieces of up to `capacity` vertices, in an order in which they can be eliminated. Returns
/// nothing if the meter runs out.
pub(super) fn partition(
    problem: &Problem<'_>,
    start: &Candidate,
    cost: Option<&dyn crate::Cost>,
    capacity: usize,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Option<Vec<Piece>> {
    let forest = &start.forest;
    // Where the root cannot move for free, each kept vertex is a piece of its own, and so stays put.
    let fixed = if problem.is_constrained() {
        &problem.kept[..]
    } else {
        &[]
    };
    if forest.order.len() <= capacity && fixed.is_empty() {
        return Some(vec![Piece {
            vertices: forest.order.clone(),
            cost: 1.0,
            ..Piece::default()
        }]);
    }
    meter.charge(100 * forest.order.len());
    let mut link = merge_heaviest_first(start, fixed, capacity, random);
    let mut open: Vec<Option<Box<Piece>>> = forest.order.iter().map(|_| None).collect();
    let mut pieces = Vec::new();
    forest.walk(&problem.graph, &problem.tags, &mut |step| {
        meter.charge(if cost.is_some() { 140 } else { 70 } + 6 * step.separator().len());
        let (vertex, parent) = (step.vertex, forest.parent[step.vertex()]);
        let own = find(&mut link, vertex) as usize;
        let piece = open[own].get_or_insert_default();
        piece.vertices.push(vertex);
        piece.cost += cost.map_or_else(
            || (start.loads[step.vertex()] - start.score.peak).exp2(),
            |cost| step.priced_by(cost),
        );
        let above = (parent != NONE).then(|| find(&mut link, parent) as usize);
        if above != Some(own) {
            piece.boundary = step.separator().to_vec();
            pieces.extend(open[own].take().map(|piece| *piece));
            if let Some(above) = above {
                let frozen = Frozen {
                    parent,
                    separator: step.separator().to_vec(),
                    tag_sum: step.tag_sum(),
                };
                open[above].get_or_insert_default().frozen.push(frozen);
            }
        }
        meter.proceed()
    });
    (!meter.is_out()).then_some(pieces)
}

/// Merges vertices with their parents, and returns the pieces as a union-find forest.
fn merge_heaviest_first(
    start: &Candidate,
    fixed: &[u32],
    capacity: usize,
    random: &mut Random,
) -> Vec<u32> {
    let forest = &start.forest;
    let count = forest.order.len();
    let mut links: Vec<u32> = forest.order.clone();
    links.retain(|&vertex| forest.parent[vertex as usize] != NONE);
    // Each child needs a slot, frozen or not, so a hub counts for many.
    let mut extent = vec![1; count];
    links
        .iter()
        .for_each(|&vertex| extent[forest.parent[vertex as usize] as usize] += 1);
    // Starting the ties at a random place moves the cuts from one round to the next.
    let turn = random.below(links.len());
    links.rotate_left(turn);
    links.sort_by_key(|&vertex| std::cmp::Reverse(forest.sizes[vertex as usize]));
    let mut link: Vec<u32> = (0..count as u32).collect();
    let mut members = vec![1; count];
    for &vertex in fixed {
        members[vertex as usize] = capacity;
    }
    for vertex in links {
        let [lower, upper] =
            [vertex, forest.parent[vertex as usize]].map(|end| find(&mut link, end) as usize);
        if members[lower] + members[upper] <= capacity
            && extent[lower] + extent[upper] <= SLOTS_PER_VERTEX * capacity
        {
            link[lower] = upper as u32;
            members[upper] += members[lower];
            extent[upper] += extent[lower];
        }
    }
    link
}
