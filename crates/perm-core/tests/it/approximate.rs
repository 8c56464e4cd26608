//! `approximate` against the exact engines and closed forms.

use std::f64::consts::LN_2;
use std::time::Duration;

use ndarray::Array2;
use perm_algebra::{Control, WideFloat};
use perm_core::{
    Answer, BoundedEstimate, ErrorKind, Matrix, Method, Number, Options, SimdLevel, Target,
    approximate, approximate_hafnian, approximate_loop_hafnian, approximate_permanent,
    graph_marginals, hafnian, loop_hafnian, marginals, permanent,
};
use rand::RngExt;

use crate::support::rng;

fn thinning() -> Options {
    Options::new().method(Method::SparseTrellis)
}

fn real(answer: &Answer) -> WideFloat {
    answer.value().to_complex().re
}

fn log(answer: Answer) -> f64 {
    real(&answer).log2() * LN_2
}

fn random(shape: (usize, usize), density: f64, seed: u64) -> Array2<f64> {
    let rng = &mut rng(seed);
    Array2::from_shape_fn(shape, |_| {
        rng.random::<f64>() * f64::from(rng.random_bool(density))
    })
}

fn symmetric(size: usize, density: f64, seed: u64) -> Array2<f64> {
    let array = random((size, size), density, seed);
    Array2::from_shape_fn((size, size), |(i, j)| array[[i.min(j), i.max(j)]])
}

fn matrix(array: &Array2<f64>) -> Matrix {
    Matrix::from_array(array).unwrap()
}

/// How many standard errors it is off.
#[track_caller]
fn score(found: &BoundedEstimate, truth: f64) -> f64 {
    let (lower, upper) = found.log_bounds();
    assert!(
        (lower..=upper).contains(&truth) && found.converged(),
        "{truth}: {found:?}"
    );
    let score = (found.log() - truth).abs() / found.log_error();
    assert!(score < 4.5, "{truth}: {found:?}");
    score
}

#[track_caller]
fn assert_marginals(found: &BoundedEstimate, truths: impl IntoIterator<Item = f64>, most: f64) {
    let truths = Vec::from_iter(truths);
    let (shares, errors) = (found.marginals().unwrap(), found.marginal_errors().unwrap());
    assert_eq!(shares.len(), truths.len());
    for ((share, error), truth) in shares.iter().zip(errors).zip(truths) {
        assert!(
            (share - truth).abs() <= most.min(5.0 * error + 1e-12),
            "{share} {error} {truth}"
        );
    }
}

fn shares(answers: Vec<Answer>) -> impl Iterator<Item = f64> {
    answers.into_iter().map(|it| real(&it).to_f64_lossy())
}

#[test]
fn two_standard_errors_cover_the_truth() {
    let (target, exact) = (&Target::new().error(0.05), &Options::new());
    let score = |seed| {
        let (options, graph) = (&thinning().seed(seed), &matrix(&symmetric(16, 0.6, seed)));
        let array = match seed % 5 {
            0 => {
                return score(
                    &approximate_hafnian(graph, target, options).unwrap(),
                    log(hafnian(graph, exact).unwrap()),
                );
            }
            1 => {
                return score(
                    &approximate_loop_hafnian(graph, target, options).unwrap(),
                    log(loop_hafnian(graph, exact).unwrap()),
                );
            }
            2 => random((15, 15), 0.5, seed),
            3 => random((16, 10), 0.5, seed),
            _ => random((14, 14), 1.0, seed).mapv(|it| 10_f64.powf(100.0 * it - 50.0)),
        };
        let found = approximate(&matrix(&array), target, options).unwrap();
        assert!(!found.is_exact() && found.log_error() <= 0.05);
        score(&found, log(permanent(&matrix(&array), exact).unwrap()))
    };
    assert!((0..100).filter(|&seed| score(seed) <= 2.0).count() >= 93);
}

