//! The price of one elimination, as local search sees it.

use super::region::{Region, SlotEnergy, Summary};
use crate::objective::Span;
use crate::{Cost, Elimination, Subtree, bits};

/// What an elimination is priced by.
#[derive(Clone, Copy)]
pub(crate) enum Pricing<'a> {
    /// 2^(rate (load - reference)).
    Load {
        rate: f64,
        reference: f64,
    },
    /// 2^(load - reference) for a maximal bag, and nothing for another.
    MaximalLoad {
        reference: f64,
    },
    Custom(&'a dyn Cost),
}

pub(super) struct Energy<'a> {
    pricing: Pricing<'a>,
    /// The price by separator size, when vertices have no weights.
    by_size: Vec<f64>,
    pool: Vec<u32>,
    spans: Vec<Span>,
    /// Work done that has not yet been charged to a meter.
    pub(super) ticks: usize,
}

impl<'a> Energy<'a> {
    /// Also prices every slot of the region.
    pub(super) fn new(pricing: Pricing<'a>, region: &mut Region) -> Self {
        let mut energy = Self {
            pricing,
            by_size: Vec::new(),
            pool: Vec::new(),
            spans: Vec::new(),
            ticks: 0,
        };
        if region.weights.is_empty() {
            energy.by_size = (1..=region.names.len())
                .map(|load| energy.of_load(load as f64))
                .collect();
        }
        for slot in 0..region.movable {
            region.slots[slot].energy = energy.of_slot(region, slot as u32);
        }
        energy
    }

    /// The price of eliminating `vertex`, given the separators of its subtree and its children.
    #[inline]
    pub(super) fn of<'r>(
        &mut self,
        region: &Region,
        vertex: u32,
        own: (&'r [u64], Summary),
        mut children: impl Iterator<Item = (&'r [u64], Summary)>,
    ) -> f64 {
        match self.pricing {
            Pricing::Custom(cost) => self.custom(cost, region, vertex, own, children),
            Pricing::MaximalLoad { .. } if children.any(|child| child.1.size > own.1.size) => 0.0,
            _ if region.weights.is_empty() => self.by_size[own.1.size as usize],
            _ => {
                self.ticks += 10 + own.1.size as usize;
                self.of_load(own.1.weight + region.weight(vertex))
            }
        }
    }

    fn of_load(&self, load: f64) -> f64 {
        match self.pricing {
            Pricing::Load { rate, reference } => (rate * (load - reference)).exp2(),
            Pricing::MaximalLoad { reference } => (load - reference).exp2(),
            Pricing::Custom(_) => 0.0,
        }
    }

    #[inline(never)]
    fn custom<'r>(
        &mut self,
        cost: &dyn Cost,
        region: &Region,
        vertex: u32,
        own: (&'r [u64], Summary),
        children: impl Iterator<Item = (&'r [u64], Summary)>,
    ) -> f64 {
        self.pool.clear();
        self.spans.clear();
        for (row, summary) in std::iter::once(own).chain(children) {
            let start = self.pool.len();
            bits::for_each(row.iter().copied(), |member| {
                self.pool.push(region.names[member as usize])
            });
            self.spans.push(Span {
                start,
                end: self.pool.len(),
                tag_sum: summary.tag_sum,
            });
        }
        self.ticks += 30 + 3 * self.pool.len() + self.spans.len() * own.0.len();
        let own = Subtree {
            separator: &self.pool[..self.spans[0].end],
            tag_sum: own.1.tag_sum,
        };
        let vertex = region.names[vertex as usize];
        Elimination {
            vertex,
            own,
            children: &self.spans[1..],
            pool: &self.pool,
        }
        .priced_by(cost)
    }
}

impl SlotEnergy for Energy<'_> {
    #[inline]
    fn of_slot(&mut self, region: &Region, slot: u32) -> f64 {
        let vertex = region.slots[slot as usize].vertex;
        let children = region.children(slot).map(|child| region.subtree(child));
        self.of(region, vertex, region.subtree(slot), children)
    }
}
