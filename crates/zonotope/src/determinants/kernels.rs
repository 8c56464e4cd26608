//! The arithmetic of one step of elimination.
//!
//! Integers use Bareiss's rule, so every entry is a minor and every division is exact.

use num_traits::{Signed, Zero};
use perm_algebra::BigInt;

/// A coordinate of a generator from which the chosen generators have been eliminated.
///
/// Each step also hands down a *carry*: the pivot for integers, and the product of all pivots for
/// doubles. It starts as one.
pub(super) trait Coordinate: Clone + Send + Sync {
    type Sum: Default + Send;
    /// What a step divides by, prepared.
    type Divisor;

    fn one() -> Self;
    fn vanishes(&self) -> bool;

    fn choose_pivot(generator: &[Self]) -> usize {
        generator
            .iter()
            .position(|x| !x.vanishes())
            .expect("zero generators are dropped")
    }

    /// The divisor of a step, and the next carry.
    fn begin(carry: &Self, pivot: &Self) -> (Self::Divisor, Self);

    /// `self` after the step. `under` is its generator's coordinate under the pivot, and `beside`
    /// the pivot's generator's coordinate in its place.
    fn reduce(&self, pivot: &Self, under: &Self, beside: &Self, divisor: &Self::Divisor) -> Self;

    /// Sees every coordinate that the search forms.
    fn observe(_sum: &mut Self::Sum, _coordinates: &[Self]) {}

    /// Adds the magnitudes of the determinants that these last coordinates complete.
    fn add_last(sum: &mut Self::Sum, carry: &Self, coordinates: &[Self]);

    fn merge(sum: &mut Self::Sum, other: Self::Sum);
}

/// A sum that cannot overflow in the lifetime of a machine.
#[derive(Clone, Copy, Default)]
pub(super) struct LongSum {
    low: u128,
    carries: u128,
}

impl LongSum {
    #[inline]
    fn add(&mut self, term: u128) {
        let (low, carried) = self.low.overflowing_add(term);
        (self.low, self.carries) = (low, self.carries + u128::from(carried));
    }
}

impl From<LongSum> for BigInt {
    fn from(sum: LongSum) -> Self {
        (Self::from(sum.carries) << 128) + sum.low
    }
}

/// Needs every minor to fit the type. An exact quotient is then the dividend without the divisor's
/// trailing zeros, times the inverse of the divisor's odd part, all modulo the word.
macro_rules! word {
    ($signed:ty, $unsigned:ty) => {
        impl Coordinate for $signed {
            type Sum = LongSum;
            type Divisor = (u32, $unsigned);

            fn one() -> Self {
                1
            }
            #[inline]
            fn vanishes(&self) -> bool {
                *self == 0
            }
            #[inline]
            fn begin(carry: &Self, pivot: &Self) -> (Self::Divisor, Self) {
                let twos = carry.trailing_zeros();
                let odd = (carry >> twos).cast_unsigned();
                // Five bits are right at the start, and each round doubles them.
                let mut inverse = odd.wrapping_mul(3) ^ 2;
                for _ in 2..Self::BITS.ilog2() {
                    inverse = inverse
                        .wrapping_mul(odd.wrapping_mul(inverse).wrapping_neg().wrapping_add(2));
                }
                ((twos, inverse), *pivot)
            }
            #[inline]
            fn reduce(
                &self,
                pivot: &Self,
                under: &Self,
                beside: &Self,
                &(twos, inverse): &Self::Divisor,
            ) -> Self {
                let double_word = |a: Self, b: Self| {
                    let (low, high) = a.cast_unsigned().carrying_mul(b.cast_unsigned(), 0);
                    let signs = (a >> (Self::BITS - 1) & b).wrapping_add(b >> (Self::BITS - 1) & a);
                    (low, high.wrapping_sub(signs.cast_unsigned()))
                };
                let (kept, taken) = (double_word(*self, *pivot), double_word(*under, *beside));
                let (low, borrowed) = kept.0.overflowing_sub(taken.0);
                let high = kept.1.borrowing_sub(taken.1, borrowed).0;
                let shifted = low >> twos | high << 1 << (Self::BITS - 1 - twos);
                shifted.wrapping_mul(inverse).cast_signed()
            }
            #[inline]
            fn add_last(sum: &mut LongSum, _: &Self, coordinates: &[Self]) {
                coordinates
                    .iter()
                    .for_each(|x| sum.add(x.unsigned_abs().into()));
            }
            fn merge(sum: &mut LongSum, other: LongSum) {
                sum.add(other.low);
                sum.carries += other.carries;
            }
        }
    };
}

word!(i64, u64);
word!(i128, u128);

impl Coordinate for BigInt {
    type Sum = Self;
    type Divisor = Self;

    fn one() -> Self {
        1.into()
    }
    fn vanishes(&self) -> bool {
        self.is_zero()
    }
    fn begin(carry: &Self, pivot: &Self) -> (Self, Self) {
        (carry.clone(), pivot.clone())
    }
    fn reduce(&self, pivot: &Self, under: &Self, beside: &Self, divisor: &Self) -> Self {
        (self * pivot - under * beside) / divisor
    }
    fn add_last(sum: &mut Self, _: &Self, coordinates: &[Self]) {
        coordinates.iter().for_each(|x| *sum += x.abs());
    }
    fn merge(sum: &mut Self, other: Self) {
        *sum += other;
    }
}

/// A sum of doubles, and the largest coordinate on the way, which bounds the rounding.
#[derive(Clone, Copy, Default)]
pub(super) struct RoundedSum {
    pub(super) value: f64,
    pub(super) largest: f64,
}

/// Needs the largest coordinate of each zonotope to be about one.
impl Coordinate for f64 {
    type Sum = RoundedSum;
    type Divisor = Self;

    fn one() -> Self {
        1.0
    }
    /// Dropping this much is far less than a rounding, and keeps reciprocals finite.
    #[inline]
    fn vanishes(&self) -> bool {
        self.abs() < 1e-100
    }
    #[inline]
    fn choose_pivot(generator: &[Self]) -> usize {
        let places = 0..generator.len();
        places.fold(0, |best, at| {
            if generator[at].abs() > generator[best].abs() {
                at
            } else {
                best
            }
        })
    }
    #[inline]
    fn begin(carry: &Self, pivot: &Self) -> (Self, Self) {
        (pivot.recip(), carry * pivot.abs())
    }
    #[inline]
    fn reduce(&self, _: &Self, under: &Self, beside: &Self, reciprocal: &Self) -> Self {
        self - under * reciprocal * beside
    }
    #[inline]
    fn observe(sum: &mut RoundedSum, coordinates: &[Self]) {
        sum.largest = coordinates
            .iter()
            .fold(sum.largest, |largest, x| largest.max(x.abs()));
    }
    #[inline]
    fn add_last(sum: &mut RoundedSum, carry: &Self, coordinates: &[Self]) {
        sum.value += carry * coordinates.iter().map(|x| x.abs()).sum::<Self>();
    }
    #[inline]
    fn merge(sum: &mut RoundedSum, other: RoundedSum) {
        (sum.value, sum.largest) = (sum.value + other.value, sum.largest.max(other.largest));
    }
}
