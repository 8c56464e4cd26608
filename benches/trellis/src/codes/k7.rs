//! Plain decoders for the terminated K = 7 code alone: butterflies over arrays of 64 doubles.
//!
//! They take one log-likelihood ratio ln(P(0) / P(1)) for each coded bit, and memory to reuse.
//! The states 2j and 2j + 1
//! both lead to j and j + 32. Each generator taps both ends of the register, so the four edges of
//! that butterfly carry one pair of bits and its complement.

pub(super) const GENERATORS: [u32; 2] = [0o171, 0o133];
pub(super) const TAIL: usize = 6;

/// The pair of bits from state 2j to state j.
const PAIRS: [usize; 32] = {
    let (mut pairs, mut j) = ([0; 32], 0);
    while j < 32 {
        let [a, b] = [GENERATORS[0] & (2 * j), GENERATORS[1] & (2 * j)];
        pairs[j as usize] = (a.count_ones() % 2 + 2 * (b.count_ones() % 2)) as usize;
        j += 1;
    }
    pairs
};

/// The likeliest message, with its tail.
pub(super) fn viterbi(ratios: &[[f64; 2]], decisions: &mut Vec<u64>) -> Vec<u32> {
    let mut metrics = [f64::NEG_INFINITY; 64];
    decisions.clear();
    metrics[0] = 0.0;
    for &[a, b] in ratios {
        let (branches, mut next, mut odd) = ([a + b, b - a, a - b, -a - b], [0.0; 64], 0_u64);
        for j in 0..32 {
            let (even_state, odd_state, branch) =
                (metrics[2 * j], metrics[2 * j + 1], branches[PAIRS[j]]);
            for (state, branch) in [(j, branch), (j + 32, -branch)] {
                let (x, y) = (even_state + branch, odd_state - branch);
                next[state] = if y > x { y } else { x };
                odd |= u64::from(y > x) << state;
            }
        }
        metrics = next;
        decisions.push(odd);
    }
    let (mut message, mut state) = (vec![0; ratios.len()], 0);
    for (bit, &mut odd) in message.iter_mut().zip(decisions).rev() {
        *bit = (state >> 5) as u32;
        state = state << 1 & 63 | odd >> state & 1;
    }
    message
}

/// The chance that each bit of the message and its tail is one, in probabilities that are scaled at
/// every step.
pub(super) fn bcjr(ratios: &[[f64; 2]], alphas: &mut Vec<[f64; 64]>) -> Vec<f64> {
    let likelihoods = |&[a, b]: &[f64; 2]| {
        let (a, b) = ((-a).exp(), (-b).exp());
        [1.0, a, b, a * b]
    };
    let branches = Vec::from_iter(ratios.iter().map(likelihoods));
    let mut alpha = [0.0; 64];
    alphas.clear();
    alpha[0] = 1.0;
    let mut beta = alpha;
    for branch in &branches {
        let mut next = [0.0; 64];
        for j in 0..32 {
            let (same, other) = (branch[PAIRS[j]], branch[3 - PAIRS[j]]);
            next[j] = alpha[2 * j] * same + alpha[2 * j + 1] * other;
            next[j + 32] = alpha[2 * j] * other + alpha[2 * j + 1] * same;
        }
        scale(&next, &mut alpha);
        alphas.push(alpha);
    }
    let mut ones = vec![0.0; ratios.len()];
    for ((one, alpha), branch) in ones.iter_mut().zip(&*alphas).zip(&branches).rev() {
        // The newest bit is the highest of the state that it leads to.
        let zero_flow = total(|j| alpha[j] * beta[j]);
        let one_flow = total(|j| alpha[j + 32] * beta[j + 32]);
        *one = one_flow / (zero_flow + one_flow);
        let mut next = [0.0; 64];
        for j in 0..32 {
            let (same, other) = (branch[PAIRS[j]], branch[3 - PAIRS[j]]);
            next[2 * j] = beta[j] * same + beta[j + 32] * other;
            next[2 * j + 1] = beta[j] * other + beta[j + 32] * same;
        }
        scale(&next, &mut beta);
    }
    ones
}

/// The sum of 32 terms, in four parts so that the additions overlap.
#[inline]
fn total(term: impl Fn(usize) -> f64) -> f64 {
    let mut parts = [0.0; 4];
    for j in 0..8 {
        for (lane, part) in parts.iter_mut().enumerate() {
            *part += term(4 * j + lane);
        }
    }
    parts.iter().sum()
}

#[inline]
fn scale(values: &[f64; 64], scaled: &mut [f64; 64]) {
    let factor = 1.0 / total(|j| values[j] + values[j + 32]);
    for (scaled, value) in scaled.iter_mut().zip(values) {
        *scaled = value * factor;
    }
}
