//! Vectorised elimination in plain doubles or double-doubles, for as long as their range is enough.

use fearless_simd::Level;
use perm_algebra::vectorised;

use super::{Pivoting, Prices, Stop, rough_log, scramble, wide};
use crate::model::ROUNDING;
use crate::numeric::rings::{Floats, Mantissa, Scaled};

/// Within this binary exponent, a sum of products over a pivot neither overflows nor underflows.
const MAX_EXPONENT: i64 = 300;
const LEAST: f64 = power_of_two(-MAX_EXPONENT);
/// A row is updated in stretches of this many columns, each with its own window on [`NOISE`].
const STRETCH: usize = 256;
const WINDOWS: usize = 1024;

/// Uniform in `[-1, 1]`. Reading noise from a table costs far less than hashing each operand.
static NOISE: [f64; WINDOWS + STRETCH] = {
    let (mut table, mut index) = ([0.0; WINDOWS + STRETCH], 0);
    while index < table.len() {
        table[index] = scramble(scramble(index as u64 + 1)) as i64 as f64 / i64::MAX as f64;
        index += 1;
    }
    table
};

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

#[inline(always)]
fn bits<M: Mantissa>(value: M) -> u64 {
    let [a, b, c, d] = value.parts();
    a.to_bits() ^ b.to_bits() ^ (c.to_bits() ^ d.to_bits()).rotate_left(1)
}

pub(crate) struct Doubles<M> {
    totals: Floats<M>,
    level: Level,
}

impl<M: Mantissa> Doubles<M> {
    pub(crate) fn new(totals: Floats<M>, level: Level) -> Self {
        Self { totals, level }
    }

    /// A product is no larger than the sums before and after it together. So noise in the sums
    /// also stands for its rounding.
    #[inline(always)]
    fn add_multiple(&self, target: &mut [M], multiplier: M, source: &[M], salt: u64) {
        if !self.totals.is_noisy() {
            for (sum, &source) in target.iter_mut().zip(source) {
                *sum = *sum + multiplier * source;
            }
            return;
        }
        // The operands are noisy already, so their bits choose the windows.
        let hash = scramble(scramble(bits(multiplier) ^ salt) ^ bits(source[target.len() / 2]));
        let window = |shift: u32| &NOISE[(hash >> shift) as usize % WINDOWS..];
        let noise = window(54).iter().zip(window(44));
        for ((sum, &source), (x, y)) in target.iter_mut().zip(source).zip(noise) {
            let [re, re_low, im, im_low] = (*sum + multiplier * source).parts();
            let size = (re.abs() + im.abs()) * M::NOISE;
            *sum = M::from_parts(match M::ROUNDING < ROUNDING {
                true => [re, re_low + x * size, im, im_low + y * size],
                false => [re + x * size, 0.0, im + y * size, 0.0],
            });
        }
    }
}

impl<M: Mantissa> Pivoting for Doubles<M> {
    type Value = M;
    type Totals = Floats<M>;

    fn prices() -> Prices {
        let parts = (size_of::<M>() / 8) as f64;
        let weight = parts * parts * if M::ROUNDING < ROUNDING { 1.2 } else { 1.0 };
        Prices {
            blocked: 0.2 * weight,
            single: 0.5 * weight,
            multiplier: 14.0,
            pivot: 40.0,
            ..Prices::of_product(0.0, 8.0 * parts)
        }
    }

    fn totals(&self) -> &Floats<M> {
        &self.totals
    }

    fn to_value(&self, total: &Scaled<M>) -> Result<M, Stop> {
        match wide::split(total) {
            (zero, _) if zero.size() == 0.0 => Ok(zero),
            (_, exponent) if exponent.abs() >= MAX_EXPONENT => Err(Stop::OutOfRange),
            (mantissa, exponent) => Ok(mantissa.times(power_of_two(exponent))),
        }
    }

    fn to_total(&self, value: M) -> Scaled<M> {
        wide::join(&self.totals, value, 0)
    }

    #[inline]
    fn constants(&self) -> [M; 3] {
        [M::real(0.0), M::real(1.0), M::real(-1.0)]
    }

    #[inline]
    fn log_size(&self, value: M) -> f64 {
        rough_log(value.size())
    }

    #[inline]
    fn plus_product(&self, sum: M, a: M, b: M) -> M {
        sum + a * b
    }

    #[inline]
    fn times(&self, a: M, b: M) -> M {
        a * b
    }

    fn factor(&self, pivot: M) -> M {
        if pivot.size() == 0.0 {
            return pivot;
        }
        let [re, _, im, _] = pivot.parts();
        let rough = M::from_parts([-re, 0.0, im, 0.0]).times((re * re + im * im).recip());
        rough + rough * (M::real(1.0) + rough * pivot)
    }

    fn add_multiples(&self, target: &mut [M], multipliers: &[M], sources: &[M], stride: usize) {
        if multipliers.iter().all(|it| it.size() == 0.0) {
            return;
        }
        vectorised!(self.level, _ => for (index, target) in target.chunks_mut(STRETCH).enumerate() {
            for (row, &multiplier) in multipliers.iter().enumerate() {
                if multiplier.size() != 0.0 {
                    let source = &sources[row * stride + index * STRETCH..];
                    self.add_multiple(target, multiplier, source, (index * multipliers.len() + row) as u64);
                }
            }
        });
    }

    #[inline(always)]
    fn flush(&self, values: &mut [M]) {
        let is_tiny = |value: &&mut M| value.size().to_bits().wrapping_sub(1) < LEAST.to_bits();
        for value in values.iter_mut().filter(is_tiny) {
            let noise = 2.0 + NOISE[(scramble(bits(*value)) >> 54) as usize];
            *value = M::real(f64::from(self.totals.is_noisy()) * noise * 512.0 * LEAST);
        }
    }

    fn check_range(&self, values: &[M]) -> Result<(), Stop> {
        let is_safe = |value: &M| {
            let [re, _, im, _] = value.parts();
            let size = re.abs() + im.abs();
            (size == 0.0) | (LEAST..1.0 / LEAST).contains(&size)
        };
        let all_safe = values.iter().fold(true, |all, value| all & is_safe(value));
        all_safe.then_some(()).ok_or(Stop::OutOfRange)
    }
}
