//! The arithmetic of elimination: how pivots are chosen and rows combined.

mod doubles;
mod long;
mod residues;
mod wide;

use perm_algebra::{Cancelled, Ring, Semiring};

pub(crate) use doubles::Doubles;
pub(crate) use long::{DIGIT_BITS, DIGITS, Longs, with_longs};

/// Why a pass ended early.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Cancelled(Cancelled),
    /// Plain doubles may have overflowed or underflowed.
    OutOfRange,
}

impl Stop {
    /// The only way to stop in scalars that cannot leave their range.
    pub(super) fn cancellation(self) -> Cancelled {
        match self {
            Self::Cancelled(cancelled) => cancelled,
            Self::OutOfRange => unreachable!("only plain doubles check their range"),
        }
    }
}

/// A determinant, or a sum of them.
pub(crate) type Total<S> = <<S as Pivoting>::Totals as Semiring>::Element;

pub(crate) trait Pivoting: Sync {
    /// An entry of a matrix.
    type Value: Copy + Send + Sync;
    type Totals: Ring;

    /// For floats, the mean of a plain pass and two noisy ones.
    fn prices() -> Prices;

    fn totals(&self) -> &Self::Totals;

    fn to_value(&self, total: &Total<Self>) -> Result<Self::Value, Stop>;

    fn to_total(&self, value: Self::Value) -> Total<Self>;

    /// 0, 1 and −1.
    fn constants(&self) -> [Self::Value; 3];

    /// Ranks pivots: about the binary logarithm of a float, and −∞ only for zero.
    fn log_size(&self, value: Self::Value) -> f64;

    /// `sum + a * b`.
    fn plus_product(&self, sum: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value;

    #[inline]
    fn times(&self, a: Self::Value, b: Self::Value) -> Self::Value {
        self.plus_product(self.constants()[0], a, b)
    }

    /// `−1 / pivot`, or zero if there is no such number.
    fn factor(&self, pivot: Self::Value) -> Self::Value;

    /// Chooses a pivot for `column`, and returns the factor that this gives the determinant.
    ///
    /// The pivot's row becomes the first of `rows`. The entries below the pivot become the
    /// multiples of that row which the other rows are owed. Whole rows may be swapped or combined.
    fn pivot(&self, rows: &mut [Self::Value], width: usize, column: usize) -> Total<Self> {
        let sizes = rows[column..].iter().step_by(width);
        let (row, _) = largest(sizes.map(|&value| self.log_size(value)));
        bring_to_top(rows, width, row);
        let factor = self.factor(rows[column]);
        below(rows, width, column).for_each(|x| *x = self.times(*x, factor));
        signed(self.totals(), self.to_total(rows[column]), row > 0)
    }

    /// Adds `multipliers[k]` times `sources[k * stride..]` to `target`, for each `k`.
    fn add_multiples(
        &self,
        target: &mut [Self::Value],
        multipliers: &[Self::Value],
        sources: &[Self::Value],
        stride: usize,
    ) {
        for (row, &multiplier) in multipliers.iter().enumerate() {
            if self.log_size(multiplier) > f64::NEG_INFINITY {
                for (sum, &source) in target.iter_mut().zip(&sources[row * stride..]) {
                    *sum = self.plus_product(*sum, multiplier, source);
                }
            }
        }
    }

    /// Rounds away whatever is too small to be multiplied safely. Noisy passes enlarge it instead,
    /// so the error estimate tells whether it mattered.
    fn flush(&self, _values: &mut [Self::Value]) {}

    /// Fails unless any two of these could be multiplied safely.
    fn check_range(&self, _values: &[Self::Value]) -> Result<(), Stop> {
        Ok(())
    }
}

/// Nanoseconds on one core for each count of a `Operations`, and the bytes of a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prices {
    pub(super) blocked: f64,
    pub(super) single: f64,
    pub(super) multiplier: f64,
    pub(super) pivot: f64,
    pub(super) import: f64,
    pub(super) bytes: f64,
}

impl Prices {
    /// For arithmetic that takes one value at a time.
    fn of_product(product: f64, bytes: f64) -> Self {
        Self {
            blocked: product,
            single: product,
            multiplier: 2.0 * product,
            pivot: 6.0 * product,
            import: 30.0,
            bytes,
        }
    }
}

/// The index of the first of the largest sizes, and that size.
pub(crate) fn largest(sizes: impl Iterator<Item = f64>) -> (usize, f64) {
    let better = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    sizes.enumerate().fold((0, f64::NEG_INFINITY), better)
}

/// Swaps the first of `rows` with another.
pub(crate) fn bring_to_top<T>(rows: &mut [T], width: usize, row: usize) {
    if row > 0 {
        let (top, rest) = rows.split_at_mut(row * width);
        top[..width].swap_with_slice(&mut rest[..width]);
    }
}

/// The entries of `column` under the first row.
fn below<T>(rows: &mut [T], width: usize, column: usize) -> impl Iterator<Item = &mut T> {
    rows[column..].iter_mut().step_by(width).skip(1)
}

pub(crate) fn signed<R: Ring>(ring: &R, value: R::Element, negated: bool) -> R::Element {
    if negated { ring.neg(&value) } else { value }
}

/// The binary logarithm, joined by straight lines between powers of two.
#[inline]
fn rough_log(size: f64) -> f64 {
    match size.to_bits() {
        0 => f64::NEG_INFINITY,
        bits => bits.cast_signed() as f64 * f64::EPSILON - 1023.0,
    }
}

#[inline]
const fn scramble(word: u64) -> u64 {
    (word ^ word >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
