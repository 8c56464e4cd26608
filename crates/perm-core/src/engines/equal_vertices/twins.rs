//! The sweep in plain complex doubles. Each has a twin with noise in it, which measures its error.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x4};
use num_complex::Complex64;
use perm_algebra::{Control, WideComplex, WideFloat};

use super::sweep::{Cells, Goal, Sweep};
use super::tables::Span;
use crate::exec::{Context, Cost, Outcome, Part, Reader, put_float, run_parts};
use crate::kernels::Noise;
use crate::kernels::simd::vectorised;
use crate::model::{Error, Estimate, ROUNDING, Values, mismatched_parts};
use crate::numeric::Outline;
use crate::numeric::rings::Prices;

/// With no more vertices and no entry above 1, nothing overflows, and underflow moves a result by less
/// than 2 to the power below.
const MOST_VERTICES: usize = 100;
const UNDERFLOW_POWER: i64 = -450;
/// If no product of entries is below 2 to this power, noise outweighs any underflow.
const SAFE_POWER: i64 = -800;
const PRICES: Prices = Prices {
    product: 0.7,
    joined: 0.7,
    bytes: 32.0,
};

/// The real and imaginary parts of a number, and then of its twin.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Twin([f64; 4]);

impl Twin {
    fn new(z: Complex64, twin: Complex64) -> Self {
        Self([z.re, z.im, twin.re, twin.im])
    }

    fn numbers(self) -> [Complex64; 2] {
        [0, 2].map(|at| Complex64::new(self.0[at], self.0[at + 1]))
    }

    /// What multiplies another's parts, and what multiplies them once they are swapped.
    #[inline(always)]
    fn as_factor<S: Simd>(&self, simd: S) -> [f64x4<S>; 2] {
        let [a, b, c, d] = self.0;
        let signs = f64x4::from_slice(simd, &[-1.0, 1.0, -1.0, 1.0]);
        [
            f64x4::from_slice(simd, &[a, a, c, c]),
            f64x4::from_slice(simd, &[b, b, d, d]) * signs,
        ]
    }

    #[inline(always)]
    fn plus_product<S: Simd>(&self, simd: S, [re, im]: [f64x4<S>; 2], other: &Self) -> Self {
        let (x, mut result) = (f64x4::from_slice(simd, &other.0), *self);
        let swapped = x.slide_within_blocks::<1>(x);
        let sum = x.mul_add(re, f64x4::from_slice(simd, &self.0));
        swapped.mul_add(im, sum).store_slice(&mut result.0);
        result
    }
}

struct Twins {
    level: Level,
    may_use_threads: bool,
}

impl Cells for Twins {
    type Cell = Twin;

    fn natural(&self, count: usize) -> Twin {
        Twin([count as f64, 0.0, count as f64, 0.0])
    }

    fn mul(&self, a: &Twin, b: &Twin) -> Twin {
        let ([a, c], [b, d]) = (a.numbers(), b.numbers());
        Twin::new(a * b, c * d)
    }

    fn add_multiples(&self, to: &mut [Twin], weights: &[Twin], from: &[Twin], span: Span) {
        vectorised!(self.level, simd => match span {
            Span::Run { weight, length } => {
                let weight = weights[weight].as_factor(simd);
                for (to, from) in to[..length].iter_mut().zip(&from[..length]) {
                    *to = to.plus_product(simd, weight, from);
                }
            }
            Span::Listed { pairs, starts } => {
                for (weight, ends) in weights.iter().zip(starts.windows(2)) {
                    let weight = weight.as_factor(simd);
                    // One weight's targets all differ, so four can be loaded before any is stored.
                    macro_rules! move_together {
                        ($($pair:ident),*) => {{
                            $(let [i, j] = [usize::from($pair[0]), usize::from($pair[1])];
                            let $pair = (j, to[j].plus_product(simd, weight, &from[i]));)*
                            $(to[$pair.0] = $pair.1;)*
                        }};
                    }
                    let (fours, rest) = pairs[ends[0]..ends[1]].as_chunks();
                    for [a, b, c, d] in fours {
                        move_together!(a, b, c, d);
                    }
                    for a in rest {
                        move_together!(a);
                    }
                }
            }
        });
    }

