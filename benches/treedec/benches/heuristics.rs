//! One pass of each heuristic, and a million steps of the portfolio for each kind of objective.

use criterion::Criterion;
use treedec::{Elimination, Heuristic, Objective, Options, decompose};

fn main() -> bench_support::Outcome {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let graph = bench_treedec::grid(30, 30)?;
    let passes = |step: &Elimination<'_>| {
        (step.separator().len() as f64).exp2() * (1 + step.children().len()) as f64
    };
    let portfolio = Options::new().steps(1_000_000).parallel(false);
    let searches = [
        Objective::Width,
        Objective::TableSize,
        Objective::Custom(&passes),
    ]
    .map(|objective| {
        (
            format!("portfolio {objective:?}"),
            portfolio.clone().objective(objective),
        )
    });
    let single = Heuristic::ALL
        .iter()
        .filter(|&&heuristic| heuristic != Heuristic::Portfolio);
    let single =
        single.map(|&heuristic| (heuristic.to_string(), Options::new().heuristic(heuristic)));
    for (name, options) in single.chain(searches) {
        criterion.bench_function(&name, |bencher| {
            bencher.iter(|| decompose(&graph, &options))
        });
    }
    criterion.final_summary();
    Ok(())
}
