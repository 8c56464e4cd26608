//! `cargo xtask corpus`: the binary against reference answers.
//!
//! A wrong answer fails the run. A missed time target is only reported, since it depends on the
//! machine.

mod decimal;
mod formats;
mod graphs;
mod matrices;
mod planar;
mod tours;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::Outcome;
use crate::shell::{self, cargo};
use crate::test::PACKAGES;

pub(crate) fn run(arguments: &[&str]) -> Outcome {
    let (quick, dev) = (arguments.contains(&"--quick"), arguments.contains(&"--dev"));
    let others: Vec<_> = arguments
        .iter()
        .filter(|word| !["--quick", "--dev"].contains(word))
        .collect();
    let [folder] = others[..] else {
        return Err("usage: cargo xtask corpus DIR [--quick] [--dev]".into());
    };
    let folder = fs::canonicalize(folder).map_err(|cause| format!("{folder}: {cause}"))?;
    let target = shell::target()?;
    let path = if dev {
        shell::run(&mut cargo(&format!("test {PACKAGES} --no-run")))?;
        target
            .join("debug/permatrix")
            .with_extension(std::env::consts::EXE_EXTENSION)
    } else {
        shell::release_binary("permatrix")?
    };
    let program = Program {
        path,
        scratch: target.join("corpus"),
    };
    fs::create_dir_all(&program.scratch)?;
    let mut report = Report::default();
    formats::check(&program, &folder.join("mtx-format"), &mut report)?;
    formats::check_real_files(&program, &folder.join("real-files"), &mut report);
    matrices::check(&program, &folder.join("matrices"), quick, &mut report)?;
    matrices::check_known_values(&program, quick, &mut report);
    planar::check(&program, quick, &mut report);
    tours::check(&program, &folder.join("tsplib"), quick, &mut report)?;
    graphs::check(&program, &folder.join("graphs"), quick, &mut report)?;
    report.finish()
}

/// The binary under test.
struct Program {
    path: PathBuf,
    scratch: PathBuf,
}

/// How one run of it ended.
struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Program {
    fn run(&self, command: &str, file: &Path, options: &[&str]) -> Outcome<Run> {
        let output = Command::new(&self.path)
            .arg(command)
            .arg(file)
            .args(options)
            .output()?;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
        Ok(Run {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        })
    }

    fn answer(&self, command: &str, file: &Path, options: &[&str]) -> Outcome<String> {
        let run = self.run(command, file, options)?;
        run.expect_status(0)?;
        Ok(run.stdout)
    }

    /// Writes a file for the next run.
    fn save(&self, name: &str, text: &str) -> Outcome<PathBuf> {
        let path = self.scratch.join(name);
        fs::write(&path, text)?;
        Ok(path)
    }
}

impl Run {
    fn expect_status(&self, expected: i32) -> Outcome {
        ensure(self.status == Some(expected), || {
            format!(
                "status {:?} instead of {expected}: {}",
                self.status, self.stderr
            )
        })
    }
}

fn ensure(holds: bool, complaint: impl FnOnce() -> String) -> Outcome {
    if holds {
        Ok(())
    } else {
        Err(complaint().into())
    }
}

fn expect_equal(found: &str, expected: &str) -> Outcome {
    ensure(found == expected, || {
        format!("{found} instead of {expected}")
    })
}

#[derive(Default)]
struct Report {
    passed: usize,
    failed: Vec<String>,
    late: Vec<String>,
}

impl Report {
    /// Runs one check, which returns something to show, and prints a line for it.
    fn check(
        &mut self,
        name: &str,
        target_seconds: Option<u32>,
        check: impl FnOnce() -> Outcome<String>,
    ) {
        let start = Instant::now();
        let outcome = check();
        let seconds = start.elapsed().as_secs_f64();
        let target = target_seconds.map_or(String::new(), |target| format!("of {target} s"));
        let (verdict, detail) = match outcome {
            Ok(detail) if target_seconds.is_some_and(|target| seconds > target.into()) => {
                self.late.push(name.to_owned());
                ("SLOW", detail)
            }
            Ok(detail) => ("ok", detail),
            Err(error) => {
                self.failed.push(name.to_owned());
                ("FAIL", error.to_string())
            }
        };
        self.passed += usize::from(verdict != "FAIL");
        println!("{verdict:4} {name:34} {seconds:7.2} s {target:8} {detail}");
    }

    fn finish(self) -> Outcome {
        if !self.late.is_empty() {
            println!(
                "right, but over their time targets: {}",
                self.late.join(", ")
            );
        }
        println!(
            "corpus: {} passed, {} failed",
            self.passed,
            self.failed.len()
        );
        ensure(self.failed.is_empty(), || {
            format!("failed: {}", self.failed.join(", "))
        })
    }
}