    fn settle(&self, cells: &mut [Twin], salt: usize) {
        let (mut noise, most) = (Noise(salt as u64), Noise::ROUNDINGS * ROUNDING);
        vectorised!(self.level, simd => {
            let amplitude = f64x4::from_slice(simd, &[0.0, 0.0, most, most]);
            for cells in cells.chunks_mut(Noise::LENGTH / 4 - 1) {
                for (cell, noise) in cells.iter_mut().zip(noise.draw().windows(6).step_by(4)) {
                    let (a, b) = (f64x4::from_slice(simd, &noise[..4]), f64x4::from_slice(simd, &noise[2..]));
                    *cell = cell.plus_product(simd, [a * amplitude, b * amplitude], cell);
                }
            }
        });
    }

    fn may_use_threads(&self) -> bool {
        self.may_use_threads
    }
}

impl Sweep {
    /// `None` if plain doubles cannot do it.
    pub(crate) fn cost_in_doubles(&self) -> Option<Cost> {
        let is_able = self.goal != Goal::Gradient && self.vertices() <= MOST_VERTICES;
        is_able.then(|| self.work.cost(PRICES, self.ends.len()))
    }

    /// Each output with its error. Work that has no `control` keeps to this thread.
    pub(crate) fn in_doubles(
        &self,
        values: &[WideComplex],
        level: Level,
        control: Option<&Control>,
    ) -> Result<Vec<(WideComplex, WideFloat)>, Error> {
        let power = |value| i64::from(self.power(value));
        // A value is below 2 to its exponent, and above an eighth of that.
        let exponents = values.iter().enumerate().filter_map(|(value, z)| {
            let parts = [z.re, z.im].into_iter().filter(|part| !part.is_zero());
            Some((parts.map(WideFloat::exponent).max()? + 2, power(value)))
        });
        let unit = exponents
            .clone()
            .map(|(it, power)| (it + power - 1).div_euclid(power));
        let unit = unit.max().unwrap_or(0);
        let least = exponents
            .map(|(it, power)| it - 3 - unit * power)
            .min()
            .unwrap_or(0);
        let may_underflow = least.saturating_mul(self.vertices() as i64) < SAFE_POWER;
        let import = |(value, z): (usize, &WideComplex)| {
            let [re, im] = [z.re, z.im].map(|x| x.scale(-unit * power(value)).to_f64_lossy());
            Twin([re, im, re, im])
        };
        let mut values = Vec::from_iter(values.iter().enumerate().map(import));
        let twins = &Twins {
            level,
            may_use_threads: control.is_some(),
        };
        twins.settle(&mut values, 1);
        let nanoseconds = |products| (products as f64 * PRICES.product) as u64;
        let tick = &|products| Ok(control.map_or(Ok(()), |it| it.advance(nanoseconds(products)))?);
        let (outputs, _) = self.forward(twins, &values, tick, &mut |_, _| {})?;
        let floor = WideFloat::new(f64::from(may_underflow), UNDERFLOW_POWER);
        let export = |(output, cell): (usize, Twin)| {
            let [z, twin] = cell.numbers();
            let error = (z - twin).l1_norm() + z.l1_norm() * self.work.depth * ROUNDING;
            let power = unit.saturating_mul(self.degree(output, 0) as i64);
            (
                WideComplex::from(z).scale(power),
                (floor + error.into()).scale(power),
            )
        };
        Ok(outputs.into_iter().enumerate().map(export).collect())
    }

    pub(super) fn run_in_doubles(
        &self,
        values: &Values,
        context: &Context,
    ) -> Outcome<Vec<Estimate>> {
        let compute = |_| {
            let values = values.to_complex();
            let mut part = Part::new();
            for (z, error) in self.in_doubles(&values, context.level(), Some(&context.control))? {
                [z.re, z.im, error]
                    .into_iter()
                    .for_each(|x| put_float(&mut part, x));
            }
            Ok(part)
        };
        let parts = run_parts(1, false, &compute, context)?;
        let mut words = Reader(&parts[0]);
        let estimate = |_| {
            let value = WideComplex::new(words.float()?, words.float()?);
            Some(Estimate::float(values.kind(), value, words.float()?))
        };
        let estimates: Option<_> = (0..self.outputs()).map(estimate).collect();
        Ok(estimates.ok_or_else(mismatched_parts)?)
    }
}
