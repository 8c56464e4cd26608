//! Exact minors on vectors: the derivatives of Glynn's formula, modulo one number at a time.
//!
//! A term gives each column the product of all other column sums, by a pass from each end. The minor
//! of an entry adds these up with the sign that its row has.

use fearless_simd::{Level, Simd};
use ndarray::ArrayView2;
use perm_algebra::{Modular, Ring, Semiring, WideFloat};

use super::residues::{Modulus, REDUCED_BITS};
use crate::engines::glynn::minors::MinorsFormula;
use crate::engines::glynn::parts::Ranges;
use crate::engines::glynn::signs::{INNER_ROWS, Layout, Signs, shift_all, sign};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::shape::{Shape, gray_code};
use crate::kernels::simd::LANES;
use crate::kernels::simd::{Lanes, Real, first_lanes, splat, vectorised};
use crate::model::{Estimate, Values};
use crate::numeric::Arithmetic;
use crate::numeric::{self, Exact, InRing, Outline, Outputs, Pass, Work};

/// With more rows of ones than this, the formula for any ring is cheaper.
const PADDING: usize = 4;
const MOST_SUMMANDS: usize = 64;
/// Terms in flight, to hide the latency of a modular product.
const TILE: usize = 4;
const NANOSECONDS_PER_COLUMN: f64 = 0.7;
/// For each entry, to reduce it and to restore its minor.
const NANOSECONDS_PER_ENTRY: f64 = 400.0;

/// A [`MinorsFormula`] in rings that can divide by 6.
#[derive(Clone, Copy, Debug)]
pub(in crate::engines::glynn) struct ModularMinors<'a> {
    formula: &'a MinorsFormula,
    /// The block, completed by rows of ones.
    square: Shape,
    layout: Layout,
    ranges: Ranges,
    level: Level,
}

impl<'a> ModularMinors<'a> {
    /// `None` if the block is small or far from square, or the caller's modulus does not suit.
    pub(in crate::engines::glynn) fn new(
        formula: &'a MinorsFormula,
        context: &Context,
    ) -> Option<Self> {
        let square = formula.shape.padded(PADDING);
        let suits = |ring: Modular| {
            ring.modulus() >> REDUCED_BITS == 0 && [1, 5].contains(&(ring.modulus() % 6))
        };
        if !(square.is_square() && square.rows > 0 && context.ring.is_none_or(suits)) {
            return None;
        }
        let each = NANOSECONDS_PER_COLUMN * square.columns as f64;
        let layout = Layout::new(square.rows, each);
        let ranges = Ranges::new(
            layout.block_count(),
            each * layout.block_terms() / 8.0,
            MOST_SUMMANDS,
        );
        (layout.inner == INNER_ROWS).then_some(Self {
            formula,
            square,
            layout,
            ranges,
            level: context.level(),
        })
    }

    fn block_nanoseconds(&self) -> f64 {
        NANOSECONDS_PER_COLUMN * self.square.columns as f64 * self.layout.block_terms()
    }

    fn images(exact: &Exact) -> usize {
        (exact.result_bits() / (f64::from(REDUCED_BITS) - 0.01))
            .ceil()
            .max(1.0) as usize
            * exact.images_per_prime()
    }

    pub(in crate::engines::glynn) fn cost(&self, values: &Values, context: &Context) -> Cost {
        let images = match context.ring {
            Some(_) => Ok(1),
            None => Exact::new(self, values).map(|exact| Self::images(&exact)),
        };
        images.map_or(Cost::BEYOND_REACH, |images| {
            let each = self.work().cost(Modular::PRICES, values.len());
            let parts = 8.0 * (images * self.outputs() * self.summands()) as f64;
            Cost::vectorised(each.seconds * images as f64, each.bytes + parts)
        })
    }

    pub(in crate::engines::glynn) fn run(
        &self,
        values: &Values,
        context: &Context,
    ) -> Outcome<Vec<Estimate>> {
        if let Some(ring) = &context.ring {
            return numeric::evaluate_modulo(self, ring, values, context);
        }
        let exact = Exact::new(self, values)?;
        Ok(exact.restore(exact.modulo_primes::<Modular>(
            self,
            1 << REDUCED_BITS,
            Self::images(&exact),
            context,
        )?))
    }

    /// Adds a block to the sum for each position of the square.
    fn add_block(&self, signs: &Signs, ring: &Modular, index: u64, totals: &mut [i128]) {
        let (layout, n) = (self.layout, self.square.columns);
        let sums = vectorised!(self.level, simd => block(simd, signs, ring, index));
        let (by_inner, by_middle) = sums.split_at(n << layout.inner);
        // The signs of these rows follow the Gray code of `pattern`.
        let mut add = |rows: std::ops::Range<usize>, pattern: u64, column: usize, sum: i64| {
            for (bit, row) in rows.enumerate() {
                let is_negative = (gray_code(pattern) >> bit ^ index) & 1 == 1;
                totals[row * n + column] += i128::from(if is_negative { -sum } else { sum });
            }
        };
        let signed =
            |lanes: &Lanes, lane: usize| lanes.0[lane] as i64 * (1 - 2 * (lane as i64 & 1));
        let across = |lanes: &Lanes| (0..LANES).map(|lane| signed(lanes, lane)).sum::<i64>();
        for (at, lanes) in by_middle.iter().enumerate() {
            add(layout.middle_rows(), (at / n) as u64, at % n, across(lanes));
        }
        for (at, lanes) in by_inner.iter().enumerate() {
            add(layout.inner_rows(), (at / n) as u64, at % n, across(lanes));
            add(layout.middle_rows().end..n, index, at % n, across(lanes));
            (0..LANES)
                .for_each(|lane| add(0..layout.lane, lane as u64, at % n, signed(lanes, lane)));
        }
    }
}

