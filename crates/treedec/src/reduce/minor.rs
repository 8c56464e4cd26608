//! The state that the reductions share.

use crate::graph::index_of;
use crate::meter::Meter;
use crate::{Graph, NONE};

/// A graph in the course of being reduced.
pub(super) struct Minor {
    pub(super) graph: Graph,
    /// The original name of each vertex.
    pub(super) names: Vec<u32>,
    /// Sorting by this gives an order that is no wider than the original one.
    pub(super) rank: Vec<u32>,
    pub(super) eliminated: Vec<u32>,
    /// The vertices that have gone, each with the one it was contracted into, or [`NONE`].
    pub(super) merges: Vec<(u32, u32)>,
}

impl Minor {
    pub(super) fn order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = self.graph.vertices().collect();
        order.sort_unstable_by_key(|&vertex| self.rank[vertex as usize]);
        order
    }

    /// The merged vertex takes over the bags of both, so it goes when the later one did.
    pub(super) fn contract(&mut self, vertex: u32, into: u32) {
        self.rank[into as usize] = self.rank[into as usize].max(self.rank[vertex as usize]);
    }

    /// Notes how a vertex that goes leaves a minor: contracted into another, or else deleted.
    pub(super) fn record(&mut self, vertex: u32, into: u32) {
        let into = self.names.get(into as usize).copied().unwrap_or(NONE);
        self.merges.push((self.names[vertex as usize], into));
    }

    /// Removes `gone`, which were eliminated in that order, and adds the fill that they caused.
    pub(super) fn shrink(&mut self, gone: &[u32], fill: &[(u32, u32)], meter: &mut Meter<'_>) {
        if gone.is_empty() || meter.is_out() {
            return;
        }
        let position = index_of(gone, self.names.len());
        let kept: Vec<u32> = self
            .graph
            .vertices()
            .filter(|&vertex| position[vertex as usize] == NONE)
            .collect();
        meter.charge(15 * (self.graph.size() + 2 * fill.len()));
        self.graph = self.graph.induced(&kept, fill);
        self.eliminated
            .extend(gone.iter().map(|&vertex| self.names[vertex as usize]));
        self.names = kept
            .iter()
            .map(|&vertex| self.names[vertex as usize])
            .collect();
        self.rank = kept
            .iter()
            .map(|&vertex| self.rank[vertex as usize])
            .collect();
    }
}
