//! Random matrices against the blow-up oracle, and the methods against each other.

use ncdet::{
    Control, Descent, Method, Options, commutative_deg_det, deg_det, nc_rank, primal_solution,
};
use rand::RngExt;

use crate::oracle;
use crate::support::*;

#[test]
fn every_degree_and_the_rank_match_the_oracle() {
    let (mut rng, mut singular) = (seeded(1), 0);
    for case in 0..160 {
        let size = 1 + case % 4;
        let entries = match case / 4 % 2 {
            0 => random_monomial(&mut rng, size, 3),
            _ => random_general(&mut rng, size),
        };
        let expected = oracle::subdeterminant_degrees(size, &entries);
        singular += usize::from(expected[size - 1].is_none());
        for modulus in [Some(LARGE_PRIME), Some(LARGEST_PRIME), None] {
            let (matrix, options) = (matrix(size, modulus, &entries), Options::new());
            assert_eq!(degrees(&matrix), expected, "{entries:?}");
            assert_eq!(
                deg_det(&matrix, &options).unwrap().value().finite(),
                expected[size - 1]
            );
            let rank = expected.iter().flatten().count();
            assert_eq!(*nc_rank(&matrix, &options).unwrap().value(), rank);
            let commutative = commutative_deg_det(&matrix, &options).unwrap().finite();
            assert_eq!(commutative, oracle::blow_up_degree(size, &entries, 1));
        }
    }
    assert!((20..140).contains(&singular), "{singular} singular cases");
}

#[test]
fn planted_skew_blocks_separate_the_two_determinants() {
    let (mut rng, mut gaps) = (seeded(2), 0);
    for case in 0..40 {
        let size = 3 + case % 3;
        let mut entries = triangle([2, 2, rng.random_range(2..4)]);
        for k in 3..size + 3 {
            let (a, b) = (small_vector(&mut rng, size), small_vector(&mut rng, size));
            entries.extend(outer_product(k, rng.random_range(0..2), &a, &b));
        }
        mix(&mut rng, size, &mut entries, 1, 2);
        let (matrix, options) = (matrix(size, Some(LARGE_PRIME), &entries), Options::new());
        let degree = deg_det(&matrix, &options).unwrap().value().finite();
        let commutative = commutative_deg_det(&matrix, &options).unwrap().finite();
        assert_eq!(degree, oracle::deg_det(size, &entries));
        assert_eq!(commutative, oracle::blow_up_degree(size, &entries, 1));
        gaps += usize::from(commutative.is_some() && commutative < degree);
    }
    assert!(gaps >= 20, "{gaps} finite gaps");
}

#[test]
fn methods_and_seeds_agree_in_every_field() {
    let mut rng = seeded(3);
    for case in 0..200 {
        let modulus = [Some(2), Some(3), Some(101), Some(LARGEST_PRIME), None][case % 5];
        let size = rng.random_range(1..=7);
        let matrix = matrix(size, modulus, &random_monomial(&mut rng, size, 9));
        let reference = deg_det(&matrix, &Options::new()).unwrap();
        let last = degrees(&matrix)[size - 1];
        assert_eq!(reference.value().finite(), last);
        for method in [Method::Auto, Method::General, Method::Scaling] {
            let options = Options::new().method(method).seed(rng.random());
            let answer = deg_det(&matrix, &options).unwrap();
            assert_eq!(answer.value(), reference.value());
            if method != Method::Scaling {
                assert!(
                    answer
                        .certificate()
                        .vertices()
                        .eq(reference.certificate().vertices())
                );
            }
        }
    }
}

#[test]
fn small_fields_keep_degrees_under_unimodular_mixing() {
    let mut rng = seeded(4);
    for case in 0..120 {
        let (modulus, size) = (Some([2, 3, 5][case % 3]), rng.random_range(2..=5));
        let mut entries = random_monomial(&mut rng, size, 2);
        let plain = matrix(size, modulus, &entries);
        mix(&mut rng, size, &mut entries, 1, 3);
        let (mixed, options) = (matrix(size, modulus, &entries), Options::new());
        let expected = degrees(&plain);
        assert_eq!(
            deg_det(&mixed, &options).unwrap().value().finite(),
            expected[size - 1]
        );
        assert_eq!(degrees(&mixed)[size - 1], expected[size - 1]);
        assert_eq!(
            *nc_rank(&mixed, &options).unwrap().value(),
            expected.iter().flatten().count()
        );
        if case < 30 {
            assert_eq!(
                commutative_deg_det(&mixed, &options),
                commutative_deg_det(&plain, &options)
            );
        }
    }
}

