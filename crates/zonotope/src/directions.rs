//! Zonotopes as lengths along shared edge directions.

use std::collections::{BTreeMap, HashMap};

use num_integer::Integer;
use num_traits::{One, Signed};
use perm_algebra::{BigInt, BigRational, WideFloat};

use crate::Zonotope;
use crate::zonotope::Sparse;

/// Zonotopes in which parallel generators are merged.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) dimension: usize,
    /// Integer vectors with no common divisor, whose first nonzero is positive.
    pub(crate) directions: Vec<Sparse<BigInt>>,
    /// For each zonotope, its positive length along each direction that it has.
    pub(crate) lengths: Vec<Sparse<BigRational>>,
}

impl System {
    pub(crate) fn of(dimension: usize, zonotopes: &[Zonotope]) -> Self {
        Self::new(
            dimension,
            zonotopes.iter().map(|zonotope| &zonotope.generators),
        )
    }

    /// Needs generators that are not zero. Directions are numbered as they first occur.
    pub(crate) fn new<'a>(
        dimension: usize,
        zonotopes: impl IntoIterator<Item = &'a Vec<Sparse<BigRational>>>,
    ) -> Self {
        let (mut directions, mut numbers) = (Vec::new(), HashMap::new());
        let merge = |generators: &Vec<Sparse<BigRational>>| {
            let mut lengths = BTreeMap::<usize, BigRational>::new();
            for generator in generators {
                let (direction, length) = primitive(generator);
                let number = numbers.entry(direction).or_insert_with_key(|direction| {
                    directions.push(direction.clone());
                    directions.len() - 1
                });
                *lengths.entry(*number).or_default() += length;
            }
            lengths.into_iter().collect()
        };
        let lengths = zonotopes.into_iter().map(merge).collect();
        Self {
            dimension,
            directions,
            lengths,
        }
    }

    /// The coordinates in which a zonotope is not constant, in order.
    pub(crate) fn support(&self, zonotope: usize) -> Vec<usize> {
        let entries = self.lengths[zonotope]
            .iter()
            .flat_map(|(direction, _)| &self.directions[*direction]);
        let mut support: Vec<usize> = entries.map(|&(coordinate, _)| coordinate).collect();
        support.sort_unstable();
        support.dedup();
        support
    }
}

/// Splits a nonzero vector into coprime integers, the first of them positive, and the magnitude of
/// the factor that is left.
pub(crate) fn primitive(vector: &[(usize, BigRational)]) -> (Sparse<BigInt>, BigRational) {
    let (mut divisor, mut multiple) = (BigInt::ZERO, BigInt::one());
    for (_, value) in vector {
        if !divisor.is_one() {
            divisor = divisor.gcd(value.numer());
        }
        if !value.is_integer() {
            multiple = multiple.lcm(value.denom());
        }
    }
    let signed = &divisor * vector[0].1.numer().signum();
    let scale = |(at, value): &(usize, BigRational)| {
        (*at, value.numer() / &signed * (&multiple / value.denom()))
    };
    (
        vector.iter().map(scale).collect(),
        BigRational::new_raw(divisor, multiple),
    )
}

/// The binary logarithm of the Euclidean length.
pub(crate) fn length_bits(vector: &[(usize, BigInt)]) -> f64 {
    let magnitudes = vector
        .iter()
        .map(|(_, value)| WideFloat::from_integer(value));
    magnitudes
        .fold(WideFloat::ZERO, |sum, x| sum + x * x)
        .log2()
        / 2.0
}

pub(crate) fn dense<T, U: Clone>(
    vector: &[(usize, T)],
    dimension: usize,
    zero: U,
    convert: impl Fn(usize, &T) -> U,
) -> Vec<U> {
    let mut dense = vec![zero; dimension];
    for (coordinate, value) in vector {
        dense[*coordinate] = convert(*coordinate, value);
    }
    dense
}

/// The binomial coefficient, as a float that may be infinite.
pub(crate) fn binomial(count: usize, chosen: usize) -> f64 {
    let Some(others) = count.checked_sub(chosen) else {
        return 0.0;
    };
    (0..chosen.min(others)).fold(1.0, |ways, step| {
        ways * (count - step) as f64 / (step + 1) as f64
    })
}
