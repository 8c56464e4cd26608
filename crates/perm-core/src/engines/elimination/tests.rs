//! Both engines against definitions, fraction-free elimination and exact arithmetic.

use std::time::Duration;

use num_complex::Complex64;
use num_integer::Integer;
use perm_algebra::{BigInt, BigRational, Control, Echelon, GaussianRational, GaussianRationals};
use perm_algebra::{PrimeField, Ring, WideFloat};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::polarisation::DeterminantSum;
use crate::exec::Context;
use crate::kernels::elimination::Multifrontal;
use crate::kernels::elimination::evaluate;
use crate::model::{
    Entry, Error, ErrorKind, Estimate, Matrix, Number, NumberKind, Options, Tensor,
};

const MODULI: [u64; 7] = [
    2,
    12,
    1 << 20,
    1_000_003,
    614_889_782_588_491_410,
    (1 << 63) - 25,
    1 << 63,
];

fn eliminate(matrix: &Matrix, options: &Options) -> Result<Estimate, Error> {
    let context = Context::new(options)?;
    let fronts = Multifrontal::new(matrix.pattern(), &context)?;
    Ok(evaluate::run(&fronts, matrix.values(), &context)?.remove(0))
}

fn determinant(matrix: &Matrix, options: &Options) -> Estimate {
    eliminate(matrix, options).unwrap()
}

fn discriminant(tensor: &Tensor, options: &Options) -> Estimate {
    let (sum, context) = (
        DeterminantSum::new(&tensor.pattern),
        Context::of(options.clone()),
    );
    evaluate::run(&sum, &tensor.values, &context)
        .unwrap()
        .remove(0)
}

/// A shuffled matrix with an entry wherever `is_entry` says.
fn shuffled<T: Entry>(
    rng: &mut ChaCha8Rng,
    n: usize,
    is_entry: impl Fn(&mut ChaCha8Rng, usize, usize) -> bool,
    draw: impl Fn(&mut ChaCha8Rng) -> T,
) -> Matrix {
    let [mut rows, mut columns] = [(); 2].map(|()| (0..n).collect::<Vec<_>>());
    rows.shuffle(rng);
    columns.shuffle(rng);
    let positions: Vec<_> = (0..n * n)
        .filter(|at| is_entry(rng, at / n, at % n))
        .collect();
    let entries = positions
        .iter()
        .map(|at| (rows[at / n], columns[at % n], draw(rng)));
    Matrix::from_entries(n, n, entries).unwrap()
}

/// Dense, scattered, banded, bordered, triangular, and often without a perfect matching.
const PATTERNS: [fn(&mut ChaCha8Rng, usize, usize) -> bool; 6] = [
    |_, _, _| true,
    |rng, i, j| i == j || rng.random_bool(0.04),
    |_, i, j| i.abs_diff(j) <= 3,
    |_, i, j| i.abs_diff(j) <= 1 || i < 2 || j == 0,
    |rng, i, j| i == j || (i < j && rng.random_bool(0.1)),
    |rng, _, _| rng.random_bool(0.08),
];

fn rows_of<T: Clone>(matrix: &Matrix, zero: T, convert: impl Fn(Number) -> T) -> Vec<Vec<T>> {
    let mut rows = vec![vec![zero; matrix.shape().1]; matrix.shape().0];
    matrix
        .entries()
        .for_each(|(i, j, value)| rows[i][j] = convert(value));
    rows
}

fn integer(number: Number) -> BigInt {
    number.to_gaussian().unwrap().re.to_integer()
}

fn bareiss(matrix: &Matrix) -> BigInt {
    let mut rows = rows_of(matrix, BigInt::ZERO, integer);
    let (mut previous, mut sign) = (BigInt::from(1), 1);
    for k in 0..rows.len() {
        let Some(found) = (k..rows.len()).find(|&i| rows[i][k] != BigInt::ZERO) else {
            return BigInt::ZERO;
        };
        rows.swap(k, found);
        sign = if found == k { sign } else { -sign };
        let top = rows[k].clone();
        for row in &mut rows[k + 1..] {
            for j in k + 1..top.len() {
                row[j] = (&row[j] * &top[k] - &row[k] * &top[j]) / &previous;
            }
        }
        previous = top[k].clone();
    }
    previous * sign
}

