//! One sweep: an unbiased estimate of the sum, and the marginals among the states that it kept.

use perm_algebra::WideFloat;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::deadline::Deadline;
use super::guide::Guide;
use super::layer::Layer;
use super::merge::{Arc, Merger, NO_EDGE};
use super::route::Route;
use super::successors::Successors;
use crate::exec::Context;
use crate::kernels::simd::vectorised;
use crate::model::Error;

/// Edges whose share is less than this, over the width, are drawn.
const FAINT: f64 = 0.03;
/// A turn may keep this many times less weight than the beliefs expect, without counting as a fall.
const USUAL_LOSS: f64 = 1.2;
const SECONDS_PER_EDGE: f64 = 5e-9;
const SECONDS_PER_TURN: f64 = 4e-7;
const SECONDS_PER_STATE: f64 = 1.5e-8;
const SECONDS_PER_CHOICE: f64 = 8e-10;
const SECONDS_PER_WORD: f64 = 2e-9;
const SECONDS_PER_COUPLED_VERTEX: f64 = 1.5e-9;

#[derive(Debug, Default)]
pub(super) struct Sweep {
    /// Zero if no state came through.
    pub(super) value: WideFloat,
    /// For each edge but the loops, if they were asked for.
    pub(super) marginals: Vec<f64>,
    /// The least part of the expected weight that outlasted some turns in a row. A state or an edge
    /// that was dropped before them may have been worth more than it seemed, by the inverse of this.
    pub(super) fall: f64,
    pub(super) is_graph: bool,
    /// The most states in a layer.
    pub(super) peak: usize,
    /// The length of a state.
    pub(super) words: usize,
    /// By the model of costs.
    pub(super) seconds: f64,
}

/// How to sweep.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style<'a> {
    pub(super) guide: &'a Guide,
    /// Whether to use the guide's couplings.
    pub(super) is_coupled: bool,
    /// A successor with less than 1/`width` of a layer's promise is left to chance.
    pub(super) width: usize,
    pub(super) wants_marginals: bool,
}

/// `None` if the deadline passes first.
pub(super) fn sweep(
    style: Style,
    rng: &mut ChaCha8Rng,
    deadline: Deadline,
    context: &Context,
) -> Result<Option<Sweep>, Error> {
    let (guide, width) = (style.guide, style.width);
    let route = Route::new(guide, FAINT / width as f64, rng);
    let mut sweep = Sweep {
        fall: 1.0,
        is_graph: guide.is_graph,
        words: route.words,
        seconds: guide.exits.all().len() as f64 * SECONDS_PER_EDGE,
        ..Sweep::default()
    };
    let (mut layer, mut next) = (Layer::first(route.words), Layer::default());
    let (mut successors, mut merger, mut starts) =
        (Successors::default(), Merger::default(), Vec::new());
    merger.arcs = style.wants_marginals.then(Vec::new);
    let (mut unit, mut weight, mut outlasting) = (route.start, 1.0, 1.0_f64);
    for turn in &route.turns {
        context.control.check()?;
        if deadline.has_passed() {
            return Ok(None);
        }
        let choices = &route.choices[turn.choices.clone()];
        let coupling = guide
            .couplings
            .get(turn.vertex as usize)
            .and_then(Option::as_deref);
        let coupling = coupling.filter(|_| style.is_coupled);
        let per_state = SECONDS_PER_STATE
            + choices.len() as f64 * SECONDS_PER_CHOICE
            + route.words as f64 * SECONDS_PER_WORD
            + coupling.map_or(0, |it| it.vertices.len()) as f64 * SECONDS_PER_COUPLED_VERTEX;
        sweep.seconds += SECONDS_PER_TURN + layer.len as f64 * per_state;
        let offset = rng.random();
        let rate = vectorised!(context.level(), simd => {
            if let Some(coupling) = coupling {
                layer.couple(simd, coupling, &route.bits);
            }
            let rate = width as f64 / successors.weigh(simd, &layer, turn, choices);
            if rate.is_finite() {
                successors.draw(simd, &layer, choices, rate, offset);
            }
            rate
        });
        if !rate.is_finite() {
            return Ok(Some(sweep));
        }
        starts.extend(merger.arcs.as_ref().map(Vec::len));
        merger.begin_turn(route.words, choices, &route.closings[turn.closings.clone()]);
        merger.merge(&layer, &successors, rate, &mut next);
        std::mem::swap(&mut layer, &mut next);
        unit = unit / rate.into();
        let expected = weight * guide.growths[turn.vertex as usize] / USUAL_LOSS;
        weight = layer.weight();
        outlasting = (outlasting * weight / rate / expected).min(1.0);
        (sweep.fall, sweep.peak) = (sweep.fall.min(outlasting), sweep.peak.max(layer.len));
    }
    sweep.value = unit * weight.into();
    if let Some(arcs) = merger.arcs.filter(|_| weight > 0.0) {
        let chances = layer.weights.iter().map(|it| it / weight).collect();
        sweep.marginals = trace_back(
            chances,
            arcs,
            &starts,
            (sweep.peak, guide.exits.all().len()),
        );
    }
    Ok(Some(sweep))
}

/// Passes the chance of each of the last states back along the arcs. Each turn's arcs have a start.
fn trace_back(
    mut chances: Vec<f64>,
    mut arcs: Vec<Arc>,
    starts: &[usize],
    (peak, edges): (usize, usize),
) -> Vec<f64> {
    let (mut marginals, mut earlier) = (vec![0.0; edges], Vec::new());
    for &start in starts.iter().rev() {
        earlier.clear();
        earlier.resize(peak, 0.0);
        for arc in arcs.drain(start..) {
            let chance = chances[arc.to as usize] * f64::from(arc.share);
            earlier[arc.from as usize] += chance;
            if arc.edge != NO_EDGE {
                marginals[arc.edge as usize] += chance;
            }
        }
        std::mem::swap(&mut chances, &mut earlier);
    }
    marginals
}
