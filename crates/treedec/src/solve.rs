//! The entry point: sets the budget, makes the first pass, and hands over to the portfolio.

use std::time::Duration;

use crate::meter::{Meter, TICKS_PER_STEP};
use crate::options::default_steps;
use crate::portfolio::{LARGE, Search};
use crate::problem::{Goal, Problem};
use crate::{Error, Graph, Heuristic, Options, Solution, pass};

// An item is a vertex or one end of an edge.

/// Pricing the last order takes linear time that cannot be cut short, so it is set aside.
const RESERVED_NANOSECONDS_PER_ITEM: u64 = 100;
/// One part in this many of a time limit is set aside too.
const RESERVED_TIME_DIVISOR: u32 = 200;
/// Setting aside more than one part in this many would leave no room for a second pass, where one
/// takes half the limit.
const MOST_RESERVED_DIVISOR: u32 = 5;

/// Finds a decomposition of `graph`. However early the search is stopped, the result is valid.
///
/// # Errors
/// If the warm start, the kept vertices, the weights or the tags do not fit the graph, or an
/// [`exact`](Options::exact) search is asked for anything but the treewidth.
pub fn decompose(graph: &Graph, options: &Options<'_>) -> Result<Solution, Error> {
    let mut meter = budget(graph, options);
    let problem =
        Problem::new(graph, options.objective, options.path_only)?.keeping(options.keep)?;
    let is_portfolio = options.heuristic == Heuristic::Portfolio;
    if options.exact && !(is_portfolio && problem.is_treewidth()) {
        return Err(Error::NotExact);
    }
    let warm_start = options
        .warm_start
        .map(|order| graph.checked_order(order))
        .transpose()?;
    // A caller who counts steps, and brings a cost or an order, relies on what those steps give.
    let is_steered = options.steps.is_some()
        && (warm_start.is_some() || matches!(problem.goal, Goal::Custom(_)));
    let cheapest_first = is_portfolio && graph.vertex_count() >= LARGE && !is_steered;
    let first = if cheapest_first {
        Heuristic::Mcs
    } else {
        options.heuristic
    };
    let allowance = meter.left().max(pass::allowance(&problem.graph));
    let order = meter.within(allowance, |meter| {
        pass::whole(&problem, first, options.seed, meter)
    });
    let mut best = problem.price(&order, &mut meter);
    if let Some(order) = warm_start {
        best.keep_better(problem.price(&order, &mut meter));
    }
    let mut search = Search::new(&problem, best, options.claim);
    if cheapest_first {
        search.open(options.seed, &mut meter);
        search.raise_bounds(&mut meter);
        search.improve(options, &mut meter);
    } else if is_portfolio {
        search.run(options, &mut meter);
    }
    Ok(Solution::new(graph, search, meter.spent() / TICKS_PER_STEP))
}

fn budget<'a>(graph: &Graph, options: &Options<'a>) -> Meter<'a> {
    let size = graph.size() as u64;
    let steps = match (options.steps, options.time, options.heuristic) {
        (Some(steps), ..) => steps,
        (None, None, Heuristic::Portfolio) if !options.exact => default_steps(graph),
        _ => u64::MAX,
    };
    let reserve = Duration::from_nanos(RESERVED_NANOSECONDS_PER_ITEM * size);
    let search_time = options.time.map(|time| {
        let reserve = reserve + time / RESERVED_TIME_DIVISOR;
        time - reserve.min(time / MOST_RESERVED_DIVISOR)
    });
    Meter::new(
        steps.saturating_mul(TICKS_PER_STEP),
        search_time,
        options.hook,
    )
}
