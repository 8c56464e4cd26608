//! Pricing and running one join.

use std::sync::OnceLock;

use perm_algebra::Semiring;

use super::Relation;
use super::inner::MAX_TRIPLES;
use super::outer::{Block, Walk};
use super::relation::SectorTriple;
use super::rule::OUT;
use crate::exec::parallel;
use crate::kernels::Kernel;
use crate::model::Error;
use crate::numeric::rings::{TERMS_SUMMED_IN_TURN, Term, Triple};

/// Up to this many products and cells, a join is a single list.
const FLAT_LIMIT: f64 = 2048.0;
/// With less work than this, a task costs more to hand out than another thread saves.
const PRODUCTS_PER_TASK: f64 = 6e4;
/// Finding the terms, and fetching operands from memory, slows a large join down by this factor.
const WALK_SLOWDOWN: f64 = 1.7;
/// Clearing, reducing and storing an output cell takes as long as this many products.
pub(in crate::engines::tree) const PRODUCTS_PER_CELL: f64 = 1.5;

#[derive(Debug)]
pub(in crate::engines::tree) struct Join {
    pub(in crate::engines::tree) relation: Relation,
    sector_triples: Vec<SectorTriple>,
    products: f64,
    /// Whether the lists are worth their memory between runs.
    pub(in crate::engines::tree) keeps_lists: bool,
    lists: OnceLock<Lists>,
}

#[derive(Debug)]
enum Lists {
    /// The products to add, and those to subtract.
    Flat([Vec<Triple>; 2]),
    Blocks(Walk),
}

impl Join {
    pub(in crate::engines::tree) fn new(relation: Relation) -> Self {
        let (sector_triples, products) = relation.sector_triples();
        Self {
            relation,
            sector_triples,
            products,
            keeps_lists: false,
            lists: OnceLock::new(),
        }
    }

    pub(in crate::engines::tree) fn out_len(&self) -> u64 {
        self.relation.layouts[OUT].len()
    }

    /// The work, counted in products.
    pub(in crate::engines::tree) fn effort(&self) -> f64 {
        let walking = if self.is_flat() { 1.0 } else { WALK_SLOWDOWN };
        walking * (self.products + PRODUCTS_PER_CELL * self.out_len() as f64)
    }

    /// Longer lists mean fewer terms to find, but take time to make.
    fn room(&self) -> f64 {
        (self.products / 32.0).clamp(4.0 * FLAT_LIMIT, MAX_TRIPLES as f64)
    }

    fn is_flat(&self) -> bool {
        let is_short = |layout: &super::Layout| layout.len() as f64 <= FLAT_LIMIT;
        self.products <= FLAT_LIMIT && self.relation.layouts.iter().all(is_short)
    }

    /// The memory of the lists.
    pub(in crate::engines::tree) fn list_bytes(&self) -> f64 {
        let triples = self.products.min(self.room()) * size_of::<Triple>() as f64;
        let blocks = self.out_len() as f64 / 100.0 * (size_of::<Block>() + 16) as f64;
        if self.is_flat() {
            triples
        } else {
            triples + blocks + 8192.0
        }
    }

    /// The time to make the lists.
    pub(in crate::engines::tree) fn listing_seconds(&self) -> f64 {
        let triples = self.products.min(self.room());
        (self.relation.rules.len() as f64 * (500.0 + 60.0 * triples.sqrt()) + 3.0 * triples) * 1e-9
    }

    /// The most roundings that a float goes through.
    pub(in crate::engines::tree) fn depth(&self) -> f64 {
        1.0 + self
            .relation
            .most_summands()
            .min(TERMS_SUMMED_IN_TURN as f64 * self.room() + 64.0)
    }

