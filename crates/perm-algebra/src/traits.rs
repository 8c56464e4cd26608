//! The algebraic structures that algorithms ask for.

use std::cmp::Ordering;
use std::fmt::Debug;

use num_bigint::{BigInt, Sign};

/// A semiring: addition and multiplication, each with an identity, and no subtraction.
///
/// The implementing value is the structure, and holds whatever its elements share, such as a
/// modulus. Addition is commutative, multiplication distributes over it, and zero annihilates.
/// Permanents also need commutative multiplication.
///
/// Five methods are required. Override the others where the structure has a faster way.
pub trait Semiring: Sync {
    /// An element of the structure.
    type Element: Clone + Debug + Send + Sync;

    /// The identity of addition.
    fn zero(&self) -> Self::Element;
    /// The identity of multiplication.
    fn one(&self) -> Self::Element;
    /// Whether `a` is [`zero`](Self::zero).
    fn is_zero(&self, a: &Self::Element) -> bool;
    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a * b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// `sum += a`.
    #[inline]
    fn add_assign(&self, sum: &mut Self::Element, a: &Self::Element) {
        *sum = self.add(sum, a);
    }

    /// `sum += a * b`.
    #[inline]
    fn add_product(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) {
        self.add_assign(sum, &self.mul(a, b));
    }

    /// The sum of `a[i] * b[i]`, up to the shorter length.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        let mut sum = self.zero();
        for (a, b) in a.iter().zip(b) {
            self.add_product(&mut sum, a, b);
        }
        sum
    }

    /// The sum of `count` ones.
    fn natural(&self, count: u64) -> Self::Element {
        repeat(self.zero(), &self.one(), count, |a, b| self.add(a, b))
    }

    /// The product of `exponent` copies of `base`.
    fn pow(&self, base: &Self::Element, exponent: u64) -> Self::Element {
        repeat(self.one(), base, exponent, |a, b| self.mul(a, b))
    }
}

/// A semiring whose addition picks the better of its operands, so that a sum has a best term.
///
/// Zero is the worst element, and multiplying two elements by a third never reverses their order.
pub trait Selective: Semiring {
    /// `Greater` if `a` is better than `b`. `None` if that is unknown, as after an overflow.
    fn compare(&self, a: &Self::Element, b: &Self::Element) -> Option<Ordering>;
}

/// A semiring with subtraction.
pub trait Ring: Semiring {
    /// `-a`.
    fn neg(&self, a: &Self::Element) -> Self::Element;

    /// `a - b`.
    #[inline]
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.neg(b))
    }

    /// The element that `b` multiplies into `a`, if the ring can tell that there is exactly one.
    ///
    /// The default knows of none, so algorithms that divide decline or take another way.
    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element> {
        let _ = (a, b);
        None
    }

    /// Whether the ring never rounds, or `None` if it does not say.
    ///
    /// Algorithms that cancel large terms need an exact ring. They test one that does not say by
    /// computing 2^4096 + 1 in it, so integers that panic on overflow must answer `Some(true)`.
    fn is_exact(&self) -> Option<bool> {
        None
    }

    /// The image of an integer.
    fn integer(&self, value: &BigInt) -> Self::Element {
        // A short value never forms the radix, which a narrow ring may be unable to hold.
        let digits = value.iter_u32_digits().rev();
        let magnitude = digits
            .map(|digit| self.natural(digit.into()))
            .reduce(|high, digit| self.add(&self.mul(&high, &self.natural(1 << 32)), &digit))
            .unwrap_or_else(|| self.zero());
        if value.sign() == Sign::Minus {
            self.neg(&magnitude)
        } else {
            magnitude
        }
    }
}

/// A commutative ring in which every nonzero element has an inverse.
pub trait Field: Ring {
    /// `1 / a`, or `None` for zero.
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element>;
}

/// Combines `count` copies of `item` by doubling.
fn repeat<T: Clone>(identity: T, item: &T, count: u64, combine: impl Fn(&T, &T) -> T) -> T {
    let Some(top_bit) = count.checked_ilog2() else {
        return identity;
    };
    (0..top_bit).rev().fold(item.clone(), |half, bit| {
        let doubled = combine(&half, &half);
        if count >> bit & 1 == 1 {
            combine(&doubled, item)
        } else {
            doubled
        }
    })
}
