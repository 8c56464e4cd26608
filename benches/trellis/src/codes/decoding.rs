//! Viterbi and BCJR on noisy words, beside plain loops and at great length.

use bench_support::{Arguments, Outcome, Table, best_seconds, figure, process_bytes};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use trellis::Decoder;
use trellis::codes::{self, Branch, ConvolutionalCode};

use super::{golay, k7, paired, require};

/// Eb/N0 of 3 dB at rate 1/2.
const NOISE_VARIANCE: f64 = 0.5;
const FRAME_BITS: usize = 2000;
const FRAMES: usize = 8;
const WORDS: usize = 200;

/// The log-likelihood ratio of a bit that was sent as ±1 through Gaussian noise.
fn received(bit: u32, random: &mut ChaCha8Rng) -> f64 {
    let radius = (-2.0 * NOISE_VARIANCE * (1.0 - random.random::<f64>()).ln()).sqrt();
    let noise = radius * (std::f64::consts::TAU * random.random::<f64>()).cos();
    2.0 * (1.0 - 2.0 * f64::from(bit) + noise) / NOISE_VARIANCE
}

fn k7_code() -> Outcome<ConvolutionalCode> {
    Ok(ConvolutionalCode::new(k7::TAIL + 1, &k7::GENERATORS)?)
}

/// A random message, and the ratios that arrive for it.
fn frame(bits: usize, random: &mut ChaCha8Rng) -> Outcome<(Vec<u32>, Vec<[f64; 2]>)> {
    let message = Vec::from_iter((0..bits).map(|_| random.random_range(0..2)));
    let coded = k7_code()?.encode(&message)?;
    let pairs = coded.as_chunks().0.iter();
    Ok((
        message,
        pairs
            .map(|pair| pair.map(|bit| received(bit, random)))
            .collect(),
    ))
}

fn branch_weight(ratios: &[[f64; 2]]) -> impl Fn(usize, &Branch) -> f64 {
    |at, branch| {
        -ratios[at][0] * f64::from(branch.bit(0)) - ratios[at][1] * f64::from(branch.bit(1))
    }
}

fn bit_weight(ratios: &[f64]) -> impl Fn(usize, &u32) -> f64 {
    |at, &bit| -ratios[at] * f64::from(bit)
}

fn likeliest<L>(
    decoder: &Decoder<L>,
    weight: impl Fn(usize, &L) -> f64,
    bit: impl Fn(&L) -> u32,
) -> Outcome<Vec<u32>> {
    let path = decoder.viterbi(weight)?.ok_or("no path is possible")?;
    Ok(path.labels().map(bit).collect())
}

fn chances_of_one<L>(
    decoder: &Decoder<L>,
    weight: impl Fn(usize, &L) -> f64,
    bit: impl Fn(&L) -> u32,
) -> Outcome<Vec<f64>> {
    let posteriors = decoder.posteriors(weight, |label| bit(label) as usize)?;
    Ok(posteriors
        .ok_or("no path is possible")?
        .sections()
        .map(|row| row[1])
        .collect())
}

pub(super) fn long_messages(arguments: &Arguments) -> Outcome {
    let columns = [
        "K = 7, bits",
        "wrong bits",
        "Viterbi ns a bit",
        "BCJR ns a bit",
        "peak MiB of the process (target 100)",
    ];
    let mut table = Table::start("codes-long", &columns);
    for bits in [10_000, 100_000, 1_000_000] {
        let (message, ratios) = frame(bits, &mut ChaCha8Rng::seed_from_u64(1))?;
        let trellis = k7_code()?.trellis(bits)?;
        let decoder = Decoder::new(&trellis);
        let viterbi = || likeliest(&decoder, branch_weight(&ratios), |branch| branch.input);
        let bcjr = || chances_of_one(&decoder, branch_weight(&ratios), |branch| branch.input);
        let wrong = viterbi()?
            .iter()
            .zip(&message)
            .filter(|(a, b)| a != b)
            .count();
        let doubted = bcjr()?
            .iter()
            .zip(&message)
            .filter(|&(&one, &bit)| (one > 0.5) != (bit == 1))
            .count();
        let [viterbi, bcjr] = [best_seconds(0.5, viterbi), best_seconds(0.5, bcjr)]
            .map(|seconds| figure(1e9 * seconds / bits as f64));
        let peak = process_bytes("VmHWM:").map(|bytes| figure(bytes / f64::from(1 << 20)));
        let peak = peak.unwrap_or("not reported by this system".into());
        table.row(&[
            &bits,
            &format!("{wrong} and {doubted}"),
            &viterbi,
            &bcjr,
            &peak,
        ]);
    }
    table.finish(arguments)
}

