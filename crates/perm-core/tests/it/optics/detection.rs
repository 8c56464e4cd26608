//! Imperfect sources, clicks and marginals, against the expansion of the creation operators.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, Axis, array, s};
use num_complex::Complex64;
use perm_algebra::Control;
use perm_core::{BosonDistribution, Interferometer, Noise, Options, Setup};
use rand::RngExt;

use super::{
    assert_drawn_from, assert_refused, beam_splitter, isometry, network, on_threads,
    random_isometry,
};
use crate::support::rng;

type Chances = BTreeMap<Vec<usize>, f64>;
/// A photon's input mode, and its amplitude in each inner state.
type Photon = (usize, Vec<(usize, Complex64)>);

/// The chance of each count in the first `modes` rows of an isometry.
fn by_definition(matrix: &Array2<Complex64>, modes: usize, photons: &[Photon]) -> Chances {
    let mut terms = BTreeMap::from([(Vec::new(), Complex64::ONE)]);
    for (column, inner) in photons {
        for (places, weight) in std::mem::take(&mut terms) {
            let entries = matrix.column(*column).into_iter().enumerate();
            for (row, entry) in entries.filter(|it| it.1.norm_sqr() > 0.0) {
                for (state, share) in inner {
                    let mut more = [&places[..], &[(row, *state)]].concat();
                    more.sort_unstable();
                    *terms.entry(more).or_default() += weight * entry * share;
                }
            }
        }
    }
    let mut chances = Chances::new();
    for (places, weight) in terms {
        let alike = places.chunk_by(|a, b| a == b).flat_map(|it| 1..=it.len());
        let counts = (0..modes).map(|row| places.iter().filter(|it| it.0 == row).count());
        *chances.entry(counts.collect()).or_default() +=
            weight.norm_sqr() * alike.product::<usize>() as f64;
    }
    let total: f64 = chances.values().sum();
    chances.values_mut().for_each(|chance| *chance /= total);
    chances
}

/// The isometry with one more row for each column, which takes what is not transmitted.
fn with_loss(matrix: &Array2<Complex64>, transmittance: f64) -> Array2<Complex64> {
    let lost = Array2::<Complex64>::eye(matrix.ncols()) * (1.0 - transmittance).sqrt();
    ndarray::concatenate![Axis(0), matrix * transmittance.sqrt(), lost]
}

/// The mixture over all that the sources can emit.
fn mixture(matrix: &Array2<Complex64>, modes: usize, input: &[usize], source: [f64; 4]) -> Chances {
    let [brightness, transmittance, indistinguishability, g2] = source;
    let two = match g2 > 0.0 {
        true => (1.0 - brightness * g2 - (1.0 - 2.0 * brightness * g2).sqrt()) / g2,
        false => 0.0,
    };
    let (one, common) = (brightness - two, indistinguishability.sqrt());
    let mut emissions = vec![(Vec::<Photon>::new(), 1.0)];
    let columns = (0..input.len()).flat_map(|column| vec![column; input[column]]);
    for (number, column) in columns.enumerate() {
        let [shared, own, second] =
            [0, 2 * number + 1, 2 * number + 2].map(|it| (column, vec![(it, Complex64::ONE)]));
        let outcomes = [
            (vec![], 1.0 - brightness),
            (vec![shared.clone()], one * common),
            (vec![own.clone()], one * (1.0 - common)),
            (vec![shared, second.clone()], two * common),
            (vec![own, second], two * (1.0 - common)),
        ];
        for (photons, chance) in std::mem::take(&mut emissions) {
            let possible = outcomes.iter().filter(|it| it.1 > 0.0);
            emissions.extend(possible.map(|it| ([&photons[..], &it.0].concat(), chance * it.1)));
        }
    }
    let (matrix, mut all) = (with_loss(matrix, transmittance), Chances::new());
    for (photons, weight) in emissions {
        for (state, chance) in by_definition(&matrix, modes, &photons) {
            *all.entry(state).or_default() += weight * chance;
        }
    }
    all
}

fn noise([brightness, transmittance, indistinguishability, g2]: [f64; 4]) -> Noise {
    let noise = Noise::new().brightness(brightness).g2(g2);
    (noise.transmittance(transmittance)).indistinguishability(indistinguishability)
}

