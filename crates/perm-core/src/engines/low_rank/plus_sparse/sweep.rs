//! The flows along a trellis, as a formula in the values of its legs.

use perm_algebra::{Semiring, WideFloat};

use super::trellis::{Goal, Section, Step, Trellis};
use crate::exec::try_for_each;
use crate::kernels::{Kernel, term};
use crate::model::Error;
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Work};

impl Trellis {
    /// A vertex's 1, its weight alone and its two vectors.
    fn of_vertex<'a, T>(&self, values: &'a [T], vertex: usize) -> (&'a [T], [&'a [T]; 2]) {
        let (own, vectors) = values[vertex * (2 + 2 * self.rank)..].split_at(2);
        (
            own,
            [&vectors[..self.rank], &vectors[self.rank..2 * self.rank]],
        )
    }

    /// The weights of a turn, in the order of [`keys`](super::keys).
    pub(super) fn weights<S: Semiring>(
        &self,
        ring: &S,
        values: &[S::Element],
        step: &Step,
    ) -> Vec<S::Element> {
        let (own, [opens, closes]) = self.of_vertex(values, step.vertex);
        let mut weights = own.to_vec();
        weights.push(ring.one());
        weights.extend_from_slice(opens);
        for (_, terms) in &step.edges {
            weights.push(
                values[terms.clone()]
                    .iter()
                    .fold(ring.zero(), |a, b| ring.add(&a, b)),
            );
        }
        for count in 1..=self.most_legs {
            let count = ring.natural(count as u64);
            for weight in closes {
                weights.push(ring.mul(weight, &count));
            }
        }
        weights
    }

    /// The flows at the heads of the arcs. `calls` counts these calls.
    #[inline(never)]
    fn advance<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        section: &Section,
        operands: [&[S::Element]; 2],
        calls: &mut usize,
    ) -> Result<Vec<S::Element>, Error> {
        *calls += 1;
        let (mut next, call) = (vec![kernel.ring.zero(); section.cells], *calls);
        let mut rest = &mut next[..];
        let pieces = (section.tasks.iter())
            .filter_map(|task| Some((rest.split_off_mut(..task.cells.len())?, task)));
        try_for_each(pieces, |(piece, task)| {
            let mut terms = Vec::new();
            for arcs in section.arcs[task.arcs.clone()].chunk_by(|a, b| a.to == b.to) {
                terms.clear();
                for arc in arcs {
                    let triples = &self.tables[arc.table as usize].triples;
                    terms.push(term(arc.from as usize, arc.weight as usize, triples));
                }
                let (start, cells) = (
                    arcs[0].to as usize,
                    self.tables[arcs[0].table as usize].cells,
                );
                let out = &mut piece[start - task.cells.start..][..cells];
                kernel.join(out, operands, &terms, [call, start]);
            }
            kernel.meter.tick_joined(task.products as u64)
        })?;
        Ok(next)
    }

    fn sums<S: Semiring>(&self, kernel: &Kernel<S>, values: &[S::Element]) -> Outputs<S> {
        let (mut flows, mut sums, calls) = (vec![kernel.ring.one()], Vec::new(), &mut 0);
        for &(turns, cell) in &self.outputs {
            for step in &self.steps[*calls..turns] {
                let weights = self.weights(kernel.ring, values, step);
                flows = self.advance(kernel, &step.within[0], [&flows, &weights], calls)?;
            }
            sums.push(cell.map_or(kernel.ring.zero(), |cell| flows[cell].clone()));
        }
        Ok(sums)
    }

    /// Each vertex in turn skips. Its flows then meet those that come back from the end, at each
    /// later vertex that skips too.
    fn minors<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
        pairs: &[[usize; 2]],
    ) -> Outputs<S> {
        let (ring, count, calls) = (kernel.ring, self.steps.len(), &mut 0);
        let mut weights = Vec::new();
        for step in &self.steps {
            weights.push(self.weights(ring, values, step));
        }
        let mut returning = vec![vec![
            ring.zero();
            self.steps.last().map_or(0, |it| it.skips[1].cells)
        ]];
        if self.is_finished[2] {
            returning[0][0] = ring.one();
        }
        for (step, weights) in self.steps.iter().zip(&weights).rev() {
            let operands = [&returning[returning.len() - 1][..], weights];
            returning.push(self.advance(kernel, &step.within[2], operands, calls)?);
        }
        let (places, mut found) = (self.places(pairs), vec![ring.zero(); count * count]);
        let mut is_wanted = vec![false; found.len()];
        places.iter().for_each(|&place| is_wanted[place] = true);
        let mut flows = vec![ring.one()];
        for (first, step) in self.steps.iter().enumerate() {
            let operands = [&flows[..], &weights[first]];
            let mut skipped = self.advance(kernel, &step.skips[0], operands, calls)?;
            flows = self.advance(kernel, &step.within[0], operands, calls)?;
            for (second, step) in self.steps.iter().enumerate().skip(first + 1) {
                let operands = [&skipped[..], &weights[second]];
                if is_wanted[first * count + second] {
                    let both = self.advance(kernel, &step.skips[1], operands, calls)?;
                    found[first * count + second] = ring.dot(&both, &returning[count - 1 - second]);
                }
                skipped = self.advance(kernel, &step.within[1], operands, calls)?;
            }
            if self.is_finished[1] {
                found[first * count + first] = skipped[0].clone();
            }
        }
        Ok(places
            .into_iter()
            .map(|place| found[place].clone())
            .collect())
    }

    /// Where each pair is in a square table by turns, with the earlier turn first.
    fn places(&self, pairs: &[[usize; 2]]) -> Vec<usize> {
        let turns = pairs
            .iter()
            .map(|pair| pair.map(|vertex| self.turns[vertex]));
        turns
            .map(|[a, b]| a.min(b) * self.steps.len() + a.max(b))
            .collect()
    }
}

