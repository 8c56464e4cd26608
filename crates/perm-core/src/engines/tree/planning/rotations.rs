//! Improving a tree of joins by rotations, with simulated annealing (Kalachev, Panteleev and Yung,
//! "Multi-tensor contraction for XEB verification of quantum circuits").
//!
//! A rotation turns (A B) C into (A C) B. Only the inner table changes, so it is priced locally.
//! It reaches trees that no elimination order gives.

use perm_algebra::{Cancelled, Control};
use rand::{Rng, RngExt};

use super::model::{Extent, Model, Sides};
use crate::engines::tree::contraction::{Contraction, Frontier};
use crate::engines::tree::problem::Problem;

/// The time to try one rotation.
const TRIAL_SECONDS: f64 = 4e-7;
/// At the start, a rotation that doubles the work of its two joins passes once in 2^this times.
const FIRST_COLDNESS: f64 = 3.0;
const LAST_COLDNESS: f64 = 30.0;

#[derive(Clone, Default)]
struct Node {
    frontier: Frontier,
    boundary: Sides,
    finished: Sides,
    extent: Extent,
    /// Of the join that makes this table.
    cost: f64,
}

struct Annealer<'a> {
    problem: &'a Problem,
    model: Model,
    degrees: Vec<u32>,
    tree: Contraction,
    nodes: Vec<Node>,
}

/// The model's price of a tree, in products.
pub(in crate::engines::tree) fn rough_work(problem: &Problem, tree: &Contraction) -> f64 {
    Annealer::new(problem, tree)
        .nodes
        .iter()
        .map(|node| node.cost)
        .sum()
}

/// The tree after so long. The last two passes over its joins accept only improvements.
pub(in crate::engines::tree) fn anneal(
    problem: &Problem,
    tree: &Contraction,
    seconds: f64,
    rng: &mut impl Rng,
    control: &Control,
) -> Result<Contraction, Cancelled> {
    let (mut annealer, joins) = (
        Annealer::new(problem, tree),
        tree.leaves.len()..tree.node_count(),
    );
    let sweeps = 2 + (seconds / TRIAL_SECONDS) as usize / joins.len().max(1);
    for sweep in 0..sweeps {
        control.check()?;
        let coldness =
            FIRST_COLDNESS * (LAST_COLDNESS / FIRST_COLDNESS).powf(sweep as f64 / sweeps as f64);
        for node in joins.clone() {
            if sweep + 2 >= sweeps {
                (0..4).for_each(|rotation| annealer.try_rotation(node, rotation, 1.0));
            } else {
                let allowed = (1.0 - rng.random::<f64>()).powf(-1.0 / coldness);
                annealer.try_rotation(node, rng.random_range(0..4), allowed);
            }
        }
    }
    Ok(annealer.tree)
}

impl<'a> Annealer<'a> {
    fn new(problem: &'a Problem, tree: &Contraction) -> Self {
        let degrees = tree.degrees(problem);
        let frontiers = tree.frontiers(problem, &degrees).into_iter();
        let mut annealer = Self {
            problem,
            model: Model::new(problem),
            degrees,
            tree: tree.clone(),
            nodes: Vec::new(),
        };
        annealer.nodes = frontiers.map(|frontier| annealer.node(frontier)).collect();
        for node in tree.leaves.len()..tree.node_count() {
            let [a, b] = tree.children(node).expect("these nodes are joins");
            annealer.nodes[node].cost = annealer.cost([a, b, node].map(|at| &annealer.nodes[at]));
        }
        annealer
    }

    fn node(&self, frontier: Frontier) -> Node {
        let on_first = frontier
            .boundary
            .partition_point(|&(vertex, _)| self.model.side(vertex) == 0)
            as u32;
        let boundary = [on_first, frontier.boundary.len() as u32 - on_first];
        let finished = [frontier.finished[0], frontier.finished[1..].iter().sum()];
        let extent = self.model.extent(boundary, finished, frontier.stars);
        Node {
            frontier,
            boundary,
            finished,
            extent,
            cost: 0.0,
        }
    }

    fn cost(&self, [a, b, out]: [&Node; 3]) -> f64 {
        let finished = [0, 1].map(|side| out.finished[side] - a.finished[side] - b.finished[side]);
        let kept = [0, 1].map(|side| {
            a.boundary[side] + b.boundary[side] - out.boundary[side] - 2 * finished[side]
        });
        self.model
            .join([&a.extent, &b.extent, &out.extent], kept, finished)
    }

    /// Makes one of the four rotations at `top`, if that multiplies the work by less than `allowed`.
    fn try_rotation(&mut self, top: usize, rotation: usize, allowed: f64) {
        let children = self.tree.children(top).expect("the caller passes joins");
        let (inner, outsider) = (children[rotation % 2], children[1 - rotation % 2]);
        let Some(grandchildren) = self.tree.children(inner) else {
            return;
        };
        let (stayer, leaver) = (grandchildren[rotation / 2], grandchildren[1 - rotation / 2]);
        let nodes = &self.nodes;
        let frontier =
            nodes[stayer]
                .frontier
                .joined(&nodes[outsider].frontier, self.problem, &self.degrees);
        let mut rotated = self.node(frontier);
        rotated.cost = self.cost([&nodes[stayer], &nodes[outsider], &rotated]);
        let top_cost = self.cost([&rotated, &nodes[leaver], &nodes[top]]);
        if rotated.cost + top_cost < allowed * (nodes[inner].cost + nodes[top].cost) {
            self.nodes[inner] = rotated;
            self.nodes[top].cost = top_cost;
            let leaves = self.tree.leaves.len();
            self.tree.pairs[inner - leaves] = [stayer as u32, outsider as u32];
            self.tree.pairs[top - leaves] = [inner as u32, leaver as u32];
        }
    }
}