fn chances(
    network: &Interferometer,
    input: &[usize],
    events: &[Vec<usize>],
    setup: &Setup,
) -> Vec<f64> {
    let events = Array2::from_shape_fn((events.len(), events[0].len()), |(i, j)| events[i][j]);
    let answers = network.probabilities(input, &events, setup, &Options::new());
    let chance = |it: perm_core::Answer| it.value().to_complex().re.to_f64_lossy();
    answers.unwrap().into_iter().map(chance).collect()
}

fn whole(network: &Interferometer, input: &[usize], setup: &Setup) -> BosonDistribution {
    (network.detected_distribution(input, &[], setup, &Options::new())).unwrap()
}

/// Holds the distribution and the single events against `counts`, for each kind of detector.
fn assert_detected(network: &Interferometer, input: &[usize], noise: &Noise, counts: &Chances) {
    let views = [
        (&[0, 1, 2][..], &[][..]),
        (&[0, 1, 2], &[(1, 1)]),
        (&[2, 0], &[]),
        (&[2, 1], &[(0, 1), (1, 0)]),
        (&[], &[]),
    ];
    for ((modes, heralds), is_clicks) in views.iter().flat_map(|it| [(*it, false), (*it, true)]) {
        let shown = |count: usize| if is_clicks { count.min(1) } else { count };
        let mut expected = Chances::new();
        for (state, chance) in counts {
            if heralds.iter().all(|it| shown(state[it.0]) == it.1) {
                let seen = modes.iter().map(|&mode| shown(state[mode])).collect();
                *expected.entry(seen).or_default() += chance;
            }
        }
        let setup = Setup::new().noise(noise.clone()).threshold(is_clicks);
        let setup = setup.modes(modes.iter().copied());
        let found = network.detected_distribution(input, heralds, &setup, &Options::new());
        let found = found.unwrap();
        assert!(found.error < 1e-11 && found.amplitudes.is_none());
        assert!(
            expected
                .keys()
                .all(|it| found.states.index_of(it).is_some())
        );
        for (index, state) in found.states.iter().enumerate() {
            let (chance, expected) = (found.probabilities[index], expected.get(&state));
            let expected = expected.copied().unwrap_or_default();
            assert_eq!(found.states.index_of(&state), Some(index));
            assert!(
                chance >= 0.0 && (chance - expected).abs() < 1e-14,
                "{setup:?} {state:?}"
            );
            if heralds.is_empty() && index % 4 == 0 {
                let single = chances(network, input, &[state], &setup)[0];
                assert!(
                    (single - expected).abs() <= 1e-10 * expected,
                    "{setup:?} {index}"
                );
            }
        }
        if heralds.is_empty() {
            let all = chances(
                network,
                input,
                &Vec::from_iter(expected.keys().cloned()),
                &setup,
            );
            assert!((all.iter().zip(expected.values())).all(|(a, b)| (a - b).abs() <= 1e-10 * b));
        }
    }
}

#[test]
fn a_noisy_source_agrees_with_the_mixture_of_its_emissions() {
    let cases = [
        (3, [1, 1, 1], [1.0, 1.0, 1.0, 0.0]),
        (3, [1, 1, 1], [0.8, 0.7, 0.9, 0.1]),
        (4, [1, 0, 1], [1.0, 1.0, 0.0, 0.5]),
        (4, [2, 0, 1], [0.9, 0.6, 0.8, 0.05]),
        (3, [2, 2, 0], [0.7, 1.0, 0.5, 0.0]),
        (4, [0, 3, 1], [1.0, 0.4, 1.0, 0.0]),
        (3, [0, 1, 0], [0.5, 0.5, 0.5, 0.2]),
    ];
    for (seed, (rows, input, source)) in (0..).zip(cases) {
        // A fourth row is uneven loss.
        let matrix = isometry(rows, 3, seed);
        let network = network(&matrix.slice(s![..3, ..]).to_owned());
        assert_detected(
            &network,
            &input,
            &noise(source),
            &mixture(&matrix, 3, &input, source),
        );
    }
}

