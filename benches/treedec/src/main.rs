//! Width, table size and speed of treedec, beside goatd.
//!
//! The sections on the heuristics are `scale`, `million`, `min-fill`, `exact`, `untuned`, `large`
//! and `matrices`. All but the first two need the corpus. Those on proofs of the treewidth are
//! `proof-sound` and `proof-named`, and with the corpus `proof-pace` and `proof-untuned`. They have
//! no peer, and give each graph up to 100 s, or `--limit SECONDS`. treedec's parameters were chosen
//! without the graphs of `untuned`.
//!
//! Each heuristic search gives both programs the same wall time. goatd then runs again with twice
//! as much, which is what it takes when its soft deadline is set to treedec's limit. With the peer,
//! the limits add up to two minutes for `untuned`, and to twelve for all those sections.

mod comparison;
mod contest;
mod corpus;
mod million;
mod proofs;

use bench_support::{Arguments, Outcome, Table, figure, timed};
use comparison::Comparison;
use contest::Task;
use corpus::{Instance, matrix_graphs, pace_graphs};
use treedec::{Heuristic, Options, decompose};

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    if arguments.wants("scale") {
        scale(&arguments)?;
    }
    if arguments.wants("million") {
        million::run(&arguments)?;
    }
    if arguments.wants("proof-sound") {
        proofs::sound(&arguments)?;
    }
    if arguments.wants("proof-named") {
        proofs::race("proof-named", &arguments, &proofs::named_graphs()?, 1.0)?;
    }
    let Some(corpus) = &arguments.corpus else {
        return Ok(());
    };
    let graphs = pace_graphs(&corpus.join("graphs"))?;
    if arguments.wants("min-fill") {
        min_fill(&arguments, &graphs)?;
    }
    let (known, open): (Vec<_>, Vec<_>) = graphs
        .into_iter()
        .partition(|instance| instance.treewidth.is_some());
    if arguments.wants("exact") {
        known_widths("exact", &arguments, &known)?;
    }
    let untuned = || pace_graphs(&corpus.join("graphs-untuned"));
    if arguments.wants("untuned") {
        known_widths("untuned", &arguments, &untuned()?)?;
    }
    if arguments.wants("proof-pace") {
        proofs::race("proof-pace", &arguments, &known, 5.0)?;
    }
    if arguments.wants("proof-untuned") {
        proofs::race("proof-untuned", &arguments, &untuned()?, 10.0)?;
    }
    if arguments.wants("large") {
        large(&arguments, &open)?;
    }
    if arguments.wants("matrices") {
        matrices(&arguments, &matrix_graphs(&corpus.join("matrices"))?)?;
    }
    Ok(())
}

fn scale(arguments: &Arguments) -> Outcome {
    let mut table = Table::start(
        "scale",
        &[
            "graph",
            "vertices",
            "search",
            "width",
            "seconds",
            "ns per vertex",
        ],
    );
    for count in [10_000, 100_000, 1_000_000] {
        let graphs = [
            ("path", bench_treedec::grid(count, 1)?),
            ("star", bench_treedec::star(count)?),
            ("10-wide grid", bench_treedec::grid(count / 10, 10)?),
        ];
        for (name, graph) in graphs {
            let searches = [
                ("min-fill", Options::new().heuristic(Heuristic::MinFill)),
                (
                    "portfolio, 400 steps per vertex",
                    Options::new().steps(400 * count as u64).parallel(false),
                ),
            ];
            for (search, options) in searches {
                let (found, seconds) =
                    timed(|| decompose(&graph, &options).map(|solution| solution.decomposition()));
                let found = found?;
                found.validate(&graph)?;
                table.row(&[
                    &name,
                    &count,
                    &search,
                    &found.width(),
                    &figure(seconds),
                    &figure(1e9 * seconds / count as f64),
                ]);
            }
        }
    }
    table.finish(arguments)
}

/// The target is to be no slower than goatd.
fn min_fill(arguments: &Arguments, instances: &[Instance]) -> Outcome {
    let comparison = Comparison::run("min-fill", arguments, instances, Task::MinFill)?;
    comparison.print_ratios("time", |ours, theirs| theirs.seconds / ours.seconds);
    Ok(())
}

fn known_widths(section: &str, arguments: &Arguments, instances: &[Instance]) -> Outcome {
    let comparison = Comparison::run(section, arguments, instances, Task::Width(1.0))?;
    for entrant in comparison.entrants() {
        let excess = entrant
            .answers
            .iter()
            .zip(instances)
            .map(|(answer, instance)| answer.width.checked_sub(instance.treewidth?));
        let excess: Vec<usize> = excess
            .collect::<Option<_>>()
            .ok_or("an optimum is missing, or a width is below it")?;
        println!(
            "- {}: {} of {} at the optimum, total excess {}.",
            entrant.name,
            excess.iter().filter(|&&excess| excess == 0).count(),
            excess.len(),
            excess.iter().sum::<usize>(),
        );
    }
    Ok(())
}

/// The target is to be no wider than goatd on 6 graphs of 8.
fn large(arguments: &Arguments, instances: &[Instance]) -> Outcome {
    let comparison = Comparison::run("large", arguments, instances, Task::Width(10.0))?;
    for peer in &comparison.peers {
        let pairs = comparison.ours.answers.iter().zip(&peer.answers);
        println!(
            "- treedec is no wider than {} on {} of {}.",
            peer.name,
            pairs
                .filter(|(ours, theirs)| ours.width <= theirs.width)
                .count(),
            instances.len()
        );
    }
    Ok(())
}

/// The target is tables no larger than goatd's, in geometric mean.
fn matrices(arguments: &Arguments, instances: &[Instance]) -> Outcome {
    let comparison = Comparison::run("matrices", arguments, instances, Task::TableSize(0.5))?;
    comparison.print_ratios("sum of 2^|bag|", |ours, theirs| {
        (theirs.log_size - ours.log_size).exp2()
    });
    Ok(())
}
