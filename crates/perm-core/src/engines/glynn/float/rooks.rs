//! Rook numbers of a block of wide floats.
//!
//! Summing Glynn's formula over all sets of k rows gives r_k as the mean, over the sign patterns, of
//! e_k(signs) e_k(column sums). The first factor depends only on how many signs are negative.
//! Scaling a line would change each r_k in its own way, so the terms cannot be balanced, and are
//! formed in double-double instead.

use fearless_simd::{Level, prelude::*};
use perm_algebra::{WideComplex, WideFloat};
use petgraph::graph::UnGraph;

use super::double_double::split_entries;
use super::for_kind;
use super::total::{Total, sum_blocks, unscaled};
use crate::engines::glynn::parts::Ranges;
use crate::engines::glynn::signs::{Layout, Signs, shift_all};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::shape::{Shape, gray_code};
use crate::kernels::simd::{Lanes, Vector, first_lanes, splat};
use crate::model::{Estimate, Pattern, ROUNDING, Values};
use crate::numeric::rings::DoubleDouble;

/// With more rows, e_k(signs) does not fit a double.
const MAX_ROWS: usize = 50;
/// With more columns, the low parts grow beyond what `TERM_ERROR` allows for.
const MAX_COLUMNS: usize = 4096;
const MOST_PARTS: usize = 256;
/// A column sum counts as larger by this share of its entries, so that its low part is at most 2^15
/// roundings of it.
const SLACK: f64 = 1.0 / 64.0;
/// The error of a term for each column, as a share of the same term in magnitudes: the low parts
/// are rounded up to 2^13 times.
const TERM_ERROR: f64 = (1 << 28) as f64 * ROUNDING * ROUNDING;
/// Scaled entries below this may be dropped.
const UNDERFLOW: f64 = 1e-120;

struct Sweep {
    level: Level,
    planes: usize,
    rows: usize,
    /// In two parts.
    signs: Signs,
    slacks: Vec<f64>,
    /// e_k(signs), by the number of negative ones.
    weights: Vec<Vec<f64>>,
}

fn term_nanoseconds(Shape { rows, columns }: Shape, complex: bool) -> f64 {
    rows as f64 * (columns as f64 - rows as f64 / 2.0 + 2.0) * if complex { 2.0 } else { 0.6 }
}

/// `None` if the kernel does not apply.
pub(in crate::engines::glynn) fn cost(shape: Shape, complex: bool) -> Option<Cost> {
    ((1..=MAX_ROWS).contains(&shape.rows) && shape.columns <= MAX_COLUMNS).then(|| {
        Cost::vectorised(
            2e-5 + 1e-9 * shape.terms().max(8.0) * term_nanoseconds(shape, complex),
            1e6 + Signs::bytes(shape.rows, 8 * shape.columns),
        )
    })
}

pub(crate) fn run(pattern: &Pattern, values: &Values, context: &Context) -> Outcome<Vec<Estimate>> {
    let (shape, zero) = (Shape::new(pattern.sides()), WideComplex::ZERO);
    let entries = shape.arrange(pattern.to_array(&values.to_complex(), zero).view(), zero);
    let planes = 1 + usize::from(entries.iter().any(|it| !it.im.is_zero()));
    let parts = entries
        .iter()
        .flat_map(|z| [z.re, z.im].into_iter().take(planes));
    let exponents = parts
        .clone()
        .filter(|it| !it.is_zero())
        .map(WideFloat::exponent);
    let power = -i128::from(exponents.max().unwrap_or(0));
    let scaled = Vec::from_iter(parts.map(|it| crate::kernels::balance::to_double(it, power)));
    let mut slacks = vec![0.0; shape.columns];
    for (at, part) in scaled.iter().enumerate() {
        slacks[at / planes % shape.columns] += SLACK * part.abs();
    }
    let mut weights = vec![vec![0.0; shape.rows + 1]; shape.rows + 1];
    for (negatives, by_degree) in weights.iter_mut().enumerate() {
        by_degree[0] = 1.0;
        for row in 0..shape.rows {
            let sign = if row < negatives { -1.0 } else { 1.0 };
            (0..=row)
                .rev()
                .for_each(|k| by_degree[k + 1] += sign * by_degree[k]);
        }
    }
    let each = term_nanoseconds(shape, planes == 2);
    let (layout, row) = (Layout::new(shape.rows, each), shape.columns * planes);
    let (level, rows, signs) = (
        context.level(),
        shape.rows,
        Signs::new(layout, 2 * row, split_entries(&scaled, row)),
    );
    let sweep = Sweep {
        level,
        planes,
        rows,
        signs,
        slacks,
        weights,
    };
    let nanoseconds = each * layout.block_terms();
    let blocks = (
        Ranges::new(layout.block_count(), nanoseconds, MOST_PARTS),
        nanoseconds,
    );
    let totals = sum_blocks(
        blocks,
        rows + 1,
        &|block, totals| sweep.add_block(block, totals),
        context,
    )?;
    let graph = UnGraph::<(), ()>::from_edges(pattern.edges().map(|[a, b]| (a as u32, b as u32)));
    let most_rooks = petgraph::algo::maximum_matching(&graph).len();
    let number = |(k, total): (usize, Total)| {
        // A bound on r_k itself, each of whose products may have lost an entry.
        let floor = UNDERFLOW * sweep.weights[0][k] * (4.0 * shape.columns as f64).powi(k as i32);
        match k > most_rooks {
            true => Ok(Estimate::constant(values.kind(), 0)),
            false => unscaled(
                values.kind(),
                total.mean(shape.terms(), floor),
                1,
                power * k as i128,
            ),
        }
    };
    Ok(totals
        .into_iter()
        .enumerate()
        .map(number)
        .collect::<Result<_, _>>()?)
}

