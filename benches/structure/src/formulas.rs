//! Plain formulas, which share nothing with the engines but their rings.

use std::collections::HashMap;

use ndarray::Array2;
use perm_core::perm_algebra::{BigInt, Semiring};

/// The monomials of each degree in some variables.
struct Monomials {
    exponents: Vec<Vec<Vec<usize>>>,
    /// For each of those, the place of its product with each variable.
    raised: Vec<Vec<Vec<usize>>>,
}

impl Monomials {
    fn new(variables: usize, most: usize) -> Self {
        let (mut exponents, mut raised) = (vec![vec![vec![0; variables]]], Vec::new());
        for degree in 0..most {
            let (mut places, mut next) = (HashMap::new(), Vec::new());
            let mut raise = |monomial: &Vec<usize>, variable: usize| {
                let mut product = monomial.clone();
                product[variable] += 1;
                *places.entry(product).or_insert_with_key(|it| {
                    next.push(it.clone());
                    next.len() - 1
                })
            };
            let all = |it| Vec::from_iter((0..variables).map(|variable| raise(it, variable)));
            raised.push(exponents[degree].iter().map(all).collect());
            exponents.push(next);
        }
        Self { exponents, raised }
    }
}

/// The permanent of a diagonal plus `left` times the transpose of `right`. It is the sum of
/// α! [x^α y^α] over the product of all `d + (u · x)(v · y)`.
pub(crate) fn diagonal_plus_rank<S: Semiring>(
    ring: &S,
    diagonal: &[S::Element],
    [left, right]: [&Array2<S::Element>; 2],
) -> S::Element {
    let Monomials { exponents, raised } = Monomials::new(left.ncols(), diagonal.len());
    let mut layers = vec![Array2::from_elem((1, 1), ring.one())];
    for (index, own) in diagonal.iter().enumerate() {
        layers.push(Array2::from_elem(
            [exponents[index + 1].len(); 2],
            ring.zero(),
        ));
        for degree in (0..=index).rev() {
            let [lower, upper] = &mut layers[degree..degree + 2] else {
                unreachable!("it has two")
            };
            let mut half = Array2::from_elem((lower.nrows(), upper.ncols()), ring.zero());
            for ((x, y), coefficient) in lower.indexed_iter_mut().filter(|it| !ring.is_zero(it.1)) {
                for (&to, factor) in raised[degree][y].iter().zip(right.row(index)) {
                    ring.add_product(&mut half[[x, to]], coefficient, factor);
                }
                *coefficient = ring.mul(coefficient, own);
            }
            for ((x, y), coefficient) in half.indexed_iter().filter(|it| !ring.is_zero(it.1)) {
                for (&to, factor) in raised[degree][x].iter().zip(left.row(index)) {
                    ring.add_product(&mut upper[[to, y]], coefficient, factor);
                }
            }
        }
    }
    let mut sum = ring.zero();
    for (layer, exponents) in layers.iter().zip(&exponents) {
        for (coefficient, monomial) in layer.diag().iter().zip(exponents) {
            let factors = monomial.iter().flat_map(|&it| 1..=it as u64);
            ring.add_assign(
                &mut sum,
                &factors.fold(coefficient.clone(), |a, b| ring.mul(&a, &ring.natural(b))),
            );
        }
    }
    sum
}

/// The ways to pair up so many vertices.
fn pairings(vertices: usize) -> BigInt {
    (1..vertices).step_by(2).product::<BigInt>() * u8::from(vertices.is_multiple_of(2))
}

/// The hafnian of an n×2 matrix times its transpose: the mean of a product of normal variables.
pub(crate) fn hafnian_of_rank_two(factor: &Array2<i64>) -> BigInt {
    let mut product = vec![BigInt::from(1)];
    for row in factor.rows() {
        let padded = [&[BigInt::ZERO], &product[..], &[BigInt::ZERO]].concat();
        product = padded
            .windows(2)
            .map(|it| &it[0] * row[0] + &it[1] * row[1])
            .collect();
    }
    let terms = product.iter().enumerate();
    terms
        .map(|(k, it)| it * pairings(k) * pairings(factor.nrows() - k))
        .sum()
}

pub(crate) fn binomial(n: usize, k: usize) -> BigInt {
    (0..k).fold(1.into(), |product: BigInt, at| {
        product * (n - at) / (at + 1)
    })
}

/// The perfect matchings of a graph's complement, by inclusion and exclusion over its own of each size.
pub(crate) fn matchings_of_complement(vertices: usize, own: impl Fn(usize) -> BigInt) -> BigInt {
    let term = |k: usize| own(k) * pairings(vertices - 2 * k) * [1, -1][k % 2];
    (0..=vertices / 2).map(term).sum()
}

/// The derangements of 1, 2, … letters.
pub(crate) fn derangements() -> impl Iterator<Item = BigInt> {
    (1_usize..).scan(BigInt::from(1), |count, n| {
        *count = &*count * n + [1, -1][n % 2];
        Some(count.clone())
    })
}
