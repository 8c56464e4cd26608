use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use proptest::prelude::*;
use treedec::{
    Cost, Elimination, Error, Graph, Heuristic, Objective, Options, Solution, TreeDecomposition,
    decompose, degeneracy, minor_min_width,
};

use crate::naive::{
    Set, boundary, config, eliminations, graphs, grid, is_decomposition, least_width,
    ordered_graphs, subtree,
};

/// A cost that looks at joins and tags.
struct Joins;

impl Joins {
    fn price(size: usize, tag_sum: i64, children: impl Iterator<Item = (usize, i64)>) -> f64 {
        let work: usize = children
            .map(|(size, tag_sum)| size * size + tag_sum.unsigned_abs() as usize)
            .sum();
        if size > 100 {
            f64::INFINITY
        } else {
            (size as f64).exp2() * (1 + work) as f64 + tag_sum.abs() as f64
        }
    }

    fn of_order(graph: &Graph, order: &[usize], path: bool) -> f64 {
        let summary = |set: &Set| {
            (
                boundary(graph, set).len(),
                set.iter().map(|&vertex| Self.tag(vertex)).sum(),
            )
        };
        let price = |(vertex, children): (usize, Vec<Set>)| {
            let (size, tag_sum) = summary(&subtree(vertex, &children));
            Self::price(size, tag_sum, children.iter().map(summary))
        };
        eliminations(graph, order, path)
            .into_iter()
            .map(price)
            .sum()
    }
}

impl Cost for Joins {
    fn tag(&self, vertex: usize) -> i64 {
        [1, -1][vertex % 2]
    }

    fn cost(&self, step: &Elimination<'_>) -> f64 {
        assert!(step.separator().is_sorted());
        let children = step
            .children()
            .map(|child| (child.separator().len(), child.tag_sum()));
        Self::price(step.separator().len(), step.tag_sum(), children)
    }
}

fn weights(graph: &Graph) -> Vec<f64> {
    (0..graph.vertex_count())
        .map(|vertex| (vertex % 4) as f64 * 0.7)
        .collect()
}

fn objectives(weights: &[f64]) -> [Objective<'_>; 4] {
    [
        Objective::Width,
        Objective::TableSize,
        Objective::WeightedTableSize(weights),
        Objective::Custom(&Joins),
    ]
}

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * b
}

/// Solves, and checks the result and the cost that it claims.
fn checked(graph: &Graph, options: Options<'_>, objective: Objective<'_>, path: bool) -> Solution {
    let solution = decompose(graph, &options.objective(objective).path_only(path)).unwrap();
    let found = solution.decomposition();
    assert!(is_decomposition(&found, graph));
    assert_eq!(found.validate(graph), Ok(()));
    assert_eq!(found.width(), solution.width());
    let total: usize = found.bags().map(<[usize]>::len).sum();
    assert_eq!(total as u64, solution.total_bag_size());
    assert!(!path || found.edges().iter().all(|&(a, b)| a + 1 == b));
    let cost = match objective {
        Objective::Width => found.width() as f64,
        Objective::TableSize => found.table_size(),
        Objective::WeightedTableSize(weights) => found
            .bags()
            .map(|bag| {
                bag.iter()
                    .map(|&vertex| weights[vertex].exp2())
                    .product::<f64>()
            })
            .sum(),
        _ => Joins::of_order(graph, solution.order(), path),
    };
    assert!(
        is_close(solution.cost(), cost),
        "{objective:?}: {} is not {cost}",
        solution.cost()
    );
    solution
}

