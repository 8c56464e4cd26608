//! The reductions of a general graph.
//!
//! A vertex with a single edge must take it. What is left falls into components, whose hafnians
//! multiply. One without a perfect matching makes the product zero, and a bipartite one is a
//! permanent, which [`split`] reduces further.

use super::locality::gains_from_renumbering;
use super::matching::perfect_matching;
use super::{Block, Split, components, split};
use crate::model::Pattern;

/// `None` if the hafnian is zero for want of a matching.
/// If it `hands_over`, the bipartite parts become matrices.
pub(crate) fn split_graph(graph: &Pattern, hands_over: bool) -> Option<Split> {
    let (forced, rest) = peel(graph)?;
    let mut whole = Split {
        forced,
        ..Split::default()
    };
    for part in components(&rest.pattern) {
        let part = part.within(&rest);
        if let Some(matrix) = hands_over.then(|| bipartite(&part.pattern)).flatten() {
            let (matrix, (rows, columns)) = (matrix.clone().within(&part), matrix.pattern.sides());
            let inner = (rows == columns).then(|| split(&matrix.pattern))??;
            whole
                .forced
                .extend(inner.forced.iter().map(|&it| matrix.entries[it as usize]));
            whole
                .blocks
                .extend(inner.blocks.into_iter().map(|it| it.within(&matrix)));
        } else {
            // The search is many times quicker when neighbours have nearby numbers.
            let mut renumbered = part.clone();
            if gains_from_renumbering(&part.pattern) {
                renumbered.localise(&[]);
            }
            perfect_matching(&renumbered.pattern)?;
            whole.blocks.push(part);
        }
    }
    Some(whole.sorted())
}

/// The entries that vertices of degree one force, in turn, and the rest.
fn peel(graph: &Pattern) -> Option<(Vec<u32>, Block)> {
    let count = graph.vertex_count();
    let entries = (count <= 2 * graph.len()).then(|| graph.incidence())?;
    let mut degrees = Vec::from_iter((0..count).map(|vertex| entries.of(vertex).len()));
    let mut pending = Vec::from_iter((0..count).filter(|&vertex| degrees[vertex] <= 1));
    let (mut forced, mut is_covered) = (Vec::new(), vec![false; count]);
    let ends = |entry: &u32| graph.ends(*entry as usize);
    let is_open =
        |entry: &u32, is_covered: &[bool]| ends(entry).map(|end| is_covered[end]) == [false; 2];
    while let Some(vertex) = pending.pop() {
        if is_covered[vertex] {
            continue;
        }
        let is_open = |entry: &&u32| is_open(entry, &is_covered);
        let entry = entries.of(vertex).iter().find(is_open)?;
        forced.push(*entry);
        ends(entry)
            .into_iter()
            .for_each(|end| is_covered[end] = true);
        let partner = ends(entry).into_iter().sum::<usize>() - vertex;
        for neighbour in entries.of(partner).iter().flat_map(ends) {
            degrees[neighbour] -= usize::from(!is_covered[neighbour]);
            pending.extend((degrees[neighbour] <= 1).then_some(neighbour));
        }
    }
    let is_open = |entry: &u32| is_open(entry, &is_covered);
    Some((
        forced,
        Block::of(graph, (0..graph.len() as u32).filter(is_open).collect()),
    ))
}

/// The matrix between the two colour classes, if the graph has them. Its rows are the smaller class.
pub(crate) fn bipartite(graph: &Pattern) -> Option<Block> {
    let (count, entries) = (graph.vertex_count(), graph.incidence());
    let (mut places, mut sizes) = (vec![None; count], [0; 2]);
    for start in 0..count {
        let mut pending = Vec::from_iter(places[start].is_none().then_some((start, 0)));
        while let Some((vertex, side)) = pending.pop() {
            match places[vertex] {
                Some((known, _)) if known == side => continue,
                Some(_) => return None,
                None => places[vertex] = Some((side, 0)),
            }
            let other = |&entry: &u32| graph.ends(entry as usize).iter().sum::<usize>() - vertex;
            pending.extend(entries.of(vertex).iter().map(|it| (other(it), 1 - side)));
        }
        let (side, index) = places[start].as_mut()?;
        (*index, sizes[*side]) = (sizes[*side], sizes[*side] + 1);
    }
    let rows = usize::from(sizes[1] < sizes[0]);
    let position = |ends: [usize; 2]| {
        let [(side, a), (_, b)] = ends.map(|end| places[end].expect("every vertex was reached"));
        if side == rows { [a, b] } else { [b, a] }
    };
    let mut placed = Vec::from_iter(graph.edges().map(position).zip(0..));
    placed.sort_unstable();
    let (positions, entries): (Vec<_>, _) = placed.into_iter().unzip();
    let pattern = Pattern::of_matrix(sizes[rows] as usize, sizes[1 - rows] as usize, positions);
    Some(Block { pattern, entries })
}
