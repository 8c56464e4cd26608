//! A join by ranked zeta and Möbius transforms (Björklund, Husfeldt, Kaski and Koivisto, "Fourier
//! meets Möbius: fast subset convolution").
//!
//! Only the z vertices that both sides can cover, and that stay on the boundary, are transformed.
//! That replaces their factor of 3^z with one of 2^z. No ranks are stored: a cell's grade already
//! tells how many vertices of each axis it covered. Every stage is itself a join, so it is priced
//! and run like any other. It subtracts, so it is for exact rings.

use super::span::Span;
use super::table::{Counts, Layout, MAX_AXES, Relation, Rule};

/// Transforming three vertices at once takes the fewest products for each.
const VERTICES_PER_STAGE: usize = 3;
/// With fewer, the direct join always wins.
pub(super) const MIN_VERTICES: usize = 5;

/// The stages that replace a direct join.
pub(super) struct Stages {
    /// Each has one operand, and is applied to that side in turn.
    pub(super) forward: [Vec<Relation>; 2],
    pub(super) product: Relation,
    pub(super) inverse: Vec<Relation>,
}

/// Needs a join without signs or optional vertices. `spans` are those of its three operands.
pub(super) fn stages(direct: &Relation, spans: [&Span; 3]) -> Stages {
    let convolved: Vec<usize> = (0..direct.rules.len())
        .filter(|&at| direct.rules[at].is_convolved())
        .collect();
    let per_axis = |rules: &[usize]| {
        let mut counts: Counts = [0; MAX_AXES];
        rules
            .iter()
            .for_each(|&at| counts[usize::from(direct.rules[at].axis)] += 1);
        counts
    };
    // A transformed vertex may be set without being covered. In the product, only the cells with
    // no more set than covered can reach the result.
    let layout = |operand: usize, transformed: &[usize]| {
        let (slack, none) = (per_axis(transformed), [0; MAX_AXES]);
        if operand == 2 {
            spans[2].loose_layout(slack, none)
        } else {
            spans[operand].loose_layout(none, slack)
        }
    };
    let pass = |operand: usize| -> Vec<Relation> {
        let stage = |start: usize| {
            let end = convolved.len().min(start + VERTICES_PER_STAGE);
            let rule = |(at, rule): (usize, &Rule)| match convolved[start..end].contains(&at) {
                true => rule.summed(operand == 2),
                false => rule.copied(),
            };
            let rules = direct
                .rules
                .iter()
                .enumerate()
                .filter(|(_, rule)| rule.is_in(operand))
                .map(rule)
                .collect();
            let (before, after) = match operand {
                2 => (&convolved[start..], &convolved[end..]),
                _ => (&convolved[..start], &convolved[..end]),
            };
            let scalar = Layout::scalar(spans[operand].finished.len());
            Relation {
                rules,
                layouts: [layout(operand, before), scalar, layout(operand, after)],
                ..*direct
            }
        };
        (0..convolved.len())
            .step_by(VERTICES_PER_STAGE)
            .map(stage)
            .collect()
    };
    let rule = |rule: &Rule| {
        if rule.is_convolved() {
            rule.pointwise()
        } else {
            *rule
        }
    };
    let layouts = [0, 1, 2].map(|operand| layout(operand, &convolved));
    let product = Relation {
        rules: direct.rules.iter().map(rule).collect(),
        layouts,
        ..*direct
    };
    Stages {
        forward: [pass(0), pass(1)],
        product,
        inverse: pass(2),
    }
}
