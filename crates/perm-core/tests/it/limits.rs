use std::time::Duration;

use perm_algebra::Control;
use perm_core::*;
use rand::RngExt;

use crate::support::*;

/// Black squares against white ones, on a board with an even side.
pub(crate) fn dominoes(side: usize) -> Matrix {
    let black = (0..side * side).filter(|cell| (cell / side + cell % side).is_multiple_of(2));
    let is_adjacent =
        |a: usize, b: usize| (a / side).abs_diff(b / side) + (a % side).abs_diff(b % side) == 1;
    let edges = black.flat_map(|a| {
        (0..side * side)
            .filter(move |&b| is_adjacent(a, b))
            .map(move |b| (a / 2, b / 2, 1))
    });
    Matrix::from_entries(side * side / 2, side * side / 2, edges).unwrap()
}

#[test]
fn work_beyond_a_limit_is_refused_with_its_estimate() {
    let rng = &mut rng(1);
    let dense = from_fn(80, |_, _| rng.random_range(0.0..1.0));
    let refusal = permanent(&dense, &Options::new()).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::TimeLimit);
    assert!(refusal.to_string().contains("years"), "{refusal}");
    let kind = |options: Options| permanent(&dominoes(12), &options).unwrap_err().kind();
    assert_eq!(
        kind(Options::new().time_limit(Duration::from_nanos(1))),
        ErrorKind::TimeLimit
    );
    assert_eq!(kind(Options::new().memory(100)), ErrorKind::MemoryLimit);
}

#[test]
fn a_plan_that_would_not_fit_is_not_made() {
    let cycle = Matrix::from_entries(
        20_000,
        20_000,
        (0..40_000_usize).map(|k| (k / 2, k.div_ceil(2) % 20_000, 1_usize)),
    )
    .unwrap();
    let refusal = Plan::new(&cycle, &Options::new().memory(16 << 20)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::MemoryLimit);
    assert_eq!(
        permanent(&cycle, &Options::new().memory(128 << 20))
            .unwrap()
            .to_string(),
        "2"
    );
}

#[test]
fn a_structure_that_lacks_only_memory_is_refused_for_that() {
    let derangements = from_fn(600, |i, j| i32::from(i != j));
    let options = |megabytes: u64| Options::new().modulus(1_000_003).memory(megabytes << 20);
    let refusal = permanent(&derangements, &options(85)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::MemoryLimit);
    assert!(
        refusal.to_string().contains("entries that differ"),
        "{refusal}"
    );
    assert!(permanent(&derangements, &options(200)).is_ok());
}

#[test]
fn short_memory_is_met_by_slicing() {
    let rng = &mut rng(2);
    let matrix = from_fn(22, |_, _| i32::from(rng.random_bool(0.85)));
    let options = Options::new().method(Method::Tree).modulus(1_000_003);
    let limit = Plan::new(&matrix, &options).unwrap().bytes() * 0.875;
    let plan = Plan::new(&matrix, &options.clone().memory(limit as u64)).unwrap();
    assert!(
        plan.bytes() <= limit && plan.to_string().contains("slices"),
        "{plan}"
    );
    assert_eq!(
        plan.run(&matrix).unwrap().value(),
        permanent(&matrix, &options.method(Method::Glynn))
            .unwrap()
            .value()
    );
}

/// Few states of this circulant's trellis can be reached at first, so its size is guessed far too low.
#[test]
fn an_engine_whose_guess_was_too_low_hands_back_to_the_planner() {
    let ones = (0..200).flat_map(|i| [0, 1, 14].map(|offset| (i, (i + offset) % 200, 1)));
    // Without one more entry it would be a honeycomb on a torus.
    let circulant = Matrix::from_entries(200, 200, ones.chain([(0, 2, 1)])).unwrap();
    let options = Options::new().modulus(1_000_003);
    let trellis = options.clone().method(Method::SparseTrellis);
    let guessed = preview(&trellis, |it| permanent(&circulant, it)).unwrap();
    assert!(guessed.contains("is a guess") && !guessed.contains("upper bound"));
    let plan = Plan::new(&circulant, &options).unwrap();
    assert!(plan.to_string().contains("tree sweep"), "{plan}");
}

#[test]
fn progress_ends_near_one_and_cancellation_stops_every_method() {
    let matrix = random(&mut rng(3), (8, 8), 1.0, NumberKind::Real);
    let control = Control::new();
    permanent(&dominoes(18), &Options::new().control(control.clone())).unwrap();
    assert!(control.fraction_done() > 0.3, "{}", control.fraction_done());
    control.cancel();
    for &method in Method::ALL {
        let outcome = permanent(
            &matrix,
            &Options::new().method(method).control(control.clone()),
        );
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn bad_input_and_options_are_named() {
    let half = from_fn(2, |_, _| 0.5);
    let refusals = [
        Matrix::from_entries(2, 2, [(0, 2, 1)]).unwrap_err(),
        Matrix::from_entries(2, 2, [(1, 0, f64::INFINITY)]).unwrap_err(),
        permanent(&half, &Options::new().modulus(1)).unwrap_err(),
        permanent(&half, &Options::new().modulus(7)).unwrap_err(),
        permanent(&half, &Options::new().tolerance(f64::NAN)).unwrap_err(),
        determinant(&half, &Options::new().method(Method::Glynn)).unwrap_err(),
        rook_polynomial(&half, &Options::new().method(Method::Ryser)).unwrap_err(),
        sub_permanents(&half, &Options::new()).unwrap_err(),
        "fast".parse::<Method>().unwrap_err(),
    ];
    assert!(
        refusals
            .iter()
            .all(|refusal| refusal.kind() == ErrorKind::InvalidInput)
    );
    insta::assert_snapshot!(refusals.map(|refusal| refusal.to_string()).join("\n"));
}

/// Each triangle hangs on the last, so a greedy matching walks along all of them.
#[test]
fn a_long_graph_does_not_overflow_the_stack() {
    const VERTICES: usize = 60_000;
    let edges = (0..VERTICES).flat_map(|a| (a + 1..VERTICES.min(a + 3)).map(move |b| (a, b)));
    let entries = edges.flat_map(|(a, b)| [(a, b, 1), (b, a, 1)]);
    let strip = Matrix::from_entries(VERTICES, VERTICES, entries).unwrap();
    // Its perfect matchings are counted by the Fibonacci numbers.
    let expected = (0..VERTICES / 2)
        .fold((0, 1), |(a, b), _| (b, (a + b) % 1009))
        .1;
    let found = hafnian(&strip, &Options::new().modulus(1009)).unwrap();
    assert_eq!(found.to_string(), expected.to_string());
}
