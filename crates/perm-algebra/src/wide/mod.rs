//! Floats with the precision of `f64` and an exponent of their own.

mod complex;
mod convert;
mod decimal;
mod real;

pub use complex::WideComplex;
pub use convert::RangeError;
pub use decimal::ParseWideFloatError;
pub use real::WideFloat;

use num_bigint::BigInt;

use crate::{Field, Ring, Semiring};

macro_rules! float_field {
    ($(#[$docs:meta])* $field:ident, $element:ident) => {
        $(#[$docs])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $field;

        impl Semiring for $field {
            type Element = $element;

            fn zero(&self) -> $element {
                $element::ZERO
            }
            fn one(&self) -> $element {
                $element::ONE
            }
            #[inline]
            fn is_zero(&self, a: &$element) -> bool {
                a.is_zero()
            }
            #[inline]
            fn add(&self, a: &$element, b: &$element) -> $element {
                *a + *b
            }
            #[inline]
            fn mul(&self, a: &$element, b: &$element) -> $element {
                *a * *b
            }
            fn natural(&self, count: u64) -> $element {
                $element::from(count as f64)
            }
        }

        impl Ring for $field {
            #[inline]
            fn neg(&self, a: &$element) -> $element {
                -*a
            }
            fn divide(&self, a: &$element, b: &$element) -> Option<$element> {
                (!b.is_zero()).then(|| *a / *b)
            }
            fn is_exact(&self) -> Option<bool> {
                Some(false)
            }
            fn integer(&self, value: &BigInt) -> $element {
                WideFloat::from_integer(value).into()
            }
        }

        impl Field for $field {
            fn inverse(&self, a: &$element) -> Option<$element> {
                self.divide(&$element::ONE, a)
            }
        }
    };
}

float_field!(
    /// The real numbers, rounded to [`WideFloat`] after each operation.
    Reals, WideFloat
);
float_field!(
    /// The complex numbers, rounded to [`WideComplex`] after each operation.
    Complexes, WideComplex
);
