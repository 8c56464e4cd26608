//! The faces of a lattice on a closed surface, which are its short cycles.
//!
//! Cycles become faces from the shortest up, as long as no edge gets three faces and no two faces share
//! a corner. That is only a guess, so the result is checked to be an oriented surface.

use smallvec::SmallVec;

use crate::model::Pattern;

const LONGEST_FACE: usize = 12;
/// A lattice needs fewer steps of search for each edge.
const STEPS_PER_EDGE: usize = 400;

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
        if darts.leaving.iter().any(|it| it.len() < 3) {
            return None;
        }
        let surface = Self::oriented(short_cycles(darts)?, 2 * darts.pattern.len())?;
        // The faces around a vertex must form one ring, or the surface is pinched there.
        let is_one_ring = |leaving: &SmallVec<[Dart; 6]>| {
            let mut ring =
                std::iter::successors(Some(leaving[0]), |dart| Some(surface.next[dart ^ 1]))
                    .skip(1);
            ring.position(|dart| dart == leaving[0]) == Some(leaving.len() - 1)
        };
        darts.leaving.iter().all(is_one_ring).then_some(surface)
    }

    /// Turns each face to agree with a neighbour. Each edge is in two of them.
    fn oriented(mut faces: Vec<Vec<Dart>>, darts: usize) -> Option<Self> {
        let mut beside = vec![SmallVec::<[usize; 2]>::new(); darts / 2];
        for (face, cycle) in faces.iter().enumerate() {
            cycle.iter().for_each(|dart| beside[dart / 2].push(face));
        }
        let (mut face_of, mut next) = (vec![None; darts], vec![0; darts]);
        let (mut pending, mut is_turned) = (vec![(0, faces.first()?[0])], vec![false; faces.len()]);
        while let Some((face, wanted)) = pending.pop() {
            if std::mem::replace(&mut is_turned[face], true) {
                continue;
            }
            let cycle = &mut faces[face];
            if !cycle.contains(&wanted) {
                *cycle = cycle.iter().rev().map(|dart| dart ^ 1).collect();
            }
            for (at, &dart) in cycle.iter().enumerate() {
                (face_of[dart], next[dart]) = (Some(face), cycle[(at + 1) % cycle.len()]);
                pending.push((beside[dart / 2].iter().sum::<usize>() - face, dart ^ 1));
            }
        }
        let face_of = face_of.into_iter().collect::<Option<_>>()?;
        Some(Self {
            faces,
            face_of,
            next,
        })
    }
}

/// Cycles that have each edge twice.
fn short_cycles(darts: &Darts) -> Option<Vec<Vec<Dart>>> {
    let edges = darts.pattern.len();
    let mut search = Search {
        darts,
        corners: vec![SmallVec::new(); 2 * edges],
        path: Vec::new(),
        steps: STEPS_PER_EDGE * edges,
    };
    let mut cycles = Vec::new();
    for length in 3..=LONGEST_FACE {
        for first in (0..edges).map(|entry| 2 * entry) {
            while search.corners[first].len() < 2 && search.extend(first, length)? {
                let cycle = std::mem::take(&mut search.path);
                for (&arriving, &leaving) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    search.corners[leaving].push(arriving ^ 1);
                    search.corners[arriving ^ 1].push(leaving);
                }
                cycles.push(cycle);
            }
        }
    }
    search
        .corners
        .iter()
        .all(|it| it.len() == 2)
        .then_some(cycles)
}

struct Search<'a> {
    darts: &'a Darts<'a>,
    /// For each dart, those from the same vertex with which it makes the corner of a face.
    corners: Vec<SmallVec<[Dart; 2]>>,
    path: Vec<Dart>,
    steps: usize,
}

impl Search<'_> {
    /// Whether the path and this dart lead on to a new face of this length, which the path then is.
    /// `None` once the steps are spent.
    fn extend(&mut self, dart: Dart, length: usize) -> Option<bool> {
        self.steps = self.steps.checked_sub(1)?;
        let (darts, head) = (self.darts, self.darts.head(dart));
        let is_new = self.path.iter().all(|&earlier| darts.head(earlier) != head);
        self.path.push(dart);
        let is_closed = head == darts.head(self.path[0] ^ 1);
        if is_closed
            && self.path.len() == length
            && !self.corners[self.path[0]].contains(&(dart ^ 1))
        {
            return Some(true);
        }
        if is_new && !is_closed && self.path.len() < length {
            for &next in darts.leaving[head].iter().filter(|&&next| next != dart ^ 1) {
                let corners = &self.corners[next];
                if corners.len() < 2
                    && !corners.contains(&(dart ^ 1))
                    && self.extend(next, length)?
                {
                    return Some(true);
                }
            }
        }
        self.path.pop();
        Some(false)
    }
}
