//! Every transform and product against its definition.

mod exactness;
mod float;
mod products;
mod series;
mod transforms;
mod tropical;

use perm_algebra::{Modular, Semiring};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random<T>(n: u32, seed: u64, draw: impl Fn(&mut ChaCha8Rng) -> T) -> Vec<T> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed << 8 | u64::from(n));
    (0..1 << n).map(|_| draw(&mut rng)).collect()
}

fn residues(ring: &Modular, n: u32, seed: u64) -> Vec<u64> {
    random(n, seed, |rng| rng.random_range(0..ring.modulus()))
}

/// Adds `f(a) g(b)` to the set that `target` names, for all pairs.
fn all_pairs<S: Semiring>(
    ring: &S,
    f: &[S::Element],
    g: &[S::Element],
    target: fn(usize, usize) -> Option<usize>,
) -> Vec<S::Element> {
    let mut sums = vec![ring.zero(); f.len()];
    for (a, x) in f.iter().enumerate() {
        for (b, y) in g.iter().enumerate() {
            if let Some(set) = target(a, b) {
                ring.add_product(&mut sums[set], x, y);
            }
        }
    }
    sums
}

fn disjoint(a: usize, b: usize) -> Option<usize> {
    (a & b == 0).then_some(a | b)
}
