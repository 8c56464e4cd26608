//! Kasteleyn's orientation.
//!
//! The clockwise edges of every cycle and the vertices inside it must be odd in number together. The
//! edges of a forest may all point down, and the cycle that a back edge closes then fixes that edge.
//! In a walk from left to right, its inside is what the branch visits before a left edge, or after a
//! right one. So no face need be traced.

use treedec::Graph;

use super::forest::{Edge, Forest, Step};
use super::left_right;
use crate::model::Pattern;
use crate::reduce::{any_matching, is_odd};

/// Which entries to negate, so that every perfect matching counts positively in the Pfaffian, or in
/// the determinant of a matrix. `None` if the pattern's `graph` is not planar.
pub(super) fn negated_entries(pattern: &Pattern, graph: &Graph) -> Option<Vec<bool>> {
    let forest = Forest::new(graph);
    let is_left = left_right::sides(&forest)?;
    let mut negated = vec![false; pattern.len()];
    // For each vertex on the path: the visits before its current branch, and that branch's size.
    let (mut branches, mut visits) = (vec![(0, 0); graph.vertex_count()], 0);
    for step in forest.walk(|edge| forest.nesting(edge) * if is_left[edge] { -1 } else { 1 }) {
        let Step::Enter(edge) = step else { continue };
        let Edge { from, to, .. } = forest.edges[edge];
        let is_reversed = if forest.is_back(edge) {
            let (before, size) = branches[to];
            (visits - before + if is_left[edge] { 1 } else { size }) % 2 == 0
        } else {
            branches[from] = (visits, forest.vertices[to].size);
            visits += 1;
            false
        };
        let entry = pattern.between([from, to])?;
        negated[entry] = is_reversed != (from > to);
    }
    // All matchings now have one sign.
    let matching = any_matching(pattern).unwrap_or_default();
    sign_by_matching(pattern, &matching, false, &mut negated);
    Some(negated)
}

/// Turns the edges at one vertex, if the `matching` needs that to count with the given sign.
pub(super) fn sign_by_matching(
    pattern: &Pattern,
    matching: &[usize],
    is_negative: bool,
    negated: &mut [bool],
) {
    let is_turned = matching
        .iter()
        .fold(is_negative, |odd, &it| odd ^ negated[it]);
    if is_turned != is_odd_pairing(pattern, matching.iter().map(|&it| pattern.ends(it))) {
        negated[..pattern.entries_before(1)]
            .iter_mut()
            .for_each(|it| *it ^= true);
    }
}

/// The sign that ordered pairs of vertices, which cover them all, have in the Pfaffian or determinant.
pub(super) fn is_odd_pairing(pattern: &Pattern, pairs: impl Iterator<Item = [usize; 2]>) -> bool {
    let rows = pattern.sides().0;
    let place = |vertex: usize| match pattern.is_graph() {
        true => vertex as u32,
        false => (vertex % rows * 2 + vertex / rows) as u32,
    };
    is_odd(pairs.flatten().map(place).collect())
}
