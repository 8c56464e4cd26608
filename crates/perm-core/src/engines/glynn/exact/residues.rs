//! Glynn's sum modulo several numbers at once, in doubles that hold integers.
//!
//! Column sums are exact. As many of them as fit are multiplied exactly, and only these *groups*
//! are multiplied modulo each number, with a fused multiply-add to recover the low half of the
//! product (van der Hoeven, Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix").

use std::ops::Range;

use fearless_simd::{Level, prelude::*};
use perm_algebra::{Cancelled, Modular, Ring, Semiring};

use crate::engines::glynn::signs::{Layout, Signs, shift_all, sign};
use crate::kernels::shape::Shape;
use crate::kernels::simd::{Doubles, Lanes, Real, first_lanes, splat, vectorised};

/// No modulus, column sum or group is above 2 to this power.
pub(super) const WORD_BITS: u32 = 50;
/// Up to 64 centred residues of a modulus below 2 to this power add up within a word.
pub(super) const REDUCED_BITS: u32 = WORD_BITS - 5;
pub(super) const WORD: f64 = (1_u64 << WORD_BITS) as f64;
/// Terms in flight, to hide the latency of a modular product.
const TILE: usize = 8;

/// Arithmetic on integers of magnitude below the modulus.
#[derive(Clone, Copy)]
pub(super) struct Modulus<S: Simd> {
    negated: Doubles<S>,
    reciprocal: Doubles<S>,
    rounder: Doubles<S>,
}

impl<S: Simd> Modulus<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, ring: &Modular) -> Self {
        let modulus = ring.modulus() as f64;
        Self {
            negated: splat(simd, -modulus),
            reciprocal: splat(simd, modulus.recip()),
            rounder: splat(simd, 6.0 * WORD),
        }
    }

    /// Needs a result of at most 2^50, which then errs by at most 1/2 + 1/4.
    #[inline(always)]
    fn quotient(self, value: Doubles<S>) -> Doubles<S> {
        value.mul_add(self.reciprocal, self.rounder) - self.rounder
    }

    /// For a word, or up to eight times the modulus.
    #[inline(always)]
    fn reduce(self, value: Doubles<S>) -> Doubles<S> {
        self.quotient(value).mul_add(self.negated, value)
    }

    /// A residue times a word. The low half of the product is at most 1/8 of the modulus.
    #[inline(always)]
    pub(super) fn mul(self, residue: Doubles<S>, word: Doubles<S>) -> Doubles<S> {
        let high = residue * word;
        let mut quotient = self.quotient(high);
        if Doubles::<S>::LEN > 2 || cfg!(target_arch = "aarch64") {
            let low = residue.mul_sub_precise(word, high);
            return quotient.mul_add_precise(self.negated, high) + low;
        }
        // Here the fused operation would be emulated. The result is small, so its low 64 bits do.
        let wrapped = |a: f64, b: f64| (a as i64).wrapping_mul(b as i64);
        for lane in 0..Doubles::<S>::LEN {
            let multiple = wrapped(quotient[lane], self.negated[lane]);
            quotient[lane] = wrapped(residue[lane], word[lane]).wrapping_add(multiple) as f64;
        }
        quotient
    }
}

/// The alternating sum of the terms that a table of integers stands for.
#[derive(Debug)]
pub(super) struct Residues {
    shape: Shape,
    signs: Signs,
    /// Ranges of columns. Empty if the terms are symmetric polynomials.
    groups: Vec<Range<usize>>,
}

impl Residues {
    /// The magnitudes in each column of `entries` must add up to at most [`WORD`].
    pub(super) fn new(shape: Shape, layout: Layout, entries: Vec<f64>) -> Self {
        let tiled = shape.is_square() && 1 << layout.inner >= TILE;
        let mut groups: Vec<Range<usize>> = Vec::new();
        let mut bound = f64::INFINITY;
        for (column, size) in column_sizes(&entries, shape.columns)
            .into_iter()
            .enumerate()
        {
            bound *= size.max(1.0);
            match groups.last_mut() {
                Some(group) if bound <= WORD => group.end += 1,
                _ if tiled => {
                    groups.push(column..column + 1);
                    bound = size.max(1.0);
                }
                _ => {}
            }
        }
        Self {
            shape,
            signs: Signs::new(layout, shape.columns, entries),
            groups,
        }
    }

    /// The sum of these blocks in each ring.
    pub(super) fn sum(
        &self,
        level: Level,
        rings: &[Modular],
        blocks: Range<u64>,
        after_block: impl Fn() -> Result<(), Cancelled>,
    ) -> Result<Vec<u64>, Cancelled> {
        let mut totals = vec![0; rings.len()];
        for block in blocks {
            let lanes = self.block_at(level, rings, block);
            for ((total, lanes), ring) in totals.iter_mut().zip(lanes).zip(rings) {
                let signed = self.signs.layout.lane_signs(block);
                let sum: f64 = signed.map(|(lane, sign)| sign * lanes.0[lane]).sum();
                let magnitude = ring.natural(sum.abs() as u64);
                *total = if sum < 0.0 {
                    ring.sub(total, &magnitude)
                } else {
                    ring.add(total, &magnitude)
                };
            }
            after_block()?;
        }
        Ok(totals)
    }

