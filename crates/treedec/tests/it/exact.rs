//! The exact search, and the witnesses of lower bounds.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use proptest::prelude::*;
use treedec::format::{read_td, read_witness, write_td, write_witness};
use treedec::{
    Error, Graph, Heuristic, Objective, Options, Solution, Violation, Witness, decompose,
};

use crate::naive::{config, graphs, grid, least_width};

fn exact<'a>() -> Options<'a> {
    Options::new().exact(true)
}

/// Solves, and checks both bounds by their evidence.
fn checked(graph: &Graph, options: &Options<'_>) -> Solution {
    let solution = decompose(graph, options).unwrap();
    let witness = solution.witness();
    assert_eq!(solution.decomposition().validate(graph), Ok(()));
    assert_eq!(witness.bound(), solution.lower_bound());
    assert_eq!(witness.verify(graph, &Options::new()), Ok(true));
    assert_eq!(
        solution.is_optimal(),
        solution.lower_bound() == solution.width()
    );
    solution
}

/// A cycle with a chord from each vertex.
fn cubic(count: usize, jumps: &[usize]) -> Graph {
    let edges = |a: usize| [1, jumps[a % jumps.len()]].map(|jump| (a, (a + jump) % count));
    Graph::from_edges(count, (0..count).flat_map(edges)).unwrap()
}

fn dodecahedron() -> Graph {
    cubic(20, &[10, 7, 4, 16, 13, 10, 16, 7, 13, 4])
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_bound_has_a_witness_that_is_so_wide(graph in graphs(11), exact: bool, path: bool, steps in 0..100_000u64) {
        let options = Options::new().exact(exact).path_only(path && !exact).raise_bound(true).steps(steps);
        let witness = decompose(&graph, &options).unwrap().witness();
        prop_assert!(least_width(&witness.minor(&graph).unwrap(), false) >= witness.bound());
    }

    #[test]
    fn a_claim_is_confirmed_only_if_it_is_true(graph in graphs(11), bound in 0..8usize) {
        let whole = Witness::new(bound, (0..graph.vertex_count()).map(|vertex| [vertex]));
        let verdict = whole.verify(&graph, &Options::new());
        prop_assert_eq!(verdict.ok(), (bound <= least_width(&graph, false)).then_some(true));
    }

    #[test]
    fn the_proven_width_does_not_depend_on_the_seed(graph in graphs(32), seed: u64) {
        let [first, second] = [0, seed].map(|seed| checked(&graph, &exact().seed(seed)));
        prop_assert!(first.is_optimal() && second.is_optimal());
        prop_assert_eq!(first.width(), second.width());
    }
}

#[test]
fn published_treewidths_are_proven() {
    let (mcgee, nauru) = (cubic(24, &[12, 7, 17]), cubic(24, &[5, 15, 7, 17, 9, 19]));
    for (graph, treewidth) in [
        (dodecahedron(), 6),
        (mcgee, 7),
        (nauru, 6),
        (grid(8, 8), 8),
        (grid(60, 6), 6),
    ] {
        let solution = checked(&graph, &exact());
        assert_eq!(
            (solution.lower_bound(), solution.width()),
            (treewidth, treewidth)
        );
        let sets = solution.witness();
        let too_high = Witness::new(treewidth + 1, sets.branch_sets().map(<[usize]>::to_vec));
        assert!(matches!(
            too_high.verify(&graph, &Options::new()),
            Err(Violation::NarrowMinor { .. })
        ));
    }
}

#[test]
fn many_components_and_kept_vertices_are_solved() {
    let part = dodecahedron();
    let copies = (0..8).flat_map(|copy| {
        part.edges()
            .map(move |(a, b)| (20 * copy + a, 20 * copy + b))
    });
    let solution = checked(&Graph::from_edges(163, copies).unwrap(), &exact());
    assert_eq!((solution.lower_bound(), solution.width()), (6, 6));

    let kept = [0, 5, 14, 21, 30, 35];
    let edges = Vec::from_iter(grid(6, 6).edges().map(|(a, b)| vec![a, b]));
    let joined = Graph::from_hyperedges(36, edges.into_iter().chain([kept.to_vec()])).unwrap();
    let solution = decompose(&grid(6, 6), &exact().keep(&kept)).unwrap();
    assert!(solution.is_optimal() && solution.order().ends_with(&kept));
    assert_eq!(solution.width(), checked(&joined, &exact()).width());
    assert_eq!(
        solution.witness().verify(&joined, &Options::new()),
        Ok(true)
    );
}