fn assert_error_holds(estimate: &Estimate, exact: &Estimate) {
    let exact_error = exact.value.to_complex().abs() * 2e-16.into();
    let error = (estimate.value.to_complex() - exact.value.to_complex()).abs();
    assert!(
        error <= estimate.error.unwrap() + exact_error,
        "{estimate:?} is off by {error}"
    );
}

#[test]
fn integers_and_residues_match_bareiss() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for n in [0, 1, 2, 3, 15, 16, 17, 33, 50, 70] {
        for pattern in PATTERNS {
            let matrix = shuffled(rng, n, pattern, |rng| rng.random_range(-9..=9));
            let expected = bareiss(&matrix);
            assert_eq!(
                integer(determinant(&matrix, &Options::new()).value),
                expected
            );
            for modulus in MODULI {
                let residue = determinant(&matrix, &Options::new().modulus(modulus)).value;
                assert_eq!(
                    integer(residue),
                    expected.mod_floor(&modulus.into()),
                    "{n} {modulus}"
                );
            }
        }
    }
}

#[test]
fn large_sparse_patterns_match_dense_elimination() {
    let (rng, field) = (
        &mut ChaCha8Rng::seed_from_u64(2),
        PrimeField::new(1_000_003).unwrap(),
    );
    for pattern in PATTERNS {
        let matrix = shuffled(rng, 200, pattern, |rng| rng.random_range(1..999));
        let rows = rows_of(&matrix, 0, |value| field.integer(&integer(value)));
        let expected = *Echelon::new(&field, rows).unwrap().determinant().unwrap();
        let residue = determinant(&matrix, &Options::new().modulus(field.modulus()));
        assert_eq!(integer(residue.value), expected.into());
    }
}

#[test]
fn gaussian_rationals_match_elimination_over_their_field() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let fraction = |rng: &mut ChaCha8Rng| {
        BigRational::new(rng.random::<i32>().into(), rng.random_range(1..30).into())
    };
    for n in 1..7 {
        let draw = |rng: &mut ChaCha8Rng| GaussianRational::new(fraction(rng), fraction(rng));
        let matrix = shuffled(rng, n, PATTERNS[0], draw);
        let zero = BigRational::from(BigInt::ZERO).into();
        let rows = rows_of(&matrix, zero, |value| value.to_gaussian().unwrap());
        let expected = Echelon::new(&GaussianRationals, rows).unwrap();
        let value = determinant(&matrix, &Options::new()).value.to_gaussian();
        assert_eq!(value.as_ref(), expected.determinant());
    }
}

#[test]
fn hadamard_matrices_reach_the_bound() {
    let entry = |at: u32| {
        (
            at as usize / 64,
            at as usize % 64,
            (-1_i32).pow(((at / 64) & at).count_ones()),
        )
    };
    let matrix = Matrix::from_entries(64, 64, (0..64 * 64).map(entry)).unwrap();
    assert_eq!(
        integer(determinant(&matrix, &Options::new()).value),
        BigInt::from(1) << 192
    );
}

#[test]
fn float_errors_hold_at_every_precision() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for (n, spread) in [
        (1, 0),
        (3, 900),
        (6, 60),
        (12, 700),
        (20, 30),
        (45, 0),
        (60, 8),
    ] {
        let draw = |rng: &mut ChaCha8Rng| {
            rng.random_range(-1.0..1.0) * 2_f64.powi(rng.random_range(-spread..=spread))
        };
        for pattern in PATTERNS {
            let real = shuffled(rng, n, pattern, draw);
            let complex = shuffled(rng, n.min(30), pattern, |rng| {
                Complex64::new(draw(rng), draw(rng))
            });
            for matrix in [real, complex] {
                let exact = determinant(&matrix.to_exact().unwrap(), &Options::new());
                for tolerance in [f64::INFINITY, 1e-8, 1e-15] {
                    let estimate = determinant(&matrix, &Options::new().tolerance(tolerance));
                    assert_error_holds(&estimate, &exact);
                    assert!(estimate.relative_error() <= tolerance);
                }
            }
        }
    }
}

