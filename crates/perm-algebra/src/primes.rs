//! Word-sized primes.

/// Miller-Rabin on these bases has no liar below 2^64 (Sorenson and Webster, "Strong pseudoprimes
/// to twelve prime bases").
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
/// The least number that fools the first four bases.
const FOUR_BASES_SUFFICE_BELOW: u64 = 3_215_031_751;

/// Whether `n` is prime, with certainty.
pub fn is_prime(n: u64) -> bool {
    if let Some(&factor) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
        return n == factor;
    }
    let bases = if n < FOUR_BASES_SUFFICE_BELOW {
        &BASES[..4]
    } else {
        &BASES[..]
    };
    n > 1 && bases.iter().all(|&base| is_strong_probable_prime(n, base))
}

/// The primes below `limit`, largest first.
///
/// ```
/// assert_eq!(perm_algebra::primes_below(11).collect::<Vec<_>>(), [7, 5, 3, 2]);
/// ```
pub fn primes_below(limit: u64) -> impl Iterator<Item = u64> + Clone {
    (2..limit).rev().filter(|&n| is_prime(n))
}

fn is_strong_probable_prime(n: u64, base: u64) -> bool {
    let mul = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    let power = (0..odd.ilog2()).rev().fold(base, |power, bit| {
        let squared = mul(power, power);
        if odd >> bit & 1 == 1 {
            mul(squared, base)
        } else {
            squared
        }
    });
    let squares = std::iter::successors(Some(power), |&x| Some(mul(x, x)));
    power == 1 || squares.take(twos as usize).any(|x| x == n - 1)
}
