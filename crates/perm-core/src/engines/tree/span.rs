//! Which states a table can have.

use std::iter::StepBy;
use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::contraction::Frontier;
use super::problem::Problem;
use super::table::{Counts, Layout, MAX_AXES};

/// The counts that fix a table's layout.
#[derive(Clone, Debug)]
pub(super) struct Span {
    sizes: Counts,
    pub(super) finished: SmallVec<[u32; 4]>,
    /// How many vertices of an axis a matching can cover inside.
    edges: StepBy<RangeInclusive<i32>>,
    most: u32,
}

impl Span {
    /// `all_stars` counts the leaves of the whole tree.
    pub(super) fn new(problem: &Problem, frontier: &Frontier, all_stars: u32) -> Self {
        let mut sizes = [0; MAX_AXES];
        frontier
            .vertices()
            .for_each(|vertex| sizes[problem.axis(vertex)] += 1);
        let needed = problem.matching_size().unwrap_or(0);
        let (mut least, mut most) = (
            needed.saturating_sub(problem.arity() * (all_stars - frontier.stars)),
            problem.arity() * frontier.stars,
        );
        for (axis, &finished) in frontier.finished.iter().enumerate() {
            most = most.min(finished + u32::from(sizes[axis]));
            if !problem.is_optional(axis) {
                least = least.max(finished);
            }
        }
        let step = if problem.pattern.has_loops() {
            1
        } else {
            problem.arity()
        };
        Self {
            sizes,
            finished: frontier.finished.clone(),
            edges: (least.next_multiple_of(step) as i32..=most as i32).step_by(step as usize),
            most,
        }
    }

    pub(super) fn layout(&self, problem: &Problem) -> Layout {
        let axes = self.finished.len();
        let Some(needed) = problem.matching_size() else {
            // Matchings of all sizes share a cell, whose element tells them apart.
            return Layout::new(axes, self.sizes, 0..=0, |_, _| 0..=self.most.into());
        };
        Layout::new(axes, self.sizes, self.edges.clone(), |edges, axis| {
            let (edges, finished) = (i64::from(edges), i64::from(self.finished[axis]));
            // This many vertices of the axis stay uncovered in all.
            let spare = problem.vertices_of_axis(axis).len() as i64 - i64::from(needed);
            edges - finished..=edges - finished + spare.min(finished)
        })
    }

    /// For perfect matchings: the states, and those with a few vertices fewer or more set.
    pub(super) fn loose_layout(&self, fewer: Counts, more: Counts) -> Layout {
        Layout::new(
            self.finished.len(),
            self.sizes,
            self.edges.clone(),
            |edges, axis| {
                let covered = i64::from(edges) - i64::from(self.finished[axis]);
                covered - i64::from(fewer[axis])..=covered + i64::from(more[axis])
            },
        )
    }
}