#[test]
fn ill_conditioning_and_growth_are_noticed() {
    let hilbert = |_, i: usize, j: usize| 1.0 / (i + j + 1) as f64;
    // Partial pivoting doubles the last two columns at every step.
    let growing = |n: usize, i: usize, j: usize| match () {
        () if j + 2 >= n => 1.0 + ((i * 7 + j * j) % 11) as f64 / 13.0,
        () if i >= j => {
            if i == j {
                1.0
            } else {
                -0.99
            }
        }
        () => 0.0,
    };
    for entry in [hilbert, growing] {
        for n in [4, 8, 12, 20, 70] {
            let entries = (0..n * n).map(|at| (at / n, at % n, entry(n, at / n, at % n)));
            let matrix = Matrix::from_entries(n, n, entries).unwrap();
            let exact = determinant(&matrix.to_exact().unwrap(), &Options::new());
            assert_error_holds(
                &determinant(&matrix, &Options::new().tolerance(f64::INFINITY)),
                &exact,
            );
            let refined = determinant(&matrix, &Options::new());
            assert_error_holds(&refined, &exact);
            assert!(refined.relative_error() <= 1e-8);
        }
    }
}

fn tridiagonal<T: Entry>(n: usize, entry: impl Fn(usize, usize) -> T) -> Matrix {
    let positions = (0..n).flat_map(|i| (i.saturating_sub(1)..n.min(i + 2)).map(move |j| (i, j)));
    let scatter = |index: usize| index * 7919 % n;
    Matrix::from_entries(
        n,
        n,
        positions.map(|(i, j)| (scatter(i), scatter(j), entry(i, j))),
    )
    .unwrap()
}

#[test]
fn long_bands_and_arrows_stay_sparse() {
    let n = 20_000;
    let laplacian = tridiagonal(n, |i, j| if i == j { 2.0 } else { -1.0 });
    let expected = Estimate::exact(Number::Integer((n + 1).into()));
    assert_error_holds(
        &determinant(&laplacian, &Options::new().tolerance(1.0)),
        &expected,
    );
    let spokes = (1..n).flat_map(|i| [(i, i, 1), (0, i, 1), (i, 0, -1)]);
    let arrow = Matrix::from_entries(n, n, spokes.chain([(0, 0, 2)])).unwrap();
    let options = Options::new().modulus(1 << 40);
    for matrix in [laplacian, arrow] {
        let context = &Context::of(options.clone());
        let engine = Multifrontal::new(matrix.pattern(), context).unwrap();
        assert!(
            evaluate::cost(&engine, matrix.values(), context).bytes < 1e7,
            "{engine}"
        );
        assert_eq!(determinant(&matrix, &options), expected);
    }
}

/// Its rows add up to zero exactly.
fn singular(n: usize) -> Matrix {
    let weight = |i: usize| ((i * i % 1013 + 1) * 1_000_000_007) as f64 / 1024.0;
    let edge = |i: usize| if (1..n).contains(&i) { weight(i) } else { 0.0 };
    let entry = |i: usize, j: usize| {
        if i == j {
            edge(i) + edge(i + 1)
        } else {
            -edge(i.max(j))
        }
    };
    tridiagonal(n, entry)
}

#[test]
fn singular_floats_are_zero() {
    for n in [5, 20_000] {
        let estimate = determinant(&singular(n), &Options::new());
        assert!(estimate.value.is_zero());
        assert_eq!(estimate.error == Some(WideFloat::ZERO), n == 5);
    }
}