#[test]
fn the_default_search_stops_once_the_bound_is_met() {
    let options = Options::new().steps(3_000_000);
    let solution = checked(&dodecahedron(), &options.clone().raise_bound(true));
    assert!(
        solution.is_optimal() && solution.steps() < 1_500_000,
        "{}",
        solution.steps()
    );
    let plain = checked(&dodecahedron(), &options);
    assert!(!plain.is_optimal() && plain.steps() >= 3_000_000);
}

#[test]
fn each_limit_leaves_both_bounds() {
    let (graph, calls) = (grid(20, 20), AtomicUsize::new(0));
    let cancelled = || calls.fetch_add(1, Ordering::Relaxed) >= 500;
    let cheap = treedec::minor_min_width(&graph);
    for (options, least) in [
        (exact().steps(10_000_000), cheap + 1),
        (exact().memory(100_000), cheap),
        (exact().cancel_when(&cancelled), cheap),
        (exact().time(Duration::from_millis(20)), 1),
    ] {
        let solution = checked(&graph, &options);
        assert!(
            (least..solution.width()).contains(&solution.lower_bound()),
            "{options:?}"
        );
    }
    let whole = Witness::new(8, (0..64).map(|vertex| [vertex]));
    assert_eq!(
        whole.verify(&grid(8, 8), &Options::new().steps(1000)),
        Ok(false)
    );
}

#[test]
fn the_thread_count_changes_no_proof() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    for (graph, steps) in [(grid(8, 8), u64::MAX), (grid(14, 14), 10_000_000)] {
        let summary = |options: Options<'_>| {
            let solution = decompose(&graph, &options.steps(steps)).unwrap();
            (
                solution.order().to_vec(),
                solution.witness(),
                solution.steps(),
            )
        };
        assert_eq!(
            summary(exact().parallel(false)),
            pool.install(|| summary(exact()))
        );
    }
}

#[test]
fn only_the_treewidth_can_be_exact() {
    for options in [
        exact().path_only(true),
        exact().objective(Objective::TableSize),
        exact().heuristic(Heuristic::MinFill),
    ] {
        assert_eq!(
            decompose(&grid(2, 2), &options).unwrap_err(),
            Error::NotExact
        );
    }
}

#[test]
fn a_false_witness_is_refused_with_the_cause() {
    let refusal = |bound, sets: &[&[usize]]| {
        let witness = Witness::new(bound, sets.iter().map(|set| set.to_vec()));
        let fault = witness.verify(&grid(2, 3), &Options::new()).unwrap_err();
        fault.counting_from_one().to_string()
    };
    assert_eq!(
        refusal(1, &[&[0], &[6]]),
        "branch set 2 holds vertex 7, which is not in the graph"
    );
    assert!(refusal(1, &[&[0, 1], &[1, 2]]).starts_with("branch set 2 repeats vertex 2"));
    assert_eq!(
        refusal(1, &[&[1], &[0, 2]]),
        "branch set 2 is empty or not connected"
    );
    assert_eq!(refusal(0, &[&[]]), "branch set 1 is empty or not connected");
    assert!(refusal(2, &[&[0, 3], &[1, 4], &[2, 5]]).ends_with("of width 1"));
    assert!(refusal(usize::MAX, &[]).ends_with("of width 0"));
}

#[test]
fn a_witness_travels_in_the_comments_of_a_decomposition() {
    let solution = decompose(&dodecahedron(), &exact()).unwrap();
    let plain = write_td(&solution.decomposition(), 20);
    let text = plain.clone() + &write_witness(&solution.witness());
    assert_eq!(read_td(&text), read_td(&plain));
    assert_eq!(read_witness(&(plain + "c a witness-set\n")), Ok(None));
    for text in [text.replace('\n', " \r\n\r\n").replace(' ', "\t"), text] {
        assert_eq!(read_witness(&text), Ok(Some(solution.witness())));
    }
    for (text, message) in [
        ("c witness-set 1", "line 1: a branch set comes before"),
        (
            "c witness-bound 1 2\nc witness-set 1",
            "line 1: the witness declares 2 branch sets, but has 1",
        ),
        (
            "c witness-bound 0 0\nc witness-bound 0 0",
            "line 2: a second witness",
        ),
        (
            "c witness-bound x 0",
            "line 1: expected the bound, found `x`",
        ),
        (
            "c witness-bound 0 1\nc witness-set",
            "line 2: expected a vertex number",
        ),
        (
            "c witness-bound 0 1\nc witness-set 1 0",
            "line 2: vertex 0 is out of range",
        ),
    ] {
        let error = read_witness(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}
