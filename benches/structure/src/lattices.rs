//! Tori, a board with edges too many, and monomers.

use bench_support::Outcome;
use known_values::Sparse;
use known_values::lattices::{Torus, board};
use perm_core::perm_algebra::BigInt;
use perm_core::{
    Answer, Matrix, Method, Number, Options, hafnian, loop_marginals, permanent,
    sample_loop_matchings,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Report;

fn with_entries(lattice: &Sparse, extra: &[(usize, usize)]) -> Outcome<Matrix> {
    let positions = lattice
        .entries()
        .iter()
        .map(|it| (it.0, it.1))
        .chain(extra.iter().copied());
    Ok(Matrix::from_entries(
        lattice.size(),
        lattice.size(),
        positions.map(|(i, j)| (i, j, 1)),
    )?)
}

pub(crate) fn tori(report: &mut Report) -> Outcome {
    for torus in [Torus::Square, Torus::Honeycomb, Torus::Triangular] {
        let graph = with_entries(&torus.graph(64, 64).relabelled(1), &[])?;
        let log = |found: &Answer| found.value().to_complex().re.log2() * std::f64::consts::LN_2;
        let is_right = |found: &Answer| (log(found) - torus.log_matchings(64)).abs() < 1e-9;
        report.row(
            (&format!("{torus:?} torus, 64x64, exactly"), 10.0),
            |it| hafnian(&graph, it),
            is_right,
        )?;
    }
    Ok(())
}

/// The permanent is linear in each extra entry, and what is left without them all is planar.
fn by_expansion(
    lattice: &Sparse,
    extra: &[(usize, usize)],
    taken: &[(usize, usize)],
) -> Outcome<BigInt> {
    let is_free = |(i, j): (usize, usize)| taken.iter().all(|it| it.0 != i && it.1 != j);
    if let Some((&first, others)) = extra.split_first() {
        let with =
            is_free(first).then(|| by_expansion(lattice, others, &[taken, &[first]].concat()));
        return Ok(by_expansion(lattice, others, taken)? + with.transpose()?.unwrap_or_default());
    }
    let kept = lattice.entries().iter().filter(|it| is_free((it.0, it.1)));
    let rest = with_entries(&Sparse::new(lattice.size(), kept.cloned().collect()), taken)?;
    Ok(permanent(&rest, &Options::new().method(Method::Planar))?
        .to_string()
        .parse()?)
}

pub(crate) fn boards(report: &mut Report) -> Outcome {
    let (lattice, rng) = (board(40).scrambled(1), &mut ChaCha8Rng::seed_from_u64(1));
    let extra = [(); 6].map(|()| (rng.random_range(0..800), rng.random_range(0..800)));
    let (crossed, truth) = (
        with_entries(&lattice, &extra)?,
        Number::Integer(by_expansion(&lattice, &extra, &[])?),
    );
    report.row(
        ("40x40 board with six more edges, exactly", 10.0),
        |it| permanent(&crossed, it),
        |it| *it.value() == truth,
    )?;

    let is_joined = |a: usize, b: usize| (a / 16).abs_diff(b / 16) + (a % 16).abs_diff(b % 16) <= 1;
    let pairs = (0..256).flat_map(|a| (0..256).map(move |b| (a, b)));
    let entries = pairs
        .filter(|&(a, b)| is_joined(a, b))
        .map(|(a, b)| (a, b, String::new()));
    let grid = with_entries(&Sparse::new(256, entries.collect()).relabelled(1), &[])?;
    let shares = loop_marginals(&grid, &Options::new())?;
    let follow_marginals = |samples: &Vec<Vec<usize>>| {
        grid.entries().zip(shares).all(|((i, j, _), share)| {
            let mean = 1000.0 * share.value().to_complex().re.to_f64_lossy();
            (samples.iter().filter(|it| it[i] == j).count() as f64 - mean).abs() < 5.0 * mean.sqrt()
        })
    };
    report.row(
        ("1,000 monomer-dimer samples of the 16x16 grid", 10.0),
        |it| sample_loop_matchings(&grid, 1000, it),
        follow_marginals,
    )
}
