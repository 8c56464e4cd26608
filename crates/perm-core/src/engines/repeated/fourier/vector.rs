//! Sixteen terms at a time. No operation is fused, so every instruction set gives the same bits.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;
use perm_algebra::vectorised;

use super::layout::LANES;
use super::walk::{Circle, Sums, Walk};
use super::{Goal, Layout};

/// A real number in each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Cell([f64; LANES]);

/// What the fastest circles contribute to each of their terms. Spare lanes weigh nothing.
pub(super) struct Lanes {
    /// Block by block, the real and imaginary parts of each column's sum.
    sums: Vec<[Cell; 2]>,
    /// For each block, the real part, imaginary part and magnitude of the weights.
    weights: Vec<[Cell; 3]>,
    level: Level,
}

impl Lanes {
    pub(super) fn new(circles: &[Circle], width: usize, level: Level) -> Self {
        let terms: usize = circles.iter().map(Circle::len).product();
        let mut lanes = Self {
            sums: vec![Default::default(); terms.div_ceil(LANES) * width],
            weights: vec![Default::default(); terms.div_ceil(LANES)],
            level,
        };
        let mut walk = Walk::new(circles, width, 0);
        for term in 0..terms {
            let set = |cells: &mut [Cell], parts: &[f64]| {
                for (cell, &part) in cells.iter_mut().zip(parts) {
                    cell.0[term % LANES] = part;
                }
            };
            let (block, (weight, magnitude)) = (term / LANES, walk.weight());
            set(
                &mut lanes.weights[block],
                &[weight.re, weight.im, magnitude],
            );
            for (cells, sum) in lanes.sums[block * width..].iter_mut().zip(walk.sums()) {
                set(cells, &[sum.re, sum.im]);
            }
            walk.step();
        }
        lanes
    }

    /// The sum of the terms of the next `count` steps.
    pub(super) fn sum(&self, layout: &Layout, floor: f64, walk: &mut Walk, count: u64) -> Sums {
        vectorised!(self.level, simd => self.sum_with(simd, layout, floor, walk, count))
    }

    #[inline(always)]
    fn sum_with<S: Simd>(
        &self,
        simd: S,
        layout: &Layout,
        floor: f64,
        walk: &mut Walk,
        count: u64,
    ) -> Sums {
        let (zero, width) = (Complex::splat(simd, Complex64::ZERO), layout.columns.len());
        let (outputs, groups) = (layout.outputs(), LANES / Real::<S>::LANES);
        // For each group of lanes, its outputs and then its bound.
        let mut totals = vec![zero; groups * (outputs + 1)];
        let mut prefixes = vec![zero; outputs];
        let floor = Real::splat(simd, floor);
        for _ in 0..count {
            let (walked, (step_weight, step_magnitude)) = (walk.sums(), walk.weight());
            for (group, totals) in totals.chunks_exact_mut(outputs + 1).enumerate() {
                let (lane, mut bound) = (group % groups * Real::<S>::LANES, totals[outputs].re);
                for (block, [re, im, magnitude]) in self.weights.iter().enumerate() {
                    let columns = Columns {
                        simd,
                        lane,
                        in_lanes: &self.sums[block * width..][..width],
                        walked: &walked[..width],
                    };
                    let (product, mut square) = columns.powers(&layout.rounds, floor);
                    let weight = Complex::load(simd, [re, im], lane);
                    let mut product =
                        product.times(weight.times(Complex::splat(simd, step_weight)));
                    if layout.goal == Goal::Permanent {
                        totals[0] = totals[0].plus(product);
                    } else {
                        for (column, prefix) in prefixes.iter_mut().enumerate() {
                            let sum = columns.sum(column);
                            (*prefix, product) = (product, product.times(sum));
                            square = square.times(sum.square().plus(floor));
                        }
                        let mut suffix = Complex::splat(simd, Complex64::ONE);
                        for column in (0..width).rev() {
                            totals[column] = totals[column].plus(prefixes[column].times(suffix));
                            suffix = suffix.times(columns.sum(column));
                        }
                    }
                    let magnitude =
                        Real::load(simd, magnitude, lane).times(Real::splat(simd, step_magnitude));
                    bound =
                        bound.plus(Real::<S>(square.0.sqrt(), square.1.sqrt()).times(magnitude));
                }
                totals[outputs].re = bound;
            }
            walk.step();
        }
        let total = |output: usize| {
            let groups = || totals[output..].iter().step_by(outputs + 1);
            let re = groups().flat_map(|total| total.re.lanes()).sum();
            Complex64::new(re, groups().flat_map(|total| total.im.lanes()).sum())
        };
        Sums {
            values: (0..outputs).map(|output| total(output).into()).collect(),
            bound: total(outputs).re.into(),
        }
    }
}