    fn make_lists(&self) -> Lists {
        let walk = Walk::new(&self.relation, &self.sector_triples, self.room() as usize);
        if !self.is_flat() {
            return Lists::Blocks(walk);
        }
        let (mut lists, mut terms) = ([Vec::new(), Vec::new()], Vec::new());
        for block in &walk.blocks {
            walk.find_terms(&self.relation, &self.sector_triples, block, &mut terms);
            for term in &terms {
                let offsets =
                    [term.left, term.right, block.cells.start].map(|offset| offset as u16);
                lists[usize::from(term.negated)]
                    .extend(term.triples.iter().map(|triple| triple.shifted(offsets)));
            }
        }
        Lists::Flat(lists)
    }

    fn with_lists<R>(&self, work: impl FnOnce(&Lists) -> R) -> R {
        if self.keeps_lists {
            work(self.lists.get_or_init(|| self.make_lists()))
        } else {
            work(&self.make_lists())
        }
    }

    /// Overwrites `out`. `salt` tells this run from the others of a sweep.
    pub(in crate::engines::tree) fn run<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        out: &mut [S::Element],
        operands: [&[S::Element]; 2],
        salt: usize,
    ) -> Result<(), Error> {
        self.with_lists(|lists| match lists {
            Lists::Flat(lists) => {
                kernel.join(out, operands, &flat_terms(lists), [salt, 0]);
                kernel.meter.tick_joined(self.effort() as u64)
            }
            Lists::Blocks(walk) => {
                let effort_per_cell = self.effort() / out.len() as f64;
                let per_task =
                    (walk.blocks.len() as f64 * PRODUCTS_PER_TASK / self.effort()).ceil() as usize;
                let mut rest = out;
                let tasks = walk.blocks.chunks(per_task.max(1)).map(|blocks| {
                    let len = blocks[blocks.len() - 1].cells.end - blocks[0].cells.start;
                    (
                        blocks,
                        rest.split_off_mut(..len).expect("blocks tile the table"),
                    )
                });
                parallel::try_for_each(tasks, |(blocks, cells)| {
                    let (mut terms, first) = (Vec::new(), blocks[0].cells.start);
                    for block in *blocks {
                        walk.find_terms(&self.relation, &self.sector_triples, block, &mut terms);
                        let out = &mut cells[block.cells.start - first..block.cells.end - first];
                        kernel.join(out, operands, &terms, [salt, block.cells.start]);
                    }
                    kernel
                        .meter
                        .tick_joined((cells.len() as f64 * effort_per_cell) as u64)
                })
            }
        })
    }

    /// For each distinct one of these output cells, calls `visit` with its places in the list and the
    /// pairs of cells whose products it sums.
    pub(in crate::engines::tree) fn for_each_source(
        &self,
        cells: &[usize],
        mut visit: impl FnMut(&[usize], &[[usize; 2]]),
    ) {
        self.with_lists(|lists| {
            let (mut terms, mut pairs) = (Vec::new(), Vec::new());
            let mut order: Vec<usize> = (0..cells.len()).collect();
            order.sort_by_key(|&place| cells[place]);
            for places in order.chunk_by(|&a, &b| cells[a] == cells[b]) {
                let cell = cells[places[0]];
                let start = match lists {
                    Lists::Flat(lists) => {
                        terms = flat_terms(lists).to_vec();
                        0
                    }
                    Lists::Blocks(walk) => {
                        let block = &walk.blocks
                            [walk.blocks.partition_point(|block| block.cells.end <= cell)];
                        walk.find_terms(&self.relation, &self.sector_triples, block, &mut terms);
                        block.cells.start
                    }
                };
                pairs.clear();
                for term in &terms {
                    let triples = term
                        .triples
                        .iter()
                        .filter(|triple| start + usize::from(triple.out) == cell);
                    pairs.extend(triples.map(|t| {
                        [
                            term.left + usize::from(t.left),
                            term.right + usize::from(t.right),
                        ]
                    }));
                }
                visit(places, &pairs);
            }
        });
    }
}

fn flat_terms(lists: &[Vec<Triple>; 2]) -> [Term<'_>; 2] {
    [false, true].map(|negated| Term {
        left: 0,
        right: 0,
        triples: &lists[usize::from(negated)],
        negated,
    })
}
