//! The walk over the highest vertices of a join, which finds the terms of each output block.

use std::ops::Range;

use super::inner::{InnerLists, key_unit};
use super::relation::SectorTriple;
use super::rule::{LEFT, OUT, RIGHT};
use super::{Relation, Rule, binomial};
use crate::numeric::rings::Term;

/// The output cells that agree on all outer vertices. They are contiguous.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) cells: Range<usize>,
    sector: u32,
    /// A bit for each outer vertex that is covered.
    covered: u64,
    /// The output's part of the key to the inner lists.
    key: u64,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    rule: Rule,
    starts_axis: bool,
    is_signed: bool,
    /// For each operand, the number of its vertices that are lower on this axis.
    position: [u8; 3],
    key_units: [u64; 3],
}

#[derive(Debug)]
pub(super) struct Walk {
    inner: InnerLists,
    vertices: Vec<Vertex>,
    /// In memory order.
    pub(super) blocks: Vec<Block>,
}

/// A partial choice of who covers which outer vertex.
#[derive(Clone, Copy)]
struct Choice {
    /// How many more vertices of the current axis each side covers.
    remaining: [u8; 2],
    strides: [u64; 2],
    offsets: [u64; 2],
    key: u64,
    negated: bool,
}

impl Walk {
    pub(super) fn new(relation: &Relation, sector_triples: &[SectorTriple], room: usize) -> Self {
        let inner = InnerLists::new(relation, sector_triples, room);
        let out = &relation.layouts[OUT];
        let mut unplaced = relation.layouts.each_ref().map(|layout| layout.sizes);
        let mut vertices: Vec<Vertex> = Vec::new();
        for &rule in &relation.rules[..inner.outer_rules] {
            let axis = usize::from(rule.axis);
            (0..3).for_each(|at| unplaced[at][axis] -= u8::from(rule.is_in(at)));
            vertices.push(Vertex {
                rule,
                starts_axis: vertices
                    .last()
                    .is_none_or(|last| last.rule.axis != rule.axis),
                is_signed: relation.signed >> axis & 1 == 1,
                position: unplaced.map(|sizes| sizes[axis]),
                key_units: std::array::from_fn(|at| key_unit(out.axes, axis, at)),
            });
        }
        let mut walk = Self {
            inner,
            vertices,
            blocks: Vec::new(),
        };
        for (index, sector) in out.sectors.iter().enumerate() {
            walk.add_blocks(index as u32, out.axes, sector.counts, 0, 0);
        }
        walk
    }

    fn add_blocks(
        &mut self,
        sector: u32,
        axes: usize,
        mut remaining: super::Counts,
        depth: usize,
        covered: u64,
    ) {
        let Some(&Vertex { rule, position, .. }) = self.vertices.get(depth) else {
            let len: u64 = (0..axes)
                .map(|axis| binomial(self.inner.sizes[OUT][axis], remaining[axis]))
                .product();
            let key = (0..axes)
                .map(|axis| u64::from(remaining[axis]) * key_unit(axes, axis, OUT))
                .sum();
            let start = self.blocks.last().map_or(0, |block| block.cells.end);
            return self.blocks.push(Block {
                cells: start..start + len as usize,
                sector,
                covered,
                key,
            });
        };
        let axis = usize::from(rule.axis);
        if remaining[axis] <= position[OUT] {
            self.add_blocks(sector, axes, remaining, depth + 1, covered);
        }
        if rule.is_in(OUT) && remaining[axis] > 0 {
            remaining[axis] -= 1;
            self.add_blocks(sector, axes, remaining, depth + 1, covered | 1 << depth);
        }
    }

    /// Replaces `terms` with those that make up `block`.
    pub(super) fn find_terms<'a>(
        &'a self,
        relation: &Relation,
        sector_triples: &[SectorTriple],
        block: &Block,
        terms: &mut Vec<Term<'a>>,
    ) {
        terms.clear();
        let axes = relation.layouts[OUT].axes;
        let first = sector_triples.partition_point(|sectors| sectors[OUT] < block.sector);
        for sectors in sector_triples[first..]
            .iter()
            .take_while(|sectors| sectors[OUT] == block.sector)
        {
            let sectors =
                [LEFT, RIGHT].map(|side| &relation.layouts[side].sectors[sectors[side] as usize]);
            let offsets = sectors.map(|sector| sector.start);
            let mut choice = Choice {
                remaining: [0; 2],
                strides: [0; 2],
                offsets,
                key: block.key,
                negated: false,
            };
            for axis in 0..axes {
                for side in [LEFT, RIGHT] {
                    // It may spill over a field for now: covering the outer vertices takes it back.
                    let all = u64::from(sectors[side].counts[axis])
                        .wrapping_mul(key_unit(axes, axis, side));
                    choice.key = choice.key.wrapping_add(all);
                }
                choice.negated ^=
                    relation.crossing >> axis & u32::from(sectors[LEFT].counts[axis]) & 1 == 1;
            }
            let counts = sectors.map(|sector| &sector.counts);
            Descent {
                walk: self,
                relation,
                counts,
                covered: block.covered,
                terms,
            }
            .choose(0, choice);
        }
    }
}

struct Descent<'a, 'b> {
    walk: &'a Walk,
    relation: &'b Relation,
    counts: [&'b super::Counts; 2],
    covered: u64,
    terms: &'b mut Vec<Term<'a>>,
}

impl Descent<'_, '_> {
    /// Most vertices leave one way open, so only the others recurse.
    fn choose(&mut self, first: usize, mut choice: Choice) {
        for (depth, vertex) in self.walk.vertices.iter().enumerate().skip(first) {
            if vertex.starts_axis {
                let axis = usize::from(vertex.rule.axis);
                choice.remaining = self.counts.map(|counts| counts[axis]);
                choice.strides = [LEFT, RIGHT]
                    .map(|side| self.relation.layouts[side].stride(self.counts[side], axis + 1));
            }
            let can = |side: usize| {
                let remaining = choice.remaining[side];
                [remaining <= vertex.position[side], remaining > 0].map(u8::from)
            };
            let mut open =
                vertex
                    .rule
                    .open_ways(can(LEFT), can(RIGHT), self.covered >> depth & 1 == 1);
            let Some(mut way) = open.next() else {
                return;
            };
            for other in open {
                self.choose(
                    depth + 1,
                    choice.after(vertex, std::mem::replace(&mut way, other)),
                );
            }
            choice = choice.after(vertex, way);
        }
        let offsets = choice.offsets.map(|offset| offset as usize);
        self.terms
            .extend(self.walk.inner.terms(choice.key, offsets, choice.negated));
    }
}

impl Choice {
    #[inline]
    fn after(mut self, vertex: &Vertex, (way, negating): ([u8; 3], bool)) -> Self {
        for side in [LEFT, RIGHT] {
            let covers = u64::from(way[side]);
            self.offsets[side] +=
                covers * binomial(vertex.position[side], self.remaining[side]) * self.strides[side];
            self.key = self.key.wrapping_sub(covers * vertex.key_units[side]);
            self.remaining[side] -= way[side];
        }
        self.negated ^= negating != (vertex.is_signed & (way[RIGHT] & self.remaining[LEFT] == 1));
        self
    }
}
