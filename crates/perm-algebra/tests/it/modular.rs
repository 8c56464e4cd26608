use perm_algebra::*;
use proptest::prelude::*;

fn moduli() -> impl Strategy<Value = u64> {
    let any_length = (0..62_u32, any::<u64>()).prop_map(|(shift, m)| (m >> 1 >> shift).max(2));
    prop_oneof![Just(2), Just(1 << 63), Just((1 << 63) - 1), any_length]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn operations_match_remainders(m in moduli(), wide: u128, pairs: Vec<(u64, u64)>) {
        let ring = Modular::new(m).unwrap();
        prop_assert_eq!(u128::from(ring.reduce(wide)), wide % u128::from(m));
        let (a, b): (Vec<u64>, Vec<u64>) =
            pairs.iter().map(|(a, b)| (a % m, b % m)).chain([(m - 1, m - 1)]).unzip();
        let mut dot = BigInt::ZERO;
        for (a, b) in a.iter().zip(&b) {
            let (x, y) = (BigInt::from(*a), BigInt::from(*b));
            prop_assert_eq!(BigInt::from(ring.add(a, b)), (&x + &y) % m);
            prop_assert_eq!(BigInt::from(ring.sub(a, b)), (&x + m - &y) % m);
            prop_assert_eq!(BigInt::from(ring.mul(a, b)), &x * &y % m);
            if let Some(quotient) = ring.divide(a, b) {
                prop_assert_eq!(ring.mul(&quotient, b), *a);
            }
            dot += x * y;
        }
        prop_assert_eq!(BigInt::from(ring.dot(&a, &b)), &dot % m);
        prop_assert_eq!(ring.integer(&-dot), ring.neg(&ring.dot(&a, &b)));
    }

    #[test]
    fn crt_recovers_integers_and_fractions(numerator: i64, denominator in 1..u32::MAX) {
        let fraction = BigRational::new(numerator.into(), denominator.into());
        let mut crt = Crt::new(2);
        for prime in primes_below(1 << 62).take(3) {
            let ring = Modular::new(prime).unwrap();
            let top = ring.integer(&numerator.into());
            crt.push(&ring, &[top, ring.divide(&top, &denominator.into()).unwrap()]).unwrap();
        }
        prop_assert_eq!(&crt.signed()[0], &numerator.into());
        prop_assert_eq!(rational_reconstruction(&crt.residues()[1], crt.modulus()), Some(fraction));
    }
}

#[test]
fn primality_matches_trial_division_and_rejects_pseudoprimes() {
    for n in 0..3000_u64 {
        assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
    }
    assert!(!is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051));
    assert!(is_prime((1 << 61) - 1) && is_prime(u64::MAX - 58));
}

#[test]
fn bad_moduli_are_named() {
    assert_eq!(Modular::new(1), Err(ModulusError::OutOfRange(1)));
    assert!(Modular::new((1 << 63) + 1).is_err());
    assert_eq!(PrimeField::new(9), Err(ModulusError::NotPrime(9)));
    let mut crt = Crt::new(1);
    crt.push(&Modular::new(6).unwrap(), &[1]).unwrap();
    assert_eq!(
        crt.push(&Modular::new(4).unwrap(), &[1]),
        Err(CrtError::NotCoprime(4))
    );
}
