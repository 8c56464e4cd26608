//! Minimal trellises from matrices.

use bench_support::{Arguments, Outcome, Table, best_seconds, figure, timed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use trellis::Trellis;
use trellis::codes::{self, LinearCode};
use trellis::perm_algebra::BigInt;

use super::require;

/// The published numbers of words of RM(3, 6) with the weights 0, 2, …, 32. The rest mirror them.
/// They follow from Sloane and Berlekamp's formula for its dual, RM(2, 6), by MacWilliams's identity.
const PUBLISHED: [u64; 17] = [
    1,
    0,
    0,
    0,
    11_160,
    0,
    1_749_888,
    22_855_680,
    232_081_500,
    1_717_223_424,
    9_366_150_528,
    38_269_550_592,
    119_637_587_496,
    286_573_658_112,
    533_982_211_840,
    771_854_598_144,
    874_731_154_374,
];
const RANDOM_CODES: u64 = 300;

fn reed_muller(order: u32) -> Vec<Vec<u32>> {
    let values = |monomial| {
        (0..64)
            .map(|x| u32::from(x & monomial == monomial))
            .collect()
    };
    (0..64_u32)
        .filter(|m| m.count_ones() <= order)
        .map(values)
        .collect()
}

pub(super) fn minimal_trellises(arguments: &Arguments) -> Outcome {
    let mut table = Table::start("codes-building", &["work", "outcome", "seconds", "target"]);
    let (generator, checks) = (reed_muller(3), reed_muller(2));
    let count = |weight: usize| match weight % 2 {
        0 => BigInt::from(PUBLISHED[weight.min(64 - weight) / 2]),
        _ => BigInt::ZERO,
    };
    let builds: [(&str, &dyn Fn() -> _); 2] = [
        ("generator", &|| codes::from_generator(&generator, 2)),
        ("parity checks", &|| codes::from_parity_checks(&checks, 2)),
    ];
    for (matrix, build) in builds {
        let (code, seconds) = (build()?, figure(best_seconds(0.3, build)));
        let edges = format!("{} edges", code.edge_count());
        table.row(&[
            &format!("RM(3,6) from its {matrix}"),
            &edges,
            &seconds,
            &"at most 0.1",
        ]);
        let (weights, seconds) = timed(|| codes::weight_enumerator(&code));
        require(
            weights.into_iter().eq((0..=64).map(count)),
            "RM(3,6) has its published weights",
        )?;
        table.row(&[
            &"its weight enumerator",
            &"as published",
            &figure(seconds),
            &"",
        ]);
    }
    let (outcome, seconds) = timed(|| (0..RANDOM_CODES).try_for_each(check_random_profile));
    outcome?;
    let work = format!("profiles of {RANDOM_CODES} random codes");
    table.row(&[&work, &"as `minimised`", &figure(seconds), &""]);
    table.finish(arguments)
}

fn check_random_profile(seed: u64) -> Outcome {
    let (mut random, prime) = (ChaCha8Rng::seed_from_u64(seed), 2 + seed as u32 % 2);
    let mut row = |_| Vec::from_iter((0..8).map(|_| random.random_range(0..prime)));
    let code = LinearCode::from_generator(&Vec::from_iter((0..4).map(&mut row)), prime)?;
    let minimal = Trellis::from_words(code.trellis()?.words()?.keys())?.minimised()?;
    let widths = code
        .state_dimensions()
        .iter()
        .map(|&digits| prime.pow(digits as u32) as usize);
    require(
        widths.eq(minimal.widths().iter().copied()),
        "a profile is the minimal one",
    )
}
