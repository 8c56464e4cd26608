//! The report on `approximate`: how soon it reaches an error, and whether that error is honest.

mod families;
mod honesty;

use std::time::Duration;

use bench_approximate::{Input, Sum, dimers, kernel, regular_graph, rng, uniform, zeros_and_ones};
use bench_support::{Arguments, Outcome, Table, figure, process_bytes, timed};
use perm_core::{Options, Target};

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build_global()?;
    type Section = fn(&Arguments) -> Outcome;
    // Memory comes first, since a process's peak never falls.
    let sections: [(&str, Section); 5] = [
        ("memory", memory),
        ("targets", targets),
        ("error", error_against_time),
        ("calibration", honesty::calibration),
        ("marginals", honesty::marginals),
    ];
    let mut wanted = sections.iter().filter(|(name, _)| arguments.wants(name));
    wanted.try_for_each(|(_, section)| section(&arguments))
}

/// The pattern of a matrix of the corpus, if there is one.
fn of_corpus(name: &str, arguments: &Arguments) -> Outcome<Option<Input>> {
    let Some(corpus) = &arguments.corpus else {
        return Ok(None);
    };
    let matrix = perm_io::Reader::new()
        .open(corpus.join(format!("matrices/{name}.mtx")))?
        .matrix()?;
    let entries = matrix
        .entries()
        .map(|(row, column, _)| (row, column, 1.0))
        .collect();
    Ok(Some(Input::new(
        Sum::Permanent,
        matrix.shape(),
        entries,
        &mut rng(1),
    )))
}

fn targets(arguments: &Arguments) -> Outcome {
    let rng = &mut rng(1);
    let mut inputs = vec![
        ("7-cube", 0.01, dimers(&[2; 7], rng)),
        ("6x6x6 box", 0.01, dimers(&[6; 3], rng)),
        (
            "0/1, n = 100, density 0.3",
            0.01,
            zeros_and_ones(100, 0.3, rng),
        ),
        (
            "0/1, n = 100, density 0.1",
            0.01,
            zeros_and_ones(100, 0.1, rng),
        ),
        ("uniform, n = 200", 0.01, uniform((200, 200), rng)),
        ("kernel, n = 60", 0.01, kernel(60, rng)),
        ("kernel, n = 200", 0.01, kernel(200, rng)),
        ("kernel, n = 1,000", 0.05, kernel(1000, rng)),
        ("10x10x10 box", 0.01, dimers(&[10; 3], rng)),
        (
            "5-regular graph, perfect matchings",
            0.01,
            regular_graph(200, 5, Sum::Hafnian, rng),
        ),
        (
            "5-regular graph, all matchings",
            0.01,
            regular_graph(200, 5, Sum::LoopHafnian, rng),
        ),
    ];
    for (name, error) in [
        ("dw256A", 0.01),
        ("dynamicSoaringProblem_1", 0.01),
        ("cryg2500", 0.05),
    ] {
        inputs.extend(of_corpus(name, arguments)?.map(|input| (name, error, input)));
    }
    let columns = [
        "input",
        "seconds",
        "error",
        "converged",
        "logarithm",
        "lower bound",
        "upper bound",
        "how",
    ];
    let mut table = Table::start("targets", &columns);
    for (name, error, input) in inputs {
        let (found, seconds) =
            timed(|| input.approximate(&Target::new().error(error), &Options::new()));
        let found = found?;
        let (lower, upper) = found.log_bounds();
        table.row(&[
            &name,
            &figure(seconds),
            &format!("{:.2}%", 100.0 * found.log_error()),
            &found.converged(),
            &format!("{:.3}", found.log()),
            &format!("{lower:.1}"),
            &format!("{upper:.1}"),
            &found.plan().lines().nth(1).unwrap_or_default().trim(),
        ]);
    }
    table.finish(arguments)
}

fn error_against_time(arguments: &Arguments) -> Outcome {
    let rng = &mut rng(1);
    let inputs = [
        dimers(&[10; 3], rng),
        dimers(&[2; 7], rng),
        kernel(200, rng),
    ];
    let mut table = Table::start(
        "error",
        &["seconds", "10x10x10 box", "7-cube", "kernel, n = 200"],
    );
    for seconds in [0.25, 0.5, 1.0, 2.0, 4.0, 8.0] {
        let target = Target::new().time(Duration::from_secs_f64(seconds));
        let mut cells = vec![figure(seconds)];
        for input in &inputs {
            let found = input.approximate(&target, &Options::new())?;
            cells.push(if found.converged() {
                figure(found.log_error())
            } else {
                "-".to_owned()
            });
        }
        table.text_row(&cells);
    }
    table.finish(arguments)
}

/// Strips of one width, so that the states are as many and as long in each.
fn memory(arguments: &Arguments) -> Outcome {
    let mut table = Table::start("memory", &["input", "nonzeros", "peak MB", "how"]);
    let options = Options::new().method(perm_core::Method::SparseTrellis);
    for length in [100, 400, 1600] {
        let input = dimers(&[4, 4, length], &mut rng(1));
        let found = input.approximate(&Target::new().error(0.1), &options)?;
        let peak = process_bytes("VmHWM:").map_or("-".to_owned(), |bytes| figure(bytes / 1e6));
        let how = found.plan().lines().nth(1).unwrap_or_default().trim();
        table.row(&[
            &format!("4x4x{length} box"),
            &input.matrix.nonzeros(),
            &peak,
            &how,
        ]);
    }
    table.finish(arguments)
}
