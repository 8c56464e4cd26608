//! A few edges without which a graph is planar.
//!
//! The fewest are hard to find. But in a lattice or mesh, an edge that does not belong lies on no short
//! cycle, or raises the degrees of both its ends. So the most suspect edges are taken out, and as many
//! as possible are put back.

use treedec::Graph;

use super::forest::Forest;
use super::left_right;
use super::surface::Darts;

const SUSPECTS: usize = 96;
/// The search for a cycle through an edge gives up after so many vertices.
const MOST_REACHED: usize = 128;

/// No more than `most` entries, or `None`. Loops play no part.
pub(super) fn crossing_edges(darts: &Darts, most: usize) -> Option<Vec<usize>> {
    let pattern = darts.pattern;
    let edges =
        Vec::from_iter((0..pattern.len()).filter(|&it| pattern.ends(it)[0] != pattern.ends(it)[1]));
    let is_planar = |entries: &[usize]| {
        let graph = Graph::from_edges(
            pattern.vertex_count(),
            entries.iter().map(|&it| pattern.ends(it).into()),
        );
        graph.is_ok_and(|graph| left_right::sides(&Forest::new(&graph)).is_some())
    };
    if is_planar(&edges) {
        return Some(Vec::new());
    }
    let mut kept = by_suspicion(darts, edges);
    let suspects = kept.split_off(kept.len().saturating_sub(SUSPECTS));
    let (mut pending, mut crossing) = (vec![&suspects[..]], Vec::new());
    is_planar(&kept).then_some(())?;
    while let Some(group) = pending.pop() {
        kept.extend(group);
        if is_planar(&kept) {
            continue;
        }
        kept.truncate(kept.len() - group.len());
        match group.split_at(group.len() / 2) {
            ([], _) if crossing.len() == most => return None,
            ([], single) => crossing.extend(single),
            (first, second) => pending.extend([second, first]),
        }
    }
    Some(crossing)
}

/// The least suspect first.
fn by_suspicion(darts: &Darts, edges: Vec<usize>) -> Vec<usize> {
    let mut marks = vec![usize::MAX; darts.leaving.len()];
    let lengths = Vec::from_iter(
        edges
            .iter()
            .map(|&entry| shortest_cycle(darts, entry, &mut marks)),
    );
    let mut sorted = lengths.clone();
    sorted.sort_unstable();
    // A cycle that is shorter than usual does not clear an edge, since a stray one may have made it.
    let usual = sorted[sorted.len() / 2];
    let degrees = |entry| {
        darts
            .pattern
            .ends(entry)
            .iter()
            .map(|&end| darts.leaving[end].len())
            .sum()
    };
    let rank = |(entry, length): (usize, usize)| [length.max(usual), degrees(entry), entry];
    let mut ranked = Vec::from_iter(edges.into_iter().zip(lengths).map(rank));
    ranked.sort_unstable();
    ranked.into_iter().map(|[.., entry]| entry).collect()
}

/// The length of the shortest cycle through an edge, if it is short. Each vertex is marked with the
/// last entry whose search reached it.
fn shortest_cycle(darts: &Darts, entry: usize, marks: &mut [usize]) -> usize {
    let [start, end] = darts.pattern.ends(entry);
    let (mut reached, mut next) = (vec![(start, 1)], 0);
    marks[start] = entry;
    while let Some(&(vertex, length)) = reached.get(next).filter(|_| reached.len() < MOST_REACHED) {
        let others = darts.leaving[vertex]
            .iter()
            .take(MOST_REACHED)
            .filter(|&dart| dart / 2 != entry);
        for head in others.map(|&dart| darts.head(dart)) {
            if head == end {
                return length + 1;
            } else if std::mem::replace(&mut marks[head], entry) != entry {
                reached.push((head, length + 1));
            }
        }
        next += 1;
    }
    usize::MAX
}
