//! The terms one at a time, with an exponent of their own, for products of any length.

use num_complex::Complex64;
use perm_algebra::{WideComplex, WideFloat};

use super::walk::{Sums, Walk};
use super::{Goal, Layout};

/// This many factors are multiplied as doubles, whose range they cannot leave.
const FACTORS_PER_RUN: usize = 16;

/// The sum of the next `count` terms.
pub(super) fn sum(layout: &Layout, floor: f64, walk: &mut Walk, count: u64) -> Sums {
    let mut total = Sums {
        values: vec![WideComplex::ZERO; layout.outputs()],
        bound: WideFloat::ZERO,
    };
    let mut prefixes = Vec::new();
    for _ in 0..count {
        let (sums, (weight, magnitude)) = (walk.sums(), walk.weight());
        let (mut product, mut square) = (WideComplex::ONE, WideFloat::ONE);
        for round in &layout.rounds {
            (product, square) = (product * product, square * square);
            for run in round.chunks(FACTORS_PER_RUN) {
                let factors = run.iter().map(|&column| sums[column]);
                product = product * factors.clone().product::<Complex64>().into();
                square = square
                    * factors
                        .map(|z| z.norm_sqr() + floor)
                        .product::<f64>()
                        .into();
            }
        }
        product = product * weight.into();
        if layout.goal == Goal::Permanent {
            total.values[0] = total.values[0] + product;
        } else {
            for &sum in sums {
                prefixes.push(product);
                (product, square) = (
                    product * sum.into(),
                    square * (sum.norm_sqr() + floor).into(),
                );
            }
            let mut suffix = WideComplex::ONE;
            for ((value, &sum), prefix) in total
                .values
                .iter_mut()
                .zip(sums)
                .zip(prefixes.drain(..))
                .rev()
            {
                (*value, suffix) = (*value + prefix * suffix, suffix * sum.into());
            }
        }
        total.bound = total.bound + square.sqrt() * magnitude.into();
        walk.step();
    }
    total
}
