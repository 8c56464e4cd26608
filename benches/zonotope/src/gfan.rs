//! Debian's gfan as a peer. It takes each polytope as points, and has the same normalisation.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use bench_support::Outcome;

use crate::Generators;

/// How long one run may take.
const PATIENCE: Duration = Duration::from_secs(45);

#[derive(Debug, PartialEq)]
pub(crate) enum Reply {
    Volume(String),
    /// It was stopped after [`PATIENCE`].
    Unfinished,
    NotInstalled,
}

pub(crate) fn mixed_volume(zonotopes: &[Generators]) -> Outcome<Reply> {
    let start = Instant::now();
    let mut command = Command::new("gfan");
    command.args(["_mixedvolume", "--vectorinput"]);
    let mut child = match command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
    {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Reply::NotInstalled),
        child => child?,
    };
    let polytopes: Vec<String> = zonotopes.iter().map(points).collect();
    writeln!(
        child.stdin.take().ok_or("gfan has no input")?,
        "{{{}}}",
        polytopes.join(",")
    )?;
    while child.try_wait()?.is_none() {
        if start.elapsed() > PATIENCE {
            child.kill()?;
            child.wait()?;
            return Ok(Reply::Unfinished);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(format!("gfan failed: {}", output.status).into());
    }
    Ok(Reply::Volume(
        String::from_utf8(output.stdout)?.trim().to_owned(),
    ))
}

/// The distinct sums of all subsets of the generators.
fn points(generators: &Generators) -> String {
    let mut sums = vec![vec![0; generators[0].len()]];
    for generator in generators {
        let moved = |sum: &Vec<i64>| sum.iter().zip(generator).map(|(a, b)| a + b).collect();
        sums.extend(sums.iter().map(moved).collect::<Vec<_>>());
    }
    sums.sort();
    sums.dedup();
    let point = |sum: &Vec<i64>| {
        format!(
            "({})",
            Vec::from_iter(sum.iter().map(i64::to_string)).join(",")
        )
    };
    format!("{{{}}}", Vec::from_iter(sums.iter().map(point)).join(","))
}