fn joined(graph: &Graph, clique: &[usize]) -> Graph {
    let edges = graph.edges().map(|(a, b)| vec![a, b]);
    Graph::from_hyperedges(graph.vertex_count(), edges.chain([clique.to_vec()])).unwrap()
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, new| {
        let insertions = |old: &Vec<usize>| {
            (0..=new)
                .map(|at| [&old[..at], &[new], &old[at..]].concat())
                .collect::<Vec<_>>()
        };
        shorter.iter().flat_map(insertions).collect()
    })
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_result_is_valid_and_priced_right(graph in graphs(50), seed in 0..3u64, path: bool, kind in 0..4usize, steps in 0..400_000u64) {
        let weights = weights(&graph);
        for &heuristic in Heuristic::ALL {
            let options = Options::new().heuristic(heuristic).seed(seed).steps(steps);
            checked(&graph, options, objectives(&weights)[kind], path);
        }
    }

    #[test]
    fn bounds_and_optimum_and_width_are_in_order(graph in graphs(12), path: bool, steps in 0..20_000u64) {
        let optimum = least_width(&graph, path);
        prop_assert!(degeneracy(&graph).max(minor_min_width(&graph)) <= least_width(&graph, false));
        let hurried = checked(&graph, Options::new().steps(steps), Objective::Width, path);
        prop_assert!(hurried.lower_bound() <= optimum && optimum <= hurried.width());
        prop_assert!(!hurried.is_optimal() || hurried.width() == optimum);
        let solution = checked(&graph, Options::new(), Objective::Width, path);
        prop_assert!(solution.is_optimal());
        prop_assert_eq!(solution.width(), optimum);
    }

    #[test]
    fn small_graphs_get_the_least_cost_of_all_orders(graph in graphs(6), path: bool, kind in 1..4usize) {
        let weights = weights(&graph);
        let objective = objectives(&weights)[kind];
        let base = Options::new().heuristic(Heuristic::Mcs).objective(objective).path_only(path);
        let cost = |order: &Vec<usize>| decompose(&graph, &base.clone().warm_start(order)).unwrap().cost();
        let least = permutations(graph.vertex_count()).iter().map(cost).fold(f64::INFINITY, f64::min);
        let solution = checked(&graph, Options::new(), objective, path);
        prop_assert!(solution.is_optimal() && is_close(solution.cost(), least));
    }

    #[test]
    fn the_portfolio_is_no_worse_than_min_fill_or_the_warm_start((graph, order) in ordered_graphs(40), seed: u64, path: bool, steps in 0..50_000u64) {
        let options = Options::new().seed(seed).steps(steps);
        for objective in objectives(&weights(&graph)) {
            let greedy = checked(&graph, options.clone().heuristic(Heuristic::MinFill), objective, path);
            prop_assert!(checked(&graph, options.clone(), objective, path).cost() <= greedy.cost());
        }
        let warm = checked(&graph, options.warm_start(&order), Objective::Custom(&Joins), path);
        prop_assert!(warm.cost() <= Joins::of_order(&graph, &order, path));
    }

    #[test]
    fn kept_vertices_come_last_and_share_the_root((graph, order) in ordered_graphs(40), count in 0..6usize, path: bool, kind in 0..4usize, steps in 0..200_000u64) {
        let (kept, weights) = (&order[..count.min(order.len())], weights(&graph));
        let objective = objectives(&weights)[kind];
        for &heuristic in Heuristic::ALL {
            let options = Options::new().heuristic(heuristic).steps(steps).keep(kept);
            let solution = checked(&joined(&graph, kept), options.clone(), objective, path);
            let plain = decompose(&graph, &options.objective(objective).path_only(path)).unwrap();
            let found = plain.decomposition();
            prop_assert_eq!(&found, &solution.decomposition());
            prop_assert!(plain.order().ends_with(kept));
            prop_assert!(kept.iter().all(|vertex| found.bag(found.bag_count() - 1).contains(vertex)));
            prop_assert!(TreeDecomposition::from_order(&graph, plain.order()).unwrap().width() <= found.width());
        }
    }

    #[test]
    fn keeping_vertices_costs_no_more_than_joining_them((graph, order) in ordered_graphs(10), count in 0..5usize, kind in 0..3usize) {
        let (kept, weights) = (&order[..count.min(order.len())], weights(&graph));
        let weights = Vec::from_iter(weights.iter().map(|weight| weight + 1.0));
        let options = Options::new().objective(objectives(&weights)[kind]);
        let least = decompose(&joined(&graph, kept), &options).unwrap();
        let found = decompose(&graph, &options.keep(kept)).unwrap();
        prop_assert!(found.is_optimal() && is_close(found.cost(), least.cost()));
    }

    #[test]
    fn chordal_graphs_get_no_fill((graph, order) in ordered_graphs(30), seed: u64) {
        let cliques = TreeDecomposition::from_order(&graph, &order).unwrap();
        let chordal = Graph::from_hyperedges(order.len(), cliques.bags()).unwrap();
        for heuristic in [Heuristic::Mcs, Heuristic::MinFill] {
            let found = decompose(&chordal, &Options::new().heuristic(heuristic).seed(seed)).unwrap().decomposition();
            prop_assert_eq!(&Graph::from_hyperedges(order.len(), found.bags()).unwrap(), &chordal);
        }
    }
}

