//! A guess at each edge's marginal, by scaling the vertices.
//!
//! It solves `P (1 - c P) = weight · x · y` for the scales x and y of each edge's ends, so that the
//! shares P at each vertex add up to 1. With c = 0 that is Sinkhorn's scaling, and with c = 1 the
//! fixed point of belief propagation. Nothing that uses the result needs it to have converged.

use perm_algebra::{Control, WideFloat};

use super::deadline::Deadline;
use super::network::{Link, Network};
use crate::kernels::assignment::Solver;
use crate::model::{Error, Lists, Pattern, exponent_overflow};

/// The c above. Belief propagation itself is too sure of its favourites, and settles slowly.
const REPULSION: f64 = 0.9;
/// How far a step goes beyond the one that would balance its vertex, and the most that it adds.
const OVERSHOOT: f64 = 0.6;
const MOST_OVERSHOOT: f64 = 0.2;
/// An epoch that leaves this much of the imbalance has stalled.
const STALLED: f64 = 0.9;
/// The imbalance of all vertices together at which to stop, and the most that is still of use.
const SETTLED_IMBALANCE: f64 = 2e-3;
const USEFUL_IMBALANCE: f64 = 0.05;
/// Within an epoch the scales are doubles, and edges below this share are left out.
const NEGLIGIBLE_SHARE: f64 = 1e-12;
const WIDEST_SCALE: f64 = 1e4;
const ROUNDS_PER_EPOCH: usize = 60;
const MOST_ROUNDS: usize = 20_000;
const MOST_EDGE_VISITS: usize = 200_000_000;
/// The units of a base-2 logarithm in the search for the heaviest matching.
const LOG_UNITS: i128 = 256;

#[derive(Debug)]
pub(super) struct Beliefs {
    /// For each vertex.
    pub(super) scales: Vec<WideFloat>,
    /// For each edge: its scaled weight, and P.
    pub(super) weights: Vec<f64>,
    pub(super) shares: Vec<f64>,
    /// Each vertex's link in the heaviest permutation. On either side of a bipartite network, these
    /// are the heaviest matching.
    pub(super) heaviest: Vec<Link>,
    pub(super) is_balanced: bool,
}

impl Beliefs {
    /// The network must have a matching that covers it.
    pub(super) fn new(
        network: &Network,
        deadline: Deadline,
        control: &Control,
    ) -> Result<Self, Error> {
        let (scales, heaviest) = heaviest_permutation(network, control)?;
        let mut beliefs = Self {
            scales,
            weights: Vec::new(),
            shares: vec![0.0; network.ends.len()],
            heaviest,
            is_balanced: false,
        };
        let (mut rounds, mut visits, mut imbalance) = (0, 0, f64::INFINITY);
        let mut overshoot = OVERSHOOT;
        loop {
            let weights = network.scaled(&beliefs.scales);
            beliefs.weights = weights.map(WideFloat::to_f64_lossy).collect();
            let is_spent = rounds >= MOST_ROUNDS || visits >= MOST_EDGE_VISITS;
            if imbalance < SETTLED_IMBALANCE || is_spent || (rounds > 0 && deadline.has_passed()) {
                break;
            }
            let (mut epoch, before) = (Epoch::new(network, &beliefs), imbalance);
            for _ in 0..ROUNDS_PER_EPOCH {
                control.check()?;
                imbalance = epoch.round(overshoot);
                (rounds, visits) = (rounds + 1, visits + epoch.edges.len());
                // The first round has no shares to go by, so a nearly diagonal matrix only seems settled.
                if rounds == 1 {
                    imbalance = imbalance.max(SETTLED_IMBALANCE);
                }
                if imbalance < SETTLED_IMBALANCE || epoch.has_drifted() {
                    break;
                }
            }
            // Overshooting speeds up a lattice, but makes nearly certain edges swing.
            if imbalance > STALLED * before {
                overshoot /= 2.0;
            }
            visits += network.ends.len();
            epoch.hand_over(&mut beliefs);
        }
        for (edge, share) in beliefs.shares.iter_mut().enumerate() {
            *share = beliefs.weights[edge] * attraction(network.is_loop(edge), *share);
        }
        if !beliefs.shares.iter().all(|share| share.is_finite()) {
            return Err(exponent_overflow());
        }
        beliefs.is_balanced = imbalance < USEFUL_IMBALANCE;
        Ok(beliefs)
    }

    /// The sum over the scaled weights, times this, is the network's.
    pub(super) fn unit(&self) -> WideFloat {
        (self.scales.iter()).fold(WideFloat::ONE, |unit, &scale| unit / scale)
    }
}

