//! One pass of a heuristic.

use crate::dissection::Dissection;
use crate::greedy::{Greedy, Rule};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use crate::{Graph, Heuristic, NONE, levels, mcs, sweep};

/// What a first pass may take however small the budget: a fixed part, and a part for each vertex
/// and arc.
const ALLOWED_TICKS: u64 = 200_000;
const ALLOWED_TICKS_PER_ITEM: u64 = 300;

pub(crate) fn allowance(graph: &Graph) -> u64 {
    ALLOWED_TICKS + ALLOWED_TICKS_PER_ITEM * graph.size() as u64
}

/// The heuristic's order, which is finished in linear time if the meter runs out.
pub(crate) fn whole(
    problem: &Problem<'_>,
    heuristic: Heuristic,
    seed: u64,
    meter: &mut Meter<'_>,
) -> Vec<u32> {
    let mut order = prefix(problem, heuristic, seed, NONE, meter);
    if levels::are_unsuitable(&problem.graph, &order, meter) {
        mcs::complete(&problem.graph, &mut order, meter);
    } else {
        levels::complete(&problem.graph, &mut order, meter);
    }
    shaped(problem, heuristic, order, meter)
}

/// The heuristic's order, unless the meter runs out or a greedy pass gets wider than `widest`.
pub(crate) fn attempt(
    problem: &Problem<'_>,
    heuristic: Heuristic,
    seed: u64,
    widest: u32,
    meter: &mut Meter<'_>,
) -> Option<Vec<u32>> {
    let order = prefix(problem, heuristic, seed, widest, meter);
    (order.len() == problem.graph.vertex_count()).then(|| shaped(problem, heuristic, order, meter))
}

fn prefix(
    problem: &Problem<'_>,
    heuristic: Heuristic,
    seed: u64,
    widest: u32,
    meter: &mut Meter<'_>,
) -> Vec<u32> {
    let graph = &problem.graph;
    let greedy = |rule| Greedy {
        widest,
        ..Greedy::new(rule, seed)
    };
    match heuristic {
        Heuristic::Portfolio | Heuristic::MinFill => greedy(Rule::Fill).order(graph, meter),
        Heuristic::MinDegree => greedy(Rule::Degree).order(graph, meter),
        Heuristic::Mcs => mcs::order(graph, seed, meter),
        Heuristic::Sweep => sweep::sweep(graph, seed, meter),
        Heuristic::NestedDissection => {
            Dissection::standard(graph.vertex_count()).order(problem, &mut Random::new(seed), meter)
        }
    }
}

fn shaped(
    problem: &Problem<'_>,
    heuristic: Heuristic,
    order: Vec<u32>,
    meter: &mut Meter<'_>,
) -> Vec<u32> {
    if problem.path && heuristic != Heuristic::Sweep {
        sweep::flatten(&problem.graph, &order, meter)
    } else {
        order
    }
}
