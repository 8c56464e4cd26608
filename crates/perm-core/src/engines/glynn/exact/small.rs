//! Small square matrices of machine integers, without threads.

use fearless_simd::Level;
use perm_algebra::{BigInt, Crt};

use super::bound::{enough, log2_bound, word_primes};
use super::images::from_total;
use super::residues::{Residues, WORD, column_sizes};
use crate::engines::glynn::signs::Layout;
use crate::kernels::shape::{Shape, gray_code};

/// Larger matrices gain from threads.
const LARGEST: usize = 16;
/// Up to this size plain integers are faster than vectors.
const TINY: usize = 9;

/// The permanent of a row-major `n × n` matrix, or `None` if it or its entries are too large.
pub(crate) fn small_integer(level: Level, n: usize, entries: &[i64]) -> Option<BigInt> {
    if let Some(value) = tiny(n, entries) {
        return Some(value.into());
    }
    let shape = (n <= LARGEST).then(|| Shape::new((n, n)))?;
    let doubles: Vec<f64> = entries.iter().map(|&entry| entry as f64).collect();
    if column_sizes(&doubles, n).iter().any(|&size| size > WORD) {
        return None;
    }
    let mut sizes: Vec<f64> = doubles.iter().map(|entry| entry.abs()).collect();
    let rings = enough(word_primes(), log2_bound(shape, &mut sizes));
    let layout = Layout::new(n, 1.0);
    let residues = Residues::new(shape, layout, doubles);
    let totals = residues
        .sum(level, &rings, 0..layout.block_count(), || Ok(()))
        .ok()?;
    let mut crt = Crt::new(1);
    for (ring, total) in rings.iter().zip(totals) {
        crt.push(ring, &[from_total(ring, shape, total)]).ok()?;
    }
    crt.signed().pop()
}

/// Glynn's formula, if each half of a term fits 64 bits and the sum of the terms fits 128.
fn tiny(n: usize, entries: &[i64]) -> Option<i128> {
    if n == 0 || n > TINY {
        return (n == 0).then_some(1);
    }
    let mut sums = [0_i64; TINY];
    let mut largest = [1_i64; 2];
    for (column, sum) in sums[..n].iter_mut().enumerate() {
        // Starting at 1 keeps a column of zeros from hiding the others.
        let mut size = 1_i64;
        for &entry in entries[column..].iter().step_by(n) {
            size = size.checked_add(entry.checked_abs()?)?;
            *sum += entry;
        }
        let half = &mut largest[usize::from(column >= n / 2)];
        *half = half
            .checked_mul(size)
            .filter(|product| product >> (63 - TINY) == 0)?;
    }
    let (sums, mut total) = (&mut sums[..n], 0);
    for step in 0..1_u64 << (n - 1) {
        if step > 0 {
            let row = step.trailing_zeros() as usize;
            let change = if gray_code(step) >> row & 1 == 1 {
                -2
            } else {
                2
            };
            for (sum, entry) in sums.iter_mut().zip(&entries[row * n..]) {
                *sum += change * entry;
            }
        }
        let product = |half: &[i64]| i128::from(half.iter().product::<i64>());
        total = product(&sums[..n / 2]) * product(&sums[n / 2..]) - total;
    }
    // The last term entered with a plus sign, and is odd unless it is the only one.
    Some(if n == 1 { total } else { -total >> (n - 1) })
}
