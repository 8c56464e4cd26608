//! A graph with an objective, and the pricing of orders for it.

use std::ops::ControlFlow;

use crate::forest::Forest;
use crate::meter::Meter;
use crate::{Cost, Error, Graph, NONE, Objective};

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) graph: Graph,
    pub(crate) objective: Objective<'a>,
    /// Empty unless the objective is the caller's.
    pub(crate) tags: Vec<i64>,
    pub(crate) path: bool,
}

/// A priced order.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) forest: Forest,
    pub(crate) score: Score,
}

/// Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) cost: f64,
    pub(crate) width: u32,
    /// The sum of 2^|bag| relative to one largest bag, which breaks ties.
    pub(crate) crowding: f64,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(graph: &Graph, objective: Objective<'a>, path: bool) -> Result<Self, Error> {
        let count = graph.vertex_count();
        let mut tags = Vec::new();
        match objective {
            Objective::WeightedTableSize(weights) => check_weights(weights, count)?,
            Objective::Custom(cost) => tags.extend((0..count).map(|vertex| cost.tag(vertex))),
            Objective::Width | Objective::TableSize => {}
        }
        if tags.iter().map(|&tag| i128::from(tag).abs()).sum::<i128>() > i128::from(i64::MAX) {
            return Err(Error::TagOverflow);
        }
        Ok(Self {
            graph: graph.clone(),
            objective,
            tags,
            path,
        })
    }

    pub(crate) fn price(&self, order: &[u32], meter: &mut Meter<'_>) -> Candidate {
        meter.charge(400 + 20 * self.graph.size());
        let forest = Forest::new(&self.graph, order, self.path);
        let width = forest.width();
        let absorbers = forest.absorbers();
        let maximal = || (0..order.len()).filter(|&vertex| absorbers[vertex] == NONE);
        let sum_from = |shift: i64| {
            maximal().fold(0.0, |sum, vertex| {
                sum + power_of_two(i64::from(forest.sizes[vertex]) + shift)
            })
        };
        let cost = match self.objective {
            Objective::Width => f64::from(width),
            Objective::TableSize => sum_from(1),
            Objective::WeightedTableSize(weights) => {
                // Any weight this large overflows, and capping it keeps the sums finite.
                let weight = |vertex: u32| weights[vertex as usize].min(2048.0);
                let sums = forest.separator_sums(&self.graph, weight);
                maximal().fold(0.0, |sum, vertex| {
                    sum + (sums[vertex] + weights[vertex]).exp2()
                })
            }
            Objective::Custom(cost) => self.custom_cost(&forest, cost, meter),
        };
        let score = Score {
            cost,
            width,
            crowding: sum_from(-i64::from(width)),
        };
        Candidate { forest, score }
    }

    fn custom_cost(&self, forest: &Forest, cost: &dyn Cost, meter: &mut Meter<'_>) -> f64 {
        let mut total = 0.0;
        forest.walk(&self.graph, &self.tags, &mut |elimination| {
            meter.charge(80 + 12 * elimination.separator().len());
            total += elimination.priced_by(cost);
            if total.is_finite() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        total
    }
}

fn check_weights(weights: &[f64], count: usize) -> Result<(), Error> {
    if weights.len() != count {
        return Err(Error::WrongLength {
            what: "list of weights",
            length: weights.len(),
            count,
        });
    }
    match weights
        .iter()
        .position(|weight| !(0.0..f64::INFINITY).contains(weight))
    {
        Some(vertex) => Err(Error::BadWeight {
            vertex,
            weight: weights[vertex],
        }),
        None => Ok(()),
    }
}

/// 2^exponent, which is 0 or infinity beyond the normal range.
#[inline]
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2047) as u64) << 52)
}
