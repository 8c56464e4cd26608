//! Amplitudes, and whole or heralded distributions.

use ndarray::{Array2, s};
use perm_algebra::Control;
use perm_core::{Interferometer, Options, preview};
use rand::RngExt;

use super::{
    assert_amplitudes, assert_refused, beam_splitter, isometry, magnitude, network, on_threads,
    random_isometry, states,
};
use crate::support::rng;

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
