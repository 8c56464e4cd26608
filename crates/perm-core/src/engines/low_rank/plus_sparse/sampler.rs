//! Matchings drawn by weight, by walking back along the trellis.
//!
//! The walk says what each vertex does, and a vertex that closes a leg takes any open one. It leaves
//! out the negative edges, so it may pair two vertices with more than their true weight. The matching
//! then stands only with the ratio of the two as its chance, and is otherwise drawn again.

use perm_algebra::{Reals, Semiring, WideFloat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::found::finding;
use super::keys::{ALONE, COVERED, OPENS};
use super::legs::Legs;
use super::trellis::{Goal, Trellis};
use crate::engines::interface::{Chooser, Prepared, Task, figure};
use crate::exec::{Context, Cost};
use crate::kernels::Urn;
use crate::model::{Error, Number, NumberKind, Pattern, Values};

/// So many attempts tell how often one stands, which must be at least twice among them.
const TRIALS: usize = 128;
const SECONDS_PER_TURN: f64 = 2e-7;

#[derive(Debug)]
pub(super) struct Sampler {
    legs: Legs,
    trellis: Trellis,
    /// For each turn: its weights, and the flows before it.
    weights: Vec<Vec<WideFloat>>,
    flows: Vec<Vec<WideFloat>>,
    description: String,
    /// The mean number for one sample.
    attempts: f64,
}

fn real(number: &Number) -> WideFloat {
    number.to_complex().re
}

impl Sampler {
    /// `None` if a vector has a negative entry, too few attempts stand, or it would take more than
    /// `seconds` to prepare.
    pub(super) fn new(
        (mut legs, description): (Legs, String),
        task: &Task,
        seconds: f64,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        // The first term is the largest.
        legs.edges.retain(|edge| {
            edge.terms
                .first()
                .is_some_and(|it| real(it).mantissa() > 0.0)
        });
        legs.edges
            .iter_mut()
            .for_each(|edge| edge.terms.truncate(1));
        let values = legs.values(NumberKind::Real);
        if values.first_signed().is_some() {
            return Ok(None);
        }
        let trellis = Trellis::new(&legs, Goal::Draws, seconds, context)?;
        let Some(trellis) = trellis.filter(|it| it.is_finished[0]) else {
            return Ok(None);
        };
        let values = values.to_floats();
        let weights = Vec::from_iter(
            trellis
                .steps
                .iter()
                .map(|it| trellis.weights(&Reals, &values, it)),
        );
        let mut flows = vec![vec![WideFloat::ONE]];
        for (turn, step) in trellis.steps.iter().enumerate() {
            let mut next = vec![WideFloat::ZERO; step.within[0].cells];
            for arc in &step.within[0].arcs {
                let flow = flows[turn][arc.from as usize] * weights[turn][arc.weight as usize];
                next[arc.to as usize] = next[arc.to as usize] + flow;
            }
            flows.push(next);
        }
        if !flows[flows.len() - 1][0].is_finite() {
            return Ok(None);
        }
        let mut sampler = Self {
            legs,
            trellis,
            weights,
            flows,
            description,
            attempts: 1.0,
        };
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let stood = (0..TRIALS)
            .filter_map(|_| sampler.attempt(task.pattern, task.values(), rng))
            .count();
        sampler.attempts = TRIALS as f64 / stood as f64;
        Ok((stood >= 2).then_some(sampler))
    }

    /// The entries of a matching, if it stands.
    fn attempt(
        &self,
        pattern: &Pattern,
        values: &Values,
        rng: &mut ChaCha8Rng,
    ) -> Option<Vec<usize>> {
        let (rank, mut cell, mut urn) = (self.trellis.rank, 0, Urn::default());
        // Going backwards, the vertices that close each symbol wait for one that opens it.
        let (mut waiting, mut entries) = (vec![Vec::new(); 2 * rank], Vec::new());
        for (turn, step) in self.trellis.steps.iter().enumerate().rev() {
            let arcs = &step.within[0].arcs;
            let arcs = arcs[arcs.partition_point(|arc| arc.to < cell)..]
                .iter()
                .take_while(|arc| arc.to == cell);
            let flow = |from: u32, weight: u32| {
                self.flows[turn][from as usize] * self.weights[turn][weight as usize]
            };
            urn.fill(arcs.map(|arc| ((arc.from, arc.weight as usize), flow(arc.from, arc.weight))));
            let ((from, weight), vertex) = (urn.draw(rng)?, step.vertex);
            let ([opened, closed], edges) = (self.legs.sets(vertex), OPENS + rank);
            match weight {
                COVERED => {}
                ALONE => entries.extend(
                    pattern
                        .is_graph()
                        .then(|| pattern.between([vertex; 2]))
                        .flatten(),
                ),
                _ if weight < edges => {
                    let waiting: &mut Vec<usize> = &mut waiting[opened * rank + weight - OPENS];
                    let other = waiting.swap_remove(rng.random_range(0..waiting.len()));
                    let entry = pattern.between([vertex, other])?;
                    if self.product([vertex, other]) * rng.random::<f64>().into()
                        > real(&values.get(entry))
                    {
                        return None;
                    }
                    entries.push(entry);
                }
                _ => match step.edges.get(weight - edges) {
                    Some(&(other, _)) => entries.push(pattern.between([vertex, other])?),
                    None => waiting[closed * rank + (weight - edges - step.edges.len()) % rank]
                        .push(vertex),
                },
            }
            cell = from;
        }
        Some(entries)
    }

    /// The weight that legs give to a vertex and a later one.
    fn product(&self, [first, second]: [usize; 2]) -> WideFloat {
        let (rank, turns) = (self.trellis.rank, &self.trellis.turns);
        let closes = OPENS + rank + self.trellis.steps[turns[second]].edges.len();
        Reals.dot(
            &self.weights[turns[first]][OPENS..][..rank],
            &self.weights[turns[second]][closes..][..rank],
        )
    }

    fn seconds_per_sample(&self) -> f64 {
        self.attempts * self.trellis.steps.len() as f64 * SECONDS_PER_TURN
    }
}

impl Prepared for Sampler {
    fn describe(&self) -> String {
        let attempts = figure(self.attempts.ceil());
        format!(
            "{}, with up to {attempts} attempts for each sample on average",
            self.description
        )
    }

    fn cost(&self, task: &Task, _: &Context) -> Result<Cost, Error> {
        let cells: usize = self.flows.iter().chain(&self.weights).map(Vec::len).sum();
        let bytes = self.trellis.work.overhead_bytes + (cells * size_of::<WideFloat>()) as f64;
        let seconds = task.quantity.matchings() as f64 * self.seconds_per_sample();
        Ok(Cost::new(seconds, bytes).then(finding(task)))
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        for sample in 0..task.quantity.matchings() {
            let entries = loop {
                context.control.check()?;
                if let Some(entries) = self.attempt(task.pattern, task.values(), rng) {
                    break entries;
                }
            };
            entries.into_iter().for_each(|entry| choose(sample, entry));
            context
                .control
                .advance((self.seconds_per_sample() * 1e9) as u64)?;
        }
        Ok(())
    }
}
