//! What all sweeps of one network share.

use perm_algebra::{Control, WideFloat};

use super::beliefs::Beliefs;
use super::couplings::{Coupling, couplings};
use super::deadline::Deadline;
use super::network::Network;
use crate::model::{Error, Lists};

/// An edge, at the end that has its turn first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Exit {
    pub(super) vertex: u32,
    pub(super) edge: u32,
    pub(super) weight: f64,
    pub(super) share: f64,
}

#[derive(Debug)]
pub(super) struct Guide {
    pub(super) is_graph: bool,
    pub(super) order: Vec<u32>,
    /// For each vertex, with its loop among them.
    pub(super) exits: Lists<Exit>,
    /// For each vertex, what the beliefs expect its turn to multiply a layer's weight by.
    pub(super) growths: Vec<f64>,
    /// For each vertex, or for none.
    pub(super) couplings: Vec<Option<Box<Coupling>>>,
    /// [`Beliefs::unit`].
    pub(super) unit: WideFloat,
}

impl Guide {
    /// The couplings take no more than `room` bytes.
    pub(super) fn new(
        network: &Network,
        beliefs: &Beliefs,
        order: Vec<u32>,
        room: f64,
        watch: (Deadline, &Control),
    ) -> Result<Self, Error> {
        let mut places = vec![0; order.len()];
        for (&vertex, place) in order.iter().zip(0..) {
            places[vertex as usize] = place;
        }
        let exit = |(&[a, b], edge): (&[u32; 2], u32)| {
            let is_first = places[a as usize] < places[b as usize];
            let (first, vertex) = if is_first { (a, b) } else { (b, a) };
            let exit = Exit {
                vertex,
                edge,
                weight: beliefs.weights[edge as usize],
                share: beliefs.shares[edge as usize],
            };
            (first, exit)
        };
        let exits = Vec::from_iter(network.ends.iter().zip(0..).map(exit));
        let mut growths = vec![1.0; order.len()];
        // That is the part of the Bethe free energy that the turn's edges have.
        for (vertex, exit) in exits
            .iter()
            .filter(|it| it.0 != it.1.vertex && it.1.share > 1e-9)
        {
            let share = exit.share.min(1.0);
            growths[*vertex as usize] *=
                (exit.weight / exit.share).powf(share) * (1.0 - share).powf(1.0 - share);
        }
        Ok(Self {
            is_graph: network.rows.is_none(),
            growths,
            exits: Lists::new(order.len(), &exits),
            couplings: couplings(network, &beliefs.shares, (&order, &places), room, watch)?,
            order,
            unit: beliefs.unit(),
        })
    }

    pub(super) fn bytes(&self) -> f64 {
        let couplings = self.couplings.iter().flatten().map(|it| it.bytes());
        (size_of_val(self.exits.all()) + 28 * self.order.len()) as f64 + couplings.sum::<f64>()
    }
}
