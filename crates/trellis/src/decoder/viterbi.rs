//! Viterbi's algorithm on log-likelihoods.

use std::mem::swap;

use fearless_simd::{Level, Simd};
use perm_algebra::{Control, vectorised};

use super::butterflies::BYTE_RANGE;
use super::plan::{Plan, Weigh};
use super::room::LANES;
use crate::estimate::table;
use crate::{Edge, Error, Options, Path, Trellis};

/// The most sections, and the most labels of several sections, that are weighed at a time.
const BATCH_SECTIONS: usize = 64;
const BATCH_LABELS: usize = 1024;

/// The outcome of the forward sweep.
pub(super) struct Decided {
    decisions: Vec<u8>,
    /// The best vertex of the last depth.
    end: usize,
    weight: f64,
}

impl Decided {
    /// `None` if no path is possible.
    pub(super) fn sweep(
        plan: &Plan,
        weigh: Weigh,
        level: Level,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let batch = (BATCH_LABELS / plan.most_labels).clamp(1, BATCH_SECTIONS);
        let sizes = [
            plan.widest,
            plan.widest,
            plan.tables,
            batch * plan.most_labels + BYTE_RANGE,
        ];
        let bytes = plan.decision_bytes as f64 + 8.0 * plan.length() as f64;
        plan.admit(1.0, bytes, &sizes, options)?;
        let mut decisions = table(plan.decision_bytes, 0)?;
        let (end, weight) = plan.room.lend(sizes, |parts| {
            vectorised!(level, simd => sweep(simd, plan, weigh, batch, parts, &mut decisions, &options.control))
        })?;
        Ok((weight > f64::NEG_INFINITY).then_some(Self {
            decisions,
            end,
            weight,
        }))
    }

    /// Follows the decisions back from the end.
    pub(super) fn path<'a, L>(self, plan: &Plan, trellis: &'a Trellis<L>) -> Path<'a, L, f64> {
        let (mut vertex, mut start) = (self.end, self.decisions.len());
        let mut edges: Vec<&Edge<L>> = Vec::with_capacity(plan.length());
        for (step, count) in plan.stretches_back(0..plan.length()) {
            let section = &trellis.sections[plan.length() - 1 - edges.len()];
            let (plane, bits) = (step.plane(), step.entering_bits);
            for _ in 0..count {
                start -= plane * bits;
                let bit = |bit: usize| {
                    let lanes = self.decisions[start + bit * plane + vertex / LANES];
                    usize::from(lanes) >> (vertex % LANES) & 1
                };
                let rank = match bits {
                    1 => bit(0),
                    _ => (0..bits).rev().fold(0, |rank, place| 2 * rank + bit(place)),
                };
                let link = step.links.get(vertex, rank);
                vertex = link.from as usize;
                edges.push(&section[link.edge as usize]);
            }
        }
        edges.reverse();
        let weight = self.weight;
        Path { edges, weight }
    }
}

#[inline(always)]
fn sweep<S: Simd>(
    simd: S,
    plan: &Plan,
    weigh: Weigh,
    batch: usize,
    [mut layer, mut next, tables, weights]: [&mut [f64]; 4],
    mut decisions: &mut [u8],
    control: &Control,
) -> Result<(usize, f64), Error> {
    layer[0] = 0.0;
    control.add_work(plan.length() as u64);
    for first in (0..plan.length()).step_by(batch) {
        let depths = first..plan.length().min(first + batch);
        plan.weigh(depths.clone(), weigh, weights)?;
        let mut weights = &*weights;
        for (step, count) in plan.stretches(depths.clone()) {
            let (labels, bytes) = (step.labels.len(), step.entering_bits * step.plane());
            if let Some(butterflies) = &step.butterflies {
                butterflies.tabulate(simd, weights, labels, count, tables);
            }
            for turn in 0..count {
                let decided;
                (decided, decisions) = decisions.split_at_mut(bytes);
                if let Some(butterflies) = &step.butterflies {
                    let table = &tables[turn * butterflies.table_size()..];
                    butterflies.maximise(simd, layer, table, next, decided);
                } else {
                    step.links
                        .maximise(layer, &weights[turn * labels..], next, decided);
                }
                swap(&mut layer, &mut next);
            }
            weights = &weights[count * labels..];
        }
        control.advance(depths.len() as u64)?;
    }
    let ends = layer[..plan.ends].iter().copied().enumerate();
    Ok(ends.fold((0, f64::NEG_INFINITY), |best, end| {
        if end.1 > best.1 { end } else { best }
    }))
}
