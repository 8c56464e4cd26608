use ndarray::{ArrayD, Dimension};
use num_traits::{One, Zero};
use perm_algebra::{BigInt, GaussianRational, Modular, Ring};
use perm_core::*;
use rand::RngExt;

use crate::support::*;

/// Sums over the entries of each first index in turn, and counts inversions at the end.
fn by_permutations(
    entries: &[(Vec<usize>, GaussianRational)],
    n: usize,
    signed_axes: &[usize],
    chosen: &[&[usize]],
) -> GaussianRational {
    if chosen.len() == n {
        let inversions = |&axis: &usize| {
            (0..n)
                .map(|a| {
                    (0..a)
                        .filter(|&b| chosen[b][axis] > chosen[a][axis])
                        .count()
                })
                .sum::<usize>()
        };
        let one = GaussianRational::one();
        return if signed_axes.iter().map(inversions).sum::<usize>() % 2 == 1 {
            -one
        } else {
            one
        };
    }
    let is_free = |at: &[usize]| {
        at[0] == chosen.len()
            && chosen
                .iter()
                .all(|other| other.iter().zip(at).all(|(a, b)| a != b))
    };
    let term = |(at, value): &(Vec<usize>, GaussianRational)| {
        value * by_permutations(entries, n, signed_axes, &[chosen, &[at]].concat())
    };
    entries
        .iter()
        .filter(|(at, _)| is_free(at))
        .map(term)
        .fold(Zero::zero(), |sum: GaussianRational, term| sum + term)
}

#[test]
fn every_choice_of_signs_matches_the_definition() {
    let rng = &mut rng(1);
    let ring = Modular::new(360).unwrap();
    for (order, longest, density) in [(2, 5, 0.7), (3, 4, 0.4), (4, 3, 0.4), (5, 3, 0.12)] {
        for (signs, n) in
            (0..1_usize << (order - 1)).flat_map(|signs| (0..=longest).map(move |n| (signs, n)))
        {
            let axes: Vec<usize> = (1..order)
                .filter(|axis| signs >> (axis - 1) & 1 == 1)
                .collect();
            for kind in [NumberKind::Integer, KINDS[1 + (signs + n) % 4]] {
                let entry = |_| {
                    if rng.random_bool(density) {
                        number(rng, kind)
                    } else {
                        Number::Integer(BigInt::ZERO)
                    }
                };
                let array = ArrayD::from_shape_fn(vec![n; order], entry);
                let tensor = Tensor::from_array(&array).unwrap();
                let entries: Vec<_> = tensor
                    .entries()
                    .map(|(at, value)| (at, value.to_gaussian().unwrap()))
                    .collect();
                let truth = by_permutations(&entries, n, &axes, &[]);
                for method in [Method::Auto, Method::Tree] {
                    assert_agrees(
                        &hyperdeterminant(&tensor, &axes, &Options::new().method(method)).unwrap(),
                        &truth,
                        1e-8,
                    );
                }
                if kind == NumberKind::Integer {
                    let residues =
                        array.map(|value| ring.integer(value.to_gaussian().unwrap().re.numer()));
                    assert_eq!(
                        hyperdeterminant_in(&ring, &residues, &axes, &Options::new()),
                        Ok(ring.integer(truth.re.numer()))
                    );
                }
            }
        }
    }
}

#[test]
fn mixed_discriminants_contain_determinants_and_permanents() {
    let matrix = random(&mut rng(2), (7, 7), 0.8, NumberKind::Integer);
    let copies = Tensor::from_matrices(&vec![matrix.clone(); 7]).unwrap();
    let diagonals = Tensor::from_entries(
        &[7; 3],
        matrix.entries().map(|(i, j, value)| ([i, j, j], value)),
    )
    .unwrap();
    let det = determinant(&matrix, &Options::new())
        .unwrap()
        .value()
        .to_gaussian()
        .unwrap();
    for options in [Method::Auto, Method::Tree].map(|method| Options::new().method(method)) {
        assert_agrees(
            &mixed_discriminant(&copies, &options).unwrap(),
            &det.scale(BigInt::from(5040).into()),
            0.0,
        );
        assert_agrees(
            &mixed_discriminant(&diagonals, &options).unwrap(),
            &definition(&matrix),
            0.0,
        );
    }
}