/// Beliefs favour odd cycles, which no matching has, so the edges that matter can seem very faint.
#[test]
fn a_graph_over_many_decades_is_right_or_has_not_converged() {
    let mut converged = 0;
    for seed in 0..150 {
        let graph = &matrix(&symmetric(16, 1.0, seed).mapv(|it| 10_f64.powf(100.0 * it - 50.0)));
        let found = approximate_hafnian(graph, &Target::new().error(0.03), &thinning().seed(seed));
        if let Some(found) = Some(found.unwrap()).filter(BoundedEstimate::converged) {
            score(&found, log(hafnian(graph, &Options::new()).unwrap()));
            converged += 1;
        }
    }
    assert!(converged >= 120, "{converged}");
}

#[test]
fn states_of_several_words_reach_a_closed_form() {
    // Each row but the last few has as many free columns, whatever the rows before it took.
    for (size, below) in [(70, 40), (140, 139)] {
        let array = Array2::from_shape_fn((size, size), |(i, j)| f64::from(j + below >= i));
        let choices = (0..size).map(|row| ((below + 1).min(size - row) as f64).ln());
        let found = approximate(&matrix(&array), &Target::new().error(0.1), &thinning());
        score(&found.unwrap(), choices.sum());
    }
}

#[test]
fn what_is_quick_to_compute_is_exact_and_says_so() {
    let target = &Target::new().marginals(true);
    let (matrix, graph) = (
        matrix(&random((12, 14), 0.3, 1)),
        matrix(&symmetric(12, 0.5, 2)),
    );
    let found = approximate(&matrix, target, &Options::new()).unwrap();
    assert!(found.is_exact() && found.log_error() < 1e-12 && found.plan().contains("exactly"));
    assert!((found.log() - log(permanent(&matrix, &Options::new()).unwrap())).abs() < 1e-12);
    assert_marginals(
        &found,
        shares(marginals(&matrix, &Options::new()).unwrap()),
        1e-12,
    );
    let found = approximate_hafnian(&graph, target, &Options::new()).unwrap();
    assert!(found.is_exact());
    assert_marginals(
        &found,
        shares(graph_marginals(&graph, &Options::new()).unwrap()),
        1e-12,
    );
    // Thinning would start, and find that an engine reaches this target sooner.
    let dense = self::matrix(&random((27, 27), 1.0, 3));
    assert!(
        approximate(&dense, &Target::new().error(1e-7), &Options::new())
            .unwrap()
            .is_exact()
    );
}

#[test]
fn marginals_agree_with_the_exact_ones() {
    let target = &Target::new().error(0.03).marginals(true);
    // The sparse ones are split and folded first.
    for (shape, density) in [((12, 12), 1.0), ((30, 30), 0.14), ((15, 9), 0.4)] {
        let matrix = matrix(
            &(random(shape, density, 4) + Array2::from_shape_fn(shape, |(i, j)| f64::from(i == j))),
        );
        let found = approximate(&matrix, target, &thinning()).unwrap();
        assert_marginals(
            &found,
            shares(marginals(&matrix, &Options::new()).unwrap()),
            0.03,
        );
    }
    let graph = matrix(&symmetric(16, 0.4, 5));
    let found = approximate_hafnian(&graph, target, &thinning()).unwrap();
    assert_marginals(
        &found,
        shares(graph_marginals(&graph, &Options::new()).unwrap()),
        0.03,
    );
}

#[test]
fn a_loops_marginal_is_the_chance_of_staying_unmatched() {
    for density in [0.5, 0.9] {
        let array = symmetric(11, density, 6)
            + Array2::from_diag(&ndarray::Array1::from_shape_fn(11, |i| (i % 2) as f64));
        let sum =
            |array: &Array2<f64>| real(&loop_hafnian(&matrix(array), &Options::new()).unwrap());
        let truths = Vec::from_iter(matrix(&array).entries().map(|(i, j, _)| {
            let mut without = array.clone();
            (without[[i, j]], without[[j, i]]) = (0.0, 0.0);
            1.0 - (sum(&without) / sum(&array)).to_f64_lossy()
        }));
        for options in [Options::new(), thinning()] {
            let target = Target::new().error(0.03).marginals(true);
            let found = approximate_loop_hafnian(&matrix(&array), &target, &options).unwrap();
            assert_marginals(&found, truths.clone(), 0.03);
        }
    }
}