/// Checks that both decoders agree on every input, and adds their times for each of `units`.
fn compare<I, T: Copy + Into<f64>>(
    table: &mut Table,
    (name, units): (&str, usize),
    inputs: &[Vec<I>],
    mut plain: impl FnMut(&[I]) -> Vec<T>,
    ours: impl Fn(&[I]) -> Outcome<Vec<T>>,
) -> Outcome {
    for input in inputs {
        let (expected, found) = (plain(input), ours(input)?);
        let agree = |(&a, &b): (&T, &T)| (a.into() - b.into()).abs() <= 1e-9 * a.into();
        let all_agree = expected.len() == found.len() && expected.iter().zip(&found).all(agree);
        require(all_agree, &format!("the decoders agree on {name}"))?;
    }
    let [plain, ours] = paired(
        || Vec::from_iter(inputs.iter().map(|input| plain(input))),
        || Vec::from_iter(inputs.iter().map(|input| ours(input))),
    );
    let scale = 1e9 / (units * inputs.len()) as f64;
    table.row(&[
        &name,
        &figure(plain * scale),
        &figure(ours * scale),
        &figure(plain / ours),
    ]);
    Ok(())
}

pub(super) fn beside_plain_loops(arguments: &Arguments) -> Outcome {
    let columns = [
        "work",
        "plain loop ns",
        "`Decoder` ns",
        "ratio (target 1, aim 2)",
    ];
    let mut table = Table::start("codes-decoding", &columns);
    let mut random = ChaCha8Rng::seed_from_u64(2);

    let generator = golay::generator();
    let words = Vec::from_iter((0..WORDS).map(|_| {
        let rows = Vec::from_iter(generator.iter().filter(|_| random.random()));
        let bits = (0..golay::LENGTH).map(|at| rows.iter().fold(0, |sum, row| sum ^ row[at]));
        Vec::from_iter(bits.map(|bit| received(bit, &mut random)))
    }));
    // The code is its own dual, so the same rows serve as checks.
    for (matrix, trellis) in [
        ("generator", codes::from_generator(&generator, 2)?),
        ("checks", codes::from_parity_checks(&generator, 2)?),
    ] {
        let (mut tables, decoder) = (golay::Tables::new(&trellis), Decoder::new(&trellis));
        let [viterbi, bcjr] =
            ["Viterbi", "BCJR"].map(|way| format!("{way}, a Golay word, from the {matrix}"));
        let ours = |ratios: &[f64]| likeliest(&decoder, bit_weight(ratios), |&bit| bit);
        compare(
            &mut table,
            (&viterbi, 1),
            &words,
            |ratios| tables.viterbi(ratios),
            ours,
        )?;
        let ours = |ratios: &[f64]| chances_of_one(&decoder, bit_weight(ratios), |&bit| bit);
        compare(
            &mut table,
            (&bcjr, 1),
            &words,
            |ratios| tables.bcjr(ratios),
            ours,
        )?;
    }

    let frames = (0..FRAMES).map(|_| Ok(frame(FRAME_BITS, &mut random)?.1));
    let frames = frames.collect::<Outcome<Vec<_>>>()?;
    let (mut decisions, mut alphas) = (Vec::new(), Vec::new());
    let trellis = k7_code()?.trellis(FRAME_BITS)?;
    let decoder = Decoder::new(&trellis);
    let ours = |ratios: &[_]| likeliest(&decoder, branch_weight(ratios), |branch| branch.input);
    compare(
        &mut table,
        ("Viterbi, a bit of K = 7", FRAME_BITS),
        &frames,
        |ratios| k7::viterbi(ratios, &mut decisions),
        ours,
    )?;
    let ours =
        |ratios: &[_]| chances_of_one(&decoder, branch_weight(ratios), |branch| branch.input);
    compare(
        &mut table,
        ("BCJR, a bit of K = 7", FRAME_BITS),
        &frames,
        |ratios| k7::bcjr(ratios, &mut alphas),
        ours,
    )?;
    table.finish(arguments)
}
