//! Reading is linear: ten times the entries take about ten times as long.

use bench_io::{SAMPLES, Sample};
use bench_support::{Arguments, Outcome, Table, figure, timed};

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    let columns = [
        "format",
        "1 million entries (s)",
        "10 million (s)",
        "ratio",
        "MB/s",
    ];
    let mut table = Table::start("reading", &columns);
    for sample in SAMPLES {
        let (small, _) = measure(sample, 1_000_000)?;
        let (large, bytes) = measure(sample, 10_000_000)?;
        let [small, large, ratio, speed] =
            [small, large, large / small, bytes as f64 / 1e6 / large].map(figure);
        table.row(&[&sample.name, &small, &large, &ratio, &speed]);
    }
    table.finish(&arguments)
}

/// The better of two times from bytes in memory to a tensor, and the size of the file.
fn measure(sample: Sample, entries: usize) -> Outcome<(f64, usize)> {
    let file = (sample.generate)(entries);
    let mut best = f64::INFINITY;
    for _ in 0..2 {
        let (found, seconds) = timed(|| sample.read(&file));
        if found? != entries {
            return Err(format!("{}: entries were lost", sample.name).into());
        }
        best = best.min(seconds);
    }
    Ok((best, file.len()))
}
