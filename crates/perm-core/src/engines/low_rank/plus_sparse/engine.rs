//! Sparse plus low rank, as the planner sees it: when a search pays, and what it finds.

use super::dense::Dense;
use super::exact::exactly;
use super::found::{Found, relative_difference};
use super::legs::{Edge, Legs};
use super::near::{Nearness, nearly};
use super::nested::nested;
use super::sampler::Sampler;
use super::search::{Proposal, proposals};
use super::trellis::Goal;
use crate::engines::interface::{Budget, Engine, Offer, Task, Turn, offer};
use crate::exec::Context;
use crate::model::{Error, Method, Pattern, Quantity};

/// A search that finds nothing takes this long, and may take this share of the time to beat.
const SEARCH_SECONDS: f64 = 1e-3;
const SEARCH_SECONDS_PER_POSITION: f64 = 1e-7;
const NESTED_SECONDS: f64 = 2e-6;
const NESTED_SECONDS_PER_NONZERO: f64 = 1e-8;
const SEARCH_SHARE: f64 = 0.015;
const BYTES_PER_POSITION: f64 = 64.0;
/// Other engines do well enough on fewer vertices, and more positions make too many states.
const LEAST_VERTICES: usize = 32;
const MOST_POSITIONS: f64 = 4e6;
/// With a smaller share of nonzeros, the zeros would be too many exceptions.
const LEAST_DENSITY: f64 = 0.2;
/// Below this share, the tree is asked first.
const SWEPT_DENSITY: f64 = 0.6;
/// A thinner board is left to the tree, and a full one to the search.
const LEAST_NESTED_DENSITY: f64 = 0.03;
const MOST_RANK: usize = 8;
const MOST_EXCEPTIONS_PER_VERTEX: usize = 6;

#[derive(Debug)]
pub(crate) struct PlusSparse;

impl Engine for PlusSparse {
    fn method(&self) -> Method {
        Method::LowRank
    }

    fn name(&self) -> &'static str {
        "plus-sparse"
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers()
            && task.is_matchings()
            && match task.quantity {
                Quantity::Sum | Quantity::Gradient | Quantity::Samples(_) => true,
                Quantity::Minors
                | Quantity::SubPermanents
                | Quantity::Leading
                | Quantity::RookNumbers => task.is_permanent(),
                Quantity::Marginals | Quantity::BestMatching => false,
            }
    }

    /// Nested rows show at a glance.
    fn turns(&self, task: &Task) -> &'static [Turn] {
        match density(task.pattern) {
            _ if task.pattern.vertex_count() < LEAST_VERTICES => &[],
            ..LEAST_DENSITY => &[Turn::Immediate],
            ..SWEPT_DENSITY => &[Turn::Immediate, Turn::Last],
            _ => &[Turn::Immediate, Turn::Search],
        }
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let is_first = budget.turn == Some(Turn::Immediate);
        if (is_first || budget.is_forced())
            && let Some(work) = offer_nested(task, budget, context)?
        {
            return Ok(Some(work));
        }
        let (pattern, (rows, columns)) = (task.pattern, task.pattern.sides());
        let positions = rows as f64 * columns as f64;
        let pays = !is_first
            && SEARCH_SECONDS + positions * SEARCH_SECONDS_PER_POSITION
                < SEARCH_SHARE * budget.rival_seconds;
        let fits =
            positions <= MOST_POSITIONS && context.fits_memory(positions * BYTES_PER_POSITION);
        if task.quantity == Quantity::RookNumbers || !fits || !(pays || budget.is_forced()) {
            return Ok(None);
        }
        let dense = Dense::new(pattern, task.values());
        // A trellis that has grown too large has used up the time for trying others.
        for proposal in proposals(&dense, MOST_RANK, &context.control)? {
            if let Some((legs, near)) = factorised(task, &dense, &proposal, context)? {
                let plus = match legs.edges.len() {
                    0 => String::new(),
                    1 => " but for 1 entry".to_owned(),
                    count => format!(" but for {count} entries"),
                };
                let within = if near.is_some() {
                    "within rounding of "
                } else {
                    ""
                };
                let description = format!("{within}rank {}{plus}", legs.rank());
                return prepare((legs, description), near, task, budget, context);
            }
        }
        Ok(None)
    }
}

