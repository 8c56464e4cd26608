//! The Dulmage-Mendelsohn decomposition ("Coverings of bipartite graphs").
//!
//! Given one matching that covers the shorter side, every other differs from it by alternating
//! cycles, and by alternating paths to spare lines. So an entry is in some matching exactly when it
//! lies within a strongly connected component of the graph of alternating steps, or within reach of
//! a spare line. The permanent is the product over those parts, and all other entries drop out.

use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;

use super::factors::{Block, Split, renumber};
use super::matching::{UNMATCHED, cover_rows, perfect_matching};
use crate::model::{Lists, Pattern};

/// The blocks that engines work on, or `None` if the pattern alone makes the sum zero.
///
/// Only a matrix's permanent is [`split`]. If the input must stay `whole`, it also keeps its
/// numbering.
pub(crate) fn prepare(
    pattern: &Pattern,
    signed_axes: &[usize],
    whole: bool,
    renumbers: fn(&Pattern) -> bool,
) -> Option<Split> {
    let split = if pattern.order() == 2 && signed_axes.is_empty() && !whole {
        split(pattern)?
    } else {
        pattern
            .shape()
            .iter()
            .any(|&length| length <= pattern.len())
            .then(|| Split::whole(pattern))?
    };
    Some(if whole {
        split
    } else {
        split.renumbered(signed_axes, renumbers)
    })
}

/// `None` if no matching covers the shorter side, so that the permanent is zero.
pub(crate) fn split(pattern: &Pattern) -> Option<Split> {
    let short = pattern.short_axis();
    let (rows, mut columns) = (pattern.shape()[short], pattern.shape()[1 - short]);
    if pattern.len() < rows {
        return None;
    }
    if pattern.len() == rows.saturating_mul(columns) && pattern.len() > 1 && short == 0 {
        return Some(Split::whole(pattern));
    }
    let mut edges: Vec<[u32; 2]> = pattern
        .positions()
        .map(|at| [at[short], at[1 - short]])
        .collect();
    if columns > edges.len() {
        columns = renumber(&mut edges, 1..2);
    }
    let of_rows = Lists::last_first(rows, edges.iter().map(|&edge| edge.into()));
    let row_of = cover_rows(&of_rows, columns)?;
    let (row_parts, column_parts) = parts(rows, &edges, &row_of);
    let inside = |&(edge, _): &(&[u32; 2], u32)| {
        row_parts[edge[0] as usize] == column_parts[edge[1] as usize]
    };
    let mut kept: Vec<(u32, [u32; 2], u32)> = edges
        .iter()
        .zip(0..)
        .filter(inside)
        .map(|(&edge, entry)| (row_parts[edge[0] as usize], edge, entry))
        .collect();
    kept.sort_unstable();
    let mut split = Split::default();
    for part in kept.chunk_by(|a, b| a.0 == b.0) {
        match part {
            [(_, _, entry)] => split.forced.push(*entry),
            _ => split.blocks.push(block(part)),
        }
    }
    Some(split.sorted())
}

/// A label for each row and each column, equal within a block.
fn parts(rows: usize, edges: &[[u32; 2]], row_of: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut column_of = vec![0; rows];
    for (&row, column) in row_of.iter().zip(0..).filter(|(row, _)| **row != UNMATCHED) {
        column_of[row as usize] = column;
    }
    // From a column, a step leads through any of its rows to that row's own column.
    let steps = edges
        .iter()
        .map(|&[row, column]| (column, column_of[row as usize]));
    let mut labels = UnionFind::<u32>::new(row_of.len());
    let graph = DiGraph::<(), ()>::from_edges(steps.clone());
    for component in petgraph::algo::kosaraju_scc(&graph) {
        component.iter().for_each(|column| {
            _ = labels.union(component[0].index() as u32, column.index() as u32)
        });
    }
    let steps = Lists::last_first(row_of.len(), steps);
    let mut reached: Vec<bool> = row_of.iter().map(|&row| row == UNMATCHED).collect();
    let mut pending: Vec<u32> = (0..row_of.len() as u32)
        .filter(|&column| reached[column as usize])
        .collect();
    while let Some(column) = pending.pop() {
        for &next in steps.of(column as usize) {
            labels.union(column, next);
            if !std::mem::replace(&mut reached[next as usize], true) {
                pending.push(next);
            }
        }
    }
    let column_parts = labels.into_labeling();
    (
        column_of
            .iter()
            .map(|&column| column_parts[column as usize])
            .collect(),
        column_parts,
    )
}

/// The entries, in order, of some matching that covers a matrix's rows or a graph.
pub(crate) fn any_matching(pattern: &Pattern) -> Option<Vec<usize>> {
    if pattern.is_graph() {
        return perfect_matching(pattern);
    }
    let (rows, columns) = pattern.sides();
    let edges = pattern.positions().map(|at| (at[0], at[1]));
    let row_of = cover_rows(&Lists::last_first(rows, edges), columns)?;
    let is_matched = |&entry: &usize| matches!(*pattern.position(entry), [row, column] if row_of[column as usize] == row);
    Some((0..pattern.len()).filter(is_matched).collect())
}

/// The connected parts of a matrix or graph that have entries, by their first entry.
pub(crate) fn components(pattern: &Pattern) -> Vec<Block> {
    let mut labels = UnionFind::new(pattern.vertex_count());
    pattern.edges().for_each(|[a, b]| _ = labels.union(a, b));
    let mut labelled = Vec::from_iter(pattern.edges().map(|[a, _]| labels.find_mut(a)).zip(0..));
    labelled.sort_unstable();
    let block = |part: &[(usize, u32)]| Block::of(pattern, part.iter().map(|it| it.1).collect());
    let mut blocks = Vec::from_iter(labelled.chunk_by(|a, b| a.0 == b.0).map(block));
    blocks.sort_by_key(|block| block.entries[0]);
    blocks
}

/// From the label, position and entry of each nonzero, in order.
fn block(part: &[(u32, [u32; 2], u32)]) -> Block {
    let mut edges: Vec<_> = part.iter().map(|&(_, edge, _)| edge).collect();
    let (rows, columns) = (renumber(&mut edges, 0..1), renumber(&mut edges, 1..2));
    Block {
        pattern: Pattern::of_matrix(rows, columns, edges),
        entries: part.iter().map(|&(_, _, entry)| entry).collect(),
    }
}
