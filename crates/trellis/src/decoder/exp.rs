//! An exponential that the compiler can turn into vector instructions.

/// The exponential of a number from −700 to 0, within a few roundings, or of −∞. Unlike the system's,
/// it has no branch, so a loop over it becomes vectors.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    /// Adding this rounds to an integer, which is left in the lowest bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    /// ln 2 in two parts. The first has 32 bits, so its small multiples are exact.
    const LN_2: [f64; 2] = [
        2_977_044_471.0 / 4_294_967_296.0,
        1.908_214_929_270_587_7e-10,
    ];
    const TAYLOR: [f64; 14] = {
        let (mut terms, mut degree) = ([1.0; 14], 1);
        while degree < terms.len() {
            terms[degree] = terms[degree - 1] / degree as f64;
            degree += 1;
        }
        terms
    };
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let twos = rounded - ROUNDER;
    let rest = x - twos * LN_2[0] - twos * LN_2[1];
    let (square, mut series) = (rest * rest, 0.0);
    for pair in (0..TAYLOR.len() / 2).rev() {
        series = series * square + (TAYLOR[2 * pair] + TAYLOR[2 * pair + 1] * rest);
    }
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    if x == f64::NEG_INFINITY {
        0.0
    } else {
        series * power
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_exponential_is_within_a_few_roundings() {
        for x in (0..70_000).map(|step| f64::from(step) * -0.01) {
            assert!(
                (super::exp(x) / x.exp() - 1.0).abs() <= 3.0 * f64::EPSILON,
                "{x}"
            );
        }
        assert_eq!([0.0, f64::NEG_INFINITY].map(super::exp), [1.0, 0.0]);
    }
}