/// The column sums of one group of a block's terms, from `lane` on.
struct Columns<'a, S> {
    simd: S,
    lane: usize,
    in_lanes: &'a [[Cell; 2]],
    walked: &'a [Complex64],
}

impl<S: Simd> Columns<'_, S> {
    #[inline(always)]
    fn sum(&self, column: usize) -> Complex<S> {
        let [re, im] = &self.in_lanes[column];
        let walked = Complex::splat(self.simd, self.walked[column]);
        Complex::load(self.simd, [re, im], self.lane).plus(walked)
    }

    /// The product of the sums' powers, and the square of its bound.
    #[inline(always)]
    fn powers(&self, rounds: &[Vec<usize>], floor: Real<S>) -> (Complex<S>, Real<S>) {
        let mut product = Complex::splat(self.simd, Complex64::ONE);
        let mut square = product.re;
        for (index, round) in rounds.iter().enumerate() {
            if index > 0 {
                (product, square) = (product.times(product), square.times(square));
            }
            for &column in round {
                let sum = self.sum(column);
                (product, square) = (product.times(sum), square.times(sum.square().plus(floor)));
            }
        }
        (product, square)
    }
}

/// Two native vectors, whose independent chains of products hide each other's latency. More would
/// not fit 16 registers.
#[derive(Clone, Copy)]
struct Real<S: Simd>(S::f64s, S::f64s);

impl<S: Simd> Real<S> {
    const LANES: usize = 2 * S::f64s::LEN;

    #[inline(always)]
    fn splat(simd: S, value: f64) -> Self {
        Self(S::f64s::splat(simd, value), S::f64s::splat(simd, value))
    }
    #[inline(always)]
    fn load(simd: S, cell: &Cell, lane: usize) -> Self {
        let (a, b) = cell.0[lane..][..Self::LANES].split_at(S::f64s::LEN);
        Self(S::f64s::from_slice(simd, a), S::f64s::from_slice(simd, b))
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }
    #[inline(always)]
    fn lanes(&self) -> impl Iterator<Item = &f64> {
        self.0.as_slice().iter().chain(self.1.as_slice())
    }
}

#[derive(Clone, Copy)]
struct Complex<S: Simd> {
    re: Real<S>,
    im: Real<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    fn new(re: Real<S>, im: Real<S>) -> Self {
        Self { re, im }
    }
    #[inline(always)]
    fn splat(simd: S, value: Complex64) -> Self {
        Self::new(Real::splat(simd, value.re), Real::splat(simd, value.im))
    }
    #[inline(always)]
    fn load(simd: S, [re, im]: [&Cell; 2], lane: usize) -> Self {
        Self::new(Real::load(simd, re, lane), Real::load(simd, im, lane))
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::new(self.re.plus(other.re), self.im.plus(other.im))
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let re = self.re.times(other.re).minus(self.im.times(other.im));
        Self::new(re, self.re.times(other.im).plus(self.im.times(other.re)))
    }
    /// The squared magnitude.
    #[inline(always)]
    fn square(self) -> Real<S> {
        self.re.times(self.re).plus(self.im.times(self.im))
    }
}