#[test]
fn no_entry_is_too_faint_to_count() {
    // Every matching needs one entry between the blocks, and the lines' scales leave the range of doubles.
    let array = random((16, 16), 1.0, 7);
    let entry = |((i, j), &value): ((usize, usize), &f64)| {
        let power = 900 * (i as i64 - j as i64 * 2) - if (i < 9) == (j < 8) { 0 } else { 5000 };
        (i, j, Number::Real(WideFloat::new(value, power)))
    };
    let matrix = Matrix::from_entries(16, 16, array.indexed_iter().map(entry)).unwrap();
    let found = approximate(&matrix, &Target::new().error(0.03), &thinning()).unwrap();
    score(&found, log(permanent(&matrix, &Options::new()).unwrap()));
}

#[test]
fn sweeps_that_miss_what_matters_do_not_claim_to_have_converged() {
    // The beliefs cannot see that two odd cliques need an edge between them.
    let weight = |(i, j): (usize, usize)| if i / 9 == j / 9 { 1.0 } else { 1e-30 };
    let graph = matrix(&Array2::from_shape_fn((18, 18), weight));
    let truth = log(hafnian(&graph, &Options::new()).unwrap());
    let found = approximate_hafnian(&graph, &Target::new(), &thinning().memory(4 << 20)).unwrap();
    let (lower, upper) = found.log_bounds();
    assert!(!found.converged() && (lower..=upper).contains(&truth));
    assert!((found.log() - truth).abs() <= found.log_error());
}

#[test]
fn a_seed_fixes_the_result_at_any_thread_count_and_vector_level() {
    let (matrix, target) = (
        matrix(&random((40, 40), 0.2, 8)),
        Target::new().error(0.05).marginals(true),
    );
    let run = |threads, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| approximate(&matrix, &target, &options).unwrap())
    };
    let found = run(1, thinning());
    assert_eq!(found, run(3, thinning().simd(SimdLevel::Sse2)));
    assert_ne!(found.value(), run(1, thinning().seed(1)).value());
}

#[test]
fn with_no_time_there_are_still_bounds() {
    let target = Target::new().time(Duration::ZERO).marginals(true);
    let found = approximate(&matrix(&Array2::ones((30, 30))), &target, &thinning()).unwrap();
    let (truth, (lower, upper)) = (
        (1..=30).map(|it| f64::from(it).ln()).sum(),
        found.log_bounds(),
    );
    assert!(!found.converged() && (lower..=upper).contains(&truth));
    assert!((found.log() - truth).abs() <= found.log_error());
    assert_marginals(&found, [1.0 / 30.0; 900], 1.0);
}

#[test]
fn a_sum_without_a_matching_is_exactly_zero() {
    // Three outer vertices, of which only one has a loop, compete for two inner ones and their loops.
    let edge = |(i, j): (usize, usize)| f64::from((i < 2) != (j < 2) || (i == j && i < 3));
    let (graph, target) = (matrix(&Array2::from_shape_fn((6, 6), edge)), Target::new());
    for found in [
        approximate(
            &matrix(&ndarray::array![[1.0, 0.0], [1.0, 0.0]]),
            &target,
            &thinning(),
        ),
        approximate_hafnian(&matrix(&Array2::ones((7, 7))), &target, &thinning()),
        approximate_loop_hafnian(&graph, &target, &thinning()),
        approximate_loop_hafnian(&graph, &target, &Options::new()),
    ] {
        let found = found.unwrap();
        assert!(found.value().is_zero() && found.is_exact() && found.converged());
        assert_eq!(found.log_bounds(), (f64::NEG_INFINITY, f64::NEG_INFINITY));
    }
    for options in [thinning(), Options::new()] {
        let refusal = approximate_loop_hafnian(&graph, &target.clone().marginals(true), &options);
        assert!(
            refusal
                .unwrap_err()
                .to_string()
                .contains("no perfect matching")
        );
    }
    let empty = approximate(&matrix(&Array2::ones((0, 0))), &target, &Options::new());
    assert_eq!(empty.unwrap().value(), WideFloat::ONE);
}

