//! The Pfaffian of a signed graph, or the determinant of a signed matrix, front by front.
//!
//! Each front adds up its children's Schur complements and its own entries, and eliminates its own
//! vertices in pairs. Unlike in the determinant's engine, a front holds a single separator and a pivot
//! may have to wait, so residues need a prime modulus.

use perm_algebra::{Semiring, WideFloat};

use super::block::Block;
use super::fronts::{Front, Fronts, is_on};
use super::gradient::gradient;
use super::orientation::is_odd_pairing;
use crate::kernels::elimination::computation::{Computation, Operations, Progress};
use crate::kernels::elimination::scalars::{Pivoting, Stop, Total, signed};
use crate::model::{Pattern, Quantity};
use crate::numeric::{Outline, Wanted};

#[derive(Debug)]
pub(super) struct Pfaffian {
    pub(super) pattern: Pattern,
    /// For each entry.
    pub(super) negated: Vec<bool>,
    pub(super) fronts: Fronts,
    pub(super) quantity: Quantity,
    pub(super) is_unrivalled: bool,
}

/// What an elimination leaves.
pub(super) struct Factors<S: Pivoting> {
    /// For each front. Only the last is kept for a sum, and it holds whatever found no pivot.
    pub(super) blocks: Vec<Block<S::Value>>,
    /// The vertices of the pivots, and the product of these without its sign.
    pub(super) pairs: Vec<[usize; 2]>,
    pub(super) product: Total<S>,
}

/// The row and the column that each vertex has in some block.
pub(super) struct Slots(Vec<[u32; 2]>);

impl Slots {
    const ABSENT: [u32; 2] = [u32::MAX; 2];

    pub(super) fn new(pattern: &Pattern) -> Self {
        Self(vec![Self::ABSENT; pattern.vertex_count()])
    }

    /// Calls `work` with the slots of these lines.
    pub(super) fn of<R>(&mut self, lines: [Vec<u32>; 2], work: impl FnOnce(&Self) -> R) -> R {
        for (side, vertices) in lines.iter().enumerate() {
            (vertices.iter().zip(0..)).for_each(|(&it, slot)| self.0[it as usize][side] = slot);
        }
        let result = work(self);
        (lines.iter().flatten()).for_each(|&it| self.0[it as usize] = Self::ABSENT);
        result
    }

    #[inline]
    pub(super) fn get(&self, vertex: usize, side: usize) -> Option<usize> {
        Some(self.0[vertex][side] as usize).filter(|&slot| slot != u32::MAX as usize)
    }

    pub(super) fn cell(&self, [row, column]: [usize; 2]) -> Option<(usize, usize)> {
        self.get(row, 0).zip(self.get(column, 1))
    }
}

