//! Low rank but for a few entries, and nested rows, against other engines and closed forms.

use ndarray::Array2;
use num_traits::{One, Zero};
use perm_algebra::{BigInt, BigRational, GaussianRational};
use perm_core::*;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::planar::{MODULI, assert_all_agree, by, exact};
use crate::support::*;

/// A number of this kind, exactly. Floats are positive if `least` is.
fn small(rng: &mut ChaCha8Rng, kind: NumberKind, least: i32) -> GaussianRational {
    let mut part = || {
        let denominator = if kind == NumberKind::Integer {
            1
        } else {
            rng.random_range(1..8)
        };
        BigRational::new(rng.random_range(least..30).into(), denominator.into())
    };
    GaussianRational::new(
        part(),
        if kind.is_complex() {
            part()
        } else {
            BigRational::zero()
        },
    )
}

fn of_kind(array: &Array2<GaussianRational>, kind: NumberKind) -> Matrix {
    let entry = |z: GaussianRational| match kind {
        NumberKind::Integer => Number::Integer(z.re.to_integer()),
        NumberKind::Rational => Number::Rational(z.re),
        NumberKind::Gaussian => Number::Gaussian(z),
        NumberKind::Real => Number::Real(Number::Gaussian(z).to_complex().re),
        _ => Number::Complex(Number::Gaussian(z).to_complex()),
    };
    Matrix::from_array(&array.mapv(entry)).unwrap()
}

fn product(
    left: &Array2<GaussianRational>,
    right: &Array2<GaussianRational>,
) -> Array2<GaussianRational> {
    let entry = |(i, j)| {
        left.row(i)
            .iter()
            .zip(right.row(j))
            .map(|(a, b)| a * b)
            .sum()
    };
    Array2::from_shape_fn((left.nrows(), right.nrows()), entry)
}

/// Rank 1 or 2, with other entries or zeros along a random matching, and at one more place.
fn planted(
    rng: &mut ChaCha8Rng,
    (rows, columns): (usize, usize),
    is_graph: bool,
    kind: NumberKind,
    least: i32,
) -> Matrix {
    let rank = rng.random_range(1..3);
    let [left, right] =
        [rows, columns].map(|it| Array2::from_shape_fn((it, rank), |_| small(rng, kind, least)));
    let (mut array, mut names) = (
        product(&left, if is_graph { &left } else { &right }),
        Vec::from_iter(0..columns),
    );
    names.shuffle(rng);
    let places = (0..rows.min(columns))
        .filter(|i| !is_graph || i % 2 == 1)
        .map(|i| {
            if is_graph {
                [names[i], names[i - 1]]
            } else {
                [i, names[i]]
            }
        });
    for [i, j] in places.chain([[1, 4]]) {
        array[[i, j]] = if rng.random_bool(0.3) {
            Zero::zero()
        } else {
            small(rng, kind, least)
        };
        if is_graph {
            array[[j, i]] = array[[i, j]].clone();
        }
    }
    of_kind(&array, kind)
}

#[track_caller]
fn assert_found(answer: &Answer) {
    assert!(answer.plan().contains("but for"), "{}", answer.plan());
}

#[test]
fn planted_structure_gives_the_sums_of_the_dense_engines() {
    type Sum = fn(&Matrix, &Options) -> Result<Answer, Error>;
    let forms: [(Sum, _, _); 5] = [
        (permanent, (12, 12), Method::Glynn),
        (permanent, (10, 13), Method::Glynn),
        (permanent, (13, 11), Method::Glynn),
        (hafnian, (16, 16), Method::Bjorklund),
        (loop_hafnian, (15, 15), Method::Bjorklund),
    ];
    let rng = &mut rng(1);
    for round in 0..50 {
        let (kind, (sum, shape, dense)) = (KINDS[round % 5], forms[round / 5 % 5]);
        let matrix = planted(
            rng,
            shape,
            dense == Method::Bjorklund,
            kind,
            [-30, 1][round / 25],
        );
        let found = sum(&matrix, &by(Method::LowRank)).unwrap();
        assert_found(&found);
        assert_eq!(found.value().kind(), kind);
        assert_agrees(
            &found,
            &exact(&sum(&matrix.to_exact().unwrap(), &by(dense)).unwrap()),
            1e-8,
        );
        for modulus in MODULI.into_iter().filter(|_| kind == NumberKind::Integer) {
            let [found, truth] =
                [Method::LowRank, dense].map(|it| sum(&matrix, &by(it).modulus(modulus)).unwrap());
            assert_eq!(found.value(), truth.value(), "modulo {modulus}");
        }
    }
}

