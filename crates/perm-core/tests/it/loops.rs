//! Marginals and samples over all matchings, in which a vertex may take its loop.

use ndarray::Array2;
use perm_core::*;
use rand::RngExt;

use crate::planar::{by, exact};
use crate::support::*;

const METHODS: [Method; 6] = [
    Method::Auto,
    Method::Naive,
    Method::Tree,
    Method::Repeated,
    Method::Bjorklund,
    Method::LowRank,
];

/// A path, some other edges, and loops at most vertices.
fn graph(vertices: usize, seed: u64) -> Array2<i64> {
    let rng = &mut rng(seed);
    let upper = Array2::from_shape_fn((vertices, vertices), |(i, j)| {
        let is_kept = if i == j {
            i % 3 != 1
        } else {
            i + 1 == j || rng.random_bool(0.4)
        };
        rng.random_range(1..3) * i64::from(is_kept)
    });
    Array2::from_shape_fn(upper.dim(), |(i, j)| upper[[i.min(j), i.max(j)]])
}

#[test]
fn a_share_is_the_entry_times_the_rest_over_the_whole() {
    for (seed, vertices) in (0..).zip([1, 2, 5, 6, 7, 8]) {
        let array = graph(vertices, seed);
        let sum = |kept: &[usize]| {
            let rest = from_fn(kept.len(), |i, j| array[[kept[i], kept[j]]]);
            exact(&loop_hafnian(&rest, &by(Method::Naive)).unwrap())
        };
        let (matrix, all) = (
            Matrix::from_array(&array).unwrap(),
            Vec::from_iter(0..vertices),
        );
        let floats = Matrix::from_array(&array.mapv(|it| it as f64)).unwrap();
        let truths = Vec::from_iter(matrix.entries().map(|(i, j, value)| {
            let kept = Vec::from_iter((0..vertices).filter(|&it| it != i && it != j));
            value.to_gaussian().unwrap() * sum(&kept) / sum(&all)
        }));
        for (input, method) in METHODS
            .into_iter()
            .flat_map(|it| [(&matrix, it), (&floats, it)])
        {
            let shares = loop_marginals(input, &by(method)).unwrap();
            assert_eq!(shares.len(), truths.len());
            shares
                .iter()
                .zip(&truths)
                .for_each(|(it, truth)| assert_agrees(it, truth, 1e-10));
        }
    }
}

#[test]
fn every_engine_draws_all_matchings_by_weight() {
    let matrix = &Matrix::from_array(&graph(6, 1)).unwrap();
    for method in METHODS {
        let samples = sample_loop_matchings(matrix, 3000, &by(method)).unwrap();
        assert_drawn_by_weight((matrix, true), &samples, loop_hafnian);
    }
}

#[test]
fn loops_that_leave_no_matching_give_zero_or_an_error() {
    // Three triangles on a centre. One can use the centre, and one its loop.
    let is_joined = |i: usize, j: usize| {
        if i == j {
            i == 1
        } else {
            i / 3 == j / 3 || (i.max(j) == 9 && i.min(j).is_multiple_of(3))
        }
    };
    let matrix = &from_fn(10, is_joined);
    assert_eq!(
        loop_hafnian(matrix, &Options::new()).unwrap().to_string(),
        "0"
    );
    let refusals = [
        sample_loop_matchings(matrix, 1, &Options::new()).map(drop),
        loop_marginals(matrix, &Options::new()).map(drop),
    ];
    for refusal in refusals {
        assert!(
            refusal
                .unwrap_err()
                .to_string()
                .contains("no perfect matching")
        );
    }
}
