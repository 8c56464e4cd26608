//! Samples on a torus. The vertices of its seam draw their edges in turn, from their marginals, and
//! the planar rest goes back to the planner.
//!
//! The four orientations still hold once the other edges at those vertices are gone.

use rand_chacha::ChaCha8Rng;

use super::fronts::Fronts;
use super::graph::graph_of;
use super::pfaffian::Pfaffian;
use crate::engines::interface::{Chooser, Prepared, Task};
use crate::exec::{Context, Cost};
use crate::kernels::Urn;
use crate::kernels::elimination::evaluate;
use crate::model::{Error, Values};
use crate::reduce::Block;

/// The planar rest of a sample costs less than so many gradients.
const REST: f64 = 2.0;

#[derive(Debug)]
pub(super) struct Seam {
    /// For the gradient of the whole.
    pub(super) whole: Pfaffian,
    pub(super) order: Vec<usize>,
    pub(super) vertices: Vec<usize>,
}

impl Seam {
    /// The edges that a vertex can still take, by their marginals.
    fn edges_of(
        &self,
        vertex: usize,
        taken: &[usize],
        weights: &Values,
        context: &Context,
    ) -> Result<Urn<usize>, Error> {
        let pattern = &self.whole.pattern;
        let mut is_covered = vec![false; pattern.vertex_count()];
        (taken.iter().flat_map(|&it| pattern.ends(it))).for_each(|end| is_covered[end] = true);
        let stays = |&entry: &u32| {
            pattern.ends(entry as usize).map(|end| is_covered[end]) == [false; 2]
                || taken.contains(&(entry as usize))
        };
        let Block { pattern, entries } =
            Block::of(pattern, (0..pattern.len() as u32).filter(stays).collect());
        let select =
            |signs: &Vec<bool>| Vec::from_iter(entries.iter().map(|&it| signs[it as usize]));
        let rest = Pfaffian {
            negated: select(&self.whole.negated),
            twists: self.whole.twists.iter().map(select).collect(),
            fronts: Fronts::new(&pattern, &graph_of(&pattern)?, &self.order),
            pattern,
            ..self.whole
        };
        let weights = weights.select(&entries);
        let (derivatives, weights) = (
            evaluate::run(&rest, &weights, context)?,
            weights.to_floats(),
        );
        let at_vertex = (0..entries.len()).filter(|&it| rest.pattern.ends(it).contains(&vertex));
        Ok(Urn::of(at_vertex.map(|it| {
            (
                entries[it] as usize,
                weights[it] * derivatives[it].value.to_complex().re,
            )
        })))
    }
}

impl Prepared for Seam {
    fn is_unrivalled(&self) -> bool {
        self.whole.is_unrivalled
    }

    fn describe(&self) -> String {
        format!(
            "{}, along a seam of {}",
            self.whole.describe(),
            self.vertices.len()
        )
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        let (count, weights) = (
            task.quantity.matchings() as f64,
            Values::Real(task.values().to_floats()),
        );
        // Samples that begin alike share their steps.
        let degree = 2.0 * task.pattern.len() as f64 / task.pattern.vertex_count() as f64;
        let visits = |depth: usize| degree.powi(depth as i32).min(count);
        let steps = (0..self.vertices.len()).map(visits).sum::<f64>() + REST * count;
        Ok(evaluate::cost(&self.whole, &weights, context).times(steps))
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let weights = &Values::Real(task.values().to_floats());
        let mut pending = vec![(Vec::new(), Vec::from_iter(0..task.quantity.matchings()))];
        while let Some((taken, samples)) = pending.pop().filter(|it| !it.1.is_empty()) {
            let covered = Vec::from_iter(taken.iter().flat_map(|&it| task.pattern.ends(it)));
            let Some(&vertex) = self.vertices.iter().find(|it| !covered.contains(it)) else {
                task.draw_rest((&covered, &[]), &samples, rng, context, choose)?;
                continue;
            };
            for (entry, samples) in self
                .edges_of(vertex, &taken, weights, context)?
                .share_out(samples, rng)
            {
                samples.iter().for_each(|&sample| choose(sample, entry));
                pending.push(([&taken[..], &[entry]].concat(), samples));
            }
        }
        Ok(())
    }
}
