use std::sync::atomic::{AtomicUsize, Ordering};

use treedec::{Graph, Heuristic, Options, Solution, decompose};

use crate::naive::grid;

/// Each vertex is joined to most of a clique of 5 earlier ones, so the treewidth is at most 5.
fn partial_5_tree(count: usize) -> Graph {
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let (mut bags, mut edges) = (vec![[0, 1, 2, 3, 4, 5]], Vec::new());
    for vertex in 6..count {
        let mut bag = bags[below(bags.len())];
        bag[below(6)] = vertex;
        edges.extend(
            bag.iter()
                .filter(|_| below(10) < 7)
                .map(|&other| (other, vertex)),
        );
        bags.push(bag);
    }
    Graph::from_edges(count, edges).unwrap()
}

/// Stops as a deadline would, but after an amount of work: a poll comes every 10,000 steps.
fn stopped(graph: &Graph, heuristic: Heuristic, steps: u64) -> Solution {
    let polls = AtomicUsize::new(0);
    let cancelled = || polls.fetch_add(1, Ordering::Relaxed) as u64 >= steps / 10_000;
    let options = Options::new().heuristic(heuristic).steps(u64::MAX);
    decompose(graph, &options.parallel(false).cancel_when(&cancelled)).unwrap()
}

#[test]
fn the_portfolio_matches_each_cheap_pass_that_fits_in_half_its_limit() {
    use Heuristic::{Mcs, MinDegree, MinFill, Portfolio, Sweep};
    for (graph, heuristics) in [
        (grid(200, 200), &[Sweep, Mcs][..]),
        (partial_5_tree(40_000), &[Sweep, Mcs, MinDegree, MinFill]),
    ] {
        for &heuristic in heuristics {
            let single = decompose(&graph, &Options::new().heuristic(heuristic)).unwrap();
            let found = stopped(&graph, Portfolio, 2 * single.steps());
            assert!(found.width() <= single.width(), "{heuristic}");
            assert!((4..=found.width()).contains(&found.lower_bound()));
        }
    }
}

#[test]
fn an_interrupted_pass_is_finished_sensibly() {
    for (graph, widest) in [(grid(200, 200), 600), (partial_5_tree(40_000), 60)] {
        for heuristic in [Heuristic::Portfolio, Heuristic::MinFill, Heuristic::Mcs] {
            for steps in [0, 500_000] {
                let found = stopped(&graph, heuristic, steps);
                assert!(found.width() <= widest, "{heuristic}: {}", found.width());
            }
        }
    }
}
