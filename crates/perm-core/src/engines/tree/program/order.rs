//! The order of a program's steps, and the sign that follows from it.

use smallvec::SmallVec;

use crate::engines::tree::contraction::{Contraction, Frontier};
use crate::engines::tree::problem::Problem;
use crate::reduce;

/// Sethi and Ullman's rule: first the child that needs the most memory beyond its own result.
pub(super) fn hungriest_first(tree: &Contraction, frontiers: &[Frontier]) -> Contraction {
    let len = |node: usize| match frontiers[node].stars {
        1 => frontiers[node].boundary.len() as f64,
        _ => (frontiers[node].boundary.len() as f64).exp2(),
    };
    let mut tree = tree.clone();
    let mut peaks: Vec<f64> = (0..tree.node_count()).map(len).collect();
    for node in tree.post_order() {
        if let Some([mut a, mut b]) = tree.children(node) {
            if peaks[a] - len(a) < peaks[b] - len(b) {
                (a, b) = (b, a);
            }
            tree.pairs[node - tree.leaves.len()] = [a as u32, b as u32];
            peaks[node] = peaks[a]
                .max(len(a) + peaks[b])
                .max(len(a) + len(b) + len(node));
        }
    }
    tree
}

/// The vertices in the order in which they leave the boundary.
pub(super) fn finish_order(
    problem: &Problem,
    tree: &Contraction,
    order: &[usize],
    frontiers: &[Frontier],
) -> Vec<u32> {
    let mut finished = Vec::with_capacity(problem.vertex_count());
    for &node in order {
        let mut involved: SmallVec<[u32; 16]> = match tree.children(node) {
            Some([first, _]) => frontiers[first].vertices().collect(),
            None => tree.leaves[node]
                .iter()
                .flat_map(|&entry| problem.vertices(entry))
                .collect(),
        };
        involved.sort_unstable();
        involved.dedup();
        finished.extend(
            involved
                .into_iter()
                .filter(|&vertex| !frontiers[node].contains(vertex)),
        );
    }
    finished
}

/// The parity of sorting the signed axes' vertices.
pub(super) fn is_odd(problem: &Problem, finish_order: &[u32]) -> bool {
    let mut odd = false;
    for axis in (0..problem.axes()).filter(|axis| problem.signed >> axis & 1 == 1) {
        let range = problem.vertices_of_axis(axis);
        let on_axis = finish_order.iter().filter(|vertex| range.contains(vertex));
        odd ^= reduce::is_odd(on_axis.map(|vertex| vertex - range.start).collect());
    }
    odd
}
