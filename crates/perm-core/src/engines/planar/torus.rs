//! Kasteleyn's four orientations of a lattice on a torus.
//!
//! Each has an odd number of clockwise edges around every face. A spanning tree may point any way. The
//! other edges hold a spanning tree of the faces and two more, whose directions are the four choices.
//! The faces then fix their own tree from its leaves up.
//!
//! The weight of the matchings is half a sum of the four Pfaffians. The sign of each is its Arf
//! invariant, which follows from the cycles that the two spare edges close, and from one matching
//! (Cimasoni and Reshetikhin, "Dimers on surface graphs and spin structures I").

use super::orientation::sign_by_matching;
use super::surface::{Dart, Darts, Surface};
use crate::model::Pattern;
use crate::reduce::any_matching;

#[derive(Clone, Debug)]
pub(super) struct Torus {
    /// For each Pfaffian, the entries to negate.
    pub(super) negated: [Vec<bool>; 4],
    /// The vertices of a cycle without which the rest is planar.
    pub(super) seam: Vec<usize>,
}

impl Torus {
    /// `None` unless the short cycles make a torus, and there is a perfect matching.
    pub(super) fn new(pattern: &Pattern) -> Option<Self> {
        let darts = Darts::new(pattern);
        let surface = Surface::new(&darts)?;
        if pattern.vertex_count() + surface.faces.len() != pattern.len() {
            return None;
        }
        let (matching, mut is_used) = (any_matching(pattern)?, vec![false; pattern.len()]);
        let of_vertex = |vertex: usize| &darts.leaving[vertex][..];
        let vertices = spanning_tree(
            darts.leaving.len(),
            &of_vertex,
            &|dart| darts.head(dart),
            &mut is_used,
        );
        let of_face = |face: usize| &surface.faces[face][..];
        let faces = spanning_tree(
            surface.faces.len(),
            &of_face,
            &|dart| surface.face_of[dart ^ 1],
            &mut is_used,
        );
        let spare = <[usize; 2]>::try_from(Vec::from_iter(
            (0..pattern.len()).filter(|&it| !is_used[it]),
        ))
        .ok()?;
        let mut arriving = vec![None; darts.leaving.len()];
        vertices
            .iter()
            .for_each(|&dart| arriving[darts.head(dart)] = Some(dart));
        let cycles = spare.map(|entry| closed_cycle(2 * entry, &darts, &arriving));
        let lefts = cycles
            .each_ref()
            .map(|cycle| matched_to_the_left(cycle, &surface, &matching));
        let negated = [0, 1, 2, 3].map(|choice: usize| {
            let mut negated = vec![false; pattern.len()];
            (negated[spare[0]], negated[spare[1]]) = (choice & 1 != 0, choice & 2 != 0);
            for &dart in faces.iter().rev() {
                negated[dart / 2] ^=
                    against(of_face(surface.face_of[dart ^ 1]), &negated).is_multiple_of(2);
            }
            let is_odd =
                (0..2).all(|it| (against(&cycles[it], &negated) + lefts[it]).is_multiple_of(2));
            sign_by_matching(pattern, &matching, is_odd, &mut negated);
            negated
        });
        let seam = cycles.iter().min_by_key(|cycle| cycle.len())?;
        Some(Self {
            negated,
            seam: seam.iter().map(|&dart| darts.head(dart)).collect(),
        })
    }
}

/// The darts of a breadth-first tree from node 0, in order, among the edges that are not yet used.
fn spanning_tree<'a>(
    nodes: usize,
    darts_of: &dyn Fn(usize) -> &'a [Dart],
    across: &dyn Fn(Dart) -> usize,
    is_used: &mut [bool],
) -> Vec<Dart> {
    let (mut tree, mut is_reached) = (Vec::new(), vec![false; nodes]);
    let mut pending = std::collections::VecDeque::from([0]);
    is_reached[0] = true;
    while let Some(node) = pending.pop_front() {
        for &dart in darts_of(node) {
            if !is_used[dart / 2] && !std::mem::replace(&mut is_reached[across(dart)], true) {
                is_used[dart / 2] = true;
                tree.push(dart);
                pending.push_back(across(dart));
            }
        }
    }
    tree
}

/// The cycle that a dart closes in the tree, which has this dart `arriving` at each vertex.
fn closed_cycle(dart: Dart, darts: &Darts, arriving: &[Option<Dart>]) -> Vec<Dart> {
    let [mut down, mut up] = [dart ^ 1, dart].map(|end| {
        let above = |dart: &Dart| arriving[darts.head(dart ^ 1)];
        Vec::from_iter(std::iter::successors(arriving[darts.head(end)], above))
    });
    while down.last().is_some() && down.last() == up.last() {
        down.pop();
        up.pop();
    }
    let up = up.into_iter().map(|dart| dart ^ 1);
    down.into_iter().rev().chain([dart]).chain(up).collect()
}

/// How many darts run against their edges. An edge runs from its first end unless it is negated.
fn against(darts: &[Dart], negated: &[bool]) -> usize {
    darts
        .iter()
        .filter(|&&dart| negated[dart / 2] != (dart % 2 == 1))
        .count()
}

/// How many edges of the matching, which is in order, stick out to the left of a cycle.
fn matched_to_the_left(cycle: &[Dart], surface: &Surface, matching: &[usize]) -> usize {
    let corners = cycle.iter().zip(cycle.iter().cycle().skip(1));
    let to_the_left = corners.flat_map(|(&arriving, &leaving)| {
        let around = std::iter::successors(Some(surface.next[arriving]), |dart| {
            Some(surface.next[dart ^ 1])
        });
        around.take_while(move |&dart| dart != leaving)
    });
    to_the_left
        .filter(|dart| matching.binary_search(&(dart / 2)).is_ok())
        .count()
}
