//! Proofs over the rationals, where primes can mislead and fractions can be long.

use ncdet::{BigInt, BigRational, Options, SymbolicMatrix, deg_det, nc_rank};
use perm_algebra::primes_below;
use rand::RngExt;

use crate::support::{LARGE_PRIME, degrees, matrix, mix, random_monomial, seeded};

/// The product of the first primes that the lifting tries.
fn unlucky(count: usize) -> BigInt {
    primes_below(1 << 62)
        .take(count)
        .map(BigInt::from)
        .product()
}

#[test]
fn primes_that_lower_the_answer_are_outvoted() {
    let one = || BigInt::from(1);
    let entries = [
        (0, 0, 0, 3, one()),
        (0, 0, 1, 3, one()),
        (0, 1, 0, 3, one()),
        (0, 1, 1, 3, unlucky(12) + 1),
    ];
    let alone = SymbolicMatrix::new(2, None, entries.clone()).unwrap();
    assert_eq!(*nc_rank(&alone, &Options::new()).unwrap().value(), 2);
    let backed =
        SymbolicMatrix::new(2, None, entries.into_iter().chain([(1, 0, 0, 0, one())])).unwrap();
    assert_eq!(degrees(&backed), [3, 6].map(Some));
}

#[test]
fn long_fractions_are_recovered_exactly() {
    let slope = BigRational::new(BigInt::from(3).pow(700), unlucky(3));
    let entries = [
        (0, 0, 0, 0, -slope.clone()),
        (0, 0, 1, 0, BigInt::from(1).into()),
    ];
    let matrix = SymbolicMatrix::new(2, None, entries).unwrap();
    let (rank, certificate) = nc_rank(&matrix, &Options::new()).unwrap().into_parts();
    assert_eq!(rank, 1);
    let kernel = vec![(0, BigInt::from(1).into()), (1, slope)];
    assert_eq!(certificate.vanishing_pair().unwrap().columns(), [kernel]);
}

#[test]
fn scaling_rows_and_columns_by_fractions_keeps_the_degrees() {
    let mut rng = seeded(8);
    for case in 0..16 {
        let size = 4 + case / 2;
        let mut entries = random_monomial(&mut rng, size, if case % 2 == 0 { 1000 } else { 1 });
        mix(&mut rng, size, &mut entries, case as i64 % 2, 3);
        let mut fraction = |_| {
            BigRational::new(
                rng.random_range(1..999).into(),
                rng.random_range(1..999).into(),
            )
        };
        let scales: Vec<_> = (0..2 * size).map(&mut fraction).collect();
        let scaled = entries
            .iter()
            .map(|&(k, i, j, e, c)| (k, i, j, e, &scales[i] * &scales[size + j] * BigInt::from(c)));
        let scaled = SymbolicMatrix::new(size, None, scaled).unwrap();
        let expected = degrees(&matrix(size, Some(LARGE_PRIME), &entries));
        assert_eq!(degrees(&scaled), expected);
        assert_eq!(
            deg_det(&scaled, &Options::new()).unwrap().value().finite(),
            expected[size - 1]
        );
    }
}
