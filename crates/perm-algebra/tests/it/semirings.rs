use std::cmp::Ordering::{Equal, Greater, Less};

use perm_algebra::Tropical::{Finite, Infinite, Overflow};
use perm_algebra::*;
use proptest::prelude::*;

fn check_zero(ring: impl Selective<Element = Tropical<f64>>, infinity: f64) {
    let (zero, opposite) = (Finite(infinity), Finite(-infinity));
    assert!(ring.is_zero(&zero) && !ring.is_zero(&opposite));
    for other in [Finite(2.5), Infinite, zero, Overflow, opposite] {
        assert_eq!(
            [ring.mul(&zero, &other), ring.mul(&other, &zero)],
            [Infinite; 2]
        );
        let sum = if other == zero { Infinite } else { other };
        assert_eq!([ring.add(&zero, &other), ring.add(&other, &zero)], [sum; 2]);
        assert_eq!(ring.compare(&zero, &other), ring.compare(&Infinite, &other));
    }
    assert_eq!(ring.compare(&zero, &Infinite), Some(Equal));
    assert_eq!(ring.compare(&Finite(2.5), &Infinite), Some(Greater));
    assert_eq!(ring.compare(&zero, &Finite(2.5)), Some(Less));
    for bad in [opposite, Finite(f64::NAN)] {
        assert_eq!(ring.mul(&bad, &ring.one()), Overflow);
    }
    // A finite total that is too large is no zero.
    let huge = Finite(f64::MAX.copysign(infinity));
    assert_eq!(ring.mul(&huge, &huge), Overflow);
}

#[test]
fn the_infinity_that_is_a_tropical_zero_acts_as_that() {
    check_zero(MinPlus::new(), f64::INFINITY);
    check_zero(MaxPlus::new(), f64::NEG_INFINITY);
}

#[test]
fn likelihoods_never_leave_their_range_silently() {
    for (a, b) in [(1e-200, 1e-200), (1e200, 1e200), (-1.0, -1.0), (1.0, -1.0)] {
        let product = MaxProduct.mul(&a, &b);
        assert!(MaxProduct.add(&product, &1.0).is_nan() && MaxProduct.add(&1.0, &product).is_nan());
        assert_eq!(MaxProduct.mul(&product, &0.0), 0.0);
    }
    let (zero, lost) = (LogSum.zero(), LogSum.mul(&f64::MIN, &f64::MIN));
    for other in [zero, 1.0] {
        assert!(LogSum.add(&lost, &other).is_nan() && LogSum.add(&other, &lost).is_nan());
        assert_eq!(
            [LogSum.add(&zero, &other), LogSum.add(&other, &zero)],
            [other; 2]
        );
    }
    assert_eq!([LogSum.mul(&lost, &zero), LogSum.natural(0)], [zero; 2]);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn likelihoods_follow_plain_arithmetic(a: [u8; 4], b: [u8; 4]) {
        let [a, b] = [a, b].map(|side| side.map(|x| f64::from(x % 8)));
        let products = [0, 1, 2, 3].map(|i| a[i] * b[i]);
        prop_assert_eq!(MaxProduct.dot(&a, &b), products.into_iter().fold(0.0, f64::max));
        let sum = LogSum.dot(&a.map(f64::ln), &b.map(f64::ln)).exp();
        prop_assert!((sum - products.iter().sum::<f64>()).abs() <= 1e-14 * sum);
    }

    #[test]
    fn polynomials_evaluate_to_sums_and_products(a: Vec<u8>, b: Vec<u8>) {
        let base = Modular::new(6).unwrap();
        let ring = Polynomials::new(&base);
        let [a, b] = [a, b].map(|side| Vec::from_iter(side.iter().map(|&x| u64::from(x % 6))));
        let (sum, product) = (ring.add(&a, &b), ring.mul(&a, &b));
        prop_assert!(sum.last() != Some(&0) && product.last() != Some(&0));
        for x in 0..6 {
            let at = |p: &[u64]| p.iter().rev().fold(0, |high, c| (high * x + c) % 6);
            prop_assert_eq!([at(&sum), at(&product)], [(at(&a) + at(&b)) % 6, at(&a) * at(&b) % 6]);
        }
    }
}
