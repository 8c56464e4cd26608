//! One task for each set of the highest elements.

use fearless_simd::Level;
use perm_algebra::{Cancelled, Control, SimdLevel};

use super::arithmetic::Arithmetic;
use super::branch::{Node, Recursion, vectorised};
use crate::table::{size, subsets};
use crate::threads::prelude::*;

/// A smaller ground set is one task.
const MIN_THREADED_ELEMENTS: usize = 13;
/// Each task reads its subsets of the input afresh. With a quarter of the elements at this level
/// that is still a small share of the time, and a task's tables are smaller than the input.
const ELEMENTS_PER_TASK_ELEMENT: usize = 4;
const CACHE_LINE: usize = 64;

/// How a convolution is to run.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    level: Level,
    control: &'a Control,
}

impl<'a> Run<'a> {
    pub(crate) fn new(simd: SimdLevel, control: &'a Control) -> Self {
        let level = simd.token();
        Self { level, control }
    }
}

/// The tables of one running task.
struct Worker<T> {
    factors: [Vec<T>; 2],
    product: Vec<T>,
    scratch: Vec<T>,
}

/// How the table is cut: into 2^`elements` pieces of `blocks` rows.
#[derive(Clone, Copy)]
struct Cut {
    elements: usize,
    blocks: usize,
}

impl Cut {
    fn node(self, set: usize) -> Node {
        let inside = size(set);
        let outside = self.elements - inside;
        Node { inside, outside }
    }
}

/// Needs two tables of one length, a power of two and at least `L`.
pub(super) fn convolve<A: Arithmetic<L>, const L: usize>(
    arithmetic: &A,
    f: &[A::Value],
    g: &[A::Value],
    Run { level, control }: Run,
) -> Result<Vec<A::Value>, Cancelled> {
    let ground = f.len().ilog2() as usize;
    let elements = match ground {
        ..MIN_THREADED_ELEMENTS => 0,
        _ => ground / ELEMENTS_PER_TASK_ELEMENT,
    };
    let blocks = (f.len() / L) >> elements;
    let cut = Cut { elements, blocks };
    let zeros = |rows| vec![std::array::from_fn::<_, L, _>(|_| arithmetic.zero()); rows];
    let new_worker = || Worker {
        factors: [(); 2].map(|()| zeros(blocks * (elements + 1))),
        product: zeros(blocks * (elements + 1)),
        scratch: zeros(Node::scratch_rows(elements, blocks) + 1),
    };
    let recursion = Recursion {
        arithmetic,
        level,
        control,
    };
    let factors = [f, g].map(|factor| factor.as_chunks().0);
    let run = |(worker, &set): (&mut Worker<_>, &usize)| worker.run(&recursion, cut, set, factors);
    if elements == 0 {
        let mut worker = new_worker();
        run((&mut worker, &0))?;
        return Ok(worker.product.into_flattened());
    }
    // Tasks of one size take equally long, and their fixed order fixes how floats round.
    let mut sets: Vec<usize> = (0..1 << elements).collect();
    sets.sort_by_key(|&set| size(set));
    let threads = crate::threads::current_num_threads().min(sets.len());
    let mut workers: Vec<_> = (0..threads).map(|_| new_worker()).collect();
    let mut product = zeros(f.len() / L);
    for batch in sets.chunks(threads) {
        workers.par_iter_mut().zip(batch).try_for_each(run)?;
        let pieces = product.par_chunks_mut(blocks).enumerate();
        pieces.for_each(|(superset, piece)| {
            for (worker, &set) in workers.iter().zip(batch) {
                if set & !superset == 0 {
                    let (node, extra) = (cut.node(set), size(superset ^ set));
                    vectorised!(
                        level,
                        scatter(arithmetic, node, extra, &worker.product, piece)
                    );
                }
            }
        });
    }
    Ok(product.into_flattened())
}

impl<T: Clone, const L: usize> Worker<[T; L]> {
    fn run<A: Arithmetic<L, Value = T>>(
        &mut self,
        recursion: &Recursion<'_, A>,
        cut: Cut,
        set: usize,
        inputs: [&[[T; L]]; 2],
    ) -> Result<(), Cancelled> {
        let (node, arithmetic) = (cut.node(set), recursion.arithmetic);
        let length = cut.blocks * node.factor_rows();
        for (input, factor) in inputs.into_iter().zip(&mut self.factors) {
            let factor = &mut factor[..length];
            vectorised!(recursion.level, gather(arithmetic, cut, set, input, factor));
        }
        let factors = self.factors.each_ref().map(|factor| &factor[..length]);
        let product = &mut self.product[..cut.blocks * node.product_rows()];
        // Vectors that straddle cache lines are slow, and the scratch has a row to spare.
        let scratch = self.scratch.as_flattened_mut();
        let skipped = scratch.as_ptr().align_offset(CACHE_LINE).min(L);
        recursion.convolve(node, factors, product, scratch[skipped..].as_chunks_mut().0)
    }
}

/// The ranked zeta transform over the highest elements, at `set` alone.
#[inline(always)]
fn gather<A: Arithmetic<L>, const L: usize>(
    arithmetic: &A,
    cut: Cut,
    set: usize,
    input: &[[A::Value; L]],
    factor: &mut [[A::Value; L]],
) {
    factor.as_flattened_mut().fill(arithmetic.zero());
    for subset in subsets(set) {
        let piece = &input[subset * cut.blocks..][..cut.blocks];
        for (block, terms) in factor.chunks_exact_mut(size(set) + 1).zip(piece) {
            for (sum, term) in block[size(subset)].iter_mut().zip(terms) {
                *sum = arithmetic.add(sum, term);
            }
        }
    }
}

/// The term of the ranked Möbius transform that a task gives to a superset with `extra` more
/// elements.
#[inline(always)]
fn scatter<A: Arithmetic<L>, const L: usize>(
    arithmetic: &A,
    node: Node,
    extra: usize,
    product: &[[A::Value; L]],
    piece: &mut [[A::Value; L]],
) {
    for (sums, block) in piece.iter_mut().zip(product.chunks(node.product_rows())) {
        let pairs = sums.iter_mut().zip(&block[extra]);
        if extra.is_multiple_of(2) {
            pairs.for_each(|(sum, term)| *sum = arithmetic.add(sum, term));
        } else {
            pairs.for_each(|(sum, term)| *sum = arithmetic.sub(sum, term));
        }
    }
}

/// The most additions that the sums over tasks put a value through, on the way in or out.
pub(crate) fn task_additions(ground: u32) -> u32 {
    1 << (ground as usize / ELEMENTS_PER_TASK_ELEMENT)
}
