//! Soft-decision decoding of the (7, 4) Hamming code on its minimal trellis.

use trellis::{Decoder, Error, codes};

/// The word 1110000, sent as -1 for a one and +1 for a zero. Noise has flipped two signs.
const RECEIVED: [f64; 7] = [-1.1, 0.2, -0.9, 0.8, -0.1, 1.2, 0.7];
const NOISE_VARIANCE: f64 = 0.5;

fn log_likelihood(position: usize, &bit: &u32) -> f64 {
    let noise = RECEIVED[position] - (1.0 - 2.0 * f64::from(bit));
    -noise * noise / (2.0 * NOISE_VARIANCE)
}

fn main() -> Result<(), Error> {
    // The columns of the parity-check matrix are the numbers from 1 to 7.
    let checks = [0, 1, 2].map(|bit| (1..=7).map(|column| column >> bit & 1).collect());
    let code = codes::from_parity_checks(&checks, 2)?;
    println!("{} words, widths {:?}", code.words()?.len(), code.widths());

    let decoder = Decoder::new(&code);
    if let Some(path) = decoder.viterbi(log_likelihood)? {
        println!("likeliest word: {:?}", path.labels().collect::<Vec<_>>());
    }
    if let Some(posteriors) = decoder.posteriors(log_likelihood, |&bit| bit as usize)? {
        for (position, chances) in posteriors.sections().enumerate() {
            println!("P(bit {position} = 1) = {:.3}", chances[1]);
        }
    }
    Ok(())
}
