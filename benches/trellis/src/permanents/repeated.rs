//! Complex matrices with repeated rows, beside piquasso.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use bench_support::{Arguments, Outcome, Script, Table, best_seconds, figure};
use ndarray::Array2;
use num_complex::Complex64;
use perm_core::{Matrix, Options, permanent_repeated};

/// Distinct rows, copies of each, and copies of each column.
const CASES: [(usize, usize, usize); 6] = [
    (8, 4, 1),
    (8, 4, 4),
    (10, 3, 1),
    (10, 3, 3),
    (11, 2, 1),
    (6, 6, 1),
];

pub(crate) fn beside_piquasso(arguments: &Arguments) -> Outcome {
    let names = [
        "rows",
        "columns",
        "states",
        "ms",
        "relative error estimate",
        "piquasso ms",
        "ratio (target 5)",
    ];
    let mut table = Table::start("repeated-rows", &names);
    let options = &Options::new().simd(perm_core::SimdLevel::from_env()?);
    for (distinct, copies, column_copies) in CASES {
        let (rows, columns) = (
            vec![copies; distinct],
            vec![column_copies; distinct * copies / column_copies],
        );
        let entries = bench_trellis::complexes(rows.len(), columns.len());
        let ours = || permanent_repeated(&Matrix::from_array(&entries)?, &rows, &columns, options);
        let (answer, seconds) = (ours()?, best_seconds(1.0, ours));
        let mut peer = ["-".to_owned(), "-".to_owned()];
        if let Some(python) = &arguments.peers {
            let (theirs, value) = piquasso(python, &entries, [&rows, &columns])?;
            if (answer.value().to_complex().to_complex64()? / value - 1.0).norm() > 1e-6 {
                return Err(format!("piquasso gives {value}, and we give {answer}").into());
            }
            peer = [figure(theirs * 1e3), figure(theirs / seconds)];
        }
        table.row(&[
            &format!("{distinct} x {copies}"),
            &format!("{} x {column_copies}", columns.len()),
            &(copies + 1).pow(distinct as u32),
            &figure(seconds * 1e3),
            &figure(answer.relative_error()),
            &peer[0],
            &peer[1],
        ]);
    }
    table.finish(arguments)
}

/// The peer's seconds and value.
fn piquasso(
    python: &Path,
    entries: &Array2<Complex64>,
    multiplicities: [&[usize]; 2],
) -> Outcome<(f64, Complex64)> {
    let mut input = String::new();
    for list in multiplicities {
        writeln!(
            input,
            "{}",
            list.iter().map(|n| format!("{n} ")).collect::<String>()
        )?;
    }
    for row in entries.rows() {
        writeln!(
            input,
            "{}",
            row.iter()
                .map(|z| format!("{} {} ", z.re, z.im))
                .collect::<String>()
        )?;
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/repeated.py");
    let output = Script::run(Command::new(python).arg(script), &input)?;
    match output
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()?[..]
    {
        [seconds, re, im] => Ok((seconds, Complex64::new(re, im))),
        _ => Err(format!("the peer printed {output:?}").into()),
    }
}