impl Pfaffian {
    /// An entry's value at the position of its ends, or at the `mirrored` one.
    pub(super) fn value<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        entry: usize,
        mirrored: bool,
    ) -> S::Value {
        let sign = scalars.constants()[1 + usize::from(self.negated[entry] != mirrored)];
        scalars.times(values[entry], sign)
    }

    /// The part of a front's matrix that lies on these lines.
    pub(super) fn assemble<S: Pivoting>(
        &self,
        (scalars, values): (&S, &[S::Value]),
        front: &Front,
        blocks: &[Block<S::Value>],
        lines: [Vec<u32>; 2],
        slots: &mut Slots,
    ) -> Block<S::Value> {
        let [zero, one, _] = scalars.constants();
        let mut block = Block::filled(lines.clone(), zero);
        slots.of(lines, |slots| {
            let mut add = |position, value| {
                if let Some((row, column)) = slots.cell(position) {
                    let cell = block.at_mut(row, column);
                    *cell = match scalars.log_size(*cell) {
                        f64::NEG_INFINITY => value,
                        _ => scalars.plus_product(*cell, one, value),
                    };
                }
            };
            for child in front.children.iter().map(|&child| &blocks[child]) {
                for (row, a) in child.rest(0).filter(|it| slots.get(it.1, 0).is_some()) {
                    (child.rest(1)).for_each(|(column, b)| add([a, b], child.at(row, column)));
                }
            }
            for entry in front.entries.iter().map(|&entry| entry as usize) {
                let [a, b] = self.pattern.ends(entry);
                add([a, b], self.value(scalars, values, entry, false));
                if self.pattern.is_graph() {
                    add([b, a], self.value(scalars, values, entry, true));
                }
            }
        });
        block
    }

    /// `None` if the sum and all its derivatives turn out to be zero.
    pub(super) fn factorise<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        progress: &mut Progress,
    ) -> Result<Option<Factors<S>>, Stop> {
        let (totals, is_graph) = (scalars.totals(), self.pattern.is_graph());
        let (mut blocks, mut pairs, mut product) =
            (Vec::<Block<_>>::new(), Vec::new(), totals.one());
        let slots = &mut Slots::new(&self.pattern);
        for (front, index) in self.fronts.list.iter().zip(0..) {
            let mut complete = [0; 2];
            let lines = [0, 1].map(|side| {
                let rests = front.children.iter().flat_map(|&it| blocks[it].rest(side));
                let waiting = rests.filter(|it| self.fronts.owners[it.1] < index);
                let is_on_side = |vertex: &&u32| is_on(&self.pattern, side, **vertex);
                let mut lines = Vec::from_iter(waiting.map(|it| it.1 as u32));
                lines.extend(front.own.iter().filter(is_on_side));
                complete[side] = lines.len();
                lines.extend(front.boundary.iter().filter(is_on_side));
                lines
            });
            let mut block = self.assemble((scalars, values), front, &blocks, lines, slots);
            let pivots = block.eliminate(scalars, complete, is_graph, progress)?;
            if block.surplus(complete) > 1 + usize::from(is_graph) {
                return Ok(None);
            }
            for (pivot, at) in pivots
                .into_iter()
                .zip((0..).step_by(1 + usize::from(is_graph)))
            {
                product = totals.mul(&product, &scalars.to_total(pivot));
                pairs.push([0, 1].map(|side| block.lines[side][at] as usize));
            }
            for &child in front
                .children
                .iter()
                .filter(|_| self.quantity == Quantity::Sum)
            {
                blocks[child] = Block::filled(Default::default(), scalars.constants()[0]);
            }
            blocks.push(block);
        }
        Ok(Some(Factors {
            blocks,
            pairs,
            product,
        }))
    }
}

impl Computation for Pfaffian {
    const IS_UNSIGNED: bool = true;

    fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    fn quantity(&self) -> Quantity {
        self.quantity
    }

    fn summand<S: Pivoting>(
        &self,
        scalars: &S,
        values: &[S::Value],
        _summand: usize,
        progress: &mut Progress,
    ) -> Result<Vec<Total<S>>, Stop> {
        match self.factorise(scalars, values, progress)? {
            Some(factors) if self.quantity == Quantity::Gradient => {
                gradient(self, scalars, factors, progress)
            }
            Some(Factors { pairs, product, .. }) if pairs.len() == self.pattern.most_edges() => {
                let is_odd = is_odd_pairing(&self.pattern, pairs.into_iter());
                Ok(vec![signed(scalars.totals(), product, is_odd)])
            }
            _ => Ok(vec![
                scalars.totals().zero();
                Wanted(self.quantity, &self.pattern).outputs()
            ]),
        }
    }

    fn work(&self) -> Operations {
        let is_gradient = self.quantity == Quantity::Gradient;
        let forward = (self.fronts).work(&self.pattern, self.quantity != Quantity::Sum);
        let mut work = forward.and(2.0 * f64::from(is_gradient), forward);
        work.cells *= 1.0 + 0.5 * f64::from(is_gradient);
        work
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        Wanted(self.quantity, &self.pattern).bound(magnitudes)
    }
}
