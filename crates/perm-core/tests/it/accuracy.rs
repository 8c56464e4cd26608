use perm_algebra::WideFloat;
use perm_core::*;
use rand::RngExt;

use crate::support::*;

const METHODS: [Method; 6] = [
    Method::Auto,
    Method::Glynn,
    Method::Ryser,
    Method::Tree,
    Method::Trellis,
    Method::TreeSubsetconv,
];

fn check(matrix: &Matrix, tolerance: f64) {
    let truth = definition(matrix);
    for method in METHODS {
        assert_agrees(
            &permanent(matrix, &Options::new().method(method)).unwrap(),
            &truth,
            tolerance,
        );
    }
}

#[test]
fn non_negative_matrices_keep_ten_digits_at_any_scale() {
    let rng = &mut rng(1);
    for spread in [1, 40, 1500] {
        for density in [0.5, 1.0] {
            let mut entry = |i, j| {
                let is_present = i == j || rng.random_bool(density);
                WideFloat::new(
                    rng.random_range(1.0..2.0) * f64::from(is_present),
                    rng.random_range(-spread..spread),
                )
            };
            check(&from_fn(6, &mut entry), 1e-10);
        }
    }
}

#[test]
fn nearly_triangular_matrices_keep_their_digits() {
    let rng = &mut rng(2);
    for (least, tolerance) in [(0.5, 1e-10), (-1.0, 1e-8)] {
        for below in [1e-9, 1e-40] {
            check(
                &from_fn(8, |i, j| {
                    rng.random_range(least..1.0)
                        * [below, 1e-3, 1e6][(j.cmp(&i) as i8 + 1) as usize]
                }),
                tolerance,
            );
        }
    }
}

/// One entry is chosen to cancel the permanent down to its last bits.
#[test]
fn cancellation_raises_the_precision() {
    let rng = &mut rng(3);
    for density in [0.6, 1.0, 0.6, 1.0] {
        let base = from_fn(7, |i, j| {
            if i + j > 0 && (i.abs_diff(j) < 2 || rng.random_bool(density)) {
                rng.random_range(-1.0..1.0)
            } else {
                0.0
            }
        });
        let corner = Number::Gaussian(-definition(&base) / definition(&without(&base, 0, 0)))
            .to_complex()
            .re;
        check(
            &Matrix::from_entries(7, 7, base.entries().chain([(0, 0, Number::Real(corner))]))
                .unwrap(),
            1e-8,
        );
    }
}

#[test]
fn a_true_zero_is_found_exactly() {
    let matrix = Matrix::from_array(&ndarray::array![
        [0.1, 0.1, 0.3],
        [0.7, -0.7, 0.0],
        [0.3, 0.3, 0.9]
    ])
    .unwrap();
    assert!(num_traits::Zero::is_zero(&definition(&matrix)));
    check(&matrix, 0.0);
}

/// Here the permanent of the magnitudes is useless as an error estimate.
#[test]
fn long_signed_bands_are_accurate() {
    let rng = &mut rng(4);
    let n = 150;
    let positions =
        (0..n).flat_map(|i: usize| (i.saturating_sub(3)..n.min(i + 4)).map(move |j| (i, j)));
    let matrix = Matrix::from_entries(
        n,
        n,
        positions.map(|(i, j)| (i, j, f64::from(rng.random_range(-999..999)) * 1024.0)),
    )
    .unwrap();
    let truth = permanent(&matrix.to_exact().unwrap(), &Options::new())
        .unwrap()
        .value()
        .to_gaussian()
        .unwrap();
    assert_agrees(&permanent(&matrix, &Options::new()).unwrap(), &truth, 1e-8);
    assert_agrees(
        &permanent(&matrix, &Options::new().tolerance(1e-15)).unwrap(),
        &truth,
        1e-15,
    );
}

#[test]
fn thread_counts_give_the_same_bits() {
    let rng = &mut rng(5);
    let matrix = from_fn(20, |_, _| {
        if rng.random_bool(0.45) {
            rng.random_range(-1.0..1.0)
        } else {
            0.0
        }
    });
    for method in [Method::Glynn, Method::Tree] {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| permanent(&matrix, &Options::new().method(method)).unwrap())
        };
        assert_eq!(on(1), on(3));
    }
}

/// In double-double, the last roundings are all of the error, so none may be left out of the estimate.
/// Dividing by the orders of the rows that complete a square is one.
#[test]
fn the_estimate_counts_the_roundings_after_the_sum() {
    let (rng, options) = (&mut rng(9), Options::new().tolerance(1e-15));
    for sides in [(3, 8), (2, 7), (4, 7)] {
        for kind in [NumberKind::Real, NumberKind::Complex] {
            let matrix = random(rng, sides, 1.0, kind);
            for method in [Method::Glynn, Method::Trellis] {
                let found = minors(&matrix, &options.clone().method(method)).unwrap();
                for (at, minor) in found.iter().enumerate() {
                    let truth = definition(&without(&matrix, at / sides.1, at % sides.1));
                    assert_agrees(minor, &truth, 1e-15);
                }
            }
        }
    }
}