#[test]
fn a_grid_gets_its_treewidth_and_a_warm_start_keeps_it() {
    let graph = grid(12, 12);
    let greedy = Options::new().heuristic(Heuristic::MinFill);
    assert!(decompose(&graph, &greedy).unwrap().width() > 12);
    let solution = checked(
        &graph,
        Options::new().steps(1_000_000),
        Objective::Width,
        false,
    );
    assert_eq!((solution.width(), solution.is_optimal()), (12, false));
    assert_eq!(
        decompose(&graph, &greedy.warm_start(solution.order()))
            .unwrap()
            .width(),
        12
    );
}

/// A cycle with chords that leave it no small separators.
fn expander(count: usize) -> Graph {
    Graph::from_edges(
        count,
        (0..count).flat_map(|a| [(a, (a + 1) % count), (a, (37 * a + 11) % count)]),
    )
    .unwrap()
}

#[test]
fn a_longer_search_lowers_each_objective_within_its_budget() {
    let graph = expander(151);
    for objective in objectives(&weights(&graph)) {
        let [short, long] = [0, 5_000_000]
            .map(|steps| checked(&graph, Options::new().steps(steps), objective, false));
        assert!(long.cost() < short.cost(), "{objective:?}");
        assert!(
            (5_000_000..5_250_000).contains(&long.steps()),
            "{}",
            long.steps()
        );
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let graph = expander(101);
    for objective in [Objective::Width, Objective::Custom(&Joins)] {
        let options = Options::new()
            .objective(objective)
            .steps(10_000_000)
            .seed(7);
        let alone = decompose(&graph, &options.clone().parallel(false)).unwrap();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(3)
            .build()
            .unwrap();
        let pooled = pool.install(|| decompose(&graph, &options)).unwrap();
        assert_eq!(
            (alone.order(), alone.steps()),
            (pooled.order(), pooled.steps())
        );
    }
}

/// Stored work is tied to the order that it was planned with, so the search must not drift.
#[test]
fn a_seed_and_a_budget_keep_their_order() {
    let graph = expander(151);
    let fingerprint = |options: Options<'_>| {
        let solution = decompose(&graph, &options.seed(7).steps(2_000_000)).unwrap();
        let mix = |hash: u32, &vertex: &usize| hash.wrapping_mul(1_000_003) ^ vertex as u32;
        (solution.order().iter().fold(0, mix), solution.steps())
    };
    let found = [
        Options::new(),
        Options::new().objective(Objective::Custom(&Joins)),
        Options::new().heuristic(Heuristic::MinFill),
    ]
    .map(fingerprint);
    assert_eq!(
        found,
        [
            (1_120_610_191, 2_001_390),
            (2_893_624_609, 2_004_940),
            (951_666_323, 19_533)
        ]
    );
}

#[test]
fn cancellation_at_any_point_leaves_a_valid_result() {
    let graph = expander(401);
    for (index, polls) in (0..60).chain([100, 200, 400]).enumerate() {
        let calls = AtomicUsize::new(0);
        let cancelled = || calls.fetch_add(1, Ordering::Relaxed) >= polls;
        let objective = [Objective::Width, Objective::TableSize][index % 2];
        let options = Options::new()
            .objective(objective)
            .steps(u64::MAX)
            .cancel_when(&cancelled);
        let solution = decompose(&graph, &options).unwrap();
        assert_eq!(solution.decomposition().validate(&graph), Ok(()));
        assert!(calls.into_inner() <= polls + 10);
    }
}

#[test]
fn a_deadline_ends_an_unbounded_search() {
    let graph = expander(401);
    for time in [Duration::ZERO, Duration::from_millis(20)] {
        let solution = decompose(&graph, &Options::new().time(time)).unwrap();
        assert_eq!(solution.decomposition().validate(&graph), Ok(()));
    }
}

