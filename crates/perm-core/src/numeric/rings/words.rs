//! One word-sized modulus.

use perm_algebra::Modular;
use smallvec::{SmallVec, smallvec};

use super::join::with_operands;
use super::{Arithmetic, Lanes, Prices, Term};

impl Arithmetic for Modular {
    const PRICES: Prices = Prices {
        product: 3.0,
        joined: 1.2,
        bytes: 8.0,
    };

    /// Sums stay unreduced, below `modulus * 2^64`, until the end.
    fn join(&self, out: &mut [u64], left: &[u64], right: &[u64], terms: &[Term], _salt: u64) {
        let modulus = self.modulus();
        let mut sums: SmallVec<[u128; 32]> = smallvec![0; out.len()];
        let sums = sums.as_mut_slice();
        for (term, left, right) in with_operands(terms, left, right) {
            let mut add = |sign: fn(u64, u64) -> u64| {
                for triple in term.triples {
                    let a = left[usize::from(triple.left)];
                    let b = sign(right[usize::from(triple.right)], modulus);
                    let slot = &mut sums[usize::from(triple.out)];
                    let sum = *slot + u128::from(a) * u128::from(b);
                    let high = (sum >> 64) as u64;
                    let high = high.min(high.wrapping_sub(modulus));
                    *slot = u128::from(high) << 64 | u128::from(sum as u64);
                }
            };
            if term.negated {
                add(|b, modulus| modulus - b)
            } else {
                add(|b, _| b)
            }
        }
        out.iter_mut()
            .zip(sums)
            .for_each(|(out, sum)| *out = self.reduce(*sum));
    }
}

impl Lanes for Modular {
    fn of(rings: &[Modular]) -> Self {
        rings[0]
    }

    fn pack(&self, residue: impl Fn(usize) -> u64) -> u64 {
        residue(0)
    }

    fn unpack(&self, element: &u64, _lane: usize) -> u64 {
        *element
    }
}
