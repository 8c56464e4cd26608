//! Proven bounds on the size of a permanent, and enough primes to exceed them.

use perm_algebra::{Modular, primes_below};

use super::residues::WORD_BITS;
use crate::kernels::shape::Shape;
use crate::numeric::bounds;

/// How far below 2^50 the first primes are. Finding them takes longer than a small permanent.
const PRIME_GAPS: [u64; 8] = [27, 35, 51, 71, 113, 117, 131, 161];

/// The base-2 logarithm of a bound on the permanent of non-negative entries, at least zero.
///
/// It is [`bounds::permanent`] along the rows, in plain doubles for the sake of small matrices.
pub(super) fn log2_bound(shape: Shape, sizes: &mut [f64]) -> f64 {
    let weights: Vec<f64> = match shape.is_square() {
        true => bounds::bregman_weights().take(shape.columns).collect(),
        false => vec![1.0; shape.columns],
    };
    let of_row = |row: &mut [f64]| {
        row.sort_unstable_by(|a, b| b.total_cmp(a));
        let sum: f64 = row
            .iter()
            .zip(&weights)
            .map(|(size, weight)| size * weight)
            .sum();
        sum.max(1.0).log2()
    };
    sizes.chunks_exact_mut(shape.columns).map(of_row).sum()
}

/// The primes below 2^50, largest first.
pub(super) fn word_primes() -> impl Iterator<Item = u64> {
    let known = PRIME_GAPS.map(|gap| (1 << WORD_BITS) - gap);
    known
        .into_iter()
        .chain(primes_below(known[known.len() - 1]))
}

/// The first few of `primes`, which together tell apart all integers within `±2^log2_bound`.
pub(super) fn enough(mut primes: impl Iterator<Item = u64>, log2_bound: f64) -> Vec<Modular> {
    // A bit for the sign, and far more than rounding can have taken from the bound.
    let mut missing = log2_bound * (1.0 + 1e-9) + 1.01;
    let mut rings = Vec::new();
    while missing > 0.0 {
        let prime = primes.next().expect("the primes outlast memory");
        missing -= (prime as f64).log2();
        rings.push(Modular::new(prime).expect("a prime is a modulus"));
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_listed_primes_are_the_largest() {
        assert!(
            word_primes()
                .take(10)
                .eq(primes_below(1 << WORD_BITS).take(10))
        );
    }

    #[test]
    fn the_bound_is_tight_for_ones() {
        let bound = log2_bound(Shape::new((5, 5)), &mut [3.0; 25]);
        assert!((bound - (120.0_f64 * 243.0).log2()).abs() < 1e-12);
    }
}