/// Random inner states, one a column, and their Gram matrix.
fn inner_states(photons: usize, seed: u64) -> (Array2<Complex64>, Array2<Complex64>) {
    let columns = Vec::from_iter((0..photons as u64).map(|it| isometry(2, 1, 10 * seed + it)));
    let states = Array2::from_shape_fn((2, photons), |(i, j)| columns[j][[i, 0]]);
    let gram = states.t().mapv(|z| z.conj()).dot(&states);
    (states, gram)
}

#[test]
fn a_gram_matrix_agrees_with_the_definition() {
    for (seed, input) in (0..).zip([[1, 1, 1], [2, 0, 1], [1, 3, 0]]) {
        let (matrix, (states, gram)) =
            (isometry(4, 3, seed), inner_states(input.iter().sum(), seed));
        let columns = (0..3).flat_map(|column| vec![column; input[column]]);
        let inner = states.columns().into_iter();
        let photons = Vec::from_iter(columns.zip(inner.map(|it| (0..).zip(it.to_vec()).collect())));
        let expected = by_definition(&with_loss(&matrix, 0.9 * 0.7), 3, &photons);
        let noise = Noise::new().brightness(0.9).transmittance(0.7).gram(gram);
        assert_detected(
            &network(&matrix.slice(s![..3, ..]).to_owned()),
            &input,
            &noise,
            &expected,
        );
    }
}

fn uniform_gram(photons: usize, indistinguishability: f64) -> Array2<Complex64> {
    let entry = |(j, k)| {
        if j == k {
            1.0
        } else {
            indistinguishability.sqrt()
        }
    };
    Array2::from_shape_fn((photons, photons), |at| entry(at).into())
}

#[test]
fn a_uniform_gram_matrix_is_one_indistinguishability() {
    let (matrix, source) = (isometry(3, 3, 5), [0.8, 0.7, 0.64, 0.1]);
    let noise = noise(source).gram(uniform_gram(3, 0.64));
    assert_detected(
        &network(&matrix),
        &[1; 3],
        &noise,
        &mixture(&matrix, 3, &[1; 3], source),
    );
}

#[test]
fn few_modes_by_their_rank_agree_with_the_dense_permanent() {
    let (network, source) = (random_isometry(20, 14, 1), noise([0.9, 0.8, 0.81, 0.02]));
    // A Gram matrix rules the low rank out.
    let sources = [source.clone(), source.gram(uniform_gram(14, 0.81))];
    for (modes, is_clicks) in [(vec![3], true), (vec![3, 1], true), (vec![7], false)] {
        let [quick, slow] = sources.clone().map(|it| {
            let setup = Setup::new().noise(it).modes(modes.clone());
            whole(&network, &[1; 14], &setup.threshold(is_clicks))
        });
        let mut both = quick.probabilities.iter().zip(&slow.probabilities);
        assert!(both.all(|(a, b)| (a - b).abs() <= quick.error + slow.error));
        assert!(quick.error + slow.error < 1e-9);
    }
}

#[test]
fn two_modes_of_thirty_photons_have_the_right_moments() {
    let (matrix, (transmittance, indistinguishability)) = (isometry(60, 30, 2), (0.5, 0.92));
    let setup = Setup::new().noise(noise([1.0, transmittance, indistinguishability, 0.0]));
    let found = whole(&network(&matrix), &[1; 30], &setup.modes([4, 9]));
    let moment = |of: fn(&[usize]) -> usize| -> f64 {
        let both = found.states.iter().zip(&found.probabilities);
        both.map(|(state, chance)| of(&state) as f64 * chance).sum()
    };
    let [a, b] = [4, 9].map(|row| matrix.row(row).mapv(|z| z.norm_sqr()));
    let exchange = matrix
        .row(4)
        .dot(&matrix.row(9).mapv(|z| z.conj()))
        .norm_sqr()
        - a.dot(&b);
    let pairs = a.sum() * b.sum() - a.dot(&b) + indistinguishability * exchange;
    assert!((moment(|_| 1) - 1.0).abs() < 1e-10);
    assert!((moment(|it| it[0]) - transmittance * a.sum()).abs() < 1e-10);
    assert!((moment(|it| it[0] * it[1]) - transmittance.powi(2) * pairs).abs() < 1e-9);
}

