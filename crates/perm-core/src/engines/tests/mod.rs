//! Every engine against the definition, in exact arithmetic.

mod boson;
mod cancellation;
mod contract;
mod example;
mod low_rank;
mod repeated;
mod sweeps;

use std::collections::HashMap;
use std::sync::Arc;

use ndarray::Array2;
use num_complex::{Complex, Complex64};
use num_traits::{One, Zero};
use perm_algebra::{BigInt, BigRational, GaussianInteger, GaussianRational};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engines::interface::{Budget, Entries, Prepared, Task};
use crate::exec::Context;
use crate::model::{
    Answer, Error, Estimate, Matrix, Method, Number, NumberKind, Options, Quantity,
};
use crate::plan;

const KINDS: [NumberKind; 5] = [
    NumberKind::Integer,
    NumberKind::Rational,
    NumberKind::Gaussian,
    NumberKind::Real,
    NumberKind::Complex,
];

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn random_number(kind: NumberKind, random: &mut ChaCha8Rng) -> Number {
    let mut fraction = || {
        BigRational::new(
            random.random_range(-9..10).into(),
            random.random_range(1..5).into(),
        )
    };
    match kind {
        NumberKind::Integer => Number::Integer(fraction().numer().clone()),
        NumberKind::Rational => Number::Rational(fraction()),
        NumberKind::Gaussian => Number::Gaussian(Complex::new(fraction(), fraction())),
        NumberKind::Real => Number::Real(random.random_range(-1.0..1.0).into()),
        NumberKind::Complex => Number::Complex(
            Complex64::new(
                random.random_range(-1.0..1.0),
                random.random_range(-1.0..1.0),
            )
            .into(),
        ),
    }
}

fn random_matrix(
    kind: NumberKind,
    (rows, columns): (usize, usize),
    density: f64,
    random: &mut ChaCha8Rng,
) -> Matrix {
    let entry = |_| match random.random_bool(density) {
        true => random_number(kind, random),
        false => Estimate::constant(kind, 0).value,
    };
    Matrix::from_array(&Array2::from_shape_fn((rows, columns), entry)).unwrap()
}

/// Expansion row by row, over the sets of columns used.
fn by_definition(matrix: &Matrix) -> GaussianRational {
    if matrix.shape().0 > matrix.shape().1 {
        return by_definition(&matrix.transposed());
    }
    let entries: Vec<_> = matrix
        .entries()
        .map(|(i, j, x)| (i, j, x.to_gaussian().unwrap()))
        .collect();
    let denominators = entries
        .iter()
        .flat_map(|(.., z)| [z.re.denom(), z.im.denom()]);
    let common = denominators.fold(BigInt::one(), |a, b| num_integer::Integer::lcm(&a, b));
    let mut sums = HashMap::from([(0_u64, GaussianInteger::one())]);
    for row in 0..matrix.shape().0 {
        let mut next: HashMap<u64, GaussianInteger> = HashMap::new();
        for (_, column, z) in entries.iter().filter(|entry| entry.0 == row) {
            let whole = Complex::new(
                (&z.re * &common).to_integer(),
                (&z.im * &common).to_integer(),
            );
            for (used, sum) in sums.iter().filter(|&(used, _)| used >> column & 1 == 0) {
                *next.entry(used | 1 << column).or_default() += sum * &whole;
            }
        }
        sums = next;
    }
    let (total, scale) = (
        sums.into_values().sum::<GaussianInteger>(),
        common.pow(matrix.shape().0 as u32),
    );
    Complex::new(
        BigRational::new(total.re, scale.clone()),
        BigRational::new(total.im, scale),
    )
}

/// An exact value must be equal, and a float must be within its error, which must be small.
#[track_caller]
fn assert_agrees(found: &Estimate, expected: &GaussianRational) {
    let miss = found.value.to_gaussian().unwrap() - expected;
    let Some(error) = found.error else {
        return assert!(miss.is_zero(), "{} is not {expected}", found.value);
    };
    let miss = Number::Gaussian(miss).to_complex().abs();
    assert!(
        miss <= error,
        "{} misses by {miss}, more than {error}",
        found.value
    );
    assert!(
        found.relative_error() <= 1e-8,
        "{} has the error {error}",
        found.value
    );
}

fn estimate_of(answer: &Answer) -> Estimate {
    Estimate {
        value: answer.value().clone(),
        error: answer.error(),
    }
}

fn task_of(quantity: Quantity, matrix: &Matrix) -> Task<'_> {
    plan::task(
        quantity,
        matrix.pattern(),
        &[],
        Entries::Numbers(matrix.values()),
    )
}

/// The work of a method for the permanent, without any reduction.
fn prepared(matrix: &Matrix, method: Method, options: &Options) -> Arc<dyn Prepared> {
    let engine = super::ENGINES
        .iter()
        .find(|it| it.method() == method)
        .unwrap();
    let task = &task_of(Quantity::Sum, matrix);
    engine
        .offer(task, &Budget::FORCED, &Context::of(options.clone()))
        .unwrap()
        .unwrap()
}

fn forced(matrix: &Matrix, method: Method, options: &Options) -> Estimate {
    let (task, context) = (task_of(Quantity::Sum, matrix), Context::of(options.clone()));
    prepared(matrix, method, options)
        .run(&task, &context)
        .unwrap()
        .remove(0)
}

fn factorial(n: usize) -> BigInt {
    (1..=n).product()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}