#[test]
fn a_zero_under_a_tolerance_is_proved_or_refused() {
    let options = Options::new().tolerance(1e-6);
    assert_eq!(
        determinant(&singular(50), &options),
        Estimate::constant(NumberKind::Real, 0)
    );
    let (matrix, options) = (
        singular(20_000),
        options.time_limit(Duration::from_millis(100)),
    );
    let refusal = eliminate(&matrix, &options).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::TimeLimit);
}

/// Sums over the row and column that each matrix takes.
fn discriminant_by_definition(entries: &[i64], n: usize, used: [u32; 2]) -> i128 {
    let matrix = used[0].count_ones() as usize;
    let free = (0..n * n).filter(|at| (used[0] >> (at / n) | used[1] >> (at % n)) & 1 == 0);
    free.fold((matrix == n).into(), |sum, at| {
        let inversions = (used[0] >> (at / n)).count_ones() + (used[1] >> (at % n)).count_ones();
        let rest = discriminant_by_definition(
            entries,
            n,
            [used[0] | 1 << (at / n), used[1] | 1 << (at % n)],
        );
        sum + (-1_i128).pow(inversions) * i128::from(entries[matrix * n * n + at]) * rest
    })
}

fn cube<T: Entry>(n: usize, entry: impl Fn(usize) -> T) -> Tensor {
    let entries = (0..n * n * n).map(|at| ([at / (n * n), at / n % n, at % n], entry(at)));
    Tensor::from_entries(&[n; 3], entries).unwrap()
}

#[test]
fn polarisation_matches_the_definition() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for n in [0, 1, 2, 3, 4, 5, 5, 6] {
        let entries: Vec<i64> = (0..n * n * n)
            .map(|_| rng.random_range(-9999..9999))
            .collect();
        let expected = BigInt::from(discriminant_by_definition(&entries, n, [0, 0]));
        let tensor = cube(n, |at| entries[at]);
        let exact = discriminant(&tensor, &Options::new());
        assert_eq!(integer(exact.value.clone()), expected);
        for modulus in MODULI {
            let residue = discriminant(&tensor, &Options::new().modulus(modulus)).value;
            assert_eq!(integer(residue), expected.mod_floor(&modulus.into()));
        }
        for tolerance in [1e-6, 1e-15] {
            let floats = cube(n, |at| entries[at] as f64);
            assert_error_holds(
                &discriminant(&floats, &Options::new().tolerance(tolerance)),
                &exact,
            );
        }
    }
}

#[test]
fn equal_matrices_give_a_multiple_of_the_determinant() {
    let (rng, n) = (&mut ChaCha8Rng::seed_from_u64(6), 11);
    let matrix = shuffled(rng, n, PATTERNS[0], |rng| rng.random_range(-9..=9));
    let tensor = Tensor::from_matrices(&vec![matrix.clone(); n]).unwrap();
    let expected: BigInt = bareiss(&matrix) * 39_916_800;
    assert_eq!(
        integer(discriminant(&tensor, &Options::new()).value),
        expected
    );
    let residue = discriminant(&tensor, &Options::new().modulus(1 << 40)).value;
    assert_eq!(integer(residue), expected.mod_floor(&(1_u64 << 40).into()));
}

#[test]
fn threads_do_not_change_the_bits() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    let matrix = shuffled(rng, 400, PATTERNS[0], |rng| rng.random_range(-1.0..1.0));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| determinant(&matrix, &Options::new()))
    });
    assert_eq!(one, three);
}

#[test]
fn polarisation_can_be_cancelled() {
    let (tensor, control) = (cube(30, |at| (at * at % 7) as i64), Control::new());
    control.cancel();
    let context = Context::of(Options::new().control(control));
    let stopped = evaluate::run(
        &DeterminantSum::new(&tensor.pattern),
        &tensor.values,
        &context,
    );
    assert_eq!(
        Error::from(stopped.unwrap_err()).kind(),
        ErrorKind::Cancelled
    );
}
