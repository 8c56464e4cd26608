//! Loss, and how it is told from rounding and from gain.

use ndarray::{Array2, array, s};
use num_complex::Complex64;
use perm_core::Options;

use super::{
    assert_amplitudes, assert_drawn_from, assert_refused, checked, isometry, network, rounded,
};

#[test]
fn loss_is_a_unitary_on_more_modes() {
    for (visible, hidden, input) in [(3, 3, &[1, 2, 1][..]), (4, 1, &[1; 4]), (1, 2, &[2, 1, 1])] {
        let (whole, options) = (isometry(visible + hidden, input.len(), 6), Options::new());
        let lossy = network(&whole.slice(s![..visible, ..]).to_owned());
        assert_amplitudes(
            &lossy,
            input,
            &lossy.distribution(input, &[], &options).unwrap(),
        );
        let found = lossy.distribution_with_lost(input, &[], &options).unwrap();
        let all = network(&whole).distribution(input, &[], &options).unwrap();
        let mut misses = found.probabilities.clone();
        for (state, chance) in all.states.iter().zip(all.probabilities) {
            misses[found.states.index_of(&state[..visible]).unwrap()] -= chance;
        }
        assert!(found.error < 1e-11 && misses.iter().all(|miss| miss.abs() <= found.error));
        assert_drawn_from(&lossy.sample(input, 4000, &options).unwrap(), &found);
    }
}

#[test]
fn shared_loss_shortens_the_samples() {
    let (whole, options) = (isometry(5, 3, 7), Options::new());
    for (rows, scale, input) in [(5, 0.8, [1, 1, 2]), (2, 0.9, [7, 6, 6])] {
        let lossy = network(&(whole.slice(s![..rows, ..]).to_owned() * scale));
        let expected = lossy.distribution_with_lost(&input, &[], &options).unwrap();
        assert_drawn_from(&lossy.sample(&input, 3000, &options).unwrap(), &expected);
    }
    let dim = network(&(isometry(60, 60, 8) * 0.3));
    let photons = dim.sample_array(&[1; 60], 200, &options).unwrap().sum() as f64;
    assert!((photons / (200.0 * 60.0 * 0.09) - 1.0).abs() < 0.1);
    let dark = network(&Array2::<f64>::zeros((2, 2)));
    assert_eq!(dark.sample(&[1, 2], 1, &options).unwrap(), [[0, 0]]);
    let all = dark.distribution_with_lost(&[1, 2], &[], &options).unwrap();
    assert!((all.probabilities.last().unwrap() - 1.0).abs() <= all.error);
}

#[test]
fn rounding_is_told_from_loss_and_from_gain() {
    for (modes, decimals) in [(2, 2), (4, 3), (12, 2), (30, 3), (30, 5)] {
        let (unitary, mut input) = (isometry(modes, modes, 9), vec![0; modes]);
        input[..2].fill(2);
        let photons = |scale: f64| {
            let network = checked(&rounded(&(&unitary * scale), decimals))?;
            network
                .sample_array(&input, 500, &Options::new())
                .map(|all| all.sum())
        };
        let visible = (8.0 * 0.1_f64.powi(decimals)).max(0.005);
        assert_eq!(photons(1.0).unwrap(), 2000);
        assert!(photons(1.0 - visible).unwrap() < 2000);
        assert_refused(photons(1.0 + visible), "amplifies");
    }
    assert_refused(checked(&(isometry(9, 6, 1) * 1.002)), "value is 1.0020,");
    assert_refused(checked(&array![[0.6, 0.8], [0.8, 0.6]]), "value is 1.4000,");
    assert_refused(
        checked(&array![[1.0, 0.0], [0.0, 1.01]]),
        "value is 1.0100,",
    );
    assert_refused(checked(&array![[3e200, 4e200]]), "value is 5.0000e200,");
}

#[test]
fn a_loss_counts_however_small_it_is() {
    for loss in [9e-7_f64, 1e-7, 3e-9, 1e-11, 1e-14] {
        let fibre = network(&array![[(1.0 - loss).sqrt()]]);
        let all = fibre.distribution_with_lost(&[1000], &[], &Options::new());
        let (all, expected) = (all.unwrap(), 1000.0 * loss * (1.0 - loss).powi(999));
        assert!((all.probabilities[1] - expected).abs() <= all.error && all.error < 1e-9);
    }
    // Once where all modes share the loss, and once where one has it.
    for other in [(1.0 - 9e-7_f64).sqrt(), 1.0] {
        let fibres = network(&array![[(1.0 - 9e-7_f64).sqrt(), 0.0], [0.0, other]]);
        let samples = fibres.sample_array(&[2, 1], 4_000_000, &Options::new());
        assert!((1..25).contains(&(12_000_000 - samples.unwrap().sum())));
    }
}

#[test]
fn the_error_covers_what_was_taken_for_rounding() {
    let (input, options, mut lossless) = ([3, 2, 2], Options::new(), 0);
    for (seed, decimals) in (0..4).flat_map(|seed| (2..=13).map(move |it| (seed, it))) {
        let shrunk = isometry(5, 3, seed) * (1.0 - 0.6 * 0.1_f64.powi(decimals));
        let matrix = rounded(&shrunk, decimals);
        let found = network(&matrix).distribution_with_lost(&input, &[], &options);
        let given = network(&matrix)
            .distribution(&input, &[], &options)
            .unwrap();
        let (found, mut arrived) = (found.unwrap(), 0.0);
        for (state, chance) in given.states.iter().zip(&given.probabilities) {
            let ours = found.probabilities[found.states.index_of(&state).unwrap()];
            assert!((ours - chance).abs() <= found.error + given.error);
            arrived += ours;
        }
        let truly_arrived: f64 = given.probabilities.iter().sum();
        assert!((arrived - truly_arrived).abs() <= found.error);
        assert!(found.error < 100.0 * 0.1_f64.powi(decimals) + 1e-11);
        lossless += usize::from(decimals < 9 && arrived > 1.0 - 1e-13);
    }
    assert!(lossless > 5, "{lossless}");
    let splitter = network(&array![[0.707], [0.707]]);
    let exacting = splitter.distribution_with_lost(&[2], &[], &options.tolerance(1e-6));
    assert_refused(exacting, "tolerance");
}

#[test]
fn noise_from_single_precision_is_no_loss() {
    let single = |z: Complex64| Complex64::new(f64::from(z.re as f32), f64::from(z.im as f32));
    for phase in [0.0, 1.0] {
        let noisy = network(&(isometry(9, 9, 4).mapv(single) * Complex64::cis(phase)));
        let all = noisy.distribution_with_lost(&[1; 9], &[(0, 5)], &Options::new());
        let all = all.unwrap();
        let has_lost = |state: &[usize]| state.iter().sum::<usize>() < 9;
        let mut chances = all.states.iter().zip(&all.probabilities);
        assert!(chances.all(|(state, &chance)| !has_lost(&state) || chance == 0.0));
        assert!((1e-8..1e-5).contains(&all.error));
    }
}
