//! Integers modulo a word-sized number.

use num_bigint::{BigInt, Sign};

use crate::{Field, Ring, Semiring, is_prime};

/// The ring of integers modulo any `m` from 2 to 2^63.
///
/// Elements are the residues `0..m`. Bring other numbers in through
/// [`natural`](Semiring::natural) or [`integer`](Ring::integer). Products are reduced with a stored
/// reciprocal (Möller and Granlund, "Improved division by invariant integers").
///
/// ```
/// use perm_algebra::{Modular, Ring, Semiring};
/// let ring = Modular::new(10)?;
/// assert_eq!(ring.mul(&7, &8), 6);
/// assert_eq!(ring.divide(&1, &3), Some(7));
/// assert_eq!(ring.divide(&1, &2), None);
/// # Ok::<(), perm_algebra::ModulusError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modular {
    modulus: u64,
    shift: u32,
    reciprocal: u64,
}

/// The field of integers modulo a prime below 2^63. Elements are as in [`Modular`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField(Modular);

/// Why a number cannot be a modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModulusError {
    /// It is below 2 or above 2^63.
    #[error("the modulus {0} is not between 2 and 2^63")]
    OutOfRange(u64),
    /// A field was asked for.
    #[error("the modulus {0} is not prime")]
    NotPrime(u64),
}

impl Modular {
    /// The integers modulo `modulus`.
    ///
    /// # Errors
    /// If it is not from 2 to 2^63.
    pub fn new(modulus: u64) -> Result<Self, ModulusError> {
        if !(2..=1 << 63).contains(&modulus) {
            return Err(ModulusError::OutOfRange(modulus));
        }
        let shift = modulus.leading_zeros();
        // The quotient lies between 2^64 and 2^65; its leading one is implied.
        let reciprocal = (u128::MAX / u128::from(modulus << shift)) as u64;
        Ok(Self {
            modulus,
            shift,
            reciprocal,
        })
    }

    /// The modulus.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The residue of a double word, such as a sum of unreduced products.
    #[inline]
    pub fn reduce(&self, value: u128) -> u64 {
        let high = (value >> 64) as u64;
        if high < self.modulus {
            return self.reduce_below_limit(value);
        }
        let high = self.reduce_below_limit(high.into());
        self.reduce_below_limit(u128::from(high) << 64 | u128::from(value as u64))
    }

    /// Needs `value < modulus * 2^64`.
    #[inline]
    fn reduce_below_limit(&self, value: u128) -> u64 {
        let (value, divisor) = (value << (self.shift & 63), self.modulus << self.shift);
        let estimate = ((value >> 64) * u128::from(self.reciprocal)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = if rest > estimate as u64 {
            rest.wrapping_add(divisor)
        } else {
            rest
        };
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    /// Euclid's algorithm in single words. The cofactors alternate in sign, so their magnitudes
    /// are enough, and those stay below the modulus.
    fn invert(&self, a: u64) -> Option<u64> {
        let (mut remainders, mut cofactors, mut negated) =
            ((self.modulus, self.natural(a)), (0, 1), false);
        while remainders.1 > 1 {
            let quotient = remainders.0 / remainders.1;
            remainders = (remainders.1, remainders.0 % remainders.1);
            cofactors = (cofactors.1, cofactors.0 + quotient * cofactors.1);
            negated = !negated;
        }
        let inverse = if negated {
            self.neg(&cofactors.1)
        } else {
            cofactors.1
        };
        (remainders.1 == 1).then_some(inverse)
    }
}

impl Semiring for Modular {
    type Element = u64;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }
    #[inline]
    fn one(&self) -> u64 {
        1
    }
    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }
    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.modulus))
    }
    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce_below_limit(u128::from(*a) * u128::from(*b))
    }
    #[inline]
    fn add_product(&self, sum: &mut u64, a: &u64, b: &u64) {
        *sum = self.reduce_below_limit(u128::from(*a) * u128::from(*b) + u128::from(*sum));
    }
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let (mut low, mut carries) = (0_u128, 0_u64);
        for (&a, &b) in a.iter().zip(b) {
            let (sum, carried) = low.overflowing_add(u128::from(a) * u128::from(b));
            low = sum;
            carries += u64::from(carried);
        }
        let high = self.reduce(u128::from(carries) << 64 | low >> 64);
        self.reduce_below_limit(u128::from(high) << 64 | u128::from(low as u64))
    }
    #[inline]
    fn natural(&self, count: u64) -> u64 {
        self.reduce_below_limit(count.into())
    }
}

impl Ring for Modular {
    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.sub(&0, a)
    }
    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let difference = a.wrapping_sub(*b);
        difference.min(difference.wrapping_add(self.modulus))
    }
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        Some(self.mul(a, &self.invert(*b)?))
    }
    fn is_exact(&self) -> Option<bool> {
        Some(true)
    }
    fn integer(&self, value: &BigInt) -> u64 {
        let magnitude = value.iter_u64_digits().rev().fold(0, |high, digit| {
            self.reduce_below_limit(u128::from(high) << 64 | u128::from(digit))
        });
        if value.sign() == Sign::Minus {
            self.neg(&magnitude)
        } else {
            magnitude
        }
    }
}

impl PrimeField {
    /// The integers modulo `prime`.
    ///
    /// # Errors
    /// If it is not a prime below 2^63.
    pub fn new(prime: u64) -> Result<Self, ModulusError> {
        let ring = Modular::new(prime)?;
        if is_prime(prime) {
            Ok(Self(ring))
        } else {
            Err(ModulusError::NotPrime(prime))
        }
    }

    /// The prime.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.0.modulus
    }

    /// The same arithmetic, as a ring.
    #[inline]
    pub fn as_ring(&self) -> &Modular {
        &self.0
    }
}

macro_rules! forward_to_ring {
    ($($method:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $method(&self, $($argument: $kind),*) -> $result {
            self.0.$method($($argument),*)
        }
    )*};
}

impl Semiring for PrimeField {
    type Element = u64;

    forward_to_ring! {
        zero() -> u64;
        one() -> u64;
        is_zero(a: &u64) -> bool;
        add(a: &u64, b: &u64) -> u64;
        mul(a: &u64, b: &u64) -> u64;
        add_product(sum: &mut u64, a: &u64, b: &u64) -> ();
        dot(a: &[u64], b: &[u64]) -> u64;
        natural(count: u64) -> u64;
    }
}

impl Ring for PrimeField {
    forward_to_ring! {
        neg(a: &u64) -> u64;
        sub(a: &u64, b: &u64) -> u64;
        divide(a: &u64, b: &u64) -> Option<u64>;
        is_exact() -> Option<bool>;
        integer(value: &BigInt) -> u64;
    }
}

impl Field for PrimeField {
    fn inverse(&self, a: &u64) -> Option<u64> {
        self.0.invert(*a)
    }
}
