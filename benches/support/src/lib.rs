//! Arguments, timing and tables shared by the benchmark reports.
//!
//! Each folder of `benches/` is one topic: a binary that prints a Markdown report, and criterion
//! benchmarks for its inner loops. `cargo xtask bench` runs them.

#![allow(clippy::missing_errors_doc, reason = "only the reports use it")]

mod script;

use std::error::Error;
use std::fmt::Display;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use script::Script;

/// What a report's `main` returns.
pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The command line of every report:
/// `[--peers PYTHON] [--corpus DIR] [--data DIR] [--limit SECONDS] [SECTION]...`.
#[derive(Debug, Default)]
pub struct Arguments {
    /// A Python interpreter with the peers installed. Without it, peers are left out.
    pub peers: Option<PathBuf>,
    /// The corpus folder. Without it, sections that need the corpus are left out.
    pub corpus: Option<PathBuf>,
    /// Where [`Table::finish`] saves its rows for plotting.
    pub data: Option<PathBuf>,
    /// The time for one input, in the sections that run each until it is solved.
    pub limit: Option<Duration>,
    sections: Vec<String>,
}

impl Arguments {
    /// Reads the arguments of this process.
    pub fn from_env() -> Outcome<Self> {
        let mut parsed = Self::default();
        let mut words = std::env::args().skip(1);
        while let Some(word) = words.next() {
            let slot = match word.as_str() {
                "--peers" => &mut parsed.peers,
                "--corpus" => &mut parsed.corpus,
                "--data" => &mut parsed.data,
                "--limit" => {
                    let seconds = words.next().and_then(|it| it.parse().ok());
                    let limit = seconds.and_then(|it| Duration::try_from_secs_f64(it).ok());
                    parsed.limit = Some(limit.ok_or("--limit needs a number of seconds")?);
                    continue;
                }
                flag if flag.starts_with('-') => return Err(format!("unknown flag {flag}").into()),
                _ => {
                    parsed.sections.push(word);
                    continue;
                }
            };
            *slot = Some(words.next().ok_or(format!("{word} needs a path"))?.into());
        }
        Ok(parsed)
    }

    /// Whether to run a section. Naming none runs all.
    pub fn wants(&self, section: &str) -> bool {
        self.sections.is_empty() || self.sections.iter().any(|name| name == section)
    }
}

/// Runs `work` once, and returns its result with the seconds it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The fastest of as many runs as start within `budget` seconds.
pub fn best_seconds<T>(budget: f64, mut work: impl FnMut() -> T) -> f64 {
    let start = Instant::now();
    let mut best = timed(&mut work).1;
    while start.elapsed().as_secs_f64() < budget {
        best = best.min(timed(&mut work).1);
    }
    best
}

/// A size from the status of this process, such as `VmHWM:`, in bytes. Only Linux reports it.
pub fn process_bytes(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
}

/// The geometric mean of positive values.
pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// A positive figure to three significant digits.
pub fn figure(value: f64) -> String {
    if !(1e-3..1e6).contains(&value) {
        return format!("{value:.2e}");
    }
    let decimals = (2.0 - value.log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

/// A Markdown table that prints each row as it arrives.
#[derive(Debug)]
pub struct Table {
    name: String,
    tab_separated: String,
}

impl Table {
    /// Prints the heading and the column names.
    pub fn start(name: &str, columns: &[&str]) -> Self {
        println!("\n### {name}\n\n| {} |", columns.join(" | "));
        println!("|{}", "---|".repeat(columns.len()));
        Self {
            name: name.to_owned(),
            tab_separated: columns.join("\t") + "\n",
        }
    }

    /// Prints one row.
    pub fn row(&mut self, cells: &[&dyn Display]) {
        self.text_row(&Vec::from_iter(cells.iter().map(ToString::to_string)));
    }

    /// Prints one row of cells that are already text.
    pub fn text_row(&mut self, cells: &[String]) {
        println!("| {} |", cells.join(" | "));
        self.tab_separated += &(cells.join("\t") + "\n");
    }

    /// Saves the rows as `NAME.tsv` when `--data` was given.
    pub fn finish(self, arguments: &Arguments) -> Outcome {
        if let Some(folder) = &arguments.data {
            std::fs::create_dir_all(folder)?;
            std::fs::write(folder.join(self.name + ".tsv"), self.tab_separated)?;
        }
        Ok(())
    }
}

/// Builds the Python package and installs it for this interpreter.
///
/// # Errors
///
/// If pip cannot be run, or fails.
pub fn install_package(python: &std::path::Path) -> Outcome {
    let pip = "-m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps";
    let package = concat!(env!("CARGO_MANIFEST_DIR"), "/../../crates/permatrix-py");
    let mut command = std::process::Command::new(python);
    match command
        .args(pip.split(' '))
        .arg(package)
        .status()?
        .success()
    {
        true => Ok(()),
        false => Err("cannot install the Python package".into()),
    }
}
