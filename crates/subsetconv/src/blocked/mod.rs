//! Ranked subset convolution in O(2^n) space.
//!
//! Write f = f₀ + x·f₁ for one element x, and let t count rank. The product is f₀g₀ without x, and
//! with it the lowest term in t of ((f₀ + t·f₁)(g₀ + t·g₁) − f₀g₀) / t. That makes two half-sized
//! convolutions of polynomials in t. Taking them depth first is the ranked transform, except that
//! only one branch is stored, deep levels stay in cache, and only ranks that matter are formed.
//!
//! The highest elements are cut into tasks for threads ([`tasks`]), the middle ones are that
//! recursion ([`branch`]), and the lowest lie across vector lanes ([`leaf`]).

mod arithmetic;
mod branch;
mod doubles;
mod leaf;
mod residues;
mod tasks;

use perm_algebra::{BigInt, Cancelled, Crt, Modular, Ring, primes_below};

use arithmetic::{InRing, LANES};
use doubles::Double;
use residues::{HalfWord, Word};

pub(crate) use tasks::{Run, task_additions};

pub(crate) const MIN_VECTOR_LENGTH: usize = LANES;

pub(crate) fn in_ring<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    run: Run,
) -> Result<Vec<R::Element>, Cancelled> {
    tasks::convolve(&InRing(ring), f, g, run)
}

/// The product modulo a word. `residue` reduces a value.
pub(crate) fn modulo<T>(
    ring: &Modular,
    f: &[T],
    g: &[T],
    residue: impl Fn(&T) -> u64,
    run: Run,
) -> Result<Vec<u64>, Cancelled> {
    match HalfWord::new(ring.modulus()) {
        Some(arithmetic) => {
            let narrow = |f: &[T]| f.iter().map(|x| residue(x) as u32).collect();
            in_half_words(&arithmetic, [f, g].map(narrow), run)
        }
        None => in_words(ring, [f, g].map(|f| f.iter().map(&residue).collect()), run),
    }
}

// These two are not generic, so that the kernels are compiled once, in this crate.
fn in_half_words(
    arithmetic: &HalfWord,
    factors: [Vec<u32>; 2],
    run: Run,
) -> Result<Vec<u64>, Cancelled> {
    let product = tasks::convolve(arithmetic, &factors[0], &factors[1], run)?;
    drop(factors);
    Ok(product.into_iter().map(u64::from).collect())
}

fn in_words(ring: &Modular, [f, g]: [Vec<u64>; 2], run: Run) -> Result<Vec<u64>, Cancelled> {
    tasks::convolve(&Word(*ring), &f, &g, run)
}

/// The product in doubles. With `SIGNED` off every subtraction adds instead, which gives the
/// magnitude of all that the signed run sums.
pub(crate) fn in_doubles<const SIGNED: bool>(
    f: &[f64],
    g: &[f64],
    run: Run,
) -> Result<Vec<f64>, Cancelled> {
    tasks::convolve(&Double::<SIGNED>, f, g, run)
}

/// Enough bits for any value of the product, with its sign.
pub(crate) fn product_bits(f: &[&BigInt], g: &[&BigInt]) -> u64 {
    let longest = |f: &[&BigInt]| f.iter().map(|x| x.bits()).max().unwrap_or(0);
    longest(f) + longest(g) + u64::from(f.len().ilog2()) + 1
}

/// The product of integers, from its residues modulo primes whose product exceeds 2^`bits`.
pub(crate) fn by_primes(
    f: &[&BigInt],
    g: &[&BigInt],
    bits: u64,
    run: Run,
) -> Result<Vec<BigInt>, Cancelled> {
    let mut crt = Crt::new(f.len());
    for prime in primes_below(1 << 63) {
        if crt.modulus().bits() > bits {
            break;
        }
        let ring = Modular::new(prime).expect("the prime is in range");
        let residues = modulo(&ring, f, g, |x| ring.integer(x), run)?;
        crt.push(&ring, &residues).expect("the primes differ");
    }
    Ok(crt.signed())
}