/// Each column's signed products, summed for each inner pattern and then for each middle pattern.
/// No sum has more than 2^7 residues, so all are exact.
#[inline(always)]
fn block<S: Simd>(simd: S, signs: &Signs, ring: &Modular, index: u64) -> Vec<Lanes> {
    let (layout, n, zero) = (signs.layout, signs.width, splat(simd, 0.0));
    let (modulus, outer) = (Modulus::new(simd, ring), signs.outer(index));
    let mut result = vec![Lanes::default(); (n << layout.inner) + (n << layout.middle)];
    let tile = |at: usize| std::array::from_fn(|y| signs.inner(at / n * TILE + y)[at % n]);
    let tiles: Vec<[f64; TILE]> = (0..(n << layout.inner) / TILE).map(tile).collect();
    for lane in first_lanes::<S>() {
        let base = &signs.base::<S, Real<S>>(simd, &outer, lane)[..];
        let (mut partial, mut prefixes) = (base.to_vec(), vec![[zero; TILE]; n]);
        let (mut by_inner, mut by_column) = (vec![[zero; TILE]; tiles.len()], vec![zero; n]);
        for q in 0..1 << layout.middle {
            shift_all(simd, &mut partial, base, signs.middle(q));
            let sign = splat(simd, sign(q as u64));
            for (shifts, sums) in tiles.chunks_exact(n).zip(by_inner.chunks_exact_mut(n)) {
                let mut products = [sign, -sign, sign, -sign];
                for ((prefix, partial), shifts) in prefixes.iter_mut().zip(&partial).zip(shifts) {
                    *prefix = products;
                    for y in 0..TILE {
                        products[y] = modulus.mul(products[y], partial.0 + shifts[y]);
                    }
                }
                products = [splat(simd, 1.0); TILE];
                for j in (0..n).rev() {
                    for y in 0..TILE {
                        let others = modulus.mul(products[y], prefixes[j][y]);
                        products[y] = modulus.mul(products[y], partial[j].0 + shifts[j][y]);
                        sums[j][y] += others;
                        by_column[j] += others;
                    }
                }
            }
            for (lanes, sum) in result[(n << layout.inner) + q * n..]
                .iter_mut()
                .zip(&mut by_column)
            {
                lanes.store::<S>(lane, std::mem::replace(sum, zero));
            }
        }
        for (at, sums) in by_inner.iter().enumerate() {
            for (y, &sum) in sums.iter().enumerate() {
                result[(at / n * TILE + y) * n + at % n].store::<S>(lane, sum);
            }
        }
    }
    result
}

impl InRing<Modular> for ModularMinors<'_> {
    fn summand(&self, pass: &Pass<Modular>, values: &[u64]) -> Outputs<Modular> {
        let ring = pass.ring;
        let (block, n) = (
            ArrayView2::from_shape(self.formula.dimensions, values),
            self.square.columns,
        );
        let centred = |residue: u64| match ring.neg(&residue) {
            negated if negated < residue => -(negated as f64),
            _ => residue as f64,
        };
        let entries = self
            .square
            .arrange(
                block.expect("a block has an entry for each position"),
                ring.one(),
            )
            .into_iter()
            .map(centred);
        let (signs, mut totals) = (
            Signs::new(self.layout, n, entries.collect()),
            vec![0; n * n],
        );
        for index in self.ranges.get(pass.summand) {
            self.add_block(&signs, ring, index, &mut totals);
            pass.meter
                .control()
                .advance(self.block_nanoseconds() as u64)?;
        }
        let divisor = ring.mul(
            &ring.natural(1 << (n - 1)),
            &ring.natural(self.formula.shape.orderings(self.square)),
        );
        let inverse = ring
            .divide(&ring.one(), &divisor)
            .expect("the ring can divide by 6");
        let minor = |&(i, j): &(usize, usize)| {
            ring.mul(
                &(totals[i * n + j].rem_euclid(ring.modulus().into()) as u64),
                &inverse,
            )
        };
        Ok(self.formula.positions.iter().map(minor).collect())
    }
}

impl Outline for ModularMinors<'_> {
    fn outputs(&self) -> usize {
        self.formula.outputs()
    }

    fn summands(&self) -> usize {
        self.ranges.count()
    }

    fn work(&self) -> Work {
        let Shape { rows, columns } = self.square;
        let nanoseconds = self.block_nanoseconds() * self.layout.block_count() as f64
            + NANOSECONDS_PER_ENTRY * (rows * columns) as f64;
        Work {
            overhead_seconds: 1e-9 * nanoseconds,
            overhead_bytes: Signs::bytes(rows, 4 * columns),
            ..Work::default()
        }
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        self.formula.bound(magnitudes)
    }

    fn group(&self, value: usize) -> usize {
        self.formula.group(value)
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        self.formula.degree(output, group)
    }
}
