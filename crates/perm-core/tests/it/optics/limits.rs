//! Refusals and cancellation.

use std::fmt::Debug;
use std::time::Duration;

use ndarray::{Array2, array};
use perm_algebra::Control;
use perm_core::{Error, ErrorKind, Interferometer, Matrix, Method, Options, preview};

use super::{assert_refused, beam_splitter, magnitude, network, on_threads, random_isometry};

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
