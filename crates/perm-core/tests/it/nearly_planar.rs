//! Tori, and boards with a few edges too many or a row too few.

use known_values::Sparse;
use known_values::lattices::{Torus, board};
use perm_core::*;
use rand::RngExt;

use crate::planar::{MODULI, assert_all_agree, by, exact};
use crate::support::*;

const TORI: [(Torus, usize, usize); 7] = [
    (Torus::Square, 6, 6),
    (Torus::Square, 5, 6),
    (Torus::Square, 6, 7),
    (Torus::Honeycomb, 4, 8),
    (Torus::Honeycomb, 5, 10),
    (Torus::Triangular, 4, 4),
    (Torus::Triangular, 5, 6),
];

fn weighted<T: Entry + Clone>(graph: Sparse, mut weight: impl FnMut() -> T) -> Matrix {
    let both_ways = |&(i, j, _): &(usize, usize, String)| {
        let value = weight();
        [(i, j, value.clone()), (j, i, value)]
    };
    let entries = graph
        .entries()
        .iter()
        .filter(|it| it.0 < it.1)
        .flat_map(both_ways);
    Matrix::from_entries(graph.size(), graph.size(), entries).unwrap()
}

#[test]
fn small_tori_with_any_weights_match_the_tree_sweep() {
    let rng = &mut rng(1);
    for (round, (torus, rows, columns)) in (0..21).zip(TORI.into_iter().cycle()) {
        let (kind, lattice) = (
            KINDS[round % 5],
            torus.graph(rows, columns).relabelled(round as u64),
        );
        let nonzero = || {
            std::iter::repeat_with(|| number(rng, kind))
                .find(|it| !it.is_zero())
                .unwrap()
        };
        let graph = weighted(lattice, nonzero);
        let found = hafnian(&graph, &by(Method::Planar)).unwrap();
        assert!(found.plan().contains("torus"), "{}", found.plan());
        assert_agrees(
            &found,
            &exact(&hafnian(&graph.to_exact().unwrap(), &by(Method::Tree)).unwrap()),
            1e-8,
        );
        for modulus in MODULI.into_iter().filter(|_| kind == NumberKind::Integer) {
            let [found, truth] = [Method::Planar, Method::Tree]
                .map(|it| hafnian(&graph, &by(it).modulus(modulus)).unwrap());
            assert_eq!(found.value(), truth.value(), "modulo {modulus}");
        }
    }
}

#[test]
fn tori_with_weights_of_zero_match_the_tree_sweep() {
    let rng = &mut rng(4);
    let tori = [
        (Torus::Square, 8, 8),
        (Torus::Honeycomb, 8, 16),
        (Torus::Triangular, 7, 6),
    ];
    for (round, (torus, rows, columns)) in (0..30).zip(tori.into_iter().cycle()) {
        let lattice = torus.graph(rows, columns).relabelled(round);
        let graph = weighted(lattice, || rng.random_range(0..30).min(round as i64 + 1));
        let found = hafnian(&graph, &by(Method::Planar)).unwrap();
        assert!(found.plan().contains("torus"), "{}", found.plan());
        let truth = hafnian(&graph, &by(Method::Tree)).unwrap();
        assert_eq!(found.value(), truth.value(), "round {round}");
    }
}

/// Each vertex of a honeycomb becomes a triangle. Then the matchings are the honeycomb's cycle space.
#[test]
fn fishers_lattice_has_a_matching_for_each_even_subgraph() {
    let honeycomb = Torus::Honeycomb.graph(8, 16).relabelled(1);
    let (size, mut entries) = (honeycomb.size(), Vec::new());
    let mut corners = Vec::from_iter((0..size).map(|vertex| 3 * vertex..));
    for &(i, j, _) in honeycomb.entries().iter().filter(|it| it.0 < it.1) {
        entries.push([i, j].map(|end| corners[end].next().unwrap()));
    }
    entries.extend((0..3 * size).map(|corner| [corner, corner / 3 * 3 + (corner + 1) % 3]));
    let both_ways = entries.iter().flat_map(|&[a, b]| [(a, b, 1), (b, a, 1)]);
    let fisher = Matrix::from_entries(3 * size, 3 * size, both_ways).unwrap();
    let found = hafnian(&fisher, &by(Method::Planar)).unwrap();
    assert_eq!(found.to_string(), (1_u128 << (size / 2 + 1)).to_string());
}

/// With equal weights, one of the four matrices is singular.
#[test]
fn marginals_on_a_torus_match_the_tree_sweep() {
    let rng = &mut rng(2);
    for ((torus, rows, columns), most) in TORI.into_iter().flat_map(|it| [(it, 1), (it, 9)]) {
        let graph = weighted(torus.graph(rows, columns), || {
            f64::from(rng.random_range(1..=most))
        });
        let integers = graph.to_exact().unwrap();
        let truths = graph_marginals(&integers, &by(Method::Tree)).unwrap();
        for input in [&graph, &integers] {
            assert_all_agree(
                &graph_marginals(input, &by(Method::Planar)).unwrap(),
                &truths,
                1e-10,
            );
        }
    }
}

#[test]
fn wider_tori_match_their_product_formulas() {
    for (torus, side) in [
        (Torus::Square, 16),
        (Torus::Honeycomb, 20),
        (Torus::Triangular, 12),
    ] {
        let found = hafnian(
            &weighted(torus.graph(side, side).relabelled(1), || 1),
            &Options::new(),
        )
        .unwrap();
        let log = found.value().to_complex().re.log2() * std::f64::consts::LN_2;
        assert!(found.plan().contains("torus"), "{}", found.plan());
        assert!(
            (log - torus.log_matchings(side)).abs() < 1e-10,
            "{torus:?} {log} {}",
            torus.log_matchings(side)
        );
    }
}

#[test]
fn samples_on_a_torus_follow_the_weights() {
    let rng = &mut rng(3);
    let graph = &weighted(Torus::Honeycomb.graph(4, 8), || rng.random_range(3..5));
    let samples = sample_graph_matchings(graph, 4000, &by(Method::Planar)).unwrap();
    assert_drawn_by_weight((graph, true), &samples, hafnian);
}

fn board_with(side: usize, extra: &[(usize, usize, i64)]) -> Matrix {
    let board = board(side).scrambled(1);
    let entries = board.entries().iter().map(|&(i, j, _)| (i, j, 1));
    Matrix::from_entries(
        board.size(),
        board.size(),
        entries.chain(extra.iter().copied()),
    )
    .unwrap()
}

#[test]
fn an_edge_too_many_adds_its_weight_times_its_minor() {
    let (plain, crossed) = (&board_with(22, &[]), &board_with(22, &[(3, 100, -7)]));
    let planar = |matrix: &Matrix| exact(&permanent(matrix, &by(Method::Planar)).unwrap());
    let found = permanent(crossed, &Options::new()).unwrap();
    assert!(
        found.plan().contains("nearly planar, in 2 cases"),
        "{}",
        found.plan()
    );
    let weight = Number::Integer((-7).into()).to_gaussian().unwrap();
    assert_eq!(
        exact(&found),
        planar(plain) + weight * planar(&without(plain, 3, 100))
    );
}

#[test]
fn several_extra_edges_are_found_in_any_order() {
    let crossed = board_with(24, &[(1, 200, 2), (77, 3, 1), (150, 151, 5), (240, 12, 1)]);
    let options = Options::new().modulus(1_000_003);
    let plan = Plan::new(&crossed, &options).unwrap().to_string();
    assert!(plan.contains("nearly planar, in 16 cases"), "{plan}");
}
