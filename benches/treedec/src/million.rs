//! The portfolio under short limits on a million vertices, beside each cheap heuristic alone.

use std::time::Duration;

use bench_support::{Arguments, Outcome, Table, figure, timed};
use bench_treedec::{cube, grid, partial_k_tree, shuffled};
use treedec::{Heuristic, Options, decompose};

const VERTICES: usize = 1_000_000;
const LIMITS: [f64; 3] = [2.0, 4.0, 8.0];
const CHEAP: [Heuristic; 4] = [
    Heuristic::Mcs,
    Heuristic::Sweep,
    Heuristic::MinDegree,
    Heuristic::MinFill,
];

/// The target is to be no wider than any heuristic that fits in half the limit.
pub(crate) fn run(arguments: &Arguments) -> Outcome {
    let columns = [
        "graph",
        "limit",
        "width",
        "lower bound",
        "seconds",
        "best in half the limit",
    ];
    let mut table = Table::start("million", &columns);
    let graphs = [
        ("square grid", grid(1000, 1000)?),
        ("cubic grid", cube(100)?),
        ("10-wide grid", grid(VERTICES / 10, 10)?),
        (
            "partial 5-tree",
            shuffled(&partial_k_tree(VERTICES, 5, 0.7)?)?,
        ),
        ("tree", shuffled(&partial_k_tree(VERTICES, 1, 1.0)?)?),
    ];
    for (name, graph) in graphs {
        let search = |heuristic, limit| {
            let options = Options::new().heuristic(heuristic).parallel(false);
            timed(|| decompose(&graph, &options.time(Duration::from_secs_f64(limit))))
        };
        let mut singles = Vec::new();
        for heuristic in CHEAP {
            // A pass that this limit interrupts takes too long to count below.
            let (found, seconds) = search(heuristic, 0.65 * LIMITS[LIMITS.len() - 1]);
            singles.push((found?.width(), heuristic, seconds));
        }
        for limit in LIMITS {
            let (found, seconds) = search(Heuristic::Portfolio, limit);
            let found = found?;
            let fitting = singles.iter().filter(|single| 2.0 * single.2 <= limit);
            let best = fitting.min_by_key(|single| single.0);
            let best = best.map_or("none".to_owned(), |(width, heuristic, seconds)| {
                format!("{width} by {heuristic} in {} s", figure(*seconds))
            });
            table.row(&[
                &name,
                &limit,
                &found.width(),
                &found.lower_bound(),
                &figure(seconds),
                &best,
            ]);
        }
    }
    table.finish(arguments)
}
