use ndarray::array;
use perm_algebra::{Integers, WideFloat};

use super::*;
use crate::{
    approximate_factors, leading_permanents, leading_permanents_from_factors,
    permanent_from_factors, permanent_from_factors_in,
};

fn exact_product(left: &Matrix, right: &Matrix) -> Matrix {
    let mut terms = Vec::new();
    for (row, inner, a) in left.entries() {
        for (_, column, b) in right.entries().filter(|entry| entry.0 == inner) {
            terms.push((
                row,
                column,
                a.to_gaussian().unwrap() * b.to_gaussian().unwrap(),
            ));
        }
    }
    Matrix::from_entries(left.shape().0, right.shape().1, terms).unwrap()
}

#[test]
fn given_factors_agree_with_their_product() {
    let (mut random, options) = (seeded(1), Options::new());
    for case in 0..100 {
        let [rows, rank, columns] = [7, 4, 7].map(|most| random.random_range(0..most));
        let left = random_matrix(KINDS[case % 5], (rows, rank), 0.8, &mut random);
        let right = random_matrix(KINDS[case / 5 % 5], (rank, columns), 0.8, &mut random);
        // Mixing a float with a fraction rounds the fraction.
        let rounded = |matrix: &Matrix| match left.kind().is_exact() && right.kind().is_exact() {
            true => matrix.clone(),
            false => {
                let entries = matrix.entries().map(|(i, j, x)| (i, j, x.to_complex()));
                Matrix::from_entries(matrix.shape().0, matrix.shape().1, entries).unwrap()
            }
        };
        let product = exact_product(&rounded(&left), &rounded(&right));
        let expected = by_definition(&product);
        assert_agrees(
            &estimate_of(&permanent_from_factors(&left, &right, &options).unwrap()),
            &expected,
        );
        assert_agrees(&forced(&product, Method::LowRank, &options), &expected);

        let from_factors = leading_permanents_from_factors(&left, &right, &options).unwrap();
        let one_by_one =
            leading_permanents(&product, &options.clone().method(Method::Glynn)).unwrap();
        assert_eq!(from_factors.len(), one_by_one.len());
        for (found, expected) in from_factors.iter().zip(one_by_one) {
            assert_agrees(
                &estimate_of(found),
                &expected.value().to_gaussian().unwrap(),
            );
        }
    }
}

#[test]
fn rank_two_is_found_at_a_size_whose_factorial_no_double_holds() {
    let (mut random, options) = (seeded(2), Options::new());
    let [left, right] = [(180, 2), (2, 180)]
        .map(|shape| Array2::from_shape_fn(shape, |_| random.random_range(-99..99_i64)));
    let product = Matrix::from_array(&left.dot(&right)).unwrap();
    let expected = permanent_from_factors_in(
        &Integers,
        &left.mapv(BigInt::from),
        &right.mapv(BigInt::from),
        &options,
    )
    .unwrap();
    let plan = crate::Plan::new(&product, &options).unwrap().to_string();
    assert!(plan.contains("rank 2"), "{plan}");
    assert_eq!(
        forced(&product, Method::LowRank, &options).value,
        Number::Integer(expected.clone())
    );

    let [left, right] =
        [left, right].map(|side| Matrix::from_array(&side.mapv(|x| x as f64)).unwrap());
    let rounded = permanent_from_factors(&left, &right, &options).unwrap();
    assert_agrees(&estimate_of(&rounded), &BigRational::from(expected).into());
    let leading = leading_permanents(&product, &options).unwrap();
    assert!(leading[179].plan().contains("rank 2"));
    assert_agrees(
        &estimate_of(&rounded),
        &leading[179].value().to_gaussian().unwrap(),
    );
}

#[test]
fn one_wrong_entry_far_from_the_corner_raises_the_rank() {
    let mut entries = Array2::from_shape_fn((40, 40), |(i, j)| ((i + 1) * (j + 2)) as f64);
    let rank = |entries: &Array2<f64>| {
        prepared(
            &Matrix::from_array(entries).unwrap(),
            Method::LowRank,
            &Options::new(),
        )
        .describe()
    };
    assert!(rank(&entries).starts_with("rank 1,"));
    entries[[39, 38]] = entries[[39, 38]].next_up();
    assert!(rank(&entries).starts_with("rank 2,"));
}

#[test]
fn approximate_factors_reproduce_a_rounded_product() {
    let (mut random, options) = (seeded(3), Options::new());
    let [down, across] =
        [(); 2].map(|()| Vec::from_iter((0..60).map(|_| random.random_range(0.5..1.5))));
    let rounded = Matrix::from_array(&Array2::from_shape_fn((60, 60), |(i, j)| {
        down[i] * across[j]
    }))
    .unwrap();
    let plan = crate::Plan::new(&rounded, &options).unwrap().to_string();
    assert!(!plan.contains("coefficients"), "{plan}");

    let (left, right) = approximate_factors(&rounded, 1e-12, &options).unwrap();
    let found = permanent_from_factors(&left, &right, &options)
        .unwrap()
        .value()
        .to_complex()
        .re;
    let expected = WideFloat::from_integer(&factorial(60))
        * down.iter().chain(&across).product::<f64>().into();
    assert!(((found / expected).to_f64_lossy() - 1.0).abs() < 1e-12);
    assert_refused(
        approximate_factors(&rounded, 0.0, &options),
        "rank is above",
    );
    assert_refused(
        approximate_factors(&rounded, f64::NAN, &options),
        "tolerance",
    );
    assert_refused(
        approximate_factors(&rounded, 1e-12, &options.memory(1 << 16)),
        "memory limit",
    );
}

#[test]
fn an_exponent_beyond_the_range_is_an_error() {
    let huge =
        Matrix::from_array(&Array2::from_elem((2, 2), WideFloat::new(1.0, 1 << 60))).unwrap();
    assert_refused(
        leading_permanents(&huge, &Options::new().method(Method::LowRank)),
        "exponent",
    );
}

#[test]
fn factors_of_unequal_rank_and_other_methods_are_refused() {
    let row = Matrix::from_array(&array![[1, 2]]).unwrap();
    assert_refused(
        permanent_from_factors(&row, &row, &Options::new()),
        "cannot be multiplied",
    );
    let options = Options::new().method(Method::Glynn);
    assert_refused(
        permanent_from_factors(&row, &row.transposed(), &options),
        "method glynn",
    );
    let (ring, one) = (perm_algebra::Modular::new(7).unwrap(), array![[1]]);
    assert_refused(
        crate::permanent_from_factors_in(&ring, &one, &one, &options),
        "method glynn",
    );
    assert_refused(
        crate::permanent_repeated_in(&ring, &one, &[2], &[2], &options),
        "method glynn",
    );
}
