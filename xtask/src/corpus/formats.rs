//! Files that must be read, and those that must be refused.

use std::path::Path;

use super::{Program, Report, ensure, expect_equal};
use crate::{Outcome, shell};

pub(super) fn check(program: &Program, folder: &Path, report: &mut Report) -> Outcome {
    for name in shell::list(folder)? {
        let Some(stem) = name.strip_suffix(".mtx") else {
            continue;
        };
        let (file, twin) = (
            folder.join(&name),
            folder.join(format!("{stem}_general.mtx")),
        );
        report.check(stem, None, || {
            if stem.starts_with("invalid__") {
                return refusal(program, &file);
            }
            let permanent = program.answer("perm", &file, &["--exact"])?;
            if twin.exists() {
                // The small files' permanents are mostly zero, but their minors tell them apart.
                for command in ["perm", "minors"] {
                    let answer = |file| program.answer(command, file, &["--exact"]);
                    expect_equal(&entries(&answer(&file)?), &entries(&answer(&twin)?))?;
                }
            }
            Ok(permanent.chars().take(40).collect())
        });
    }
    Ok(())
}

/// Two downloads that bend their formats: stale bytes follow the archive's end marker, and the
/// right-hand sides are shorter than declared. A separate reader gave the same matrices.
pub(super) fn check_real_files(program: &Program, folder: &Path, report: &mut Report) {
    for (name, option, expected) in [
        ("dwg961a.tar.gz", "--plan", "961x961 matrix, 3405 nonzeros"),
        ("lp_afiro.rra", "--pattern", "748029226239"),
        ("lp_afiro.rra", "--json", "\"1.909628528867"),
    ] {
        report.check(&format!("{name} {option}"), None, || {
            let found = program.answer("perm", &folder.join(name), &[option])?;
            ensure(found.contains(expected), || {
                format!("no {expected} in: {found}")
            })?;
            Ok(expected.trim_matches('"').to_owned())
        });
    }
}

fn entries(printed: &str) -> String {
    printed
        .lines()
        .filter(|line| !line.starts_with('%'))
        .collect::<Vec<_>>()
        .join(", ")
}

fn refusal(program: &Program, file: &Path) -> Outcome<String> {
    let run = program.run("perm", file, &[])?;
    run.expect_status(2)?;
    let cause = run
        .stderr
        .split_once(&format!("{}: ", file.display()))
        .map_or("", |(_, cause)| cause);
    ensure(cause.starts_with("line ") && run.stdout.is_empty(), || {
        format!("no file and line in: {}", run.stderr)
    })?;
    Ok(cause.lines().take(1).collect())
}
