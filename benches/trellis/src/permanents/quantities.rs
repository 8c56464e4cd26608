//! Matrices that are nearly all ones, and quantities other than the permanent.

use bench_support::{Arguments, Outcome, Table, best_seconds, figure, timed};
use bench_trellis::{integers, reals};
use ndarray::Array2;
use perm_core::perm_algebra::BigInt;
use perm_core::{
    Answer, Entry, Error, Matrix, Number, Options, gradient, leading_permanents, marginals,
    permanent, rook_polynomial, sample_matchings,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const BUDGET_SECONDS: f64 = 0.5;

fn order(size: usize, seed: u64) -> Vec<usize> {
    let mut names = Vec::from_iter(0..size);
    names.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    names
}

fn shuffled<T: Entry + Clone>(size: usize, entry: impl Fn(usize, usize) -> T) -> Outcome<Matrix> {
    let (rows, columns) = (order(size, 1), order(size, 2));
    Ok(Matrix::from_array(&Array2::from_shape_fn(
        (size, size),
        |(i, j)| entry(rows[i], columns[j]),
    ))?)
}

pub(crate) fn forbidden_places(arguments: &Arguments) -> Outcome {
    type Allows<'a> = &'a dyn Fn(usize, usize) -> bool;
    let columns = [
        "arrangements",
        "lines",
        "exact s (target 1)",
        "floats s",
        "floats' error (target 1e-10)",
        "1,000 draws s (target 5)",
    ];
    let (mut table, options) = (Table::start("complement", &columns), &Options::new());
    let family = Vec::from_iter(
        (0..)
            .flat_map(|family| std::iter::repeat_n(family, 1 + family % 6))
            .take(120),
    );
    let cases: [(&str, usize, Allows); 4] = [
        ("derangements of 500", 500, &|i, j| i != j),
        ("ménage, n = 200", 200, &|i, j| {
            j != i && j != (i + 1) % 200
        }),
        ("100 people in couples", 100, &|i, j| i / 2 != j / 2),
        ("120 in families of 1 to 6", 120, &|i, j| {
            family[i] != family[j]
        }),
    ];
    for (name, size, allows) in cases {
        for (lines, scales) in [
            ("plain", Array2::ones((2, size))),
            ("scaled", integers(2, size).mapv(i64::abs)),
        ] {
            let entry =
                |i: usize, j: usize| scales[[0, i]] * scales[[1, j]] * i64::from(allows(i, j));
            let (whole, tenths) = (
                shuffled(size, entry)?,
                shuffled(size, |i, j| entry(i, j) as f64 / 10.0)?,
            );
            let (exact, exact_seconds) = timed(|| permanent(&whole, options));
            let (rounded, float_seconds) = timed(|| permanent(&tenths, options));
            let (samples, sampling_seconds) = timed(|| sample_matchings(&whole, 1000, options));
            samples?;
            let tens = Number::Integer(BigInt::from(10).pow(size as u32));
            let ratio =
                rounded?.value().to_complex() * tens.to_complex() / exact?.value().to_complex();
            let error = format!("{:.0e}", (ratio.re.to_f64_lossy() - 1.0).abs());
            table.row(&[
                &name,
                &lines,
                &figure(exact_seconds),
                &figure(float_seconds),
                &error,
                &figure(sampling_seconds),
            ]);
        }
    }
    table.finish(arguments)
}

/// The diagonal, and both entries of each edge of a random tree.
fn tree_pattern(size: usize) -> Outcome<Matrix> {
    let (names, mut random) = (order(size, 3), ChaCha8Rng::seed_from_u64(4));
    let edges = (1..size).map(|child| (names[child], names[random.random_range(0..child)]));
    let entries = edges
        .flat_map(|(i, j)| [(i, j, 1), (j, i, 1)])
        .chain((0..size).map(|i| (i, i, 2)));
    Ok(Matrix::from_entries(size, size, entries)?)
}

pub(crate) fn beyond_the_permanent(arguments: &Arguments) -> Outcome {
    let (mut table, options) = (
        Table::start("quantities", &["task", "seconds", "target"]),
        &Options::new(),
    );
    let mut row = |name: &str, target: u32, work: &dyn Fn() -> Result<usize, Error>| {
        let (found, seconds) = timed(work);
        table.row(&[&name, &figure(seconds), &target]);
        found
    };
    let (dense, ones) = (Matrix::from_array(&reals(36, 36))?, shuffled(50, |_, _| 1)?);
    let (floats, tree) = (Matrix::from_array(&reals(24, 24))?, tree_pattern(3000)?);
    let small = &Options::new().memory(100 << 20);
    row("one draw from dense 36x36, in 100 MiB", 5, &|| {
        Ok(sample_matchings(&dense, 1, small)?.len())
    })?;
    row("rook polynomial of 50x50 ones", 1, &|| {
        Ok(rook_polynomial(&ones, options)?.len())
    })?;
    row("rook polynomial of dense 24x24 floats", 5, &|| {
        Ok(rook_polynomial(&floats, options)?.len())
    })?;
    row("leading permanents of a tree of 3,000 rows", 2, &|| {
        Ok(leading_permanents(&tree, options)?.len())
    })?;
    table.finish(arguments)?;

    let columns = [
        "n",
        "marginals, uniform in [0, 1]",
        "in [1, 2]",
        "spread over e^8",
        "exact gradient, 1 to 9",
    ];
    let mut table = Table::start("marginals-in-permanents", &columns);
    for n in [20, 22, 24, 26] {
        let ratio = |matrix: Matrix,
                     work: fn(&Matrix, &Options) -> Result<Vec<Answer>, Error>|
         -> Outcome<String> {
            work(&matrix, options)?;
            let many = best_seconds(BUDGET_SECONDS, || work(&matrix, options));
            Ok(figure(
                many / best_seconds(BUDGET_SECONDS, || permanent(&matrix, options)),
            ))
        };
        let of_floats =
            |shape: fn(f64) -> f64| ratio(Matrix::from_array(&reals(n, n).mapv(shape))?, marginals);
        let exact = ratio(
            Matrix::from_array(&integers(n, n).mapv(i64::abs))?,
            gradient,
        )?;
        table.row(&[
            &n,
            &of_floats(|x| x)?,
            &of_floats(|x| 1.0 + x)?,
            &of_floats(|x| (8.0 * x).exp())?,
            &exact,
        ]);
    }
    table.finish(arguments)
}
