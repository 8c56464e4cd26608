use zonotope::{Control, Error, ErrorKind, Options, Zonotope, mixed_volume, root_count, volume};

use crate::{METHODS, subset_sum, zonotopes};

fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind);
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn bad_input_names_its_cause() {
    let (invalid, options) = (ErrorKind::InvalidInput, Options::new());
    assert_refused(
        Zonotope::new([vec![1, 2], vec![3]]),
        invalid,
        "index 1 has 1 coordinates",
    );
    assert_refused(Zonotope::new([[1.0, f64::NAN]]), invalid, "NaN");
    assert_refused(
        Zonotope::new([[perm_algebra::WideComplex::ONE]]),
        invalid,
        "complex",
    );
    let lone = zonotopes(&[vec![vec![1, 2]]]);
    assert_refused(
        mixed_volume(&lone, &options),
        invalid,
        "exactly 2 zonotopes, not 1",
    );
    let uneven = zonotopes(&[vec![vec![1, 2]], vec![vec![1, 2, 3]]]);
    assert_refused(
        mixed_volume(&uneven, &options),
        invalid,
        "index 1 have 3 coordinates",
    );
    assert_refused(
        root_count(&zonotopes(&[vec![vec![0.5]]]), &options),
        invalid,
        "integers",
    );
    assert_refused(
        volume(&lone[0], &options.tolerance(f64::NAN)),
        invalid,
        "tolerance",
    );
}

#[test]
fn hard_instances_are_refused_with_an_estimate() {
    let hard = subset_sum(&Vec::from_iter(1..70), 1);
    for method in METHODS {
        let options = Options::new().method(method);
        assert_refused(
            mixed_volume(&zonotopes(&hard), &options),
            ErrorKind::TimeLimit,
            "years",
        );
    }
    let sum = Zonotope::new(hard.concat()).unwrap();
    assert_refused(volume(&sum, &Options::new()), ErrorKind::TimeLimit, "years");
    let small = zonotopes(&subset_sum(&[1, 2, 3], 1));
    assert_refused(
        mixed_volume(&small, &Options::new().memory(10)),
        ErrorKind::MemoryLimit,
        "bytes",
    );
}

#[test]
fn cancelling_stops_a_long_run() {
    let control = Control::new();
    let options = Options::new().control(control.clone());
    let plan =
        zonotope::Plan::new(&zonotopes(&subset_sum(&Vec::from_iter(1..32), 1)), &options).unwrap();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| plan.run());
        while control.fraction_done() == 0.0 && !running.is_finished() {
            std::thread::yield_now();
        }
        control.cancel();
        assert_refused(running.join().unwrap(), ErrorKind::Cancelled, "cancelled");
    });
}
