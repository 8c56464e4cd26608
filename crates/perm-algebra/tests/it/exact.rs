use perm_algebra::*;
use proptest::prelude::*;

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn echelon_factors_the_matrix(entries: [[bool; 3]; 3]) {
        let rows = entries.map(|row| row.map(|bit| Rationals.natural(2 * bit as u64)).to_vec());
        let echelon = Echelon::new(&Rationals, rows.to_vec()).unwrap();
        for row in &rows {
            for (j, entry) in row.iter().enumerate() {
                let terms = echelon.pivots().iter().zip(echelon.rows());
                prop_assert_eq!(&terms.map(|(&p, r)| &row[p] * &r[j]).sum::<BigRational>(), entry);
            }
        }
        let diagonal = |start: usize, step: usize| -> BigRational {
            (0..3).map(|i| &rows[i][(start + step * i) % 3]).product()
        };
        let sarrus = (0..3).map(|start| diagonal(start, 1) - diagonal(start, 2)).sum();
        prop_assert_eq!(echelon.determinant(), Some(&sarrus));
    }
}

#[test]
fn division_is_exact_or_declined() {
    assert_eq!(Integers.divide(&6.into(), &(-3).into()), Some((-2).into()));
    assert_eq!(Integers.divide(&7.into(), &2.into()), None);
    assert_eq!(Integers.divide(&0.into(), &0.into()), None);
    let z = GaussianInteger::new(1.into(), 1.into());
    assert_eq!(
        GaussianIntegers.divide(&GaussianIntegers.natural(2), &z),
        Some(z.conj())
    );
    assert_eq!(GaussianIntegers.divide(&GaussianIntegers.one(), &z), None);
}

#[test]
fn tropical_overflow_is_never_hidden() {
    let (ring, big) = (MinPlus::new(), Tropical::Finite(i64::MIN));
    let overflow = ring.mul(&big, &big);
    assert_eq!(ring.add(&overflow, &ring.one()), Tropical::Overflow);
    assert_eq!(ring.mul(&overflow, &ring.zero()), Tropical::Infinite);
    assert_eq!(
        MaxPlus::new().add(&big, &Tropical::Finite(3)),
        Tropical::Finite(3)
    );
}