#[test]
fn refusals_name_their_cause() {
    let (dense, target, cancelled) = (
        matrix(&random((50, 50), 1.0, 9)),
        Target::new(),
        Control::new(),
    );
    cancelled.cancel();
    let signed = matrix(&ndarray::array![[1.0, 2.0], [-3.0, 4.0]]);
    let (wide, invalid) = (target.clone().marginals(true), ErrorKind::InvalidInput);
    for (matrix, target, options, kind, cause) in [
        (&signed, &target, Options::new(), invalid, "row 2, column 1"),
        (
            &dense,
            &target.clone().error(0.0),
            Options::new(),
            invalid,
            "target error",
        ),
        (
            &dense,
            &target.clone().error(f64::NAN),
            Options::new(),
            invalid,
            "target error",
        ),
        (
            &dense,
            &target,
            Options::new().modulus(7),
            invalid,
            "modulus",
        ),
        (
            &dense,
            &target,
            Options::new().method(Method::Tree),
            invalid,
            "sparse-trellis",
        ),
        (
            &dense,
            &target.clone().error(1e-9),
            Options::new(),
            ErrorKind::TimeLimit,
            "standard error",
        ),
        (
            &dense,
            &wide,
            Options::new().memory(2 << 20),
            ErrorKind::MemoryLimit,
            "thinning",
        ),
        (
            &dense,
            &target,
            Options::new().control(cancelled),
            ErrorKind::Cancelled,
            "cancelled",
        ),
    ] {
        let refusal = approximate(matrix, target, &options).unwrap_err();
        assert!(
            refusal.kind() == kind && refusal.to_string().contains(cause),
            "{refusal}"
        );
    }
}

#[test]
fn a_refusal_names_it_where_it_would_serve() {
    let (array, options) = (symmetric(90, 1.0, 10), &Options::new());
    let names_it = |refusal: perm_core::Error| {
        assert!(refusal.estimate().is_some());
        refusal.to_string().contains("`approximate`")
    };
    assert!(names_it(permanent(&matrix(&array), options).unwrap_err()));
    assert!(names_it(marginals(&matrix(&array), options).unwrap_err()));
    assert!(names_it(
        loop_hafnian(&matrix(&array), options).unwrap_err()
    ));
    assert!(!names_it(
        permanent(&matrix(&(array - 0.5)), options).unwrap_err()
    ));
}

#[test]
fn the_random_estimate_thins_what_has_no_sign_and_doubts_the_rest() {
    let array = random((45, 45), 0.3, 11).mapv(f64::ceil);
    let thinned = approximate_permanent(&matrix(&array), 400, &Options::new()).unwrap();
    let error = thinned.standard_error() / thinned.value().to_complex().re;
    assert!(thinned.converged() && error < 0.06.into());
    let signed = approximate_permanent(&matrix(&-array), 400, &Options::new()).unwrap();
    assert!(!signed.converged());
}

#[test]
fn progress_is_reported() {
    let (control, target) = (Control::new(), Target::new().error(0.02));
    let options = thinning().control(control.clone());
    approximate(&matrix(&random((30, 30), 0.5, 12)), &target, &options).unwrap();
    assert!(control.fraction_done() > 0.3);
}
