//! Permanents of real matrices, and of those with published values.

use std::path::Path;

use known_values::Sparse;

use super::decimal::{expect_close, residue};
use super::{Program, Report, ensure, expect_equal};
use crate::tsv::Table;
use crate::{Outcome, shell};

/// The modulus of the reference answers, 2^61 - 1.
const REFERENCE_PRIME: u64 = (1 << 61) - 1;
/// A prime that no engine picks for itself.
const FRESH_PRIME: u64 = 1_000_000_000_000_000_003;
const QUICK_WIDTH: u32 = 19;
const FEASIBLE_WIDTH: u32 = 28;
const HOPELESS_WIDTH: u32 = 100;

pub(super) fn check(program: &Program, folder: &Path, quick: bool, report: &mut Report) -> Outcome {
    let table = Table::read(&folder.join("expected.tsv"))?;
    for [name, width, pattern, value] in
        table.select(["file", "width", "pattern_mod_p", "value"])?
    {
        let file = folder.join(name);
        let width: u32 = if width == "-" { 0 } else { width.parse()? };
        if width >= HOPELESS_WIDTH {
            report.check(&format!("{name} refused"), Some(10), || {
                refusal(program, &file)
            });
        } else if quick && width > QUICK_WIDTH {
            continue;
        } else if pattern != "?" {
            let target = Some(if width <= QUICK_WIDTH { 5 } else { 10 });
            report.check(&format!("{name} pattern"), target, || {
                let found = pattern_modulo(program, &file, REFERENCE_PRIME, "0")?;
                expect_equal(&found, pattern).map(|()| found)
            });
            report.check(&format!("{name} value"), target, || {
                check_value(program, &file, value)
            });
        } else if width <= FEASIBLE_WIDTH {
            check_unknown(program, name, &file, report);
        }
    }
    Ok(())
}

pub(super) fn check_known_values(program: &Program, quick: bool, report: &mut Report) {
    for known in known_values::ALL
        .iter()
        .filter(|known| !(quick && known.slow))
    {
        report.check(known.name, (!known.slow).then_some(10), || {
            let text = (known.matrix)().scrambled(1).to_matrix_market(known.name);
            let found = program.answer("perm", &program.save("known.mtx", &text)?, &[])?;
            let compare = if found.contains('e') {
                expect_close
            } else {
                expect_equal
            };
            compare(&found, known.permanent).map(|()| found)
        });
    }
}

fn pattern_modulo(program: &Program, file: &Path, prime: u64, seed: &str) -> Outcome<String> {
    program.answer(
        "perm",
        file,
        &["--pattern", "--mod", &prime.to_string(), "--seed", seed],
    )
}

fn check_value(program: &Program, file: &Path, expected: &str) -> Outcome<String> {
    let json = program.answer("perm", file, &["--json"])?;
    let field = |name| {
        Some(
            json.split_once(&format!("\"{name}\":\""))?
                .1
                .split_once('"')?
                .0,
        )
    };
    let found = field("value").ok_or("no value")?;
    match (expected, field("error")) {
        ("0", Some(error)) => super::decimal::expect_zero(found, error)?,
        _ => expect_close(found, expected)?,
    }
    Ok(if found.len() > 60 {
        format!("{}... ({} digits)", &found[..20], found.len())
    } else {
        found.to_owned()
    })
}

fn refusal(program: &Program, file: &Path) -> Outcome<String> {
    let run = program.run("perm", file, &[])?;
    run.expect_status(3)?;
    ensure(run.stderr.contains("width"), || {
        format!("no width in: {}", run.stderr)
    })?;
    Ok(run.stderr.lines().take(1).collect())
}

/// With no reference, a second computation that shares as little as possible must agree.
fn check_unknown(program: &Program, name: &str, file: &Path, report: &mut Report) {
    let mut exact = None;
    report.check(&format!("{name} exact"), Some(600), || {
        let found = program.answer("perm", file, &["--pattern", "--memory", "16G"])?;
        Ok(exact.insert(found).clone())
    });
    if let Some(exact) = exact {
        report.check(&format!("{name} confirmed"), None, || {
            let scrambled = read_pattern(&shell::read(file)?)?
                .scrambled(2)
                .to_matrix_market(name);
            let found = pattern_modulo(
                program,
                &program.save("scrambled.mtx", &scrambled)?,
                FRESH_PRIME,
                "1",
            )?;
            expect_equal(&found, &residue(&exact, FRESH_PRIME)?.to_string())?;
            Ok(format!("{found} modulo {FRESH_PRIME}"))
        });
    }
}

/// Enough of Matrix Market for the corpus, so that the confirmation does not rest on our reader.
fn read_pattern(text: &str) -> Outcome<Sparse> {
    let symmetric = text
        .lines()
        .next()
        .is_some_and(|banner| banner.contains("symmetric"));
    let lines = text
        .lines()
        .filter(|line| !line.starts_with('%') && !line.trim().is_empty());
    let mut rows = lines.map(|line| {
        line.split_whitespace()
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()
    });
    let size = rows.next().ok_or("no size line")??[0] as usize;
    let mut entries = Vec::new();
    for row in rows {
        let [i, j, ref parts @ ..] = row?[..] else {
            return Err("an entry is cut short".into());
        };
        let (i, j) = (i as usize - 1, j as usize - 1);
        if parts.is_empty() || parts.iter().any(|&part| part != 0.0) {
            entries.push((i, j, "1".to_owned()));
            entries.extend((symmetric && i != j).then(|| (j, i, "1".to_owned())));
        }
    }
    Ok(Sparse::new(size, entries))
}