#[test]
fn long_thin_graphs_take_linear_work_and_no_stack() {
    let count = 100_000;
    let star = Graph::from_edges(count, (1..count).map(|leaf| (0, leaf))).unwrap();
    let wheel = Graph::from_edges(
        count,
        (1..count).flat_map(|rim| [(0, rim), (rim, 1 + rim % (count - 1))]),
    )
    .unwrap();
    for (graph, width) in [
        (grid(count, 1), 1),
        (star, 1),
        (wheel, 3),
        (grid(count / 10, 10), 10),
    ] {
        let bound = minor_min_width(&graph);
        assert!((width.min(3)..=width).contains(&bound));
        let solution = decompose(&graph, &Options::new().steps(400 * count as u64)).unwrap();
        assert_eq!(solution.width(), width);
        assert_eq!(solution.is_optimal(), width < 10);
        assert_eq!(solution.decomposition().validate(&graph), Ok(()));
    }
}

#[test]
fn a_hopeless_graph_takes_little_work_on_a_small_budget() {
    let graph = expander(50_021);
    let solution = decompose(
        &graph,
        &Options::new().objective(Objective::Custom(&Joins)).steps(0),
    )
    .unwrap();
    assert_eq!(
        solution.order().iter().copied().collect::<Set>().len(),
        50_021
    );
    assert_eq!(solution.cost(), f64::INFINITY);
    assert!(solution.steps() < 500 * 50_021, "{}", solution.steps());
}

#[test]
fn odd_costs_and_weights_are_survived() {
    let graph = expander(41);
    for (price, total) in [
        (f64::NAN, f64::INFINITY),
        (f64::MAX, f64::INFINITY),
        (-1.0, 0.0),
        (1.0, 41.0),
    ] {
        let cost = move |_: &Elimination<'_>| price;
        let options = Options::new()
            .objective(Objective::Custom(&cost))
            .steps(500_000);
        assert_eq!(decompose(&graph, &options).unwrap().cost(), total);
    }
    for weight in [0.0, 1e-300, f64::MAX] {
        checked(
            &graph,
            Options::new().steps(500_000),
            Objective::WeightedTableSize(&[weight; 41]),
            false,
        );
    }
}

#[test]
fn bad_arguments_are_refused_with_the_cause() {
    struct HugeTags;
    impl Cost for HugeTags {
        fn cost(&self, _: &Elimination<'_>) -> f64 {
            1.0
        }
        fn tag(&self, _: usize) -> i64 {
            i64::MAX
        }
    }
    let graph = grid(1, 3);
    let refusal = |options: Options<'_>| decompose(&graph, &options).unwrap_err().to_string();
    let weighted = |weights| Options::new().objective(Objective::WeightedTableSize(weights));
    assert_eq!(
        refusal(Options::new().warm_start(&[0, 1])),
        "the order has 2 entries, but the graph has 3 vertices"
    );
    assert_eq!(
        refusal(Options::new().warm_start(&[0, 1, 1])),
        "the order lists vertex 1 twice"
    );
    assert!(refusal(Options::new().warm_start(&[0, 1, 3])).starts_with("vertex 3 is out of range"));
    assert!(refusal(Options::new().keep(&[0, 3])).starts_with("vertex 3 is out of range"));
    assert!(refusal(weighted(&[1.0])).starts_with("the list of weights has 1"));
    assert!(refusal(weighted(&[1.0, f64::NAN, 1.0])).starts_with("vertex 1 has weight NaN"));
    assert!(refusal(Options::new().objective(Objective::Custom(&HugeTags))).contains("tags"));
    let stray = Graph::from_edges(2, [(0, 2)]).unwrap_err();
    assert!(matches!(
        stray,
        Error::VertexOutOfRange {
            vertex: 2,
            count: 2,
            ..
        }
    ));
    let huge = Graph::from_edges(usize::MAX, []).unwrap_err();
    assert!(matches!(
        huge,
        Error::TooManyVertices {
            count: usize::MAX,
            ..
        }
    ));
    assert!(huge.is_limit() && Error::TooManyEdges.is_limit() && !stray.is_limit());
    assert_eq!(
        Graph::from_hyperedges(100_000, [Vec::from_iter(0..100_000)]),
        Err(Error::TooManyEdges)
    );
    assert!(
        "best"
            .parse::<Heuristic>()
            .unwrap_err()
            .to_string()
            .contains("min-fill")
    );
}
