//! One pass in big integers.

use num_bigint::Sign;
use perm_algebra::{BigInt, Control, Integers};

use crate::Error;
use crate::job::{Job, Part};
use crate::numeric::Meter;
use crate::numeric::erased::InRing;
use crate::numeric::rings::Prices;

/// A part is one summand, and holds each output as its sign, its length and its digits.
pub(super) struct BigPass<'a> {
    pub(super) formula: &'a dyn InRing<Integers>,
    pub(super) values: &'a [BigInt],
    pub(super) prices: Prices,
    pub(super) together: bool,
}

impl Job for BigPass<'_> {
    type Output = Vec<[BigInt; 2]>;

    fn part_count(&self) -> usize {
        self.formula.summands()
    }

    fn run_part(&self, summand: usize, control: &Control) -> Result<Part, Error> {
        let meter = Meter::new(control, self.prices);
        let mut part = Part::new();
        for output in self
            .formula
            .evaluate(&Integers, self.values, summand, &meter)?
        {
            let digits = output.iter_u64_digits();
            part.extend([u64::from(output.sign() == Sign::Minus), digits.len() as u64]);
            part.extend(digits);
        }
        Ok(part)
    }

    fn finish(&self, parts: &[Part]) -> Result<Self::Output, Error> {
        let mut sums = vec![[BigInt::ZERO; 2]; self.formula.outputs()];
        for part in parts {
            let mut words = part.iter().copied();
            for [sum, _] in &mut sums {
                let sign = if words.next() == Some(1) {
                    Sign::Minus
                } else {
                    Sign::Plus
                };
                let length = words.next().unwrap_or(0) as usize;
                let digits = words.by_ref().take(length);
                *sum += BigInt::new(
                    sign,
                    digits.flat_map(|d| [d as u32, (d >> 32) as u32]).collect(),
                );
            }
        }
        Ok(sums)
    }

    fn parts_run_together(&self) -> bool {
        self.together
    }
}
