//! The reverse sweep through a distribution.

use ndarray::{Array2, array};
use num_complex::Complex64;
use perm_core::{Matrix, Options, boson_gradient, boson_probabilities, minors_repeated};
use rand::RngExt;

use super::{assert_refused, isometry, network, on_threads};
use crate::support::rng;

fn weights(count: usize) -> Vec<f64> {
    let mut random = rng(count as u64);
    Vec::from_iter((0..count).map(|_| random.random_range(-1.0..1.0)))
}

/// One permanent's minors for each state.
#[test]
fn the_gradient_agrees_with_the_minors_of_each_amplitude() {
    let options = Options::new();
    let cases = [
        (isometry(4, 3, 0), &[1, 1, 1][..], &[][..]),
        (isometry(5, 4, 1) * 0.9, &[2, 0, 1, 2], &[(1, 2), (4, 0)]),
        (isometry(4, 4, 2), &[1, 1, 2, 1], &[(0, 1), (2, 1), (3, 2)]),
        (isometry(2, 2, 3), &[1, 2], &[(0, 2), (1, 1)]),
        (isometry(2, 2, 4), &[9, 9], &[]),
        (isometry(20, 2, 5), &[1, 1], &[]),
        (isometry(3, 3, 6), &[0, 0, 0], &[]),
        (Array2::eye(4), &[1, 0, 2, 1], &[(3, 1)]),
    ];
    for (matrix, input, heralds) in cases {
        let all = network(&matrix)
            .distribution(input, heralds, &options)
            .unwrap();
        let (weights, mut expected) = (weights(all.states.len()), Array2::zeros(matrix.dim()));
        let entries = Matrix::from_array(&matrix).unwrap();
        for ((state, amplitude), weight) in
            all.states.iter().zip(all.amplitudes.unwrap()).zip(&weights)
        {
            let counts = state.iter().chain(input).flat_map(|&count| 1..=count);
            let norm = counts.map(|it| it as f64).product::<f64>().sqrt();
            let minors = minors_repeated(&entries, &state, input, &options).unwrap();
            let minors = minors.map(|it| it.value().to_complex().to_complex64().unwrap().conj());
            expected.scaled_add(2.0 * weight * amplitude / norm, &minors);
        }
        let found = boson_gradient(&matrix, input, heralds, &weights, &options).unwrap();
        let miss =
            (found.derivatives - expected).fold(0.0, |most, z: &Complex64| z.norm().max(most));
        assert!(miss <= found.error && miss < 1e-9, "{input:?}: {miss:e}");
        assert_eq!(
            boson_probabilities(&matrix, input, heralds, &options).unwrap(),
            all.probabilities
        );
    }
}

/// These layers take several tasks.
#[test]
fn large_gradients_agree_with_differences_at_any_thread_count() {
    let options = Options::new();
    for (modes, input, heralds) in [
        (14, &[1, 1, 2, 1, 1, 1][..], &[][..]),
        (13, &[2, 2, 2, 1, 1, 1], &[(2, 1), (5, 2)]),
        (150, &[1, 1, 1, 0, 0, 0], &[]),
        (5, &[9, 0, 8, 0, 7, 0], &[]),
    ] {
        // It amplifies, as a matrix may that is being fitted.
        let matrix = isometry(modes.max(6), 6, 7)
            .slice(ndarray::s![..modes, ..])
            .to_owned()
            * 1.01;
        let chances = |matrix: &Array2<Complex64>| {
            boson_probabilities(matrix, input, heralds, &options).unwrap()
        };
        let weights = weights(chances(&matrix).len());
        let run = || {
            boson_gradient(&matrix, input, heralds, &weights, &options)
                .unwrap()
                .derivatives
        };
        let found = on_threads(3, run);
        assert_eq!(found, on_threads(1, run));
        let change = isometry(modes * 6, 1, 8)
            .into_shape_with_order((modes, 6))
            .unwrap()
            * 1e-5;
        let [above, below] = [&matrix + &change, &matrix - &change].map(|it| chances(&it));
        let rise: f64 = (above.iter().zip(below).zip(&weights))
            .map(|((a, b), weight)| (a - b) * weight)
            .sum();
        let expected = 2.0 * (found.mapv(|z| z.conj()) * change).sum().re;
        assert!(
            (rise / expected - 1.0).abs() < 1e-6,
            "{rise:e} for {expected:e}"
        );
    }
}

#[test]
fn bad_gradients_are_refused_by_their_cause() {
    let (options, fibre) = (Options::new(), |t: f64| array![[Complex64::from(t)]]);
    let run = |t, weights: &[f64]| boson_gradient(&fibre(t), &[3], &[], weights, &options);
    assert_refused(
        run(0.5, &[1.0, 1.0]),
        "2 weights, but the distribution has 1 states",
    );
    assert_refused(run(0.5, &[f64::NAN]), "weight at index 0");
    assert_refused(run(f64::INFINITY, &[1.0]), "index [0, 0]");
    assert_refused(run(1e100, &[1.0]), "beyond the range");
    let (matrix, weights) = (isometry(16, 8, 9), vec![0.0; 490_314]);
    assert_refused(
        boson_gradient(
            &matrix,
            &[1; 8],
            &[],
            &weights,
            &Options::new().memory(1 << 20),
        ),
        "memory limit",
    );
}
