//! A block that is ready to be swept.

use perm_algebra::{Reals, WideFloat};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::beliefs::Beliefs;
use super::bounds;
use super::deadline::Deadline;
use super::guide::Guide;
use super::network::Network;
use super::order::orders;
use super::pairing::{pairing, sides};
use super::sweep::{Style, Sweep, sweep};
use crate::exec::{Context, Cost};
use crate::model::{Error, Pattern};
use crate::reduce::Fold;

/// What the network, its beliefs and the search for them take, and what one sweep does.
const BYTES_PER_EDGE: f64 = 220.0;
const BYTES_PER_VERTEX: f64 = 300.0;
const SWEEP_BYTES_PER_EDGE: f64 = 140.0;
/// Two layers and the lists between them, and an arc in a list that grows by doubling.
const BYTES_PER_STATE: f64 = 130.0;
const BYTES_PER_WORD: f64 = 32.0;
const BYTES_PER_ARC: f64 = 32.0;
/// The part of the free memory that the couplings of one guide may take.
const COUPLING_ROOM: f64 = 1.0 / 16.0;
const ORDERS: usize = 4;

pub(super) struct Block<'a> {
    /// Before the fold.
    weights: &'a [WideFloat],
    fold: Option<Fold>,
    network: Network,
    beliefs: Beliefs,
    pub(super) orders: Vec<Vec<u32>>,
    pub(super) log_bounds: [f64; 2],
}

impl<'a> Block<'a> {
    /// `None` if the loops of a graph leave it without a matching.
    pub(super) fn new(
        pattern: &Pattern,
        weights: &'a [WideFloat],
        deadline: Deadline,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let control = &context.control;
        context.check_limits(
            Cost::of_bytes(held_bytes(pattern.len(), pattern.vertex_count())),
            "thinning",
        )?;
        let fold = Fold::new(pattern);
        let (core, values) = match &fold {
            Some(fold) => (&fold.core, fold.apply(&Reals, weights, control)?),
            None => (pattern, weights.to_vec()),
        };
        if !values.iter().all(|value| value.is_finite()) {
            return Err(crate::model::exponent_overflow());
        }
        let network = Network::new(core, values);
        let partners = match core.is_graph() {
            true => pairing(&network, &|_| true),
            false => Some(Vec::new()),
        };
        let Some(partners) = partners else {
            return Ok(None);
        };
        let beliefs = Beliefs::new(&network, deadline.share(0.7), control)?;
        let orders = orders(&network, &beliefs.shares, ORDERS, (deadline, control))?;
        let lower = if let Some(rows) = network.rows {
            let sides = Vec::from_iter((0..network.vertices).map(|vertex| vertex < rows));
            bounds::lower(&network, &sides, &beliefs, control)?
        } else {
            // The bound needs two sides, and leaving out the edges within them only lowers the sum.
            let sides = sides(&network, &beliefs.shares, partners);
            let across = network.across(&sides);
            bounds::lower(
                &across,
                &sides,
                &Beliefs::new(&across, deadline, control)?,
                control,
            )?
        };
        Ok(Some(Self {
            log_bounds: [lower, bounds::upper(core, &network, &beliefs)],
            weights,
            fold,
            network,
            beliefs,
            orders,
        }))
    }

    /// Whether the beliefs can be relied on to tell which edges matter.
    pub(super) fn is_balanced(&self) -> bool {
        self.beliefs.is_balanced
    }

    /// The memory that is left for guides and sweeps.
    pub(super) fn room(&self, context: &Context) -> f64 {
        context.usable_bytes() - held_bytes(self.weights.len(), self.network.vertices)
    }

    pub(super) fn guide(
        &self,
        order: usize,
        deadline: Deadline,
        context: &Context,
    ) -> Result<Guide, Error> {
        let (order, room) = (
            self.orders[order].clone(),
            self.room(context) * COUPLING_ROOM,
        );
        Guide::new(
            &self.network,
            &self.beliefs,
            order,
            room,
            (deadline, &context.control),
        )
    }

    /// The most memory of one sweep, whose states have so many words: at any width, and for each state.
    pub(super) fn sweep_bytes(&self, words: usize, wants_marginals: bool) -> [f64; 2] {
        let turns = self.network.rows.unwrap_or(self.network.vertices);
        let arcs = f64::from(wants_marginals) * turns as f64 * BYTES_PER_ARC;
        [
            (self.weights.len() + self.network.vertices) as f64 * SWEEP_BYTES_PER_EDGE,
            BYTES_PER_STATE + words as f64 * BYTES_PER_WORD + arcs,
        ]
    }

    /// The sweep with this number. Its marginals are those of the entries before the fold.
    pub(super) fn sweep(
        &self,
        style: Style,
        number: u64,
        deadline: Deadline,
        context: &Context,
    ) -> Result<Option<Sweep>, Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(context.seed);
        rng.set_stream(number);
        let mut found = sweep(style, &mut rng, deadline, context)?;
        if let Some(sweep) = found.as_mut().filter(|it| !it.marginals.is_empty()) {
            self.complete(&mut sweep.marginals, context)?;
        }
        Ok(found)
    }

    fn complete(&self, marginals: &mut Vec<f64>, context: &Context) -> Result<(), Error> {
        let network = &self.network;
        for edge in (0..marginals.len()).filter(|&edge| network.is_loop(edge)) {
            let links = network.links.of(network.ends[edge][0] as usize).iter();
            marginals[edge] =
                (1.0 - links.map(|it| marginals[it.edge as usize]).sum::<f64>()).max(0.0);
        }
        if let Some(fold) = &self.fold {
            // A marginal is the weight times the derivative of the sum's logarithm.
            let of_core = marginals.iter().zip(&network.weights);
            let of_core = of_core.map(|(&share, &weight)| WideFloat::from(share) / weight);
            let tape = fold.record(&Reals, self.weights.to_vec(), &context.control)?;
            let derivatives = tape.pull_back(of_core.collect(), &context.control)?;
            let shares = derivatives.iter().zip(self.weights);
            *marginals = shares
                .map(|(&it, &weight)| (it * weight).to_f64_lossy())
                .collect();
        }
        marginals.truncate(self.weights.len());
        Ok(())
    }
}

fn held_bytes(edges: usize, vertices: usize) -> f64 {
    edges as f64 * BYTES_PER_EDGE + vertices as f64 * BYTES_PER_VERTEX
}