#[test]
fn planted_structure_gives_the_lists_of_the_dense_engines() {
    type List = fn(&Matrix, &Options) -> Result<Vec<Answer>, Error>;
    let all_minors: List = |matrix, options| Ok(minors(matrix, options)?.into_iter().collect());
    let forms: [(List, _, _); 5] = [
        (marginals, (10, 10), Method::Glynn),
        (all_minors, (9, 11), Method::Glynn),
        (leading_permanents, (10, 10), Method::Glynn),
        (graph_marginals, (16, 16), Method::Repeated),
        (loop_marginals, (15, 15), Method::Repeated),
    ];
    let rng = &mut rng(2);
    for (list, shape, dense) in forms {
        for (kind, least) in [
            (NumberKind::Integer, -30),
            (NumberKind::Rational, 1),
            (NumberKind::Real, 1),
        ] {
            let matrix = planted(rng, shape, dense == Method::Repeated, kind, least);
            let found = list(&matrix, &by(Method::LowRank)).unwrap();
            assert_found(&found[0]);
            assert_all_agree(
                &found,
                &list(&matrix.to_exact().unwrap(), &by(dense)).unwrap(),
                1e-10,
            );
        }
    }
}

/// One entry is set so that the permanent vanishes but for its rounding, and so all of what is left
/// comes from the difference between the floats and the structure.
#[test]
fn the_error_covers_the_difference_where_the_sum_cancels() {
    let rng = &mut rng(3);
    for _ in 0..10 {
        let matrix = planted(rng, (12, 12), false, NumberKind::Real, -30);
        let (i, j, entry) = matrix.entries().next().unwrap();
        let (whole, minor) = (definition(&matrix), definition(&without(&matrix, i, j)));
        if whole.is_zero() || minor.is_zero() {
            continue;
        }
        let shift = (whole / minor).re;
        let changed = Number::Rational(entry.to_gaussian().unwrap().re - shift)
            .to_complex()
            .re;
        let entries = matrix
            .entries()
            .skip(1)
            .chain([(i, j, Number::Real(changed))]);
        let matrix = Matrix::from_entries(12, 12, entries).unwrap();
        let found = permanent(
            &matrix,
            &by(Method::LowRank).time_limit(std::time::Duration::from_millis(200)),
        )
        .unwrap();
        assert_found(&found);
        assert_agrees(&found, &definition(&matrix), f64::INFINITY);
    }
}

#[test]
fn a_tolerance_beyond_the_difference_turns_to_another_engine() {
    let matrix = planted(&mut rng(4), (12, 12), false, NumberKind::Real, -30);
    let found = permanent(&matrix, &Options::new().tolerance(1e-15)).unwrap();
    assert_agrees(&found, &definition(&matrix), 1e-15);
}

#[test]
fn given_factors_plus_a_sparse_matrix_agree_with_their_sum() {
    let (rng, options) = (&mut rng(5), &Options::new());
    for round in 0..40 {
        let (kind, is_graph) = (KINDS[round % 5], round % 2 == 0);
        let [rows, rank, columns] = [8, 4, 8].map(|most| rng.random_range(0..most));
        let columns = if is_graph { rows } else { columns };
        // Rounding comes first, so that the sum is that of what is given.
        let mut array = |shape, density| {
            let entry = |_| {
                if rng.random_bool(density) {
                    small(rng, kind, -30)
                } else {
                    Zero::zero()
                }
            };
            let (matrix, mut array) = (
                of_kind(&Array2::from_shape_fn(shape, entry), kind),
                Array2::zeros(shape),
            );
            matrix
                .entries()
                .for_each(|(i, j, it)| array[[i, j]] = it.to_gaussian().unwrap());
            array
        };
        let (left, right, sparse) = (
            array((rows, rank), 0.8),
            array((columns, rank), 0.8),
            array((rows, columns), 0.3),
        );
        let (found, truth) = if is_graph {
            let sparse =
                Array2::from_shape_fn(sparse.dim(), |(i, j)| sparse[[i.min(j), i.max(j)]].clone());
            let mut whole = product(&left, &left);
            whole.diag_mut().fill(Zero::zero());
            let found =
                hafnian_from_factor_plus(&of_kind(&left, kind), &of_kind(&sparse, kind), options);
            (
                found,
                loop_hafnian(
                    &Matrix::from_array(&(whole + sparse)).unwrap(),
                    &by(Method::Naive),
                ),
            )
        } else {
            let [a, b, c] = [&left, &right, &sparse].map(|it| of_kind(it, kind));
            let whole = Matrix::from_array(&(product(&left, &right) + sparse)).unwrap();
            (
                permanent_from_factors_plus(&a, &b.transposed(), &c, options),
                permanent(&whole, &by(Method::Glynn)),
            )
        };
        assert_agrees(&found.unwrap(), &exact(&truth.unwrap()), 1e-8);
    }
    let ones = |shape| Matrix::from_array(&Array2::<u8>::ones(shape)).unwrap();
    let refusal = permanent_from_factors_plus(&ones((3, 1)), &ones((1, 3)), &ones((2, 3)), options);
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("is 3x3, but the sparse matrix is 2x3")
    );
    let refusal = hafnian_from_factor_plus(&ones((300, 1)), &ones((300, 300)), options);
    assert!(refusal.unwrap_err().to_string().contains("too wide"));
}

