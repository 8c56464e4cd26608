//! The integers, the rationals and their Gaussian extensions, all of unbounded size.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::{Field, Ring, Semiring};

/// A complex number with integer parts.
pub type GaussianInteger = Complex<BigInt>;
/// A complex number with rational parts.
pub type GaussianRational = Complex<BigRational>;

macro_rules! exact_ring {
    ($(#[$docs:meta])* $ring:ident, $element:ty, $embed:expr) => {
        $(#[$docs])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $ring;

        impl Semiring for $ring {
            type Element = $element;

            fn zero(&self) -> $element {
                Zero::zero()
            }
            fn one(&self) -> $element {
                One::one()
            }
            fn is_zero(&self, a: &$element) -> bool {
                a.is_zero()
            }
            fn add(&self, a: &$element, b: &$element) -> $element {
                a + b
            }
            fn mul(&self, a: &$element, b: &$element) -> $element {
                a * b
            }
            fn add_assign(&self, sum: &mut $element, a: &$element) {
                *sum += a;
            }
            fn natural(&self, count: u64) -> $element {
                $embed(BigInt::from(count))
            }
        }

        impl Ring for $ring {
            fn neg(&self, a: &$element) -> $element {
                -a
            }
            fn sub(&self, a: &$element, b: &$element) -> $element {
                a - b
            }
            fn divide(&self, a: &$element, b: &$element) -> Option<$element> {
                // Integer types round the quotient, which multiplying back detects.
                (!b.is_zero()).then(|| a / b).filter(|quotient| quotient * b == *a)
            }
            fn is_exact(&self) -> Option<bool> {
                Some(true)
            }
            fn integer(&self, value: &BigInt) -> $element {
                $embed(value.clone())
            }
        }
    };
}

exact_ring!(
    /// The ring of integers.
    Integers, BigInt, std::convert::identity
);
exact_ring!(
    /// The field of rationals.
    Rationals, BigRational, BigRational::from
);
exact_ring!(
    /// The ring of complex numbers with integer parts.
    GaussianIntegers, GaussianInteger, GaussianInteger::from
);
exact_ring!(
    /// The field of complex numbers with rational parts.
    GaussianRationals, GaussianRational, |value| Complex::from(BigRational::from(value))
);

impl Field for Rationals {
    fn inverse(&self, a: &BigRational) -> Option<BigRational> {
        (!a.is_zero()).then(|| a.recip())
    }
}

impl Field for GaussianRationals {
    fn inverse(&self, a: &GaussianRational) -> Option<GaussianRational> {
        (!a.is_zero()).then(|| a.inv())
    }
}