#[test]
fn one_mode_of_many_bunched_photons_is_binomial() {
    let setup = Setup::new().noise(noise([0.8, 0.5, 0.7, 0.0])).modes([1]);
    let (found, chance) = (whole(&beam_splitter(), &[14, 0], &setup), 0.2_f64);
    let mut expected = (1.0 - chance).powi(14);
    for count in 0..=14 {
        let index = found.states.index_of(&[count]).unwrap();
        assert!((found.probabilities[index] - expected).abs() <= found.error);
        expected *= (14 - count) as f64 / (count + 1) as f64 * chance / (1.0 - chance);
    }
}

#[test]
fn rare_events_keep_their_relative_error() {
    let (network, state) = (random_isometry(7, 5, 3), vec![1, 0, 1, 1, 0, 1, 1]);
    let ideal = super::magnitude(&network, &[1; 5], &state).powi(2);
    let event = Array1::from(state).insert_axis(Axis(0));
    for (transmittance, is_clicks) in [(0.5, true), (1e-3, true), (1e-9, true), (1e-9, false)] {
        let setup = Setup::new().noise(Noise::new().transmittance(transmittance));
        let found = network.probabilities(
            &[1; 5],
            &event,
            &setup.threshold(is_clicks),
            &Options::new(),
        );
        let (answer, expected) = (found.unwrap().remove(0), ideal * transmittance.powi(5));
        let miss = (answer.value().to_complex().re.to_f64_lossy() / expected - 1.0).abs();
        assert!(
            answer.is_accurate() && miss <= answer.relative_error() + 1e-13,
            "{miss:e}"
        );
    }
}

#[test]
fn the_bottom_of_a_dip_keeps_its_digits() {
    for (depth, is_clicks) in [
        (1.0 - 1e-12, true),
        (1.0 - 1e-12, false),
        (1.0, true),
        (1.0, false),
    ] {
        let setup = Setup::new().noise(Noise::new().indistinguishability(depth));
        let found = chances(
            &beam_splitter(),
            &[1, 1],
            &[vec![1, 1]],
            &setup.threshold(is_clicks),
        )[0];
        assert!(
            (found - (1.0 - depth) / 2.0).abs() <= 1e-9 * (1.0 - depth),
            "{found:e}"
        );
    }
}

#[test]
fn samples_pass_a_chi_squared_test() {
    let lossy = network(&isometry(6, 3, 4).slice(s![..4, ..]).to_owned());
    let (source, gram) = (noise([0.9, 0.8, 0.7, 0.1]), inner_states(3, 1).1);
    let cases = [
        ([1, 1, 1], Setup::new().noise(source.clone())),
        (
            [2, 1, 1],
            Setup::new().noise(source.clone()).threshold(true),
        ),
        ([3, 0, 2], Setup::new().noise(source.clone()).modes([3, 0])),
        ([1, 1, 1], Setup::new().noise(source.gram(gram))),
        ([1, 2, 1], Setup::new().threshold(true)),
    ];
    for (seed, (input, setup)) in (0..).zip(cases) {
        let options = Options::new().seed(seed);
        let draw = || {
            lossy
                .detected_samples(&input, 30_000, &setup, &options)
                .unwrap()
        };
        let samples = on_threads(3, draw);
        assert_eq!(samples, on_threads(1, draw));
        let rows = Vec::from_iter(samples.outer_iter().map(|it| it.to_vec()));
        assert_drawn_from(&rows, &whole(&lossy, &input, &setup));
    }
}

#[test]
fn few_modes_of_many_photons_are_sampled_from_their_marginal() {
    let (network, setup) = (random_isometry(80, 60, 6), Setup::new().modes([5]));
    let samples = network.detected_samples(&[1; 60], 5000, &setup, &Options::new());
    let rows = Vec::from_iter(samples.unwrap().outer_iter().map(|it| it.to_vec()));
    assert_drawn_from(&rows, &whole(&network, &[1; 60], &setup));
}

