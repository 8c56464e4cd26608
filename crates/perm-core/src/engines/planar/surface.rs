//! The faces of a lattice on a closed surface, which are its short cycles.
//!
//! Cycles become faces from the shortest up, as long as no edge gets three faces and no two faces share
//! a corner. They give the order of the edges around each vertex, and that gives the longer faces, such as
//! the holes where edges are missing. All this is only a guess, but any such orders make an oriented
//! surface, and Euler's formula tells which.

use std::iter::successors;

use smallvec::SmallVec;

use crate::model::Pattern;

const LONGEST_FACE: usize = 12;
/// But for its holes, a lattice needs fewer steps of search for each edge. Three edges at each vertex
/// make the longest faces.
const STEPS_PER_EDGE: usize = 100;
const CUBIC_STEPS_PER_EDGE: usize = 400;

/// An edge in one direction: twice its entry, plus 1 if it runs from the second end to the first.
pub(super) type Dart = usize;

pub(super) struct Darts<'a> {
    pub(super) pattern: &'a Pattern,
    /// For each vertex.
    pub(super) leaving: Vec<SmallVec<[Dart; 6]>>,
}

impl<'a> Darts<'a> {
    /// Loops have none.
    pub(super) fn new(pattern: &'a Pattern) -> Self {
        let mut leaving = vec![SmallVec::new(); pattern.vertex_count()];
        for (entry, [a, b]) in pattern.edges().enumerate().filter(|(_, [a, b])| a != b) {
            leaving[a].push(2 * entry);
            leaving[b].push(2 * entry + 1);
        }
        Self { pattern, leaving }
    }

    pub(super) fn head(&self, dart: Dart) -> usize {
        self.pattern.ends(dart / 2)[1 - dart % 2]
    }
}

/// Each face lies to the left of its darts, and each dart is in one face.
pub(super) struct Surface {
    pub(super) faces: Vec<Vec<Dart>>,
    /// For each dart: its face, and the next dart there.
    pub(super) face_of: Vec<usize>,
    pub(super) next: Vec<Dart>,
}

impl Surface {
    pub(super) fn new(darts: &Darts) -> Option<Self> {
        // Most sparse graphs have vertices of two edges. In a lattice only a hole makes one.
        let degrees = darts.leaving.iter().map(SmallVec::len);
        let (least, most) = (degrees.clone().min()?, degrees.clone().max()?);
        if least < 3 && 2 * degrees.filter(|&it| it == most).count() < darts.leaving.len() {
            return None;
        }
        let steps = match most {
            3 => CUBIC_STEPS_PER_EDGE,
            _ => STEPS_PER_EDGE,
        };
        let known = oriented(short_cycles(darts, steps), 2 * darts.pattern.len())?;
        let mut next = vec![0; known.len()];
        for leaving in &darts.leaving {
            let ring = ring(leaving, &known)?;
            for (dart, &following) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                next[dart ^ 1] = following;
            }
        }
        let (mut faces, mut face_of) = (Vec::new(), vec![usize::MAX; next.len()]);
        for first in 0..next.len() {
            if face_of[first] == usize::MAX {
                let onward = |&dart: &Dart| Some(next[dart]).filter(|&it| it != first);
                let face = Vec::from_iter(successors(Some(first), onward));
                face.iter().for_each(|&dart| face_of[dart] = faces.len());
                faces.push(face);
            }
        }
        Some(Self {
            faces,
            face_of,
            next,
        })
    }
}

/// The darts that leave a vertex, in their order around it. `None` if the surface is pinched there.
///
/// The known faces join them into fans, and between those lie the holes. Two fans have only one order.
fn ring(leaving: &[Dart], next: &[Option<Dart>]) -> Option<Vec<Dart>> {
    let after = |dart: &Dart| next[dart ^ 1];
    let mut inner = Vec::from_iter(leaving.iter().filter_map(after));
    inner.sort_unstable();
    let is_first = |dart: &&Dart| inner.binary_search(dart).is_err();
    let mut firsts = Vec::from_iter(leaving.iter().filter(is_first));
    firsts.extend(leaving.first().filter(|_| inner.len() == leaving.len()));
    let fan = |&first| successors(Some(first), move |it| after(it).filter(|&it| it != first));
    Some(Vec::from_iter(firsts.into_iter().flat_map(fan))).filter(|it| it.len() == leaving.len())
}

