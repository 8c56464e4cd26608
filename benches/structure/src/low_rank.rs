//! Low rank but for a few entries, and nested rows.

use bench_support::Outcome;
use ndarray::Array2;
use perm_core::perm_algebra::{
    BigInt, Complexes, Integers, Modular, Reals, Ring, Semiring, WideComplex, WideFloat,
};
use perm_core::{
    Answer, Entry, Matrix, Number, hafnian, leading_permanents, permanent, sample_graph_matchings,
    sample_matchings,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::formulas::*;
use crate::{Report, is_near};

const PRIME: u64 = (1 << 61) - 1;

fn order(size: usize, seed: u64) -> Vec<usize> {
    let mut names = Vec::from_iter(0..size);
    names.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    names
}

/// With equal seeds, rows and columns are shuffled alike.
fn shuffled<T: Entry + Clone>(
    size: usize,
    seeds: [u64; 2],
    entry: impl Fn(usize, usize) -> T,
) -> Outcome<Matrix> {
    let [rows, columns] = seeds.map(|seed| order(size, seed));
    Ok(Matrix::from_array(&Array2::from_shape_fn(
        (size, size),
        |(i, j)| entry(rows[i], columns[j]),
    ))?)
}

fn is_exactly(found: &Answer, truth: BigInt) -> bool {
    *found.value() == Number::Integer(truth)
}

/// A random diagonal, unless `has_diagonal` is false, plus a random matrix of this rank. Also its permanent.
fn planted<S: Semiring<Element: Entry>>(
    ring: &S,
    (size, rank, has_diagonal): (usize, usize, bool),
    mut random: impl FnMut(&mut ChaCha8Rng) -> S::Element,
) -> Outcome<(Matrix, S::Element)> {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let [left, right] = [(); 2].map(|()| Array2::from_shape_fn((size, rank), |_| random(rng)));
    let diagonal = Vec::from_iter((0..size).map(|_| {
        if has_diagonal {
            random(rng)
        } else {
            ring.zero()
        }
    }));
    let entry = |i: usize, j: usize| {
        let product = ring.dot(&left.row(i).to_vec(), &right.row(j).to_vec());
        if i == j {
            ring.add(&product, &diagonal[i])
        } else {
            product
        }
    };
    Ok((
        shuffled(size, [1, 2], entry)?,
        diagonal_plus_rank(ring, &diagonal, [&left, &right]),
    ))
}

pub(crate) fn permanents(report: &mut Report) -> Outcome {
    let signed = |rng: &mut ChaCha8Rng| WideFloat::from(rng.random_range(-1.0..1.0));
    let (matrix, truth) = planted(&Integers, (60, 2, true), |rng| {
        rng.random_range(-99..100).into()
    })?;
    report.row(
        ("diagonal plus rank 2, n = 60, integers", 1.0),
        |it| permanent(&matrix, it),
        |it| is_exactly(it, truth),
    )?;
    let (matrix, truth) = planted(&Complexes, (60, 2, true), |rng| {
        WideComplex::new(signed(rng), signed(rng))
    })?;
    report.row(
        ("the same in complex floats", 1.0),
        |it| permanent(&matrix, it),
        |it| is_near(it, truth),
    )?;
    for (name, target, form, least) in [
        ("rank 2, n = 60, signed floats", 1.0, (60, 2, false), -1.0),
        ("the same, positive", 1.0, (60, 2, false), 0.0),
        (
            "diagonal plus rank 3, n = 45, signed floats",
            10.0,
            (45, 3, true),
            -1.0,
        ),
        ("the same, positive", 10.0, (45, 3, true), 0.0),
    ] {
        let (matrix, truth) = planted(&Reals, form, |rng| rng.random_range(least..1.0).into())?;
        report.row(
            (name, target),
            |it| permanent(&matrix, it),
            |it| is_near(it, truth.into()),
        )?;
    }

    let (weights, ring) = ([[3, 1, 4], [1, 5, 9], [2, 6, 5_u64]], Modular::new(PRIME)?);
    let blocks = shuffled(60, [1, 2], |i, j| {
        weights[i / 20][j / 20] * u64::from(i != j)
    })?;
    let left = Array2::from_shape_fn((60, 3), |(i, block)| u64::from(i / 20 == block));
    let right = Array2::from_shape_fn((60, 3), |(j, block)| weights[block][j / 20]);
    let diagonal = Vec::from_iter((0..60).map(|i| ring.neg(&weights[i / 20][i / 20])));
    let truth = diagonal_plus_rank(&ring, &diagonal, [&left, &right]);
    let has_residue =
        |found: &Answer| matches!(found.value(), Number::Integer(it) if ring.integer(it) == truth);
    report.row(
        ("3x3 blocks of side 20, with a zero diagonal", 1.0),
        |it| permanent(&blocks, it),
        has_residue,
    )?;

    let length = |row: usize| (row + 1 + row / 3 + row % 2).min(500);
    let board = shuffled(500, [1, 2], |i, j| j < length(i))?;
    let truth = (0..500).map(|row| length(row) - row).product();
    report.row(
        ("a Ferrers board of 500 rows", 1.0),
        |it| permanent(&board, it),
        |it| is_exactly(it, truth),
    )
}

pub(crate) fn hafnians(report: &mut Report) -> Outcome {
    let couples = shuffled(200, [1; 2], |i, j| i / 2 != j / 2)?;
    let truth = matchings_of_complement(200, |k| binomial(100, k));
    report.row(
        ("200 people in couples", 1.0),
        |it| hafnian(&couples, it),
        |it| is_exactly(it, truth),
    )?;
    let cycle = shuffled(70, [1; 2], |i, j| (2..69).contains(&i.abs_diff(j)))?;
    let truth = matchings_of_complement(70, |k| binomial(70 - k, k) * 70 / (70 - k));
    report.row(
        ("the complement of a 70-cycle", 1.0),
        |it| hafnian(&cycle, it),
        |it| is_exactly(it, truth),
    )?;
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let factor = Array2::from_shape_fn((70, 2), |_| rng.random_range(-99..100));
    let (product, truth) = (factor.dot(&factor.t()), hafnian_of_rank_two(&factor));
    let (whole, tenths) = (
        shuffled(70, [1; 2], |i, j| product[[i, j]])?,
        shuffled(70, [1; 2], |i, j| product[[i, j]] as f64 / 10.0)?,
    );
    let rounded = WideFloat::from_ratio(&truth, &BigInt::from(10).pow(35));
    report.row(
        ("rank 2, n = 70, integers", 1.0),
        |it| hafnian(&whole, it),
        |it| is_exactly(it, truth),
    )?;
    report.row(
        ("the same in floats", 1.0),
        |it| hafnian(&tenths, it),
        |it| is_near(it, rounded.into()),
    )?;
    let names = order(200, 1);
    let is_allowed = |partners: &Vec<usize>| {
        (0..200).all(|i| partners[partners[i]] == i && names[i] / 2 != names[partners[i]] / 2)
    };
    report.row(
        ("1,000 draws for the couples", 5.0),
        |it| sample_graph_matchings(&couples, 1000, it),
        |it| it.iter().all(is_allowed),
    )
}

pub(crate) fn cliffs(report: &mut Report) -> Outcome {
    let others = shuffled(400, [1; 2], |i, j| i != j)?;
    let are_derangements = |found: &Vec<Answer>| {
        found
            .iter()
            .zip(derangements())
            .all(|(it, truth)| is_exactly(it, truth))
    };
    report.row(
        ("leading permanents of 1 - eye(400)", 1.0),
        |it| leading_permanents(&others, it),
        are_derangements,
    )?;
    let heavy = shuffled(200, [1; 2], |i, j| if i == j { 1001.0 } else { 1.0 })?;
    // On average, fewer than one row of a sample leaves the diagonal.
    let stay = |samples: &Vec<Vec<usize>>| {
        samples
            .iter()
            .all(|it| (0..200).filter(|&i| it[i] != i).count() < 12)
    };
    report.row(
        ("10 samples of ones(200) + 1000 eye(200)", 1.0),
        |it| sample_matchings(&heavy, 10, it),
        stay,
    )?;
    for (size, bits) in [(200, 7), (500, 7), (500, 30), (1000, 7)] {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let scales = Array2::from_shape_fn((2, size), |_| rng.random_range(1..1_i64 << bits));
        let matrix = shuffled(size, [1, 2], |i, j| {
            scales[[0, i]] * scales[[1, j]] * i64::from(i != j)
        })?;
        let truth =
            derangements().nth(size - 1).unwrap_or_default() * scales.iter().product::<BigInt>();
        let name = format!("derangements of {size}, with scales of {bits} bits");
        report.row(
            (&name, 1.0),
            |it| permanent(&matrix, it),
            |it| is_exactly(it, truth),
        )?;
    }
    Ok(())
}
