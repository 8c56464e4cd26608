//! The two arithmetics of the forward-backward algorithm: a fast one that knows when it would
//! underflow, and one that never does.

use std::f64::consts::{LN_2, LOG2_E};

use perm_algebra::{LogSum, Semiring};

use super::exp::exp;

/// A step starts from values below 2^CEILING, and forms no nonzero product below 2^FLOOR. So a
/// forward value times a backward one is a normal double, and so is a sum of 2^26 of them.
const CEILING: f64 = 480.0;
const FLOOR: f64 = -500.0;
/// Rescaling puts the largest value here, which leaves it room to grow.
const RESCALED: i32 = 440;
/// A term that is smaller than another by this factor, as a logarithm, is below its rounding.
const NEGLIGIBLE: f64 = 40.0;

/// The values of one depth differ too much for doubles.
pub(super) struct OutOfRange;

/// What is known of the values of one depth.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// Bounds on the binary logarithms of the nonzero values.
    least: f64,
    most: f64,
    /// The values have been divided by 2^twos and by e^log.
    twos: i64,
    log: f64,
}

impl Scale {
    pub(super) const UNKNOWN: Self = Self {
        least: f64::NEG_INFINITY,
        most: f64::INFINITY,
        twos: 0,
        log: 0.0,
    };
}

/// The logarithms of a section's largest weight, and of its ratio to the least that is not zero.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    largest: f64,
    ratio: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    /// Likelihoods, scaled by a power of two whenever they near the end of the range.
    Scaled,
    Logarithms,
}

impl Arithmetic {
    #[inline(always)]
    pub(super) fn zero(self) -> f64 {
        if self == Self::Scaled {
            0.0
        } else {
            LogSum.zero()
        }
    }

    pub(super) fn one(self) -> f64 {
        if self == Self::Scaled {
            1.0
        } else {
            LogSum.one()
        }
    }

    #[inline(always)]
    pub(super) fn add(self, a: f64, b: f64) -> f64 {
        if self == Self::Scaled {
            a + b
        } else {
            add_logarithms(a, b)
        }
    }

    #[inline(always)]
    pub(super) fn mul(self, a: f64, b: f64) -> f64 {
        if self == Self::Scaled { a * b } else { a + b }
    }

    /// Turns sums into their shares of the total. False if that is zero.
    #[inline(always)]
    pub(super) fn normalise(self, sums: &mut [f64]) -> bool {
        if self == Self::Logarithms {
            let largest = extremes(sums, self.zero()).1;
            if largest == self.zero() {
                return false;
            }
            sums.iter_mut()
                .for_each(|sum| *sum = (*sum - largest).exp());
        }
        let total: f64 = sums.iter().sum();
        sums.iter_mut().for_each(|sum| *sum /= total);
        total > 0.0
    }

    /// The natural logarithm of what a value stands for.
    pub(super) fn logarithm(self, value: f64, scale: Scale) -> f64 {
        match self {
            Self::Scaled => {
                let value = perm_algebra::WideFloat::new(value, scale.twos);
                value.log2() * LN_2 + scale.log
            }
            Self::Logarithms => value + scale.log,
        }
    }

    /// Divides a section's weights, which are still logarithms, by the largest.
    #[inline(always)]
    pub(super) fn level(self, weights: &mut [f64]) -> Spread {
        let (least, largest) = extremes(weights, f64::NEG_INFINITY);
        if self == Self::Logarithms || largest == f64::NEG_INFINITY {
            return Spread {
                largest: 0.0,
                ratio: 0.0,
            };
        }
        weights.iter_mut().for_each(|weight| *weight -= largest);
        Spread {
            largest,
            ratio: largest - least,
        }
    }

    /// Brings levelled weights into this arithmetic. Any that are too small to convert belong to a
    /// section that [`prepare`](Self::prepare) refuses.
    #[inline(always)]
    pub(super) fn convert(self, weights: &mut [f64]) {
        if self == Self::Scaled {
            for weight in weights {
                *weight = exp(*weight);
            }
        }
    }

    /// Rescales a depth if need be, and moves `scale` on by a step whose sums have up to
    /// 2^`degree_bits` terms. The values are looked at only when the bounds on them have grown wide.
    #[inline(always)]
    pub(super) fn prepare(
        self,
        layer: &mut [f64],
        spread: Spread,
        degree_bits: usize,
        scale: &mut Scale,
    ) -> Result<(), OutOfRange> {
        if self == Self::Logarithms {
            level_logarithms(layer, scale);
            return Ok(());
        }
        let fall = spread.ratio * LOG2_E;
        if scale.most > CEILING || scale.least - fall < FLOOR {
            rescale(layer, scale);
        }
        scale.least -= fall;
        scale.most += f64::from(degree_bits as u32);
        scale.log += spread.largest;
        if scale.least < FLOOR {
            Err(OutOfRange)
        } else {
            Ok(())
        }
    }
}

/// The least value above `zero`, and the largest.
#[inline(always)]
fn extremes(values: &[f64], zero: f64) -> (f64, f64) {
    values
        .iter()
        .fold((f64::INFINITY, zero), |(least, most), &value| {
            let nonzero = if value > zero { value } else { f64::INFINITY };
            (
                if nonzero < least { nonzero } else { least },
                if value > most { value } else { most },
            )
        })
}

#[inline(always)]
fn rescale(layer: &mut [f64], scale: &mut Scale) {
    // The bits of non-negative doubles are in their order, and zero wraps round to the top.
    let bits = layer.iter().map(|value| value.to_bits());
    let (least, most) = bits.fold((u64::MAX, 0), |(least, most), bits| {
        (least.min(bits.wrapping_sub(1)), most.max(bits))
    });
    let exponent = |bits: u64| (bits >> 52) as i32 - 1023;
    let [least, most] = if most == 0 {
        [0, 0]
    } else {
        [least, most].map(exponent)
    };
    let shift = RESCALED - most;
    let factor = f64::from_bits(((shift + 1023) as u64) << 52);
    layer.iter_mut().for_each(|value| *value *= factor);
    (scale.least, scale.most) = (f64::from(least + shift), f64::from(RESCALED + 1));
    scale.twos -= i64::from(shift);
}

/// Keeps logarithms near zero, where they have the most digits.
fn level_logarithms(layer: &mut [f64], scale: &mut Scale) {
    let largest = extremes(layer, f64::NEG_INFINITY).1;
    if largest > f64::NEG_INFINITY {
        layer.iter_mut().for_each(|value| *value -= largest);
        scale.log += largest;
    }
}

#[inline(never)]
fn add_logarithms(a: f64, b: f64) -> f64 {
    if (a - b).abs() < NEGLIGIBLE {
        LogSum.add(&a, &b)
    } else {
        a.max(b)
    }
}
