//! How much planning a sweep is worth.

use crate::engines::interface::{Budget, Price};
use crate::engines::tree::table::MAX_VERTICES;
use crate::exec::Context;
use crate::model::Pattern;

/// The time to build, improve and price a tree, for each of its vertices.
pub(super) const SECONDS_PER_VERTEX: f64 = 8e-6;

/// What a better tree is worth.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The cost of a sweep, for the numbers at hand.
    pub(in crate::engines::tree) price: &'a Price<'a>,
    pub(in crate::engines::tree) budget: &'a Budget,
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

/// Beyond so many time limits on one core, a sweep is refused on any ordinary machine.
pub(in crate::engines::tree) fn is_worth_slicing(
    seconds: f64,
    budget: &Budget,
    context: &Context,
) -> bool {
    seconds < budget.rival_seconds.min(256.0 * context.limits.seconds)
}
