//! Photons in interferometers, with the networks and checks that their tests share.

mod detection;
mod distributions;
mod gradients;
mod limits;
mod loss;
mod samples;

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt::Debug;

use ndarray::{Array2, array};
use num_complex::Complex64;
use perm_core::{BosonDistribution, Entry, Error, Interferometer, Matrix, Options};
use rand::RngExt;

use crate::support::rng;

fn checked<T: Entry + Clone>(matrix: &Array2<T>) -> Result<Interferometer, Error> {
    Interferometer::new(&Matrix::from_array(matrix).unwrap())
}

fn network<T: Entry + Clone>(matrix: &Array2<T>) -> Interferometer {
    checked(matrix).unwrap()
}

fn beam_splitter() -> Interferometer {
    network(&(array![[1.0, 1.0], [1.0, -1.0]] * FRAC_1_SQRT_2))
}

/// Gram-Schmidt on random columns.
fn isometry(outputs: usize, inputs: usize, seed: u64) -> Array2<Complex64> {
    let mut random = rng(seed);
    let mut part = || random.random_range(-1.0..1.0);
    let mut matrix = Array2::from_shape_fn((outputs, inputs), |_| Complex64::new(part(), part()));
    for column in 0..inputs {
        for earlier in 0..column {
            let unit = matrix.column(earlier).to_owned();
            let overlap = unit.mapv(|z| z.conj()).dot(&matrix.column(column));
            matrix.column_mut(column).scaled_add(-overlap, &unit);
        }
        let length = matrix.column(column).mapv(|z| z.norm_sqr()).sum().sqrt();
        matrix.column_mut(column).mapv_inplace(|z| z / length);
    }
    matrix
}

fn random_isometry(outputs: usize, inputs: usize, seed: u64) -> Interferometer {
    network(&isometry(outputs, inputs, seed))
}

fn rounded(matrix: &Array2<Complex64>, decimals: i32) -> Array2<Complex64> {
    let round = |x: f64| (x * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals);
    matrix.mapv(|z| Complex64::new(round(z.re), round(z.im)))
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

fn assert_refused<T: Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

fn magnitude(network: &Interferometer, input: &[usize], output: &[usize]) -> f64 {
    let answer = network.amplitude(input, output, &Options::new()).unwrap();
    assert!(answer.is_accurate());
    answer.value().to_complex().abs().to_f64_lossy()
}

/// In descending lexicographic order.
fn states(photons: usize, modes: usize) -> Vec<Vec<usize>> {
    if modes == 1 {
        return vec![vec![photons]];
    }
    let with_first = |first| {
        let rests = states(photons - first, modes - 1).into_iter();
        rests.map(move |rest| [vec![first], rest].concat())
    };
    (0..=photons).rev().flat_map(with_first).collect()
}

/// Holds some of the amplitudes against single permanents.
fn assert_amplitudes(network: &Interferometer, input: &[usize], found: &BosonDistribution) {
    let count = found.states.len();
    for index in (0..count).step_by(count / 60 + 1).chain([count - 1]) {
        let state = found.states.get(index).unwrap();
        let single = network.amplitude(input, &state, &Options::new().tolerance(1e-13));
        let expected = single.unwrap().value().to_complex().to_complex64().unwrap();
        let miss = (found.amplitudes.as_ref().unwrap()[index] - expected).norm();
        assert!(
            miss <= found.error + 1e-13 * expected.norm(),
            "{miss:e} for {state:?}"
        );
        assert!((found.probabilities[index] - expected.norm_sqr()).abs() < 1e-12);
    }
}

/// A chi-squared test at the level 0.001.
fn assert_drawn_from(samples: &[Vec<usize>], distribution: &BosonDistribution) {
    let mut counts = vec![0.0; distribution.states.len()];
    for sample in samples {
        counts[distribution.states.index_of(sample).unwrap()] += 1.0;
    }
    // Rare states share one cell.
    let mut cells = vec![(0.0, 0.0)];
    for (chance, observed) in distribution.probabilities.iter().zip(counts) {
        match chance * samples.len() as f64 {
            expected @ ..10.0 => cells[0] = (cells[0].0 + expected, cells[0].1 + observed),
            expected => cells.push((expected, observed)),
        }
    }
    cells.retain(|cell| cell.0 + cell.1 > 1e-9);
    let terms = cells
        .iter()
        .map(|(expected, observed)| (observed - expected).powi(2) / expected);
    // Wilson and Hilferty's approximation to the quantile.
    let (statistic, freedom) = (terms.sum::<f64>(), cells.len() as f64 - 1.0);
    let spread = 2.0 / 9.0 / freedom;
    let quantile = freedom * (1.0 - spread + 3.09 * spread.sqrt()).powi(3);
    assert!(statistic < quantile, "{statistic} with {freedom} degrees");
}