    fn block_at(&self, level: Level, rings: &[Modular], block: u64) -> Vec<Lanes> {
        vectorised!(level, simd => self.block(simd, rings, block))
    }

    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, rings: &[Modular], block: u64) -> Vec<Lanes> {
        let (signs, zero) = (&self.signs, splat(simd, 0.0));
        let outer = signs.outer(block);
        let mut totals = Vec::with_capacity(rings.len());
        for ring in rings {
            totals.push((Modulus::new(simd, ring), zero));
        }
        let mut products = vec![[zero; TILE]; self.groups.len()];
        let mut by_degree = vec![zero; self.shape.rows + 1];
        let inner = self.inner_tiles();
        let mut result = vec![Lanes::default(); rings.len()];
        for lane in first_lanes::<S>() {
            let base = &signs.base::<S, Real<S>>(simd, &outer, lane)[..];
            let mut partial = base.to_vec();
            for q in 0..1 << signs.layout.middle {
                shift_all(simd, &mut partial, base, signs.middle(q));
                if self.groups.is_empty() {
                    self.add_polynomials(simd, &partial, q, &mut by_degree, &mut totals);
                }
                for tile in inner.chunks_exact(self.shape.columns) {
                    self.multiply_groups(&partial, tile, &mut products);
                    add_products(&products, q, &mut totals);
                }
            }
            for (lanes, (_, total)) in result.iter_mut().zip(&mut totals) {
                lanes.store::<S>(lane, std::mem::replace(total, zero));
            }
        }
        result
    }

    /// The inner table by tile and column. Empty if the terms are symmetric polynomials.
    fn inner_tiles(&self) -> Vec<[f64; TILE]> {
        let count = if self.groups.is_empty() {
            0
        } else {
            (1 << self.signs.layout.inner) / TILE
        };
        let mut tiles = vec![[0.0; TILE]; count * self.shape.columns];
        for (index, tile) in tiles.chunks_exact_mut(self.shape.columns).enumerate() {
            for y in 0..TILE {
                for (sums, &sum) in tile.iter_mut().zip(self.signs.inner(index * TILE + y)) {
                    sums[y] = sum;
                }
            }
        }
        tiles
    }

    #[inline(always)]
    fn multiply_groups<S: Simd>(
        &self,
        partial: &[Real<S>],
        tile: &[[f64; TILE]],
        products: &mut [[Doubles<S>; TILE]],
    ) {
        for (group, slot) in self.groups.iter().zip(products) {
            let mut product = [partial[group.start].0; TILE];
            for (product, shift) in product.iter_mut().zip(tile[group.start]) {
                *product += shift;
            }
            let rest = group.start + 1..group.end;
            for (partial, shifts) in partial[rest.clone()].iter().zip(&tile[rest]) {
                for (product, &shift) in product.iter_mut().zip(shifts) {
                    *product *= partial.0 + shift;
                }
            }
            *slot = product;
        }
    }

    #[inline(always)]
    fn add_polynomials<S: Simd>(
        &self,
        simd: S,
        partial: &[Real<S>],
        q: usize,
        by_degree: &mut [Doubles<S>],
        totals: &mut [(Modulus<S>, Doubles<S>)],
    ) {
        for y in 0..1 << self.signs.layout.inner {
            for (modulus, total) in totals.iter_mut() {
                by_degree.fill(splat(simd, 0.0));
                by_degree[0] = splat(simd, 1.0);
                for (column, (partial, &shift)) in
                    partial.iter().zip(self.signs.inner(y)).enumerate()
                {
                    let (degrees, sum) = (self.shape.degrees(column), partial.0 + shift);
                    let first = degrees.start.max(1);
                    let mut lower = by_degree[first - 1];
                    for polynomial in &mut by_degree[first..degrees.end] {
                        let extended = modulus.reduce(*polynomial + modulus.mul(lower, sum));
                        lower = std::mem::replace(polynomial, extended);
                    }
                }
                *total = modulus.reduce(*total + by_degree[self.shape.rows] * sign((q + y) as u64));
            }
        }
    }
}

/// Multiplies the groups of a tile's terms, and adds the terms to each total.
#[inline(always)]
fn add_products<S: Simd>(
    groups: &[[Doubles<S>; TILE]],
    q: usize,
    totals: &mut [(Modulus<S>, Doubles<S>)],
) {
    for (modulus, total) in totals {
        let mut terms = groups[0];
        for term in &mut terms {
            *term = modulus.reduce(*term);
        }
        for group in &groups[1..] {
            for (term, &factor) in terms.iter_mut().zip(group) {
                *term = modulus.mul(*term, factor);
            }
        }
        // Eight terms of 7/8 of the modulus, and the total, stay below 2^53.
        let [a, b, c, d, e, f, g, h] = terms;
        let sum = ((a - b) + (c - d)) + ((e - f) + (g - h));
        *total = modulus.reduce(*total + sum * sign(q as u64));
    }
}

/// The sum of the magnitudes in each column.
pub(super) fn column_sizes(entries: &[f64], columns: usize) -> Vec<f64> {
    let mut sizes = vec![0.0; columns];
    for row in entries.chunks_exact(columns) {
        sizes
            .iter_mut()
            .zip(row)
            .for_each(|(size, entry)| *size += entry.abs());
    }
    sizes
}
