use perm_algebra::{Ring, Semiring};
use rand::RngExt;
use subsetconv::{Convolver, Error};

use crate::{all_pairs, disjoint, random};

/// A user's ring on a machine type, which gives this answer when asked whether it is exact.
macro_rules! own_ring {
    ($ring:ident, $element:ty, $add:expr, $mul:expr) => {
        struct $ring(Option<bool>);

        impl Semiring for $ring {
            type Element = $element;

            fn zero(&self) -> $element {
                0.into()
            }
            fn one(&self) -> $element {
                1.into()
            }
            fn is_zero(&self, a: &$element) -> bool {
                *a == self.zero()
            }
            fn add(&self, a: &$element, b: &$element) -> $element {
                $add(*a, *b)
            }
            fn mul(&self, a: &$element, b: &$element) -> $element {
                $mul(*a, *b)
            }
        }

        impl Ring for $ring {
            fn neg(&self, a: &$element) -> $element {
                -a
            }
            fn is_exact(&self) -> Option<bool> {
                self.0
            }
        }
    };
}

own_ring!(Checked, i32, i32::strict_add, i32::strict_mul);
own_ring!(Wrapping, i64, i64::wrapping_add, i64::wrapping_mul);
own_ring!(Doubles, f64, std::ops::Add::add, std::ops::Mul::mul);

#[test]
fn checked_integers_that_say_they_are_exact_do_not_overflow() {
    let ring = Checked(Some(true));
    let convolver = Convolver::new(&ring);
    for n in [1, 11] {
        let [f, g] = [1, 2].map(|seed| random(n, seed, |rng| rng.random_range(-2..3)));
        let expected = |target| Ok(all_pairs(&ring, &f, &g, target));
        assert_eq!(convolver.convolve(&f, &g), expected(disjoint));
        assert_eq!(
            convolver.covering_product(&f, &g),
            expected(|a, b| Some(a | b))
        );
        assert_eq!(convolver.xor_product(&f, &g), expected(|a, b| Some(a ^ b)));
    }
    assert_eq!([-5, 0].map(|x| ring.integer(&x.into())), [-5, 0]);
}

#[test]
fn a_ring_is_believed_and_one_that_says_nothing_is_tested() {
    let cover = |ring| Convolver::new(&ring).covering_product(&[1, 2], &[3, 4]);
    assert_eq!(cover(Wrapping(None)), Ok(vec![3, 18]));
    assert_eq!(cover(Wrapping(Some(false))), Err(Error::Rounding));
    let rounded = Convolver::new(&Doubles(None)).covering_product(&[1.0], &[1.0]);
    assert_eq!(rounded, Err(Error::Rounding));
    assert_eq!(Wrapping(None).integer(&(-3_i64 << 40).into()), -3 << 40);
}