#[test]
fn clicks_and_counts_agree_at_any_thread_count() {
    let mut random = rng(7);
    for photons in [0, 4, 5] {
        let network = random_isometry(7, 5, photons as u64);
        let input = Vec::from_iter((0..5).map(|mode| usize::from(mode < photons)));
        let source = [(); 4].map(|()| random.random_range(0.1..0.7));
        let setup = Setup::new().noise(noise(source));
        let [counts, clicks] = [false, true].map(|is_clicks| {
            let run = || whole(&network, &input, &setup.clone().threshold(is_clicks));
            let found = on_threads(3, run);
            assert_eq!(found.probabilities, on_threads(1, run).probabilities);
            found
        });
        let mut rest = clicks.probabilities.clone();
        for (state, chance) in counts.states.iter().zip(&counts.probabilities) {
            let pattern = Vec::from_iter(state.iter().map(|&it| it.min(1)));
            rest[clicks.states.index_of(&pattern).unwrap()] -= chance;
        }
        assert!(rest.iter().all(|it| it.abs() < 1e-14));
    }
}

#[test]
fn bad_setups_are_refused_by_their_cause() {
    let (splitter, options) = (beam_splitter(), Options::new());
    let gram = |it: Array2<f64>| Noise::new().gram(it.mapv(Complex64::from));
    let cycle = array![[1.0, 0.9, -0.9], [0.9, 1.0, 0.9], [-0.9, 0.9, 1.0]];
    let sources = [
        (
            Noise::new().brightness(1.1),
            "brightness 1.1 is not in [0, 1]",
        ),
        (Noise::new().transmittance(-0.1), "transmittance -0.1"),
        (
            Noise::new().indistinguishability(f64::NAN),
            "indistinguishability NaN",
        ),
        (Noise::new().g2(0.6), "above 1/2"),
        (gram(Array2::ones((2, 3))), "it is 2x3"),
        (gram(Array2::eye(2) * 2.0), "index [0, 0]"),
        (gram(array![[1.0, 0.5], [0.4, 1.0]]), "not the conjugate"),
        (gram(array![[1.0, f64::NAN], [0.4, 1.0]]), "NaN"),
        (gram(cycle), "negative eigenvalue"),
        (gram(Array2::eye(2)), "2x2, but 3 photons"),
        (gram(Array2::eye(3)).g2(0.1), "only if g2 is 0"),
    ];
    let modes = [(vec![2], "at index 2"), (vec![1, 1], "listed twice")];
    let sources = sources.map(|(noise, cause)| (Setup::new().noise(noise), cause));
    let modes = modes.map(|(modes, cause)| (Setup::new().modes(modes), cause));
    for (setup, cause) in sources.into_iter().chain(modes) {
        assert_refused(
            splitter.detected_distribution(&[2, 1], &[], &setup, &options),
            cause,
        );
        assert_refused(
            splitter.detected_samples(&[2, 1], 1, &setup, &options),
            cause,
        );
        assert_refused(
            splitter.probabilities(&[2, 1], &array![[1, 1]], &setup, &options),
            cause,
        );
    }
    let clicks = Setup::new().threshold(true);
    assert_refused(
        splitter.detected_distribution(&[2, 1], &[(0, 2)], &clicks, &options),
        "only click",
    );
    assert_refused(
        splitter.probabilities(&[2, 1], &array![[2, 1]], &clicks, &options),
        "only click",
    );
    assert_refused(
        splitter.probabilities(&[2, 1], &array![[1]], &clicks, &options),
        "has 1 modes",
    );
}

#[test]
fn limits_and_cancellation_hold() {
    let (large, options) = (random_isometry(80, 40, 8), Options::new());
    let gram = Setup::new().noise(Noise::new().gram(uniform_gram(40, 0.9)));
    let event = Array2::from_shape_fn((1, 80), |(_, mode)| mode % 2);
    for setup in [Setup::new(), Setup::new().threshold(true), gram.clone()] {
        assert_refused(
            large.detected_distribution(&[1; 40], &[], &setup, &options),
            "limit",
        );
        assert_refused(
            large.probabilities(&[1; 40], &event, &setup, &options),
            "limit",
        );
    }
    assert_refused(
        large.detected_samples(&[1; 40], 1, &gram, &options),
        "come from the distribution",
    );
    let control = Control::new();
    control.cancel();
    let cancelled = large.detected_distribution(
        &[1; 40],
        &[],
        &Setup::new().modes([0, 1]),
        &options.control(control),
    );
    assert_refused(cancelled, "cancel");
}
