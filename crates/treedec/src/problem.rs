//! A graph with an objective, and the pricing of orders for it.

use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::forest::Forest;
use crate::graph::index_of;
use crate::meter::Meter;
use crate::{Cost, Error, Graph, NONE, Objective};

/// Any weight this large overflows a table size, and capping it keeps sums of weights finite.
const HEAVIEST: f64 = 2048.0;

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) graph: Graph,
    pub(crate) goal: Goal<'a>,
    /// What each vertex adds to the load of a bag. Empty if that is always 1.
    pub(crate) weights: Vec<f64>,
    /// Empty unless the goal is the caller's.
    pub(crate) tags: Vec<i64>,
    pub(crate) path: bool,
    /// A clique that every order ends with.
    pub(crate) kept: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The largest load, minus one.
    Width,
    /// The sum of 2^load over the maximal bags.
    Tables,
    Custom(&'a dyn Cost),
}

/// A priced order.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) forest: Forest,
    /// The weight of each vertex's bag.
    pub(crate) loads: Vec<f64>,
    pub(crate) score: Score,
}

/// Lower is better. The later fields break ties, which include those between infinite costs.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) cost: f64,
    /// The largest load.
    pub(crate) peak: f64,
    /// The sum of 2^(load - peak) over the maximal bags.
    pub(crate) crowding: f64,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(graph: &Graph, objective: Objective<'a>, path: bool) -> Result<Self, Error> {
        let count = graph.vertex_count();
        let mut problem = Self {
            path,
            ..Self::of_width(graph.clone())
        };
        match objective {
            Objective::Width => {}
            Objective::TableSize => problem.goal = Goal::Tables,
            Objective::WeightedTableSize(weights) => {
                check_weights(weights, count)?;
                problem.goal = Goal::Tables;
                problem
                    .weights
                    .extend(weights.iter().map(|weight| weight.min(HEAVIEST)));
            }
            Objective::Custom(cost) => {
                problem.goal = Goal::Custom(cost);
                problem
                    .tags
                    .extend((0..count).map(|vertex| cost.tag(vertex)));
                check_tags(&problem.tags)?;
            }
        }
        Ok(problem)
    }

    pub(crate) fn of_width(graph: Graph) -> Self {
        Self {
            graph,
            goal: Goal::Width,
            weights: Vec::new(),
            tags: Vec::new(),
            path: false,
            kept: Vec::new(),
        }
    }

    /// Makes every order end with these vertices. Repeats among them are dropped.
    pub(crate) fn keeping(mut self, vertices: &[usize]) -> Result<Self, Error> {
        let (count, mut seen) = (self.graph.vertex_count(), HashSet::new());
        for &vertex in vertices.iter().filter(|&&vertex| seen.insert(vertex)) {
            if vertex >= count {
                return Err(Error::VertexOutOfRange { vertex, count });
            }
            self.kept.push(vertex as u32);
        }
        self.graph = self.graph.with_clique(&self.kept)?;
        Ok(self)
    }

    /// Whether the least cost is the treewidth.
    pub(crate) fn is_treewidth(&self) -> bool {
        matches!(self.goal, Goal::Width) && !self.path
    }

    /// Whether keeping vertices can raise the least cost. Otherwise any order can be given a new
    /// root for free.
    pub(crate) fn is_constrained(&self) -> bool {
        // A new root may split a bag, and with weights below 1 the parts can cost more than it did.
        !self.kept.is_empty() && (self.is_rooted() || self.weights.iter().any(|&it| it < 1.0))
    }

    /// Whether moving the root changes the caller's cost, or would give a path two ends.
    pub(crate) fn is_rooted(&self) -> bool {
        self.path || matches!(self.goal, Goal::Custom(_))
    }

    /// A like order that ends with the kept vertices.
    fn ending_with_kept(&self, order: &[u32], meter: &mut Meter<'_>) -> Vec<u32> {
        let position = index_of(&self.kept, order.len());
        let first = order.iter().position(|&it| position[it as usize] != NONE);
        match first.filter(|first| !self.path && first + self.kept.len() < order.len()) {
            // The bag of the first one holds them all, and can be emptied in any order.
            Some(first) => {
                let forest = self.forest(order, meter);
                self.kept_last(&forest.rerooted(&self.graph, order[first]))
            }
            None => self.kept_last(order),
        }
    }

    /// Moves the kept vertices to the end.
    pub(crate) fn kept_last(&self, order: &[u32]) -> Vec<u32> {
        let position = index_of(&self.kept, order.len());
        let others = order.iter().filter(|&&it| position[it as usize] == NONE);
        others.chain(&self.kept).copied().collect()
    }

    pub(crate) fn weight(&self, vertex: u32) -> f64 {
        self.weights.get(vertex as usize).copied().unwrap_or(1.0)
    }

    pub(crate) fn forest(&self, order: &[u32], meter: &mut Meter<'_>) -> Forest {
        meter.charge(200 + 14 * self.graph.size());
        Forest::new(&self.graph, order, self.path)
    }

    pub(crate) fn price(&self, order: &[u32], meter: &mut Meter<'_>) -> Candidate {
        let forest = if self.kept.is_empty() {
            self.forest(order, meter)
        } else {
            self.forest(&self.ending_with_kept(order, meter), meter)
        };
        let loads: Vec<f64> = if self.weights.is_empty() {
            forest
                .sizes
                .iter()
                .map(|&size| f64::from(size + 1))
                .collect()
        } else {
            meter.charge(10 * self.graph.size());
            let sums = forest.separator_sums(&self.graph, |vertex| self.weight(vertex));
            sums.iter()
                .zip(&self.weights)
                .map(|(sum, own)| sum + own)
                .collect()
        };
        meter.charge(100 + 12 * loads.len());
        let peak = loads.iter().copied().fold(0.0, f64::max);
        let maximal = loads
            .iter()
            .zip(forest.absorbers())
            .filter(|&(_, child)| child == NONE);
        let crowding = maximal.fold(0.0, |sum, (load, _)| sum + (load - peak).exp2());
        let cost = match self.goal {
            Goal::Width => (peak - 1.0).max(0.0),
            // The empty graph has one empty bag.
            Goal::Tables => crowding.max(1.0) * peak.exp2(),
            Goal::Custom(cost) => self.custom_cost(&forest, cost, meter),
        };
        Candidate {
            forest,
            loads,
            score: Score {
                cost,
                peak,
                crowding,
            },
        }
    }

    fn custom_cost(&self, forest: &Forest, cost: &dyn Cost, meter: &mut Meter<'_>) -> f64 {
        let mut total = 0.0;
        forest.walk(&self.graph, &self.tags, &mut |elimination| {
            meter.charge(80 + 10 * elimination.separator().len());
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

impl Candidate {
    /// Takes the other if it is strictly better, and says whether it was.
    pub(crate) fn keep_better(&mut self, other: Self) -> bool {
        let better = other.score < self.score;
        if better {
            *self = other;
        }
        better
    }

    /// The vertices whose bags have the largest load.
    pub(crate) fn heaviest(&self) -> Vec<u32> {
        (0..)
            .zip(&self.loads)
            .filter(|&(_, &load)| load >= self.score.peak)
            .map(|(vertex, _)| vertex)
            .collect()
    }
}

fn check_weights(weights: &[f64], count: usize) -> Result<(), Error> {
    if weights.len() != count {
        return Err(Error::WeightsLength {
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

/// Checks that no sum of tags can overflow.
fn check_tags(tags: &[i64]) -> Result<(), Error> {
    let total: i128 = tags.iter().map(|&tag| i128::from(tag).abs()).sum();
    i64::try_from(total)
        .map(drop)
        .map_err(|_| Error::TagOverflow)
}
