//! Runs treedec and goatd on one graph, and validates both answers.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use bench_support::{Outcome, timed};
use treedec::format::{read_td, write_gr};
use treedec::{Graph, Heuristic, Objective, Options, TreeDecomposition, decompose};

/// One validated answer.
#[derive(Clone, Copy)]
pub(crate) struct Answer {
    pub(crate) width: usize,
    /// log2 of the sum of 2^|bag|.
    pub(crate) log_size: f64,
    pub(crate) seconds: f64,
}

impl Answer {
    fn checked(graph: &Graph, found: &TreeDecomposition, seconds: f64) -> Outcome<Self> {
        found.validate(graph)?;
        Ok(Self {
            width: found.width(),
            log_size: found.table_size().log2(),
            seconds,
        })
    }
}

/// The portfolio for `limit` seconds on one thread, or else the fastest of three min-fill passes.
/// The time includes building the bags.
pub(crate) fn ours(graph: &Graph, objective: Objective<'_>, limit: Option<f64>) -> Outcome<Answer> {
    let options = Options::new().objective(objective).parallel(false);
    let (options, repeats) = match limit {
        Some(limit) => (options.time(Duration::from_secs_f64(limit)), 0),
        None => (options.heuristic(Heuristic::MinFill), 2),
    };
    let run = || timed(|| decompose(graph, &options).map(|solution| solution.decomposition()));
    let (found, seconds) = run();
    Answer::checked(
        graph,
        &found?,
        (0..repeats).map(|_| run().1).fold(seconds, f64::min),
    )
}

/// The same for goatd.
pub(crate) fn goatd(python: &Path, graph: &Graph, limit: Option<f64>) -> Outcome<Answer> {
    let mut child = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/run_goatd.py"))
        .args(limit.map(|limit| limit.to_string()))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    child
        .stdin
        .take()
        .ok_or("no pipe to goatd")?
        .write_all(write_gr(graph).as_bytes())?;
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(format!("goatd failed with {}", output.status).into());
    }
    let text = String::from_utf8(output.stdout)?;
    let (seconds, found) = text.split_once('\n').ok_or("goatd printed nothing")?;
    Answer::checked(graph, &read_td(found)?.0, seconds.trim().parse()?)
}
