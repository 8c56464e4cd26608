//! Problems as plain lists, and generators for them.

use ncdet::{Degree, Options, SymbolicMatrix, subdeterminant_degrees};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const LARGE_PRIME: u64 = (1 << 61) - 1;
pub(crate) const LARGEST_PRIME: u64 = u64::MAX - 58;

pub(crate) type Entry = (usize, usize, usize, i64, i64);

pub(crate) fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn matrix(size: usize, modulus: Option<u64>, entries: &[Entry]) -> SymbolicMatrix {
    SymbolicMatrix::new(size, modulus, entries.iter().copied()).unwrap()
}

/// Δ_1 to Δ_n.
pub(crate) fn degrees(matrix: &SymbolicMatrix) -> Vec<Option<i128>> {
    let degrees = subdeterminant_degrees(matrix, &Options::new()).unwrap();
    degrees.value()[1..]
        .iter()
        .copied()
        .map(Degree::finite)
        .collect()
}

/// The skew-symmetric 3×3 matrix with a variable of each weight.
pub(crate) fn triangle(weights: [i64; 3]) -> Vec<Entry> {
    let edges = [(0, 1), (0, 2), (1, 2)]
        .into_iter()
        .zip(weights)
        .enumerate();
    edges
        .flat_map(|(k, ((i, j), c))| [(k, i, j, c, 1), (k, j, i, c, -1)])
        .collect()
}

pub(crate) fn small_vector(rng: &mut ChaCha8Rng, size: usize) -> Vec<i64> {
    (0..size)
        .map(|_| [0, 0, 1, 1, -1, 2][rng.random_range(0..6)])
        .collect()
}

pub(crate) fn outer_product(k: usize, weight: i64, a: &[i64], b: &[i64]) -> Vec<Entry> {
    let places = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j)));
    places
        .map(|(i, j)| (k, i, j, weight, a[i] * b[j]))
        .collect()
}

/// Terms of rank one and skew terms of rank two, so that the descent has work to do.
pub(crate) fn random_monomial(rng: &mut ChaCha8Rng, size: usize, weights: i64) -> Vec<Entry> {
    let mut entries = Vec::new();
    for k in 0..rng.random_range(1..=2 * size) {
        let weight = rng.random_range(-weights..=weights);
        let (a, b) = (small_vector(rng, size), small_vector(rng, size));
        let product = outer_product(k, weight, &a, &b);
        if rng.random_bool(0.4) {
            entries.extend(product.iter().map(|&(k, i, j, e, c)| (k, j, i, e, -c)));
        }
        entries.extend(product);
    }
    entries
}

/// Multiplies both sides by elementary matrices of at most this degree, which keeps deg Det.
pub(crate) fn mix(
    rng: &mut ChaCha8Rng,
    size: usize,
    entries: &mut Vec<Entry>,
    degree: i64,
    rounds: usize,
) {
    for _ in 0..2 * rounds {
        let (target, source) = (rng.random_range(0..size), rng.random_range(0..size));
        let (shift, factor) = (
            rng.random_range(0..=degree),
            [1, -1, 2][rng.random_range(0..3)],
        );
        let moved = entries
            .iter()
            .filter(|x| x.1 == source && source != target && x.4 != 0);
        let added: Vec<_> = moved
            .map(|&(k, _, j, e, c)| (k, target, j, e + shift, c * factor))
            .collect();
        entries.extend(added);
        entries
            .iter_mut()
            .for_each(|entry| (entry.1, entry.2) = (entry.2, entry.1));
    }
}

/// A matrix with several powers of `t` in a term, and leading terms that cancel.
pub(crate) fn random_general(rng: &mut ChaCha8Rng, size: usize) -> Vec<Entry> {
    let mut entries = random_monomial(rng, size, 1);
    let variables = rng.random_range(1..=size + 1);
    entries.iter_mut().for_each(|entry| entry.0 %= variables);
    mix(rng, size, &mut entries, 1, 2);
    entries
}
