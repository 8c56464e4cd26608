//! Eight worked examples, over a large prime, the largest prime and the rationals.

use ncdet::{
    BigRational, Cardinality, Descent, Method, Options, Step, SymbolicMatrix, VectorPair,
    commutative_deg_det, dae_structure, deg_det, matroid_intersection, nc_rank,
};

use crate::support::{Entry, LARGE_PRIME, LARGEST_PRIME, degrees, matrix, outer_product, triangle};

fn in_each_field(size: usize, entries: &[Entry]) -> [SymbolicMatrix; 3] {
    [Some(LARGE_PRIME), Some(LARGEST_PRIME), None].map(|modulus| matrix(size, modulus, entries))
}

fn degree(matrix: &SymbolicMatrix) -> Option<i128> {
    deg_det(matrix, &Options::new()).unwrap().value().finite()
}

fn commutative(matrix: &SymbolicMatrix) -> Option<i128> {
    commutative_deg_det(matrix, &Options::new())
        .unwrap()
        .finite()
}

/// The steps, every bound on the way, and the final exponents α and β.
fn walk(matrix: &SymbolicMatrix, method: Method) -> (Vec<Step>, Vec<i128>, [Vec<i128>; 2]) {
    let mut descent = Descent::new(matrix, &Options::new().method(method)).unwrap();
    let (mut steps, mut bounds) = (Vec::new(), Vec::new());
    loop {
        let vertex = descent.vertex().unwrap();
        assert_eq!(vertex.bound(), descent.bound());
        bounds.push(vertex.bound());
        match descent.next() {
            Some(step) => steps.push(step.unwrap()),
            None => {
                return (
                    steps,
                    bounds,
                    [vertex.rows().exponents(), vertex.columns().exponents()],
                );
            }
        }
    }
}

fn moves(steps: &[Step]) -> Vec<(Vec<usize>, Vec<usize>, i128)> {
    let parts = |s: &Step| {
        (
            s.raised_rows().to_vec(),
            s.kept_columns().to_vec(),
            s.length(),
        )
    };
    steps.iter().map(parts).collect()
}

fn lengths(matrix: &SymbolicMatrix) -> Vec<i128> {
    walk(matrix, Method::Auto)
        .0
        .iter()
        .map(Step::length)
        .collect()
}

#[test]
fn assignment() {
    let entries = [
        (0, 0, 0, 5, 1),
        (1, 0, 1, 3, 1),
        (2, 1, 0, 4, 1),
        (3, 1, 1, 1, 1),
    ];
    for matrix in in_each_field(2, &entries) {
        let (steps, bounds, potentials) = walk(&matrix, Method::Auto);
        assert_eq!(
            moves(&steps),
            [(vec![0, 1], vec![1], 2), (vec![1], vec![0, 1], 1)]
        );
        assert_eq!(bounds, [10, 8, 7]);
        assert_eq!(potentials, [[2, 3], [-7, -5]]);
        assert_eq!(degrees(&matrix), [5, 7].map(Some));
    }
}

#[test]
fn weighted_triangle() {
    for matrix in in_each_field(3, &triangle([1, 2, 4])) {
        for method in [Method::Auto, Method::General] {
            let (steps, bounds, potentials) = walk(&matrix, method);
            let expected = [
                (vec![0, 1, 2], vec![0], 2),
                (vec![0, 1], vec![0, 1], 1),
                (vec![0], vec![0, 1, 2], 2),
            ];
            assert_eq!(moves(&steps), expected);
            assert_eq!(bounds, [12, 10, 9, 7]);
            assert_eq!(potentials, [[5, 3, 2], [-4, -6, -7]]);
        }
        assert_eq!((degree(&matrix), commutative(&matrix)), (Some(7), None));
        assert_eq!(degrees(&matrix), [4, 8, 7].map(Some));
    }
    for matrix in in_each_field(3, &triangle([1_000_000_000, -1_000_000_000, 7])) {
        assert_eq!(lengths(&matrix).len(), 3);
        assert_eq!(
            degrees(&matrix),
            [1_000_000_000, 2_000_000_000, 7].map(Some)
        );
    }
}

#[test]
fn unweighted_triangle() {
    let entries = triangle([0; 3]);
    for matrix in in_each_field(3, &entries) {
        let (rank, certificate) = nc_rank(&matrix, &Options::new()).unwrap().into_parts();
        assert_eq!(
            (rank, certificate.substitutions().next().unwrap().order()),
            (3, 2)
        );
    }
    for matrix in in_each_field(3, &entries[..4]) {
        let (rank, certificate) = nc_rank(&matrix, &Options::new()).unwrap().into_parts();
        let pair = certificate.vanishing_pair().unwrap();
        let units = [1, 2].map(|i| vec![(i, BigRational::from_integer(1.into()))]);
        assert_eq!(
            (rank, pair.rows(), pair.columns()),
            (2, &units[..], &units[..])
        );
    }
}

