//! Generators, and the definitions written out without regard for speed.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treedec::{Graph, TreeDecomposition};

pub(crate) type Set = BTreeSet<usize>;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Graphs from empty to dense, given with loops and repeated edges.
pub(crate) fn graphs(most: usize) -> impl Strategy<Value = Graph> {
    (0..=most).prop_flat_map(|count| {
        let end = 0..count.max(1);
        prop::collection::vec((end.clone(), end), 0..=4 * count)
            .prop_map(move |edges| Graph::from_edges(count, edges).unwrap())
    })
}

pub(crate) fn ordered_graphs(most: usize) -> impl Strategy<Value = (Graph, Vec<usize>)> {
    graphs(most).prop_flat_map(|graph| {
        let order: Vec<_> = (0..graph.vertex_count()).collect();
        (Just(graph), Just(order).prop_shuffle())
    })
}

pub(crate) fn grid(rows: usize, columns: usize) -> Graph {
    let count = rows * columns;
    let across = (0..count)
        .filter(|cell| cell % columns > 0)
        .map(|cell| (cell - 1, cell));
    Graph::from_edges(
        count,
        across.chain((columns..count).map(|cell| (cell - columns, cell))),
    )
    .unwrap()
}

/// The vertices outside `set` with a neighbour in it.
pub(crate) fn boundary(graph: &Graph, set: &Set) -> Set {
    set.iter()
        .flat_map(|&vertex| graph.neighbors(vertex))
        .filter(|other| !set.contains(other))
        .collect()
}

/// Each vertex of an order, with the subtrees of its children.
pub(crate) fn eliminations(graph: &Graph, order: &[usize], path: bool) -> Vec<(usize, Vec<Set>)> {
    let mut subtrees: Vec<Set> = Vec::new();
    let step = |&vertex: &usize| {
        let is_child =
            |set: &mut Set| path || graph.neighbors(vertex).any(|other| set.contains(&other));
        let children: Vec<Set> = subtrees.extract_if(.., is_child).collect();
        subtrees.push(subtree(vertex, &children));
        (vertex, children)
    };
    order.iter().map(step).collect()
}

pub(crate) fn subtree(vertex: usize, children: &[Set]) -> Set {
    children.iter().flatten().copied().chain([vertex]).collect()
}

/// The treewidth or pathwidth, by trying every last vertex of every set of eliminated vertices.
pub(crate) fn least_width(graph: &Graph, path: bool) -> usize {
    let count = graph.vertex_count();
    let rows: Vec<usize> = (0..count)
        .map(|vertex| graph.neighbors(vertex).map(|other| 1 << other).sum())
        .collect();
    let members = |set: usize| (0..count).filter(move |vertex| set >> vertex & 1 == 1);
    let reach = |set: usize| members(set).fold(set, |all, vertex| all | rows[vertex]);
    let mut widths = vec![0; 1 << count];
    for set in 1..1 << count {
        let ending_with = |last: usize| {
            let mut part = if path { set } else { 1 << last };
            while reach(part) & set != part {
                part = reach(part) & set;
            }
            usize::max(
                widths[set ^ 1 << last],
                (reach(part) & !set).count_ones() as usize,
            )
        };
        widths[set] = members(set).map(ending_with).min().unwrap();
    }
    widths[(1 << count) - 1]
}

pub(crate) fn is_decomposition(found: &TreeDecomposition, graph: &Graph) -> bool {
    let bags: Vec<Set> = found
        .bags()
        .map(|bag| bag.iter().copied().collect())
        .collect();
    let Ok(tree) = Graph::from_edges(bags.len(), found.edges().iter().copied()) else {
        return false;
    };
    let is_connected = |all: Set| {
        let mut reached: Set = all.first().copied().into_iter().collect();
        while let Some(&next) = boundary(&tree, &reached).intersection(&all).next() {
            reached.insert(next);
        }
        !all.is_empty() && reached == all
    };
    let holding = |vertex| {
        (0..bags.len())
            .filter(|&bag| bags[bag].contains(&vertex))
            .collect()
    };
    found.edges().len() + 1 == bags.len()
        && is_connected((0..bags.len()).collect())
        && found
            .bags()
            .zip(&bags)
            .all(|(list, set)| list.len() == set.len())
        && bags
            .iter()
            .flatten()
            .all(|&vertex| vertex < graph.vertex_count())
        && (0..graph.vertex_count()).all(|vertex| is_connected(holding(vertex)))
        && graph
            .edges()
            .all(|(a, b)| bags.iter().any(|bag| bag.contains(&a) && bag.contains(&b)))
}
