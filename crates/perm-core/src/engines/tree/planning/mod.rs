//! The search for a cheap tree of joins.
//!
//! `treedec` looks for elimination orders under a model of the joins' work, rotations improve the
//! trees that they give, and each tree is then priced exactly. Rounds grow until the search has
//! taken a fixed share of the time that the best sweep would. All of it is counted in steps, so a
//! plan does not depend on the machine.

mod distance;
mod model;
mod objective;
mod rotations;
mod search;

pub(super) use rotations::{anneal, rough_work};
pub(super) use search::search;

use crate::engines::interface::{Budget, OutOfReach, Price};
use crate::engines::tree::table::MAX_VERTICES;
use crate::exec::{Context, Cost};
use crate::model::Pattern;

/// The time to build, improve and price a tree, for each of its vertices.
const SECONDS_PER_VERTEX: f64 = 8e-6;

/// What a better tree is worth.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The cost of a sweep, for the numbers at hand.
    pub(super) price: &'a Price<'a>,
    pub(super) budget: &'a Budget,
}

impl Effort<'_> {
    /// Whether every tree is far too wide, which even one pass of a search would take long to show.
    /// A graph of width w has fewer than w edges for each vertex.
    pub(crate) fn is_hopeless(pattern: &Pattern) -> bool {
        pattern.order() == 2 && pattern.len() > 2 * MAX_VERTICES * pattern.vertex_count()
    }

    /// Whether no sweep of this pattern could beat `rival_seconds`, even with a free search.
    pub(crate) fn is_futile(rival_seconds: f64, pattern: &Pattern) -> bool {
        let vertices = pattern.vertex_count();
        if rival_seconds < 4.0 * SECONDS_PER_VERTEX * vertices as f64 {
            return true;
        }
        // With d entries in every line of a matrix, about 2^d cells have d / 2 products each.
        let mut degrees = vec![0; vertices];
        pattern
            .edges()
            .flatten()
            .for_each(|vertex| degrees[vertex] += 1);
        let degree = f64::from(degrees.into_iter().min().unwrap_or(0));
        pattern.order() == 2 && degree.exp2() * degree * 0.5e-9 >= rival_seconds
    }
}

/// No decomposition was found whose tables could ever be stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooWide {
    pub(crate) width: usize,
}

impl TooWide {
    /// A rough figure for a refusal: one table of this width, swept a few times.
    pub(super) fn out_of_reach(self) -> OutOfReach {
        let cells = (self.width as f64).min(900.0).exp2() / (self.width as f64).sqrt();
        OutOfReach {
            description: format!("tree sweep of width {}", self.width),
            cost: Cost::new(cells * 1e-7, cells * 8.0),
        }
    }
}

/// Beyond so many time limits on one core, a sweep is refused on any ordinary machine.
pub(super) fn is_worth_slicing(seconds: f64, budget: &Budget, context: &Context) -> bool {
    seconds < budget.rival_seconds.min(256.0 * context.limits.seconds)
}
