//! Contraction trees, and their price.

use super::Minimize;
use super::hypergraph::{Hypergraph, Merger, Step};
use crate::meter::Meter;

/// log2 of the products that writing one entry counts as under [`Minimize::Combo`].
pub(super) const WRITE_WEIGHT: f64 = 6.0;
/// Logarithms this close are the same sum, added up in another order.
pub(super) const ROUNDING: f64 = 1e-10;

/// What the search minimises. Sizes and costs are logarithms to base 2 throughout.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) minimize: Minimize,
    /// Intermediates up to this size are free. Beyond it, the largest counts before any cost.
    pub(super) limit: f64,
    /// Whether a step that sums costs twice its products.
    pub(super) counts_additions: bool,
}

impl Goal {
    /// The cost of a step, from its products and the size of its result.
    #[inline]
    pub(super) fn cost(&self, products: f64, size: f64, sums: bool) -> f64 {
        // The excess over 1 is above rounding errors, and makes fewer products win a tie.
        let work = match self.counts_additions {
            true if sums => products + 1.0,
            true => products + 1e-12,
            false => products,
        };
        match self.minimize {
            Minimize::Combo => log_sum(work, size + WRITE_WEIGHT),
            _ => work,
        }
    }
}

/// log2(2^a + 2^b).
#[inline]
pub(super) fn log_sum(a: f64, b: f64) -> f64 {
    let high = a.max(b);
    if high == f64::NEG_INFINITY {
        return high;
    }
    high + (1.0 + (a.min(b) - high).exp2()).log2()
}

/// A priced order of merges.
#[derive(Clone)]
pub(super) struct Tree {
    pub(super) steps: Vec<Step>,
    /// The cost of each step.
    pub(super) costs: Vec<f64>,
    /// The size of each step's result.
    pub(super) sizes: Vec<f64>,
    pub(super) score: Score,
}

/// Lower is better.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    /// The largest intermediate before the output, or the limit if that is more.
    pub(super) peak: f64,
    pub(super) cost: f64,
}

impl Score {
    pub(super) fn beats(self, other: Self) -> bool {
        self.peak < other.peak - ROUNDING
            || (self.peak <= other.peak + ROUNDING && self.cost < other.cost)
    }
}

impl Tree {
    pub(super) fn keep_better(&mut self, other: Option<Self>) {
        if let Some(other) = other.filter(|other| other.score.beats(self.score)) {
            *self = other;
        }
    }
}

/// A tree under construction.
#[derive(Clone)]
pub(super) struct Builder<'a> {
    pub(super) graph: &'a Hypergraph,
    pub(super) merger: Merger,
    goal: Goal,
    steps: Vec<Step>,
    costs: Vec<f64>,
    sizes: Vec<f64>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(graph: &'a Hypergraph, goal: Goal, meter: &mut Meter<'_>) -> Self {
        meter.charge(200 + 5 * graph.size());
        let open = (0..).zip(&graph.indices).filter(|(_, index)| index.is_open);
        let open = open.map(|(number, _)| number);
        Self {
            graph,
            merger: Merger::new(graph.tensors.clone(), open, graph.indices.len()),
            goal,
            steps: Vec::new(),
            costs: Vec::new(),
            sizes: Vec::new(),
        }
    }

    /// The size of a tensor that is left.
    pub(super) fn size(&self, tensor: u32) -> f64 {
        match (tensor as usize).checked_sub(self.graph.tensors.len()) {
            Some(step) => self.sizes[step],
            None => self.graph.weigh(&self.graph.tensors[tensor as usize]),
        }
    }

    /// The size of the result of a step, and its products.
    pub(super) fn preview(&self, step: Step, meter: &mut Meter<'_>) -> (f64, f64) {
        let (mut size, mut products) = (0.0, 0.0);
        self.merger.preview(step, |index, others| {
            let weight = self.graph.indices[index as usize].weight;
            size += if others > 0 { weight } else { 0.0 };
            products += weight;
            meter.charge(5);
        });
        meter.charge(20);
        (size, products)
    }

    /// Takes a step, and returns the number of its result.
    pub(super) fn merge(&mut self, step: Step, meter: &mut Meter<'_>) -> u32 {
        let legs = self.merger.merge(step);
        meter.charge(120 + 9 * legs.len());
        let size = self.graph.weigh(legs);
        let summed = &self.merger.summed;
        let products = size + self.graph.weigh(summed);
        let cost = self.goal.cost(products, size, !summed.is_empty());
        self.steps.push(step);
        self.costs.push(cost);
        self.sizes.push(size);
        self.merger.legs.len() as u32 - 1
    }

    /// Some of the tensors that are left, as a network whose output is what the others need.
    pub(super) fn part(&self, tensors: &[u32], meter: &mut Meter<'_>) -> Hypergraph {
        let legs = tensors.iter().map(|&it| &self.merger.legs[it as usize]);
        meter.charge(legs.clone().map(|legs| 100 + 50 * legs.len()).sum());
        Hypergraph::new(legs, |index, holders| {
            let uses = self.merger.uses[index as usize] as usize;
            (self.graph.indices[index as usize].weight, uses > holders)
        })
    }

    /// Takes the steps of a [`part`](Self::part), and returns the number of the result.
    pub(super) fn apply(&mut self, tensors: &[u32], steps: &[Step], meter: &mut Meter<'_>) -> u32 {
        let mut names = tensors.to_vec();
        for step in steps {
            names.push(self.merge(step.map(|local| names[local as usize]), meter));
        }
        names[names.len() - 1]
    }

    pub(super) fn finish(self) -> Tree {
        assert_eq!(self.steps.len() + 1, self.graph.tensors.len());
        let inner = self.sizes.iter().rev().skip(1);
        let heaviest = self.costs.iter().copied().fold(0.0, f64::max);
        let shares = self.costs.iter().map(|cost| (cost - heaviest).exp2());
        Tree {
            score: Score {
                peak: inner.copied().fold(self.goal.limit, f64::max),
                cost: heaviest + shares.sum::<f64>().log2(),
            },
            steps: self.steps,
            costs: self.costs,
            sizes: self.sizes,
        }
    }
}