/// What a scaled weight is multiplied by to give its share.
fn attraction(is_loop: bool, share: f64) -> f64 {
    match is_loop {
        true => 1.0,
        false => 1.0 / (1.0 - REPULSION * share.min(1.0)),
    }
}

/// Scales under which no weight is above 1, and those of one permutation of the vertices are 1.
/// Doubles then hold all that matters, whatever the range of the input.
fn heaviest_permutation(
    network: &Network,
    control: &Control,
) -> Result<(Vec<WideFloat>, Vec<Link>), Error> {
    let (count, links) = (network.vertices, &network.links);
    let (mut positions, mut costs) = (Vec::new(), Vec::new());
    for vertex in 0..count {
        for link in links.of(vertex) {
            let weight = network.weights[link.edge as usize];
            let log = i128::from(weight.exponent()) * LOG_UNITS
                + (weight.mantissa().log2() * LOG_UNITS as f64) as i128;
            positions.push([vertex as u32, link.vertex]);
            // A permutation takes a matching's edges in both directions, but its loops only once.
            costs.push(-log << u8::from(link.vertex as usize == vertex));
        }
    }
    let symmetric = Pattern::of_matrix(count, count, positions);
    let solver = Solver::solve(&symmetric, costs, control)?;
    let scale = |vertex| {
        let log = solver.potentials(vertex) / 2;
        let fraction = log.rem_euclid(LOG_UNITS) as f64 / LOG_UNITS as f64;
        let power = i64::try_from(log.div_euclid(LOG_UNITS)).unwrap_or(i64::MAX);
        WideFloat::new(fraction.exp2(), power)
    };
    let heaviest = solver.entries().into_iter().map(|at| links.all()[at]);
    Ok(((0..count).map(scale).collect(), heaviest.collect()))
}

/// Some rounds of scaling, in doubles.
struct Epoch {
    /// A loop leads to one more vertex, whose scale stays 1.
    scales: Vec<f64>,
    edges: Vec<Edge>,
    /// These lead to the `edges` above.
    links: Lists<Link>,
}

struct Edge {
    number: usize,
    ends: [u32; 2],
    weight: f64,
    share: f64,
    attracted: f64,
}

impl Epoch {
    fn new(network: &Network, beliefs: &Beliefs) -> Self {
        let (mut edges, mut placed) = (Vec::new(), Vec::new());
        for (number, &weight) in beliefs.weights.iter().enumerate() {
            if weight < NEGLIGIBLE_SHARE {
                continue;
            }
            let ([a, b], edge) = (network.ends[number], edges.len() as u32);
            let b = if a == b { network.vertices as u32 } else { b };
            placed.extend([(a, Link { vertex: b, edge }), (b, Link { vertex: a, edge })]);
            let share = beliefs.shares[number];
            edges.push(Edge {
                number,
                ends: [a, b],
                weight,
                share,
                attracted: weight * attraction(network.is_loop(number), share),
            });
        }
        Self {
            scales: vec![1.0; network.vertices + 1],
            edges,
            links: Lists::new(network.vertices + 1, &placed),
        }
    }

    /// Balances each vertex in turn, and gives the imbalance that it met.
    fn round(&mut self, overshoot: f64) -> f64 {
        let (vertices, mut imbalance) = (self.scales.len() - 1, 0.0);
        for vertex in 0..vertices {
            let term = |link: &Link| {
                self.edges[link.edge as usize].attracted * self.scales[link.vertex as usize]
            };
            let sum = self.scales[vertex] * self.links.of(vertex).iter().map(term).sum::<f64>();
            let overshoot = (overshoot * (1.0 - sum)).clamp(-MOST_OVERSHOOT, MOST_OVERSHOOT);
            self.scales[vertex] *= (1.0 + overshoot) / sum.max(NEGLIGIBLE_SHARE);
            imbalance += (1.0 - sum).abs();
        }
        for edge in &mut self.edges {
            let [a, b] = edge.ends.map(|end| self.scales[end as usize]);
            edge.share = edge.attracted * a * b;
            edge.attracted =
                edge.weight * attraction(edge.ends[1] as usize == vertices, edge.share);
        }
        imbalance
    }

    /// Whether an edge that was left out may have come to matter.
    fn has_drifted(&self) -> bool {
        let allowed = WIDEST_SCALE.recip()..WIDEST_SCALE;
        !self.scales.iter().all(|scale| allowed.contains(scale))
    }

    fn hand_over(self, beliefs: &mut Beliefs) {
        for (scale, factor) in beliefs.scales.iter_mut().zip(self.scales) {
            *scale = *scale * factor.into();
        }
        beliefs.shares.fill(0.0);
        for edge in self.edges {
            beliefs.shares[edge.number] = edge.share;
        }
    }
}
