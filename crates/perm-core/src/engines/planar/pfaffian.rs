//! The Pfaffian of a signed graph, or the determinant of a signed matrix, front by front.
//!
//! Each front adds up its children's Schur complements and its own entries, and eliminates its own
//! vertices in pairs. Unlike in the determinant's engine, a front holds a single separator and a pivot
//! may have to wait, so residues need a prime modulus.

use perm_algebra::Semiring;

use super::block::Block;
use super::fronts::{Front, Fronts, is_on};
use crate::kernels::elimination::computation::Progress;
use crate::kernels::elimination::scalars::{Pivoting, Stop, Total};
use crate::model::{Pattern, Quantity};

#[derive(Debug)]
pub(super) struct Pfaffian {
    pub(super) pattern: Pattern,
    /// For each entry.
    pub(super) negated: Vec<bool>,
    /// On a torus, the entries whose signs differ from that in each of the four summands.
    pub(super) twists: Vec<Vec<bool>>,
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
pub(super) struct Slots {
    slots: Vec<[u32; 2]>,
    lines: [Vec<u32>; 2],
}

impl Slots {
    const ABSENT: [u32; 2] = [u32::MAX; 2];

    pub(super) fn new(pattern: &Pattern) -> Self {
        let (slots, lines) = (
            vec![Self::ABSENT; pattern.vertex_count()],
            Default::default(),
        );
        Self { slots, lines }
    }

    /// Gives these lines their slots, in place of the earlier ones.
    pub(super) fn set(&mut self, lines: &[Vec<u32>; 2]) {
        (self.lines.iter().flatten()).for_each(|&it| self.slots[it as usize] = Self::ABSENT);
        for (side, vertices) in lines.iter().enumerate() {
            (vertices.iter().zip(0..)).for_each(|(&it, slot)| self.slots[it as usize][side] = slot);
        }
        self.lines.clone_from(lines);
    }

    #[inline]
    pub(super) fn get(&self, vertex: usize, side: usize) -> Option<usize> {
        Some(self.slots[vertex][side] as usize).filter(|&slot| slot != u32::MAX as usize)
    }

    #[inline]
    pub(super) fn cell(&self, [row, column]: [usize; 2]) -> Option<(usize, usize)> {
        self.get(row, 0).zip(self.get(column, 1))
    }
}

impl Pfaffian {
    /// A front's rows and columns, given what its children have not eliminated, and how many of each
    /// have all their entries.
    fn lines(&self, index: usize, rests: &[[&[u32]; 2]]) -> ([Vec<u32>; 2], [usize; 2]) {
        let (front, mut complete) = (&self.fronts.list[index], [0; 2]);
        let lines = [0, 1].map(|side| {
            let rests = rests.iter().flat_map(|rest| rest[side]).copied();
            let is_waiting = |&vertex: &u32| (self.fronts.owners[vertex as usize] as usize) < index;
            let is_on_side = |vertex: &&u32| is_on(&self.pattern, side, **vertex);
            let mut lines = Vec::from_iter(rests.filter(is_waiting));
            lines.extend(front.own.iter().filter(is_on_side));
            complete[side] = lines.len();
            lines.extend(front.boundary.iter().filter(is_on_side));
            lines
        });
        (lines, complete)
    }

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
    #[inline(never)]
    pub(super) fn assemble<S: Pivoting>(
        &self,
        (scalars, values): (&S, &[S::Value]),
        front: &Front,
        blocks: &[Block<S::Value>],
        lines: [Vec<u32>; 2],
        slots: &mut Slots,
    ) -> Block<S::Value> {
        let [zero, one, _] = scalars.constants();
        slots.set(&lines);
        let mut block = Block::filled(lines, zero);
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
        block
    }

    /// `None` if the sum and all its derivatives turn out to be zero.
    #[inline(never)]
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
        for (index, front) in self.fronts.list.iter().enumerate() {
            let rest = |&child: &usize| blocks[child].rests();
            let (lines, complete) =
                self.lines(index, &Vec::from_iter(front.children.iter().map(rest)));
            let mut block = self.assemble((scalars, values), front, &blocks, lines, slots);
            let pivots = block.eliminate(scalars, complete, is_graph, progress)?;
            if block.surplus(complete) > 1 + usize::from(is_graph) {
                return Ok(None);
            }
            for (count, &pivot) in pivots.iter().enumerate() {
                let at = count << u8::from(is_graph);
                product = totals.mul(&product, &scalars.to_total(pivot));
                pairs.push([block.lines[0][at] as usize, block.lines[1][at] as usize]);
            }
            if self.quantity == Quantity::Sum {
                front
                    .children
                    .iter()
                    .for_each(|&child| blocks[child] = Block::empty());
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
