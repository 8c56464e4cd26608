//! Elimination in real floats of hundreds of bits, for matrices that are very ill-conditioned.

use perm_algebra::WideFloat;

use super::{Pivoting, Prices, Stop, rough_log, scramble, wide};
use crate::numeric::rings::{Floats, Mantissa, Scaled};

/// The lengths that are compiled.
pub(crate) const DIGITS: [usize; 3] = [5, 12, 40];
/// Sums of products of digits fit a double word.
pub(crate) const DIGIT_BITS: u32 = 56;
const BASE: f64 = (1_u64 << DIGIT_BITS) as f64;

/// Evaluates `$body` with `$name<M>` for the [`Longs`] that have the `$length`-th of the [`DIGITS`].
macro_rules! with_longs {
    ($length:expr, $name:ident => $body:expr) => {
        with_longs!($length, $name => $body, 0 1 2)
    };
    ($length:expr, $name:ident => $body:expr, $($index:literal)*) => {
        match $length {
            $($index => {
                use $crate::kernels::elimination::scalars::{DIGITS, Longs};
                type $name<M> = Longs<M, { DIGITS[$index] }>;
                $body
            })*
            _ => unreachable!("no floats are that long"),
        }
    };
}
pub(crate) use with_longs;

/// `Σ digits[i] · BASE^(exponent − i)`. Each digit has a sign of its own, and the first is nonzero,
/// so sums need neither shifts nor comparisons.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Long<const N: usize> {
    digits: [i64; N],
    exponent: i128,
}

impl<const N: usize> Long<N> {
    const ZERO: Self = Self {
        digits: [0; N],
        exponent: -(1 << 120),
    };

    /// From digits of any size, the first of which has this exponent and room for the carries.
    #[inline(always)]
    fn carried(columns: &mut [i128], exponent: i128) -> Self {
        let mut carry = 0;
        for column in columns.iter_mut().rev() {
            *column += carry;
            carry = (*column + (1 << (DIGIT_BITS - 1))) >> DIGIT_BITS;
            *column -= carry << DIGIT_BITS;
        }
        let first = columns.iter().position(|&column| column != 0);
        first.map_or(Self::ZERO, |first| Self {
            digits: std::array::from_fn(|at| columns.get(first + at).map_or(0, |&it| it as i64)),
            exponent: exponent - first as i128,
        })
    }

    fn of(value: WideFloat) -> Self {
        let ((odd, exponent), bits) = (value.to_dyadic(), i64::from(DIGIT_BITS));
        let columns = &mut [0, i128::from(odd) << exponent.rem_euclid(bits)];
        Self::carried(columns, i128::from(exponent.div_euclid(bits)) + 1)
    }

    /// Without the exponent.
    fn rounded(&self) -> f64 {
        self.digits[0] as f64 + self.digits[1] as f64 / BASE
    }
}

/// `M` is real.
pub(crate) struct Longs<M, const N: usize>(Floats<M>);

impl<M, const N: usize> Longs<M, N> {
    pub(crate) fn new(totals: Floats<M>) -> Self {
        Self(totals)
    }
}

impl<M: Mantissa, const N: usize> Pivoting for Longs<M, N> {
    type Value = Long<N>;
    type Totals = Floats<M>;

    fn prices() -> Prices {
        let digits = N as f64;
        Prices::of_product(digits * (6.0 + 0.4 * digits), size_of::<Long<N>>() as f64)
    }

    fn totals(&self) -> &Floats<M> {
        &self.0
    }

    fn to_value(&self, total: &Scaled<M>) -> Result<Long<N>, Stop> {
        let (mantissa, exponent) = wide::split(total);
        let part = |at: usize| Long::of(WideFloat::new(mantissa.parts()[at], exponent));
        Ok(self.plus_product(part(0), part(1), self.constants()[1]))
    }

    fn to_total(&self, value: Long<N>) -> Scaled<M> {
        let append = |high: M, &digit: &i64| {
            high.times(BASE) + M::real((digit & !0xff) as f64) + M::real((digit & 0xff) as f64)
        };
        let exponent = (value.exponent - 2).saturating_mul(DIGIT_BITS.into());
        let exponent = exponent.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let mantissa = value.digits[..3].iter().fold(M::default(), append);
        wide::join(&self.0, mantissa, exponent)
    }

    fn constants(&self) -> [Long<N>; 3] {
        let unit = |digit| Long::carried(&mut [digit], 0);
        [Long::ZERO, unit(1), unit(-1)]
    }

    fn log_size(&self, value: Long<N>) -> f64 {
        rough_log(value.rounded().abs()) + value.exponent as i64 as f64 * f64::from(DIGIT_BITS)
    }

    fn plus_product(&self, sum: Long<N>, a: Long<N>, b: Long<N>) -> Long<N> {
        if a.digits[0] == 0 || b.digits[0] == 0 {
            return sum;
        }
        let top = sum.exponent.max(a.exponent + b.exponent) + 1;
        let start = |exponent: i128| (top - exponent).min(N as i128 + 2) as usize;
        let mut room = [[0_i128; N]; 3];
        let columns = room.as_flattened_mut();
        let products = &mut columns[start(a.exponent + b.exponent)..][..=N];
        for (place, column) in products.iter_mut().enumerate() {
            for left in place.saturating_sub(N - 1)..N.min(place + 1) {
                *column += i128::from(a.digits[left]) * i128::from(b.digits[place - left]);
            }
        }
        for (column, digit) in columns[start(sum.exponent)..][..N]
            .iter_mut()
            .zip(sum.digits)
        {
            *column += i128::from(digit);
        }
        let mut result = Long::carried(&mut columns[..N + 2], top);
        if self.0.is_noisy() && result.digits[0] != 0 {
            // The operands are noisy already, so their digits seed the noise.
            let bits = |it: &Long<N>| (it.digits[N - 1] ^ it.digits[1]).cast_unsigned();
            let hash = scramble(scramble(scramble(bits(&a)) ^ bits(&b)) ^ bits(&sum));
            result.digits[N - 1] += hash.cast_signed() >> 53;
        }
        result
    }

    /// By Newton's iteration, each step of which doubles the correct digits.
    fn factor(&self, pivot: Long<N>) -> Long<N> {
        if pivot.digits[0] == 0 {
            return pivot;
        }
        let (mut factor, one) = (
            Long::of((-1.0 / pivot.rounded()).into()),
            self.constants()[1],
        );
        factor.exponent -= pivot.exponent;
        for _ in 0..N.ilog2() + 2 {
            factor = self.plus_product(factor, factor, self.plus_product(one, factor, pivot));
        }
        factor
    }
}
