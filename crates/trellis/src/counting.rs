//! A scalar that counts what is done with it.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use perm_algebra::{BigInt, Field, Ring, Selective, Semiring};

/// Numbers of arithmetic operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operations {
    /// Additions and subtractions. In min-plus these are the comparisons.
    pub additions: u64,
    /// Multiplications and divisions. In min-plus these are the additions.
    pub multiplications: u64,
}

/// Another semiring, ring or field, with its operations counted. Constants, tests for zero and
/// changes of sign are free.
///
/// ```
/// use perm_algebra::{Integers, Semiring};
/// let counting = trellis::Counting::new(Integers);
/// trellis::families::canonical(4)?.flow(&counting, |_, _| counting.one());
/// assert_eq!(counting.operations().multiplications, 4 * 8 - 4);
/// # Ok::<(), trellis::Error>(())
/// ```
#[derive(Debug)]
pub struct Counting<S> {
    inner: S,
    additions: AtomicU64,
    multiplications: AtomicU64,
}

impl<S> Counting<S> {
    /// Starts counting the operations of `inner`.
    pub fn new(inner: S) -> Self {
        Self {
            inner,
            additions: AtomicU64::new(0),
            multiplications: AtomicU64::new(0),
        }
    }

    /// The operations so far.
    pub fn operations(&self) -> Operations {
        Operations {
            additions: self.additions.load(Relaxed),
            multiplications: self.multiplications.load(Relaxed),
        }
    }

    fn counted_in(&self, counter: &AtomicU64) -> &S {
        counter.fetch_add(1, Relaxed);
        &self.inner
    }
}

impl<S: Semiring> Semiring for Counting<S> {
    type Element = S::Element;

    fn zero(&self) -> S::Element {
        self.inner.zero()
    }
    fn one(&self) -> S::Element {
        self.inner.one()
    }
    fn natural(&self, count: u64) -> S::Element {
        self.inner.natural(count)
    }
    fn is_zero(&self, a: &S::Element) -> bool {
        self.inner.is_zero(a)
    }
    fn add(&self, a: &S::Element, b: &S::Element) -> S::Element {
        self.counted_in(&self.additions).add(a, b)
    }
    fn mul(&self, a: &S::Element, b: &S::Element) -> S::Element {
        self.counted_in(&self.multiplications).mul(a, b)
    }
}

impl<S: Selective> Selective for Counting<S> {
    fn compare(&self, a: &S::Element, b: &S::Element) -> Option<Ordering> {
        self.counted_in(&self.additions).compare(a, b)
    }
}

impl<S: Ring> Ring for Counting<S> {
    fn neg(&self, a: &S::Element) -> S::Element {
        self.inner.neg(a)
    }
    fn is_exact(&self) -> Option<bool> {
        self.inner.is_exact()
    }
    fn integer(&self, value: &BigInt) -> S::Element {
        self.inner.integer(value)
    }
    fn divide(&self, a: &S::Element, b: &S::Element) -> Option<S::Element> {
        self.counted_in(&self.multiplications).divide(a, b)
    }
}

impl<S: Field> Field for Counting<S> {
    fn inverse(&self, a: &S::Element) -> Option<S::Element> {
        self.counted_in(&self.multiplications).inverse(a)
    }
}