#[test]
fn the_signed_sweep_matches_elimination_on_a_large_sparse_matrix() {
    let rng = &mut rng(3);
    let matrix = from_fn(70, |i, j| {
        if i == j || (i.abs_diff(j) < 14 && rng.random_bool(0.2)) {
            rng.random_range(1..99)
        } else {
            0
        }
    });
    let by = |method| {
        determinant(&matrix, &Options::new().method(method))
            .unwrap()
            .into_value()
    };
    assert_eq!(by(Method::Tree), by(Method::Auto));
}

/// OEIS A006717.
#[test]
fn cyclic_latin_squares_have_their_transversals() {
    for (n, transversals) in [(4, "0"), (5, "15"), (7, "133"), (9, "2025"), (11, "37851")] {
        let table = ArrayD::from_shape_fn(vec![n; 3], |at| {
            (at.slice()[0] + at.slice()[1]) % n == at.slice()[2]
        });
        assert_eq!(
            permanent(&Tensor::from_array(&table).unwrap(), &Options::new())
                .unwrap()
                .to_string(),
            transversals
        );
    }
}

#[test]
fn wrong_shapes_and_axes_are_named() {
    let ones = |shape: &[usize]| Tensor::from_array(&ArrayD::from_elem(shape, 1)).unwrap();
    let cases: [(&[usize], &[usize]); 6] = [
        (&[3], &[]),
        (&[2, 3], &[1]),
        (&[2, 2, 3], &[]),
        (&[2; 3], &[0]),
        (&[2; 3], &[3]),
        (&[2; 3], &[1, 1]),
    ];
    let refusals = cases.map(|(shape, axes)| {
        hyperdeterminant(&ones(shape), axes, &Options::new())
            .unwrap_err()
            .to_string()
    });
    insta::assert_snapshot!(refusals.join("\n"));
}

/// Long enough to be renumbered, which must keep the sign. Each swap of two indices negates the sum.
#[test]
fn long_shuffled_bands_keep_their_sign() {
    let n = 2001;
    let ring = Modular::new(1_000_003).unwrap();
    let options = Options::new().modulus(ring.modulus());
    for (order, axes) in [(2, &[1][..]), (3, &[1, 2]), (3, &[2]), (4, &[1, 2, 3])] {
        let rng = &mut rng(order as u64);
        let (mut names, mut swaps) = (vec![Vec::from_iter(0..n); order], 0);
        for _ in 0..3 {
            for axis in (0..order).cycle().take(rng.random_range(5000..6000)) {
                let (a, b) = (rng.random_range(0..n), rng.random_range(0..n));
                names[axis].swap(a, b);
                swaps += usize::from(a != b)
                    * if axis == 0 {
                        axes.len()
                    } else {
                        usize::from(axes.contains(&axis))
                    };
            }
            // Triangular, so only the diagonal of twos counts.
            let at = |i: usize, j: usize| {
                (0..order)
                    .map(|axis| names[axis][if axis == 0 { i } else { j }])
                    .collect::<Vec<_>>()
            };
            let entries: Vec<_> = (0..n)
                .map(|i| (at(i, i), 2))
                .chain((1..n).map(|i| (at(i - 1, i), 7)))
                .collect();
            let expected = ring.integer(&(BigInt::from(if swaps % 2 == 0 { 1 } else { -1 }) << n));
            let tensor = Tensor::from_entries(&vec![n; order], entries.clone()).unwrap();
            assert_eq!(
                hyperdeterminant(&tensor, axes, &options)
                    .unwrap()
                    .to_string(),
                expected.to_string()
            );
            assert_eq!(
                hyperdeterminant_in(
                    &ring,
                    SparseArray::new(&vec![n; order], entries),
                    axes,
                    &Options::new()
                ),
                Ok(expected)
            );
        }
    }
}
