use perm_algebra::Tropical::{Finite, Infinite, Overflow};
use perm_algebra::{MaxPlus, MinPlus, Tropical, Weight};
use rand::RngExt;
use subsetconv::Convolver;

use crate::{all_pairs, disjoint, random};

/// Tables drawn from each prefix of `weights`, so that the later ones leave plain arithmetic.
fn check<W: Weight + Copy + 'static>(weights: &[W]) {
    let mut choices = vec![Infinite];
    choices.extend(weights.iter().copied().map(Finite));
    choices.push(Overflow);
    for count in 1..=choices.len() {
        for n in [0, 2, 3, 4, 7] {
            let [f, g]: [Vec<Tropical<W>>; 2] =
                [1, 2].map(|seed| random(n, seed, |rng| choices[rng.random_range(0..count)]));
            let (min, max) = (MinPlus::new(), MaxPlus::new());
            let least = Convolver::new(&min).convolve_directly(&f, &g);
            assert_eq!(least, Ok(all_pairs(&min, &f, &g, disjoint)));
            let most = Convolver::new(&max).convolve_directly(&f, &g);
            assert_eq!(most, Ok(all_pairs(&max, &f, &g, disjoint)));
        }
    }
}

#[test]
fn plain_arithmetic_agrees_with_the_semiring_up_to_overflow() {
    check(&[3, -7, 20, i32::MAX / 2, i32::MIN / 2, i32::MAX]);
    check(&[0, 5, 20, i64::MAX / 2, -1, i64::MIN / 2, i64::MIN]);
    check(&[i128::MAX / 2, i128::MAX / 2 - 9, i128::MAX, i128::MIN]);
    check(&[3, 0, u32::MAX / 2, u32::MAX]);
    check(&[u64::MAX / 2, u64::MAX / 2 - 9, 0, u64::MAX]);
    check(&[3, 0, 1 << 61, u128::MAX]);
    for infinity in [f64::INFINITY, f64::NEG_INFINITY] {
        check(&[0.1, -2.5, 1e300, infinity, f64::MAX, f64::NAN]);
    }
}

#[test]
fn the_logarithm_of_zero_is_no_way_at_all() {
    for length in [4, 16] {
        let mut f = vec![Finite(0_f64.ln()); length];
        (f[1], f[2]) = (Finite(-1.0), Finite(-2.0));
        let mut expected = vec![Infinite; length];
        expected[3] = Finite(-3.0);
        assert_eq!(
            Convolver::new(&MaxPlus::new()).convolve_directly(&f, &f),
            Ok(expected)
        );
    }
}