/// For each dart, the next in its face, once each face is turned to agree with its neighbours.
fn oriented(mut faces: Vec<Vec<Dart>>, darts: usize) -> Option<Vec<Option<Dart>>> {
    let mut beside = vec![SmallVec::<[usize; 2]>::new(); darts / 2];
    for (face, cycle) in faces.iter().enumerate() {
        cycle.iter().for_each(|dart| beside[dart / 2].push(face));
    }
    let (mut next, mut is_turned) = (vec![None; darts], vec![false; faces.len()]);
    let mut pending = vec![(0, faces.first()?[0])];
    while let Some((face, wanted)) = pending.pop() {
        if std::mem::replace(&mut is_turned[face], true) {
            continue;
        }
        let cycle = &mut faces[face];
        if !cycle.contains(&wanted) {
            *cycle = cycle.iter().rev().map(|dart| dart ^ 1).collect();
        }
        for (&dart, &following) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            next[dart].replace(following).is_none().then_some(())?;
            pending.extend(beside[dart / 2].iter().map(|&other| (other, dart ^ 1)));
        }
    }
    Some(next)
}

/// Cycles that have each edge at most twice.
fn short_cycles(darts: &Darts, steps_per_edge: usize) -> Vec<Vec<Dart>> {
    let edges = darts.pattern.len();
    let mut search = Search {
        darts,
        corners: vec![SmallVec::new(); 2 * edges],
        path: Vec::new(),
        steps: steps_per_edge * edges,
    };
    let mut cycles = Vec::new();
    for length in 3..=LONGEST_FACE {
        for first in (0..edges).map(|entry| 2 * entry) {
            while search.corners[first].len() < 2 && search.extend(first, length) == Some(true) {
                let cycle = std::mem::take(&mut search.path);
                for (&arriving, &leaving) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    search.corners[leaving].push(arriving ^ 1);
                    search.corners[arriving ^ 1].push(leaving);
                }
                cycles.push(cycle);
            }
        }
    }
    cycles
}

struct Search<'a> {
    darts: &'a Darts<'a>,
    /// For each dart, those from the same vertex with which it makes the corner of a face.
    corners: Vec<SmallVec<[Dart; 2]>>,
    path: Vec<Dart>,
    steps: usize,
}

impl Search<'_> {
    /// Whether a new face can have this corner. At a vertex of two edges, both faces have the same.
    fn is_free(&self, arriving: Dart, leaving: Dart) -> bool {
        let is_thin = || self.darts.leaving[self.darts.head(arriving)].len() == 2;
        let corners = &self.corners[leaving];
        corners.len() < 2 && (!corners.contains(&(arriving ^ 1)) || is_thin())
    }

    /// Whether the path and this dart lead on to a new face of this length, which the path then is.
    /// `None` once the steps are spent.
    fn extend(&mut self, dart: Dart, length: usize) -> Option<bool> {
        self.steps = self.steps.checked_sub(1)?;
        let (darts, head) = (self.darts, self.darts.head(dart));
        let is_new = self.path.iter().all(|&earlier| darts.head(earlier) != head);
        self.path.push(dart);
        let is_closed = head == darts.head(self.path[0] ^ 1);
        if is_closed && self.path.len() == length && self.is_free(dart, self.path[0]) {
            return Some(true);
        }
        if is_new && !is_closed && self.path.len() < length {
            for &next in darts.leaving[head].iter().filter(|&&next| next != dart ^ 1) {
                if self.is_free(dart, next) && self.extend(next, length)? {
                    return Some(true);
                }
            }
        }
        self.path.pop();
        Some(false)
    }
}
