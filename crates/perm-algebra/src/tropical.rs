//! The min-plus and max-plus semirings, in which a sum of products is a best total weight.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::marker::PhantomData;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::{Selective, Semiring, WideFloat};

/// An ordered quantity that can be added up.
pub trait Weight: Clone + Debug + PartialOrd + Send + Sync {
    /// The weight of nothing.
    fn nothing() -> Self;
    /// The sum, or `None` if the type cannot hold it.
    fn plus(&self, other: &Self) -> Option<Self>;
    /// `Greater` for +∞ and `Less` for −∞. The default suits a type that has neither.
    #[inline]
    fn infinite_sign(&self) -> Option<Ordering> {
        None
    }
}

macro_rules! weights {
    ($($kind:ty),+ => $plus:expr) => {$(
        impl Weight for $kind {
            #[inline]
            fn nothing() -> Self {
                Self::default()
            }
            #[inline]
            fn plus(&self, other: &Self) -> Option<Self> {
                let plus: fn(&Self, &Self) -> Option<Self> = $plus;
                plus(self, other)
            }
        }
    )+};
}

weights!(i32, i64, i128, u32, u64, u128 => |a, b| a.checked_add(*b));
weights!(WideFloat => |a, b| Some(*a + *b).filter(|sum| sum.is_finite()));
weights!(BigInt, BigRational => |a, b| Some(a + b));

impl Weight for f64 {
    #[inline]
    fn nothing() -> Self {
        0.0
    }
    #[inline]
    fn plus(&self, other: &Self) -> Option<Self> {
        Some(self + other).filter(|sum| sum.is_finite())
    }
    #[inline]
    fn infinite_sign(&self) -> Option<Ordering> {
        self.is_infinite().then(|| self.total_cmp(&0.0))
    }
}

/// An element of [`MinPlus`] or [`MaxPlus`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tropical<W> {
    /// The zero: no way at all. It is +∞ in min-plus and −∞ in max-plus.
    Infinite,
    /// A total weight. The infinity that is the semiring's zero, such as ln 0 in max-plus, acts as
    /// [`Infinite`](Self::Infinite).
    Finite(W),
    /// Some total did not fit the weight type, or was not a number, so the best is unknown.
    Overflow,
}

impl<W> Tropical<W> {
    /// The weight, if it is finite.
    pub fn finite(self) -> Option<W> {
        match self {
            Self::Finite(weight) => Some(weight),
            _ => None,
        }
    }
}

macro_rules! tropical_semiring {
    ($(#[$docs:meta])* $semiring:ident, $better:path) => {
        $(#[$docs])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $semiring<W>(PhantomData<W>);

        impl<W> $semiring<W> {
            /// The semiring over the weights `W`.
            pub fn new() -> Self {
                Self(PhantomData)
            }
        }

        impl<W: Weight> Semiring for $semiring<W> {
            type Element = Tropical<W>;

            fn zero(&self) -> Tropical<W> {
                Tropical::Infinite
            }
            fn one(&self) -> Tropical<W> {
                Tropical::Finite(W::nothing())
            }
            #[inline]
            fn is_zero(&self, a: &Tropical<W>) -> bool {
                match a {
                    Tropical::Infinite => true,
                    Tropical::Finite(x) => x.infinite_sign() == Some($better.reverse()),
                    Tropical::Overflow => false,
                }
            }
            #[inline]
            fn add(&self, a: &Tropical<W>, b: &Tropical<W>) -> Tropical<W> {
                match (a, b) {
                    _ if self.is_zero(a) && self.is_zero(b) => Tropical::Infinite,
                    (Tropical::Infinite, other) | (other, Tropical::Infinite) => other.clone(),
                    (Tropical::Finite(x), Tropical::Finite(y)) => match y.partial_cmp(x) {
                        Some($better) => b.clone(),
                        Some(_) => a.clone(),
                        None => Tropical::Overflow,
                    },
                    _ => Tropical::Overflow,
                }
            }
            #[inline]
            fn mul(&self, a: &Tropical<W>, b: &Tropical<W>) -> Tropical<W> {
                match (a, b) {
                    _ if self.is_zero(a) || self.is_zero(b) => Tropical::Infinite,
                    (Tropical::Finite(x), Tropical::Finite(y)) => {
                        x.plus(y).map_or(Tropical::Overflow, Tropical::Finite)
                    }
                    _ => Tropical::Overflow,
                }
            }
        }

        impl<W: Weight> Selective for $semiring<W> {
            #[inline]
            fn compare(&self, a: &Tropical<W>, b: &Tropical<W>) -> Option<Ordering> {
                match (a, b) {
                    (Tropical::Overflow, _) | (_, Tropical::Overflow) => None,
                    (Tropical::Finite(x), Tropical::Finite(y)) => match $better {
                        Ordering::Less => y.partial_cmp(x),
                        _ => x.partial_cmp(y),
                    },
                    _ => Some(self.is_zero(b).cmp(&self.is_zero(a))),
                }
            }
        }
    };
}

tropical_semiring!(
    /// Addition takes the smaller weight, and multiplication adds weights.
    ///
    /// ```
    /// use perm_algebra::{MinPlus, Semiring, Tropical::Finite};
    /// let best = MinPlus::new().dot(&[Finite(1), Finite(5)], &[Finite(7), Finite(2)]);
    /// assert_eq!(best, Finite(7));
    /// ```
    MinPlus, Ordering::Less
);
tropical_semiring!(
    /// Addition takes the larger weight, and multiplication adds weights.
    MaxPlus, Ordering::Greater
);
