//! Soft-decision decoding of the (7, 4) Hamming code on its minimal trellis.

use perm_algebra::{MinPlus, Reals, Tropical, WideFloat};
use trellis::{Error, Trellis};

/// The columns of the parity-check matrix.
const CHECKS: [u8; 7] = [1, 2, 3, 4, 5, 6, 7];
/// The word 1110000, sent as -1 for a one and +1 for a zero. Noise has flipped two signs.
const RECEIVED: [f64; 7] = [-1.1, 0.2, -0.9, 0.8, -0.1, 1.2, 0.7];
const NOISE_VARIANCE: f64 = 0.5;

fn squared_distance(position: usize, bit: u8) -> f64 {
    (RECEIVED[position] - (1.0 - 2.0 * f64::from(bit))).powi(2)
}

fn main() -> Result<(), Error> {
    // A state is the syndrome so far, and a codeword ends with syndrome zero.
    let mut code = Trellis::from_states(CHECKS.len(), 0, |position, &syndrome| {
        let moves = [(0, syndrome), (1, syndrome ^ CHECKS[position])].into_iter();
        moves.filter(move |&(_, next)| position + 1 < CHECKS.len() || next == 0)
    })?;
    code.prune();
    println!("{} words, widths {:?}", code.words()?.len(), code.widths());

    let distance = |position, &bit: &u8| Tropical::Finite(squared_distance(position, bit));
    if let Some(path) = code.best_path(&MinPlus::new(), distance) {
        println!("likeliest word: {:?}", path.labels().collect::<Vec<_>>());
    }

    let flows = code.flows(&Reals, |position, &bit| {
        (-squared_distance(position, bit) / (2.0 * NOISE_VARIANCE))
            .exp()
            .into()
    });
    for (position, (edges, through)) in code.sections().zip(flows.through_edges()).enumerate() {
        let ones = edges
            .iter()
            .zip(through)
            .filter(|(edge, _)| edge.label == 1);
        let weight = ones.fold(WideFloat::ZERO, |sum, (_, &flow)| sum + flow);
        let chance = (weight / *flows.total()).to_f64_lossy();
        println!("P(bit {position} = 1) = {chance:.3}");
    }
    Ok(())
}
