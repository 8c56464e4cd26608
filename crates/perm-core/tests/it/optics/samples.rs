//! The law of the samples, and what they depend on.

use std::f64::consts::TAU;

use ndarray::Array2;
use num_complex::Complex64;
use perm_core::Options;

use super::{
    assert_drawn_from, beam_splitter, isometry, magnitude, network, on_threads, random_isometry,
};

#[test]
fn a_loose_tolerance_does_not_change_the_samples() {
    let draw = |options| beam_splitter().sample(&[100, 100], 4, &options).unwrap();
    assert_eq!(draw(Options::new().tolerance(0.5)), draw(Options::new()));
}

#[test]
fn samples_pass_a_chi_squared_test() {
    let inputs: [(usize, &[usize]); 5] = [
        (4, &[1, 1, 1, 1]),
        (4, &[2, 0, 3]),
        (5, &[1, 1, 1]),
        (2, &[5, 4]),
        (3, &[9, 2, 5]),
    ];
    for (outputs, input) in inputs {
        let network = random_isometry(outputs, input.len(), outputs as u64);
        let options = Options::new().seed(1);
        let samples = network.sample(input, 4000, &options).unwrap();
        assert_drawn_from(
            &samples,
            &network.distribution(input, &[], &options).unwrap(),
        );
    }
}

#[test]
fn samples_depend_on_the_seed_and_their_index_alone() {
    for (scale, input, count) in [(1.0, [1; 6], 3000), (0.9, [3; 6], 30)] {
        let network = network(&(isometry(6, 6, 1) * scale));
        let draw = |threads, count, seed| {
            on_threads(threads, || {
                network
                    .sample(&input, count, &Options::new().seed(seed))
                    .unwrap()
            })
        };
        assert_eq!(draw(1, count - 3, 7), draw(3, count, 7)[..count - 3]);
        assert_ne!(draw(1, 5, 7), draw(1, 5, 8));
    }
}

#[test]
fn a_seed_gives_the_samples_of_earlier_releases() {
    let entry = |(i, j)| Complex64::cis(TAU * (i * j) as f64 / 7.0) / 7_f64.sqrt();
    let fourier = network(&Array2::from_shape_fn((7, 7), entry));
    let draw = |input: [usize; 7]| fourier.sample(&input, 2, &Options::new().seed(5)).unwrap();
    assert_eq!(
        draw([1, 0, 2, 1, 0, 0, 1]),
        [[0, 1, 2, 1, 0, 1, 0], [1, 0, 2, 0, 1, 0, 1]]
    );
    assert_eq!(
        draw([3, 2, 2, 4, 2, 3, 1]),
        [[1, 1, 1, 1, 0, 6, 7], [5, 0, 1, 0, 0, 4, 7]]
    );
}

#[test]
fn many_photons_from_two_modes_keep_their_mean() {
    let network = random_isometry(12, 2, 2);
    let samples = network.sample(&[30, 20], 100, &Options::new()).unwrap();
    let first = Vec::from_iter((0..12).map(|mode| usize::from(mode == 0)));
    let expected = 30.0 * magnitude(&network, &[1, 0], &first).powi(2)
        + 20.0 * magnitude(&network, &[0, 1], &first).powi(2);
    let counts = || samples.iter().map(|sample| sample[0] as f64);
    let mean = counts().sum::<f64>() / 100.0;
    let standard_error = counts()
        .map(|count| (count - mean).powi(2))
        .sum::<f64>()
        .sqrt()
        / 100.0;
    assert!((mean - expected).abs() < 4.0 * standard_error);
}