#[test]
fn finite_gap_between_the_two_determinants() {
    let entries = [triangle([1; 3]), vec![(3, 0, 0, 0, 1)]].concat();
    for matrix in in_each_field(3, &entries) {
        assert_eq!((degree(&matrix), commutative(&matrix)), (Some(3), Some(2)));
        assert_eq!(lengths(&matrix), []);
        assert_eq!(degrees(&matrix), [1, 2, 3].map(Some));
    }
}

#[test]
fn two_linear_matroids() {
    let elements = [
        ([1, 0], [1, 1], 5),
        ([1, 1], [1, 1], 4),
        ([0, 1], [1, 0], 1),
        ([1, 1], [0, 1], 2),
    ];
    let terms = elements
        .iter()
        .enumerate()
        .map(|(k, (a, b, c))| outer_product(k, *c, a, b));
    for matrix in in_each_field(2, &terms.flatten().collect::<Vec<_>>()) {
        assert_eq!(lengths(&matrix), [3]);
        assert_eq!(degrees(&matrix), [5, 7].map(Some));
    }
    let pairs = elements.map(|(a, b, weight)| VectorPair::new(a, b, weight));
    let best = matroid_intersection(&pairs, None, Cardinality::Maximum, &Options::new()).unwrap();
    assert_eq!(best.chosen(), [0, 3]);
}

#[test]
fn nilpotent_pencil() {
    let pencil = [
        (0, 0, 0, 1),
        (1, 1, 0, 1),
        (2, 2, 0, 1),
        (0, 1, 1, 1),
        (1, 2, 1, 1),
    ];
    for matrix in in_each_field(3, &pencil.map(|(i, j, e, c)| (0, i, j, i64::from(e), c))) {
        assert_eq!(walk(&matrix, Method::Auto).1, [3, 2, 1, 0]);
        assert_eq!(degree(&matrix), Some(0));
        assert_eq!(degrees(&matrix), [1, 2, 0].map(Some));
    }
    let system = dae_structure(3, pencil, [], &Options::new()).unwrap();
    assert_eq!((system.degree(), system.index()), (0, 3));
}

#[test]
fn singular_only_through_cancellation() {
    let powers = [
        (0, 0, 2, 1),
        (0, 1, 2, 1),
        (0, 1, 1, 1),
        (1, 0, 2, 1),
        (1, 0, 1, 1),
        (1, 1, 2, 1),
        (1, 1, 1, 2),
        (1, 1, 0, 1),
    ];
    for matrix in in_each_field(2, &powers.map(|(i, j, e, c)| (0, i, j, e, c))) {
        assert_eq!(walk(&matrix, Method::Auto).1, [4, 3, 2, 1, 0, -1]);
        assert_eq!(degree(&matrix), None);
        assert_eq!(degrees(&matrix), [Some(2), None]);
        assert_eq!(*nc_rank(&matrix, &Options::new()).unwrap().value(), 1);
    }
    let split = powers.map(|(i, j, e, c)| (e as usize, i, j, e, c));
    assert_eq!(degree(&matrix(2, None, &split)), Some(2));
}

#[test]
fn negative_degrees_and_the_characteristic() {
    for matrix in in_each_field(2, &[(0, 0, 0, -3, 1), (0, 1, 1, -3, 1), (1, 0, 0, 2, 1)]) {
        assert_eq!(lengths(&matrix), [5]);
        assert_eq!(degrees(&matrix), [2, -1].map(Some));
    }
    let entries = [
        (0, 0, 0, 1, 1),
        (0, 0, 1, 1, 1),
        (0, 1, 0, 1, 1),
        (0, 1, 1, 1, -1),
        (1, 0, 0, 0, 1),
    ];
    assert_eq!(degree(&matrix(2, None, &entries)), Some(2));
    assert_eq!(degree(&matrix(2, Some(2), &entries)), Some(1));
}

#[test]
fn exterior_product_needs_order_three() {
    let subsets = |size| (0_u32..32).filter(move |set| set.count_ones() == size);
    let mut entries = Vec::new();
    for (i, triple) in subsets(3).enumerate() {
        for (j, pair) in subsets(2)
            .enumerate()
            .filter(|(_, pair)| pair & !triple == 0)
        {
            let k = (triple ^ pair).ilog2();
            let sign = (-1_i64).pow((triple % (1 << k)).count_ones());
            entries.push((k as usize, i, j, i64::from(k) + 1, sign));
        }
    }
    for matrix in in_each_field(10, &entries) {
        let (rank, certificate) = nc_rank(&matrix, &Options::new()).unwrap().into_parts();
        assert_eq!(
            (rank, certificate.substitutions().next().unwrap().order()),
            (10, 3)
        );
        assert_eq!(degree(&matrix), Some(30));
    }
}
