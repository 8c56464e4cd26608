//! One matching that covers a graph, and two sides that its edges run between.

use std::collections::VecDeque;

use super::network::Network;
use crate::model::Pattern;
use crate::reduce::any_matching;

/// Matchings of edges with these shares are tried first, since they make for better sides.
const STRONG_SHARES: [f64; 2] = [1e-2, 1e-5];
const IMPROVEMENTS: usize = 4;

/// Each vertex's partner in a matching of the edges that are `allowed`. A loop's vertex is its own.
pub(super) fn pairing(network: &Network, allowed: &dyn Fn(usize) -> bool) -> Option<Vec<u32>> {
    let edges = (0..network.ends.len()).filter(|&edge| allowed(edge));
    let graph = Pattern::of_graph(network.vertices, edges.map(|edge| network.ends[edge]));
    let mut partners = vec![0; network.vertices];
    for [a, b] in any_matching(&graph)?.into_iter().map(|it| graph.ends(it)) {
        (partners[a], partners[b]) = (b as u32, a as u32);
    }
    Some(partners)
}

/// Sides with much of the `shares` between them, among which is a matching. `partners` is one.
pub(super) fn sides(network: &Network, shares: &[f64], partners: Vec<u32>) -> Vec<bool> {
    let strong = |least| pairing(network, &|edge| shares[edge] >= least);
    let partners = STRONG_SHARES
        .into_iter()
        .find_map(strong)
        .unwrap_or(partners);
    // Breadth first, so that a bipartite graph gets its own two sides.
    let (mut order, mut is_seen) = (Vec::new(), vec![false; network.vertices]);
    for root in 0..network.vertices {
        let mut pending = VecDeque::from([root]);
        while let Some(vertex) = pending.pop_front() {
            if !std::mem::replace(&mut is_seen[vertex], true) {
                order.push(vertex);
                pending.extend(network.links.of(vertex).iter().map(|it| it.vertex as usize));
            }
        }
    }
    let mut signs = vec![0.0; network.vertices];
    for &vertex in order.iter().cycle().take(IMPROVEMENTS * order.len()) {
        let partner = partners[vertex] as usize;
        (signs[vertex], signs[partner]) = (0.0, 0.0);
        let company = |vertex| -> f64 {
            let links = network.links.of(vertex).iter();
            let weight = |edge: u32| shares[edge as usize] + f64::EPSILON;
            links
                .map(|it| weight(it.edge) * signs[it.vertex as usize])
                .sum()
        };
        let pull = company(vertex) - f64::from(partner != vertex) * company(partner);
        signs[partner] = pull.signum();
        signs[vertex] = -pull.signum();
    }
    signs.iter().map(|&sign| sign > 0.0).collect()
}
