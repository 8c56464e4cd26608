//! Distributions and samples of photons.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::fmt::Debug;
use std::time::Duration;

use ndarray::{Array2, array, s};
use num_complex::Complex64;
use perm_algebra::Control;
use perm_core::{
    BosonDistribution, Entry, Error, ErrorKind, Interferometer, Matrix, Method, Options, preview,
};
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

#[test]
fn distributions_match_single_permanents() {
    let inputs: [(usize, &[usize]); 9] = [
        (1, &[3]),
        (3, &[0, 0]),
        (4, &[2, 0, 3]),
        (2, &[9, 12]),
        (3, &[20, 1, 4]),
        (40, &[1]),
        (150, &[1, 1]),
        (20, &[1, 2, 1]),
        (11, &[1; 7]),
    ];
    for (modes, input) in inputs {
        let network = random_isometry(modes, input.len(), 1);
        let all = network.distribution(input, &[], &Options::new()).unwrap();
        assert!(all.states.iter().eq(states(input.iter().sum(), modes)));
        assert!((all.probabilities.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert!(all.error < 1e-12);
        assert_amplitudes(&network, input, &all);
    }
}

#[test]
fn heralds_select_from_the_whole_distribution() {
    let mut random = rng(2);
    for case in 0..150 {
        let (modes, columns) = (random.random_range(1..9), random.random_range(1..5));
        let input = Vec::from_iter((0..columns).map(|_| random.random_range(0..3)));
        let network = network(&isometry(12, columns, case).slice_move(s![..modes, ..]));
        let sweep = match case % 2 {
            0 => Interferometer::distribution,
            _ => Interferometer::distribution_with_lost,
        };
        let all = sweep(&network, &input, &[], &Options::new()).unwrap();
        let model = all
            .states
            .get(random.random_range(0..all.states.len()))
            .unwrap();
        let heralds = model.into_iter().enumerate().rev();
        let heralds = Vec::from_iter(heralds.filter(|_| random.random_bool(0.5)));
        let some = sweep(&network, &input, &heralds, &Options::new()).unwrap();
        let (mut listed, mut next) = (Vec::new(), 0);
        some.states
            .for_each(0..usize::MAX, |state| listed.push(state.to_vec()));
        for (state, chance) in all.states.iter().zip(&all.probabilities) {
            let is_met = heralds.iter().all(|&(mode, count)| state[mode] == count);
            assert_eq!(some.states.index_of(&state), is_met.then_some(next));
            if is_met {
                assert_eq!(listed[next], state);
                assert!((some.probabilities[next] - chance).abs() < 1e-14);
                next += 1;
            }
        }
        assert_eq!([next; 2], [some.probabilities.len(), listed.len()]);
        assert_eq!(some.states.get(next), None);
    }
}

#[test]
fn heralds_bring_a_distribution_within_reach() {
    let (network, options) = (random_isometry(24, 12, 3), Options::new().memory(1 << 26));
    assert_refused(
        network.distribution(&[1; 12], &[], &options),
        "memory limit",
    );
    let heralds = Vec::from_iter((0..14).map(|mode| (mode + 5, mode % 2)));
    let some = network.distribution(&[1; 12], &heralds, &options).unwrap();
    assert_amplitudes(&network, &[1; 12], &some);
}

#[test]
fn bunched_inputs_keep_their_digits() {
    let (network, options) = (random_isometry(2, 2, 4), Options::new());
    let all = network.distribution(&[60, 35], &[], &options).unwrap();
    assert_amplitudes(&network, &[60, 35], &all);
    let all = beam_splitter()
        .distribution(&[1500, 1500], &[], &options)
        .unwrap();
    assert!(all.error < 1e-10);
    assert!((all.probabilities.iter().sum::<f64>() - 1.0).abs() <= all.error);
    assert!(
        all.amplitudes.unwrap()[1..]
            .iter()
            .step_by(2)
            .all(|z| z.norm() <= all.error)
    );
}

#[test]
fn distributions_have_the_same_bits_on_any_pool_and_report_their_progress() {
    let (network, control) = (random_isometry(14, 7, 5), Control::new());
    let run = |options: &Options| network.distribution(&[1; 7], &[(3, 1)], options);
    let options = Options::new().control(control.clone());
    let on = |threads| on_threads(threads, || run(&options).unwrap().amplitudes);
    assert_eq!(on(1), on(3));
    assert!(control.fraction_done() > 0.95);
    assert!(preview(&options, run).unwrap().contains("18564 states"));
    control.cancel();
    assert_refused(run(&options), "cancel");
}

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

fn diagonal(modes: usize, entry: impl Fn(usize) -> f64) -> Result<Interferometer, Error> {
    let entries = (0..modes).map(|mode| (mode, mode, entry(mode)));
    Interferometer::new(&Matrix::from_entries(modes, modes, entries).unwrap())
}

#[test]
fn many_modes_cost_only_the_columns_that_photons_enter() {
    let (wires, mut input) = (diagonal(30_000, |_| 1.0).unwrap(), vec![0; 30_000]);
    (input[7], input[29_999]) = (1, 1);
    let options = Options::new().memory(30_000_000);
    assert_eq!(wires.sample(&input, 1, &options).unwrap(), [&input[..]]);
    assert_eq!(magnitude(&wires, &input, &input), 1.0);
    assert_refused(wires.sample(&[1; 30_000], 1, &options), "at most 4096");
    let one_amplifies = diagonal(30_000, |mode| if mode == 9 { 1.01 } else { 1.0 });
    assert_refused(one_amplifies, " 1.0100,");
}

#[test]
fn many_lossy_modes_are_refused_before_any_work() {
    let control = Control::new();
    let options = Options::new().control(control.clone());
    let (input, small) = ([1; 4000], options.clone().memory(1 << 26));
    let lossy = |scale: f64| diagonal(4000, |mode| scale * (1.0 - 1e-4 * mode as f64)).unwrap();
    assert_refused(lossy(0.9).sample(&input, 1, &options), "time limit");
    assert_refused(lossy(0.9).distribution(&input, &[], &options), "time limit");
    let with_lost = lossy(0.9).distribution_with_lost(&input, &[], &options);
    assert_refused(with_lost, "of 1e308 or more states");
    assert_refused(lossy(0.01).sample(&input, 1, &small), "memory limit");
    let plan = preview(&small, |options| lossy(0.01).sample(&input, 1, options));
    assert!(plan.unwrap().contains("estimate"));
    assert_eq!(control.fraction_done(), 0.0);
}

/// Cancels `work` once its progress has been seen to rise a few times.
fn assert_stops_midway<T: Debug + Send>(work: impl FnOnce(&Options) -> Result<T, Error> + Send) {
    let control = Control::new();
    let options = Options::new().time_limit(Duration::MAX).tolerance(1e-3);
    let options = options.control(control.clone());
    let outcome = std::thread::scope(|scope| {
        let worker = scope.spawn(|| on_threads(1, || work(&options)));
        let (mut seen, mut rises) = (0.0, 0);
        while rises < 4 && !worker.is_finished() {
            std::thread::sleep(Duration::from_millis(2));
            let now = control.fraction_done();
            (seen, rises) = (now, rises + usize::from(now > seen));
        }
        control.cancel();
        worker.join().unwrap()
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(control.fraction_done() < 0.25);
}

#[test]
fn every_call_can_be_cancelled_in_mid_run() {
    let (large, input) = (random_isometry(44, 44, 1), [1; 44]);
    assert_stops_midway(|options| large.amplitude(&input, &input, options));
    assert_stops_midway(|options| large.sample(&input, 8, options));
    let few = random_isometry(12, 12, 1);
    assert_stops_midway(|options| few.sample_array(&[1; 12], 1_000_000, options));
    assert_stops_midway(|options| beam_splitter().distribution(&[100_000, 0], &[], options));
    let fibre = network(&array![[0.6]]);
    assert_stops_midway(|options| fibre.distribution_with_lost(&[100_000], &[], options));
}

/// Few photons survive, so nearly all the work is the columns' inner products, or their factors.
#[test]
fn the_preparation_of_many_columns_can_be_cancelled_in_mid_run() {
    let square = diagonal(1500, |mode| 0.03 - 1e-5 * mode as f64).unwrap();
    for dim in [square, network(&Array2::from_elem((1, 1500), 1e-3))] {
        assert_stops_midway(|options| dim.sample(&[1; 1500], 1, options));
    }
}

#[test]
fn two_hundred_photons_split_evenly() {
    let found = magnitude(&beam_splitter(), &[200, 0], &[100, 100]);
    assert!((found / 0.2373783457041868 - 1.0).abs() < 1e-13, "{found}");
}

#[test]
fn a_hundred_photons_in_each_port_leave_in_even_numbers() {
    let middle = |k: usize| {
        (1..=k)
            .map(|i| (k + i) as f64 / (4 * i) as f64)
            .product::<f64>()
    };
    for half in [0, 1, 25, 50] {
        let expected = (middle(half) * middle(100 - half)).sqrt();
        let found = magnitude(&beam_splitter(), &[100, 100], &[2 * half, 200 - 2 * half]);
        assert!((found / expected - 1.0).abs() < 1e-10, "{found} for {half}");
    }
    assert_eq!(magnitude(&beam_splitter(), &[100, 100], &[99, 101]), 0.0);
    for output in beam_splitter()
        .sample(&[100, 100], 4, &Options::new())
        .unwrap()
    {
        assert!(output[0] % 2 == 0 && output[0] + output[1] == 200);
    }
}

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
fn networks_without_modes_or_photons_give_the_vacuum() {
    for (outputs, inputs) in [(0, 0), (0, 2), (3, 0), (2, 2)] {
        let (network, options) = (
            network(&Array2::<f64>::zeros((outputs, inputs))),
            Options::new(),
        );
        let (input, vacuum) = (vec![0; inputs], vec![0; outputs]);
        assert_eq!(
            network.sample(&input, 9, &options).unwrap(),
            vec![vacuum.clone(); 9]
        );
        assert!(network.sample(&input, 0, &options).unwrap().is_empty());
        let all = network.distribution(&input, &[], &options).unwrap();
        assert_eq!(
            (all.states.get(0), all.probabilities),
            (Some(vacuum), vec![1.0])
        );
    }
}

#[test]
fn bad_heralds_and_vast_distributions_are_refused_with_their_cause() {
    let options = Options::new();
    let heralded = |heralds| beam_splitter().distribution(&[1, 1], heralds, &options);
    assert_refused(heralded(&[(2, 0)]), "has 2 output modes");
    assert_refused(heralded(&[(1, 0), (1, 0)]), "two heralds");
    assert_refused(heralded(&[(0, usize::MAX), (1, 9)]), "only 2 enter");
    assert_refused(heralded(&[(0, 0), (1, 1)]), "do not add up");
    let exacting = Options::new().tolerance(1e-15);
    assert_refused(
        beam_splitter().distribution(&[9, 9], &[], &exacting),
        "tolerance",
    );
    let (large, input) = (random_isometry(80, 80, 3), [1; 80]);
    let boundless = Options::new().time_limit(Duration::MAX).memory(u64::MAX);
    for heralds in [vec![], Vec::from_iter((0..79).map(|mode| (mode, 1)))] {
        assert_refused(large.distribution(&input, &heralds, &options), "time limit");
        assert!(large.distribution(&input, &heralds, &boundless).is_err());
    }
    assert_refused(
        beam_splitter().distribution(&[1 << 23; 2], &[(0, 1 << 23)], &options),
        "time limit",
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

#[test]
fn bad_states_and_options_are_refused_with_their_cause() {
    let options = Options::new();
    assert_refused(
        beam_splitter().amplitude(&[1, 1], &[1, 0], &options),
        "do not add up",
    );
    assert_refused(beam_splitter().sample(&[1], 1, &options), "has 1 modes");
    assert_refused(
        beam_splitter().sample(&[1, 1], 1, &options.clone().modulus(7)),
        "modulus",
    );
    assert_refused(
        beam_splitter().sample(&[1, 1], 1, &options.clone().method(Method::Glynn)),
        "method glynn",
    );
    assert_refused(
        random_isometry(80, 80, 3).sample(&[1; 80], 1, &options),
        "time limit",
    );
}