impl Sweep {
    fn add_block(&self, index: u64, totals: &mut [Total]) {
        let sums = for_kind!(self, block::<DoubleDouble>(self, index));
        let unit = TERM_ERROR * self.slacks.len() as f64;
        for (at, (planes, sizes)) in sums.iter().enumerate() {
            let (negatives, k) = (at / totals.len(), at % totals.len());
            for lane in 0..1 << self.signs.layout.lane {
                let others = gray_code(index).count_ones() + gray_code(lane as u64).count_ones();
                let (weight, total) =
                    (self.weights[negatives + others as usize][k], &mut totals[k]);
                for (plane, lanes) in planes.iter().enumerate() {
                    let (sum, product) = (
                        if plane < 2 {
                            &mut total.re
                        } else {
                            &mut total.im
                        },
                        weight * lanes.0[lane],
                    );
                    sum.push(product);
                    sum.push(weight.mul_add(lanes.0[lane], -product));
                }
                total.error += unit * weight.abs() * sizes.0[lane];
            }
        }
    }
}

/// The sums of e_k and of its bound, by the number of negative inner and middle rows and then by k.
#[inline(always)]
fn block<S: Simd, T: Vector<S>>(simd: S, rooks: &Sweep, index: u64) -> Vec<([Lanes; 4], Lanes)> {
    let (signs, length) = (&rooks.signs, rooks.rows + 1);
    let (layout, outer) = (signs.layout, signs.outer(index));
    let [zero, one] = [0.0, 1.0].map(|it| (T::constant(simd, it), splat(simd, it)));
    let mut result =
        vec![<([Lanes; 4], Lanes)>::default(); (layout.inner + layout.middle + 1) * length];
    for lane in first_lanes::<S>() {
        let base = &signs.base::<S, T>(simd, &outer, lane)[..];
        let (mut partial, mut by_degree, mut totals) =
            (base.to_vec(), vec![zero; length], vec![zero; result.len()]);
        for q in 0..1 << layout.middle {
            shift_all(simd, &mut partial, base, signs.middle(q));
            for y in 0..1 << layout.inner {
                by_degree.fill(zero);
                by_degree[0] = one;
                for (column, shift) in signs.inner(y).chunks_exact(T::PLANES).enumerate() {
                    let sum = partial[column].shift(T::splat(simd, shift));
                    let (size, mut lower) = (sum.size() + rooks.slacks[column], one);
                    for polynomial in &mut by_degree[1..length.min(column + 2)] {
                        let extended = (
                            lower.0.mul_add(sum, polynomial.0),
                            lower.1.mul_add(size, polynomial.1),
                        );
                        lower = std::mem::replace(polynomial, extended);
                    }
                }
                let negatives = gray_code(q as u64).count_ones() + gray_code(y as u64).count_ones();
                for (total, term) in totals[negatives as usize * length..]
                    .iter_mut()
                    .zip(&by_degree)
                {
                    *total = (total.0.add(term.0), total.1 + term.1);
                }
            }
        }
        for ((planes, sizes), (total, size)) in result.iter_mut().zip(totals) {
            total.store(planes, lane);
            sizes.store::<S>(lane, size);
        }
    }
    result
}
