//! The first passes on a large graph, where a limit may leave time for only two or three.
//!
//! A sample of the graph gives a lower bound, since it is a subgraph, and tells which passes are
//! worth making first.

use super::search::Search;
use crate::graph::index_of;
use crate::meter::Meter;
use crate::problem::{Goal, Problem};
use crate::{Graph, Heuristic, NONE, bound, pass};

/// Graphs of this many vertices are large.
pub(crate) const LARGE: usize = 30_000;
/// The sample ends at so many vertices, or once their degrees add up to so many arcs.
const SAMPLE_VERTICES: usize = 3000;
const SAMPLE_ARCS: usize = 300_000;
/// What one pass on the sample may take.
const SAMPLE_TICKS: u64 = 15_000_000;
/// A sweep goes last if it is this many times as wide on the sample as a greedy pass.
const HOPELESS_SWEEP: u32 = 4;

impl Search<'_> {
    /// Follows a first pass of maximum cardinality search, the quickest, with the other cheap ones.
    pub(crate) fn open(&mut self, seed: u64, meter: &mut Meter<'_>) {
        let problem = self.problem;
        let members = sample(&problem.graph, meter);
        let sample = Problem::of_width(problem.graph.induced(&members, &[]));
        // The bound takes milliseconds, so it is taken even after the deadline.
        let brief = &mut Meter::new(SAMPLE_TICKS, None, None);
        let bound = bound::by_contraction(&sample.graph, brief);
        meter.absorb(brief);
        let homes = index_of(&members, problem.graph.vertex_count());
        self.bound.keep_higher(bound.lifted(&homes));
        let mut is_greedy_too_slow = false;
        for heuristic in ranked(&sample, problem.path, seed, meter) {
            meter.poll();
            if self.is_optimal() || meter.is_interrupted() {
                return;
            }
            let is_greedy = heuristic != Heuristic::Sweep;
            if is_greedy && is_greedy_too_slow {
                continue;
            }
            let widest = match problem.goal {
                Goal::Width => self.best.forest.width().saturating_sub(1),
                _ => NONE,
            };
            let allowance = (meter.left() / 2).max(pass::allowance(&problem.graph));
            let found = meter.within(allowance, |meter| {
                let found = pass::attempt(problem, heuristic, seed, widest, meter);
                is_greedy_too_slow |= is_greedy && meter.is_out();
                found
            });
            if let Some(order) = found {
                self.best.keep_better(problem.price(&order, meter));
            }
        }
    }
}

/// The passes, in the order in which to make them.
fn ranked(sample: &Problem<'_>, path: bool, seed: u64, meter: &mut Meter<'_>) -> [Heuristic; 3] {
    use Heuristic::{MinDegree, MinFill, Sweep};
    let [sweep, degree, fill] = [Sweep, MinDegree, MinFill].map(|heuristic| {
        meter.within(SAMPLE_TICKS, |meter| {
            let order = pass::attempt(sample, heuristic, seed, NONE, meter);
            let width = order.map_or(NONE, |order| sample.forest(&order, meter).width());
            (width, meter.spent())
        })
    });
    // Min-fill is usually the narrower of the two, and on narrow graphs hardly slower.
    let [first, second] = match fill.0 <= degree.0 && 2 * fill.1 <= 3 * degree.1 {
        true => [MinFill, MinDegree],
        false => [MinDegree, MinFill],
    };
    match !path && sweep.0 / HOPELESS_SWEEP > degree.0.min(fill.0) {
        true => [first, second, Sweep],
        false => [Sweep, first, second],
    }
}

/// The vertices that a breadth-first search from a vertex of high degree meets first. It takes only
/// the neighbours of highest degree from a hub, since those hold the graph's dense part.
fn sample(graph: &Graph, meter: &mut Meter<'_>) -> Vec<u32> {
    /// The most neighbours that one vertex brings in.
    const FAN: usize = 30;
    let degree = |vertex: &u32| graph.adjacent(*vertex).len();
    let mut members = Vec::from_iter(graph.hub());
    let mut is_member = vec![false; graph.vertex_count()];
    members.iter().for_each(|&it| is_member[it as usize] = true);
    let (mut next, mut arcs) = (0, 0);
    while let Some(&vertex) = members.get(next)
        && members.len() < SAMPLE_VERTICES
        && arcs < SAMPLE_ARCS
    {
        next += 1;
        let mut fresh = graph.adjacent(vertex).to_vec();
        fresh.retain(|&other| !is_member[other as usize]);
        if fresh.len() > FAN {
            fresh.select_nth_unstable_by_key(FAN, |other| {
                (std::cmp::Reverse(degree(other)), *other)
            });
            fresh.truncate(FAN);
            fresh.sort_unstable();
        }
        for other in fresh {
            is_member[other as usize] = true;
            arcs += degree(&other).min(SAMPLE_VERTICES);
            members.push(other);
        }
    }
    meter.charge(3 * graph.vertex_count() + 20 * members.iter().map(degree).sum::<usize>());
    members
}