fn density(pattern: &Pattern) -> f64 {
    pattern.density() * if pattern.is_graph() { 2.0 } else { 1.0 }
}

fn offer_nested(task: &Task, budget: &Budget, context: &Context) -> Offer {
    let (pattern, rooks) = (task.pattern, task.quantity == Quantity::RookNumbers);
    let seconds = NESTED_SECONDS + pattern.len() as f64 * NESTED_SECONDS_PER_NONZERO;
    let is_likely = (LEAST_NESTED_DENSITY..1.0).contains(&pattern.density()) || budget.is_forced();
    if pattern.is_graph()
        || task.quantity == Quantity::Leading
        || !is_likely
        || seconds > SEARCH_SHARE * budget.rival_seconds
    {
        return Ok(None);
    }
    let transposed = || {
        let matrix = task.matrix().transposed();
        nested(matrix.pattern(), matrix.values(), true)
    };
    match nested(pattern, task.values(), rooks).or_else(|| rooks.then(transposed)?) {
        Some(legs) => prepare(
            (legs, "nested rows".to_owned()),
            None,
            task,
            budget,
            context,
        ),
        None => Ok(None),
    }
}

/// The proposal as legs whose sum is exactly the task's, or else near it.
fn factorised(
    task: &Task,
    dense: &Dense,
    proposal: &Proposal,
    context: &Context,
) -> Result<Option<(Legs, Option<Nearness>)>, Error> {
    let (pattern, values, control) = (task.pattern, task.values(), &context.control);
    let (rounds, most) = (
        context.rounds(values),
        MOST_EXCEPTIONS_PER_VERTEX * pattern.vertex_count(),
    );
    if proposal.misses.iter().sum::<usize>() > 2 * most {
        return Ok(None);
    }
    let found = match exactly((pattern, values), dense, proposal, control)? {
        Some((factors, exceptions)) => Some((factors, exceptions, None)),
        None if rounds && context.allows_nearness => {
            nearly(dense, proposal, values.kind(), control)?.map(|it| (it.0, it.1, Some(it.2)))
        }
        None => None,
    };
    let Some((factors, exceptions, near)) = found.filter(|it| it.1.len() <= most) else {
        return Ok(None);
    };
    let mut legs = Legs::new(pattern, values, factors);
    legs.edges = Vec::from_iter(exceptions.into_iter().map(|ends| Edge {
        ends,
        terms: Vec::new(),
    }));
    legs.arrange(task.quantity == Quantity::Leading, context)?;
    let in_floats = rounds && legs.fits_floats();
    Ok(legs
        .weigh_edges(pattern, values, in_floats)
        .map(|()| (legs, near)))
}

fn prepare(
    structure: (Legs, String),
    near: Option<Nearness>,
    task: &Task,
    budget: &Budget,
    context: &Context,
) -> Offer {
    let (pattern, seconds) = (task.pattern, budget.rival_seconds);
    let (rows, columns) = pattern.sides();
    let goal = match task.quantity {
        Quantity::Sum => Goal::Sum,
        Quantity::Leading => Goal::Leading,
        Quantity::RookNumbers => Goal::Rooks(pattern.most_edges() + 1),
        Quantity::Gradient => Goal::Minors(pattern.edges().collect()),
        Quantity::Minors | Quantity::SubPermanents => Goal::Minors(
            task.places()
                .into_iter()
                .map(|it| [it / columns, rows + it % columns])
                .collect(),
        ),
        Quantity::Samples(_) if relative_difference(near.as_ref(), task, context).is_some() => {
            return Sampler::new(structure, task, seconds, context)?.map_or(Ok(None), offer);
        }
        Quantity::Samples(_) | Quantity::Marginals | Quantity::BestMatching => return Ok(None),
    };
    Found::new(structure, (near, goal), task, seconds, context)?.map_or(Ok(None), offer)
}
