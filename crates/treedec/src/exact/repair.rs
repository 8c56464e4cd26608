//! The quick attempt to bring an order within a width, and what a failed one leaves to build on.

use std::ops::ControlFlow;

use crate::forest::Forest;
use crate::local::{self, Pass};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use crate::{Graph, NONE, minimal};

/// Most repairs are easy, so the first attempts get a small part of the effort.
const EFFORT_DIVISORS: [u64; 4] = [8, 8, 4, 2];
/// The most vertices that are annealed at once.
const CAPACITY: usize = 1024;

/// Anneals until the order is within `width`, or `effort` is spent.
pub(super) fn anneal(
    graph: &Graph,
    order: &[u32],
    width: u32,
    effort: u64,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Forest {
    let problem = &Problem::of_width(graph.clone());
    let mut best = problem.price(order, meter);
    for divisor in EFFORT_DIVISORS {
        if best.forest.width() <= width || meter.is_out() {
            break;
        }
        let (pricing, heat) = local::style_for_width(best.score.peak, random);
        let pass = Pass {
            capacity: CAPACITY,
            pricing,
            heat,
        };
        let start = problem.price(
            &best.forest.rerooted(graph, random.pick(&best.heaviest())),
            meter,
        );
        let allowance = (effort / divisor).min(meter.left());
        let order = meter.within(allowance, |meter| {
            pass.improve(problem, &start, random, meter)
        });
        let found = problem.price(&order, meter);
        if found.score.cost <= best.score.cost {
            best = found;
        }
    }
    best.forest
}

/// Removes needless fill from an order, which makes its maximal bags potential maximal cliques.
/// Returns the new order, and those bags.
pub(super) fn minimal_bags(
    graph: &Graph,
    order: Vec<u32>,
    meter: &mut Meter<'_>,
) -> (Forest, Vec<Vec<u32>>) {
    meter.charge(200 + 14 * graph.size());
    let forest = Forest::new(graph, &minimal::minimize(graph, order, meter), false);
    let (absorbers, mut bags) = (forest.absorbers(), Vec::new());
    forest.walk(graph, &[], &mut |step| {
        meter.charge(100 + 10 * step.separator().len());
        if absorbers[step.vertex()] == NONE {
            bags.push([step.separator(), &[step.vertex]].concat());
        }
        ControlFlow::Continue(())
    });
    (forest, bags)
}