impl Formula for Trellis {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let kernel = &Kernel::new(pass);
        kernel.meter.control().check()?;
        match &self.goal {
            Goal::Minors(pairs) => self.minors(kernel, values, pairs),
            Goal::Sum | Goal::Leading | Goal::Rooks(_) | Goal::Draws => self.sums(kernel, values),
        }
    }
}

impl Outline for Trellis {
    fn outputs(&self) -> usize {
        match &self.goal {
            Goal::Minors(pairs) => pairs.len(),
            _ => self.outputs.len(),
        }
    }

    fn work(&self) -> Work {
        self.work
    }

    /// Let each open leg count `worth` times. A turn then multiplies the total flow by no more than
    /// the sum of its moves, and by at least 1, which covers turns that are skipped or still to come.
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        let sum = |list: &[WideFloat]| list.iter().fold(WideFloat::ZERO, |sum, &it| sum + it);
        let legs = WideFloat::from(self.most_legs as f64);
        let vectors = |step: &Step| self.of_vertex(magnitudes, step.vertex).1.map(sum);
        let [opens, closes] = [0, 1].map(|way| {
            sum(&Vec::from_iter(
                self.steps.iter().map(|it| vectors(it)[way]),
            ))
        });
        let worth = WideFloat::ONE + (legs * closes / (WideFloat::ONE + opens)).sqrt();
        let factor = |step: &Step| {
            let (own, [opens, closes]) = (self.of_vertex(magnitudes, step.vertex).0, vectors(step));
            let edges = step
                .edges
                .iter()
                .map(|(_, terms)| sum(&magnitudes[terms.clone()]));
            edges.fold(sum(own) + worth * opens + legs * closes / worth, |a, b| {
                a + b
            })
        };
        self.steps
            .iter()
            .fold(WideFloat::ONE, |bound, step| bound * factor(step))
    }

    /// Every move has one weight of its vertex, which is why a covered one has a 1 of its own.
    fn group(&self, value: usize) -> usize {
        self.owners[value]
    }

    fn degree(&self, output: usize, vertex: usize) -> u64 {
        u64::from(match &self.goal {
            Goal::Minors(pairs) => !pairs[output].contains(&vertex),
            _ => self.turns[vertex] < self.outputs[output].0,
        })
    }
}
