use zonotope::{BigInt, Matrix, Method, Options, Plan, Zonotope};
use zonotope::{coordinates_graph, edge_directions, edge_graph, mixed_volume, root_count, volume};

use crate::{METHODS, exact, few_directions, integer, subset_sum, zonotopes};

fn closed_form(a: &[i64], b: &[i64]) -> BigInt {
    let without = |i: usize| -> BigInt {
        (0..a.len())
            .filter(|&j| j != i)
            .map(|j| a[j].abs())
            .product()
    };
    without(a.len())
        + (0..a.len())
            .map(|i| without(i) * b[i].abs())
            .sum::<BigInt>()
}

#[test]
fn few_directions_match_their_closed_form() {
    for (n, methods) in [(2, &METHODS[..]), (30, &METHODS[..]), (200, &METHODS[..2])] {
        let a: Vec<i64> = (0..n).map(|i| (i * i % 17 + 1) * (1 - i % 2 * 2)).collect();
        let b: Vec<i64> = (0..n).map(|i| i % 7 - 3).collect();
        for &method in methods {
            assert_eq!(
                integer(&few_directions(&a, &b), method),
                closed_form(&a, &b)
            );
        }
        let polytopes = zonotopes(&few_directions(&a, &b));
        assert_eq!(
            root_count(&polytopes, &Options::new()),
            Ok(closed_form(&a, &b))
        );
    }
}

#[test]
fn three_mixed_volumes_count_zero_sum_subsets() {
    for method in METHODS {
        let volumes =
            [-1, 0, 1].map(|last| integer(&subset_sum(&[3, -1, -2, 4, -4], last), method));
        assert_eq!(volumes, [92, 88, 92].map(BigInt::from));
        assert_eq!((&volumes[0] + &volumes[2]) / 2 - &volumes[1], 4.into());
    }
}

#[test]
fn the_graphs_are_as_published() {
    let hard = zonotopes(&subset_sum(&[1, 2, 3, 4, 5], 6));
    assert_eq!(edge_directions(&hard).unwrap().len(), 11);
    assert_eq!(
        petgraph::algo::connected_components(&edge_graph(&hard).unwrap()),
        6
    );
    // A path through the first five coordinates, each joined to the last.
    assert_eq!(coordinates_graph(&hard).unwrap().edge_count(), 4 + 5);
    let tree = edge_graph(&zonotopes(&few_directions(&[2; 6], &[3; 6]))).unwrap();
    assert_eq!((tree.node_count(), tree.edge_count()), (13, 12));
    assert!(!petgraph::algo::is_cyclic_undirected(&tree));
}

#[test]
fn aligned_parallelotopes_give_a_permanent() {
    // The directions eⱼ + 2eⱼ₊₁ around a cycle have the determinant 1 − 2^n for even n.
    let n = 90;
    let parallelotope = |i: usize| {
        let directions = i.saturating_sub(1)..n.min(i + 2);
        let entries = directions.flat_map(|j| [(j, j, 1), (j, (j + 1) % n, 2)]);
        Zonotope::from_matrix(&Matrix::from_entries(n, n, entries).unwrap()).unwrap()
    };
    let plan = Plan::new(&Vec::from_iter((0..n).map(parallelotope)), &Options::new()).unwrap();
    assert!(plan.to_string().contains("one permanent along"), "{plan}");
    let fibonacci = (0..n).fold((0_u64, 1), |(a, b), _| (b, a + b)).1;
    assert_eq!(
        exact(&plan.run().unwrap()).to_integer(),
        ((BigInt::from(1) << n) - 1) * fibonacci
    );
}

#[test]
fn independent_blocks_multiply() {
    let planar = |i: usize| {
        let generators = [[1, 0], [1, 1 + i % 2], [1, 3 + i % 2]]
            .into_iter()
            .enumerate();
        let entries = generators.flat_map(|(row, [x, y])| [(row, i & !1, x), (row, i | 1, y)]);
        Zonotope::from_matrix(&Matrix::from_entries(3, 400, entries).unwrap()).unwrap()
    };
    let result = mixed_volume(&Vec::from_iter((0..400).map(planar)), &Options::new()).unwrap();
    // The slopes 0, 1, 3 and 0, 2, 4 differ by 16 in all.
    assert_eq!(exact(&result).to_integer(), BigInt::from(16).pow(200));
}

#[test]
fn the_permutohedron_counts_spanning_trees() {
    for n in 2..9_usize {
        let edges = (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
        let roots = edges.map(|(i, j)| (1..n).map(move |k| i32::from(k == i) - i32::from(k == j)));
        let measured = volume(&Zonotope::new(roots).unwrap(), &Options::new()).unwrap();
        assert_eq!(
            exact(&measured).to_integer(),
            BigInt::from(n).pow(n as u32 - 2)
        );
    }
}

#[test]
fn points_and_zero_generators_are_legal() {
    assert_eq!(integer(&[], Method::Auto), 1.into());
    assert_eq!(integer(&[vec![], vec![vec![1, 2]]], Method::Auto), 0.into());
    assert_eq!(integer(&[vec![], vec![]], Method::Auto), 0.into());
    assert_eq!(
        integer(
            &[vec![vec![0, 0], vec![3, 0]], vec![vec![1, 2]]],
            Method::Auto
        ),
        6.into()
    );
    for (generators, expected) in [(vec![], "0"), (vec![vec![0, 0]], "0"), (vec![vec![]], "1")] {
        let measured = volume(&Zonotope::new::<i32>(generators).unwrap(), &Options::new());
        assert_eq!(measured.unwrap().to_string(), expected);
    }
}
