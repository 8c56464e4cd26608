//! Sums of terms, as they pass from blocks to parts to the result.

use fearless_simd::Simd;
use perm_algebra::{WideComplex, WideFloat};

use super::ROUNDING;
use crate::engines::glynn::parts::Ranges;
use crate::exec::{Context, Outcome, run_equal_parts};
use crate::kernels::simd::{Doubles, Lanes, Vector};
use crate::model::{Error, Estimate, NumberKind, exponent_overflow};
use crate::numeric::rings::DoubleDouble;

/// The alternating sum of a block's terms in each lane, and the sum of their sizes.
#[derive(Default)]
pub(super) struct BlockSum {
    pub(super) planes: [Lanes; 4],
    pub(super) sizes: Lanes,
}

impl BlockSum {
    #[inline(always)]
    pub(super) fn store<S: Simd, T: Vector<S>>(&mut self, lane: usize, sum: T, size: Doubles<S>) {
        sum.store(&mut self.planes, lane);
        self.sizes.store::<S>(lane, size);
    }
}

/// A sum of terms, with an estimate of its error.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Total {
    pub(super) re: DoubleDouble,
    pub(super) im: DoubleDouble,
    pub(super) error: f64,
}

impl Total {
    /// Adds up signed lanes, in which each real number has `parts` planes. The error is left at zero.
    pub(super) fn of_lanes(
        planes: &[Lanes],
        parts: usize,
        signs: impl Iterator<Item = (usize, f64)>,
    ) -> Self {
        let mut total = Self::default();
        let (re, im) = planes.split_at(parts);
        for (lane, sign) in signs {
            re.iter()
                .for_each(|plane| total.re.push(sign * plane.0[lane]));
            im.iter()
                .for_each(|plane| total.im.push(sign * plane.0[lane]));
        }
        total
    }

    pub(super) fn negated_if(self, negative: bool) -> Self {
        let sign = if negative { -1.0 } else { 1.0 };
        let [re, im] = [self.re, self.im].map(|sum| DoubleDouble {
            high: sign * sum.high,
            low: sign * sum.low,
        });
        Self { re, im, ..self }
    }

    /// The mean of so many terms as real part, imaginary part and error, which includes `floor`.
    pub(super) fn mean(self, terms: f64, floor: f64) -> [f64; 3] {
        let [re, im, error] = [self.re.high, self.im.high, self.error].map(|x| x / terms);
        [re, im, error + floor + ROUNDING * (re.abs() + im.abs())]
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.re.merge(other.re);
        self.im.merge(other.im);
        self.error += other.error;
    }
}

/// So many totals over all blocks, as a job. `add` adds one block, which takes `nanoseconds`.
pub(super) fn sum_blocks(
    (ranges, nanoseconds): (Ranges, f64),
    count: usize,
    add: &(dyn Fn(u64, &mut [Total]) + Sync),
    context: &Context,
) -> Outcome<Vec<Total>> {
    let part = &|index| {
        let mut totals = vec![Total::default(); count];
        for block in ranges.get(index) {
            add(block, &mut totals);
            context.control.advance(nanoseconds as u64)?;
        }
        let words =
            |Total { re, im, error }| [re.high, re.low, im.high, im.low, error].map(f64::to_bits);
        Ok(totals.into_iter().flat_map(words).collect())
    };
    let mut totals = vec![Total::default(); count];
    for part in run_equal_parts(ranges.count(), 5 * count, true, part, context)? {
        for (total, words) in totals.iter_mut().zip(part.as_chunks().0) {
            let [a, b, c, d, error] = words.map(f64::from_bits);
            let [re, im] = [[a, b], [c, d]].map(|[high, low]| DoubleDouble { high, low });
            total.merge(Total { re, im, error });
        }
    }
    Ok(totals)
}

/// From real part, imaginary part and error, each to be divided by `divisor * 2^power`.
pub(super) fn unscaled(
    kind: NumberKind,
    [re, im, error]: [f64; 3],
    divisor: u64,
    power: i128,
) -> Result<Estimate, Error> {
    let power = i64::try_from(-power).unwrap_or(i64::MAX);
    let rounding = f64::from(!divisor.is_power_of_two()) * ROUNDING * re.hypot(im);
    match [re, im, error + rounding].map(|x| WideFloat::new(x / divisor as f64, power)) {
        all if !all.iter().all(|it| it.is_finite()) => Err(exponent_overflow()),
        [re, im, error] => Ok(Estimate::float(kind, WideComplex::new(re, im), error)),
    }
}