#[test]
fn a_long_diagonal_is_nonsingular_over_two_elements() {
    let entries: Vec<_> = (0..24)
        .flat_map(|i| [(i, i, i, 1, 1), ((i + 1) % 24, i, i, 1, 1)])
        .collect();
    let (matrix, options) = (matrix(24, Some(2), &entries), Options::new());
    assert_eq!(*nc_rank(&matrix, &options).unwrap().value(), 24);
    assert_eq!(
        commutative_deg_det(&matrix, &options).unwrap().finite(),
        Some(24)
    );
}

#[test]
fn the_widest_weights_do_not_overflow() {
    let mut rng = seeded(5);
    for _ in 0..30 {
        let size = rng.random_range(2..=6);
        let small = random_monomial(&mut rng, size, 9);
        let scale = 1_000_000_000_000_000_000;
        let large: Vec<_> = small
            .iter()
            .map(|&(k, i, j, e, c)| (k, i, j, e * scale, c))
            .collect();
        let expected = degrees(&matrix(size, Some(101), &small)).into_iter();
        let expected: Vec<_> = expected
            .map(|degree| Some(degree? * i128::from(scale)))
            .collect();
        let large = matrix(size, Some(101), &large);
        assert_eq!(degrees(&large), expected);
        let scaled = deg_det(&large, &Options::new().method(Method::Scaling)).unwrap();
        assert_eq!(scaled.value().finite(), expected[size - 1]);
    }
    let extreme = matrix(3, None, &triangle([i64::MAX, i64::MIN, i64::MIN]));
    let (high, low) = (i128::from(i64::MAX), i128::from(i64::MIN));
    assert_eq!(
        degrees(&extreme),
        [high, 2 * high, high + 2 * low].map(Some)
    );
}

/// A point of the polytope stays at or below deg Det whatever the weights.
#[test]
fn primal_solutions_are_optimal_and_inside_the_polytope() {
    let mut rng = seeded(6);
    for case in 0..60 {
        let (size, modulus) = (rng.random_range(1..=5), [Some(2), None][case % 2]);
        let mut entries = random_monomial(&mut rng, size, 1);
        let problem = matrix(size, modulus, &entries);
        let solution = primal_solution(&problem, &Options::new()).unwrap();
        assert_eq!(solution.is_some(), degrees(&problem)[size - 1].is_some());
        let Some(solution) = solution else { continue };
        let reseeded = primal_solution(&problem, &Options::new().seed(7))
            .unwrap()
            .unwrap();
        assert_eq!(reseeded.multiplicities(), solution.multiplicities());
        let weight = |entries: &[Entry]| {
            let exponent = |k| entries.iter().find(|entry| entry.0 == k).unwrap().3;
            let parts = solution.multiplicities().iter();
            Some(
                parts
                    .map(|&(k, count)| i128::from(exponent(k)) * count as i128)
                    .sum(),
            )
        };
        assert_eq!(weight(&entries), solution.degree().value().finite());
        for _ in 0..10 {
            let weights: Vec<i64> = (0..2 * size).map(|_| rng.random_range(-50..50)).collect();
            entries
                .iter_mut()
                .for_each(|entry| entry.3 = weights[entry.0]);
            assert!(weight(&entries) <= degrees(&matrix(size, modulus, &entries))[size - 1]);
        }
    }
}

#[test]
fn each_step_lowers_the_bound_by_its_deficiency() {
    let mut rng = seeded(7);
    for _ in 0..40 {
        let size = rng.random_range(2..=5);
        let matrix = matrix(size, Some(7), &random_general(&mut rng, size));
        let descent = Descent::new(&matrix, &Options::new()).unwrap();
        let (mut bound, mut rank) = (descent.bound(), 0);
        for step in descent.map(Result::unwrap) {
            assert!(step.leading_rank() >= rank);
            rank = step.leading_rank();
            assert_eq!(
                step.raised_rows().len() + step.kept_columns().len(),
                2 * size - rank
            );
            bound -= step.length() * (size - rank) as i128;
            assert_eq!(step.bound(), bound);
        }
        let control = Control::new();
        let degree = deg_det(&matrix, &Options::new().control(control.clone())).unwrap();
        assert!(degree.value().finite().is_none_or(|degree| degree == bound));
        assert_eq!(control.fraction_done(), 1.0);
    }
}
