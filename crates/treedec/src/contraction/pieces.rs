//! Improves a tree piece by piece: exactly where the pieces are small, and by annealing elsewhere.
//!
//! A piece is a connected set of steps. Its operands and its result stay as they are, so it is a
//! network of its own, with few indices once those that run in parallel are merged.

use super::anneal::{Annealer, Heat};
use super::exact;
use super::hypergraph::{Hypergraph, Step};
use super::tree::{Builder, Goal, ROUNDING, Tree};
use crate::NONE;
use crate::forest::find;
use crate::meter::Meter;
use crate::random::Random;

/// A piece with less than this share of the mean piece's cost is not worth solving exactly.
const NEGLIGIBLE: f64 = 0.01;
/// This share of the annealing is spread evenly over the steps, and the rest by their cost.
const EVEN_SHARE: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) enum Method {
    Exact,
    /// Intermediates beyond `limit` have extra energy.
    Anneal {
        heat: Heat,
        ticks: u64,
        limit: f64,
    },
}

/// Rearranges pieces of up to `capacity` operands. Returns nothing if the meter runs out.
pub(super) fn improve(
    graph: &Hypergraph,
    goal: Goal,
    tree: &Tree,
    (method, capacity): (Method, usize),
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Option<Tree> {
    let inputs = graph.tensors.len();
    let pieces = partition(tree, capacity, random, meter);
    let mut builder = Builder::new(graph, goal, meter);
    // The number of each tensor in the new tree, or else within its piece.
    let mut names = Vec::from_iter(0..inputs as u32);
    names.resize(2 * inputs - 1, NONE);
    for piece in &pieces {
        meter.proceed().continue_value()?;
        let (mut operands, mut steps) = (Vec::new(), Vec::<Step>::new());
        for &step in piece {
            steps.push(tree.steps[step as usize].map(|tensor| {
                let inner = (tensor as usize).checked_sub(inputs);
                match inner.and_then(|step| piece.binary_search(&(step as u32)).ok()) {
                    Some(position) => (piece.len() + 1 + position) as u32,
                    None => {
                        operands.push(names[tensor as usize]);
                        operands.len() as u32 - 1
                    }
                }
            }));
        }
        let shares = piece
            .iter()
            .map(|&step| (tree.costs[step as usize] - tree.score.cost).exp2());
        let share: f64 = shares.sum();
        let inner = piece
            .iter()
            .rev()
            .skip(1)
            .map(|&step| tree.sizes[step as usize]);
        let peak = inner.fold(0.0, f64::max);
        // While the limit is exceeded, only the pieces that reach the peak have to shrink.
        let is_peak = tree.score.peak > goal.limit && peak > tree.score.peak - ROUNDING;
        let limit = match (method, is_peak) {
            (Method::Exact, false) => tree.score.peak,
            (Method::Exact, true) => goal.limit,
            (Method::Anneal { limit, .. }, _) => limit,
        };
        let goal = Goal { limit, ..goal };
        match method {
            _ if piece.len() < 2 => {}
            Method::Exact if is_peak || share * pieces.len() as f64 > NEGLIGIBLE => {
                let known = (!is_peak)
                    .then(|| tree.score.cost + share.log2())
                    .filter(|it| it.is_finite());
                let part = builder.part(&operands, meter);
                steps = exact::solve(&part, goal, known, meter).unwrap_or(steps);
            }
            Method::Exact => {}
            Method::Anneal { heat, ticks, .. } => {
                let even = piece.len() as f64 / tree.steps.len() as f64;
                let ticks = ticks as f64 * (EVEN_SHARE * even + (1.0 - EVEN_SHARE) * share);
                let annealer = Annealer::new(&builder.part(&operands, meter), goal, &steps, meter);
                steps = meter.within(ticks as u64, |meter| annealer.run(heat, random, meter));
            }
        }
        names[inputs + piece[piece.len() - 1] as usize] = builder.apply(&operands, &steps, meter);
    }
    Some(builder.finish())
}

/// The steps of each piece, in increasing order. A piece comes after those that it takes operands
/// from. Steps join the step that uses their result, the largest results first.
fn partition(
    tree: &Tree,
    capacity: usize,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Vec<Vec<u32>> {
    let count = tree.steps.len();
    meter.charge(120 * count);
    let mut links = Vec::new();
    for (upper, step) in (0u32..).zip(&tree.steps) {
        for lower in step
            .iter()
            .filter_map(|tensor| tensor.checked_sub(count as u32 + 1))
        {
            // The noise moves the cuts from one pass to the next.
            let weight = tree.sizes[lower as usize].max(0.0) * (0.5 + random.unit());
            links.push((weight, lower, upper));
        }
    }
    links.sort_unstable_by_key(|&(weight, lower, _)| (std::cmp::Reverse(weight.to_bits()), lower));
    let mut link = Vec::from_iter(0..count as u32);
    let mut members = vec![1; count];
    for (_, lower, upper) in links {
        let [lower, upper] = [lower, upper].map(|end| find(&mut link, end) as usize);
        if members[lower] + members[upper] < capacity {
            link[lower] = upper as u32;
            members[upper] += members[lower];
        }
    }
    let mut pieces = vec![Vec::new(); count];
    for step in 0..count as u32 {
        pieces[find(&mut link, step) as usize].push(step);
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