#[test]
fn derangements_and_couples_follow_their_recurrences() {
    let leading = leading_permanents(&from_fn(70, |i, j| i != j), &Options::new()).unwrap();
    assert_found(&leading[0]);
    let mut derangements = BigInt::one();
    for (n, found) in (1..).zip(leading) {
        derangements = derangements * n + if n % 2 == 0 { 1 } else { -1 };
        assert_eq!(found.into_value(), Number::Integer(derangements.clone()));
    }
    let next = |[a, b]: [BigInt; 2], n: u32| [b.clone(), (a + b) * 2 * n];
    let [_, couples] = (1..40).fold([BigInt::one(), BigInt::zero()], next);
    let found = hafnian(&from_fn(80, |i, j| i % 40 != j % 40), &Options::new()).unwrap();
    assert_eq!(found.into_value(), Number::Integer(couples));
}

#[test]
fn nested_rows_in_any_order_have_stirling_numbers_for_rooks() {
    const SIZE: usize = 40;
    let (rng, mut rows, mut columns) = (
        &mut rng(6),
        Vec::from_iter(0..SIZE),
        Vec::from_iter(0..SIZE),
    );
    rows.shuffle(rng);
    columns.shuffle(rng);
    let mut stirling = vec![BigInt::one()];
    for n in 1..=SIZE {
        stirling.push(BigInt::zero());
        (1..=n)
            .rev()
            .for_each(|k| stirling[k] = &stirling[k] * k + &stirling[k - 1]);
        stirling[0].set_zero();
    }
    let rooks =
        rook_polynomial(&from_fn(SIZE, |i, j| rows[i] < columns[j]), &Options::new()).unwrap();
    assert!(
        rooks[0].plan().contains("nested rows"),
        "{}",
        rooks[0].plan()
    );
    assert!(
        rooks
            .into_iter()
            .map(Answer::into_value)
            .eq(stirling.into_iter().rev().map(Number::Integer))
    );

    let board = from_fn(SIZE, |i, j| {
        (1 + i % 3) * (2 + j % 2) * usize::from(rows[i] <= columns[j] + 15)
    });
    let factor = |at: usize| BigInt::from((at + 1).min(16) * (1 + at % 3) * (2 + at % 2));
    let found = permanent(&board, &Options::new()).unwrap();
    assert!(found.plan().contains("nested rows"), "{}", found.plan());
    assert_eq!(
        found.into_value(),
        Number::Integer((0..SIZE).map(factor).product())
    );
}

#[test]
fn samples_follow_the_weights_with_exceptions_of_either_sign() {
    let options = &by(Method::LowRank);
    let entry = |i: usize, j: usize| match (i / 2 == j / 2 && i != j, i.min(j)) {
        (true, 0) => 0,
        (true, 2) => 30,
        (true, _) => 5,
        _ => (3 + i % 2) * (3 + j % 2),
    };
    let (matrix, graph) = (&from_fn(6, entry), &from_fn(10, entry));
    assert!(
        preview(options, |it| sample_matchings(matrix, 1, it))
            .unwrap()
            .contains("but for")
    );
    assert!(
        preview(options, |it| sample_graph_matchings(graph, 1, it))
            .unwrap()
            .contains("but for")
    );
    assert_drawn_by_weight(
        (matrix, false),
        &sample_matchings(matrix, 20_000, options).unwrap(),
        permanent,
    );
    assert_drawn_by_weight(
        (graph, true),
        &sample_graph_matchings(graph, 20_000, options).unwrap(),
        hafnian,
    );
}
