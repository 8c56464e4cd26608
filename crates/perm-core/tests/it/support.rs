use std::collections::{BTreeMap, BTreeSet};

use ndarray::Array2;
use num_traits::{One, Zero};
use perm_algebra::{BigInt, BigRational, GaussianRational, WideComplex, WideFloat};
use perm_core::{Answer, Error, Matrix, Number, NumberKind, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const KINDS: [NumberKind; 5] = [
    NumberKind::Integer,
    NumberKind::Rational,
    NumberKind::Gaussian,
    NumberKind::Real,
    NumberKind::Complex,
];

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn number(rng: &mut ChaCha8Rng, kind: NumberKind) -> Number {
    let mut fraction = || {
        BigRational::new(
            rng.random_range(-99..99).into(),
            rng.random_range(1..7).into(),
        )
    };
    let z = GaussianRational::new(fraction(), fraction());
    let rounded = Number::Gaussian(z.clone()).to_complex();
    match kind {
        NumberKind::Integer => {
            Number::Integer(z.re.to_integer() << rng.random_range(0..3_u32).pow(6))
        }
        NumberKind::Rational => Number::Rational(z.re),
        NumberKind::Gaussian => Number::Gaussian(z),
        NumberKind::Real => Number::Real(rounded.re),
        _ => Number::Complex(rounded),
    }
}

pub(crate) fn random(
    rng: &mut ChaCha8Rng,
    (rows, columns): (usize, usize),
    density: f64,
    kind: NumberKind,
) -> Matrix {
    let zero = Number::Integer(BigInt::ZERO);
    let entry = |_| {
        if rng.random_bool(density) {
            number(rng, kind)
        } else {
            zero.clone()
        }
    };
    Matrix::from_array(&Array2::from_shape_fn((rows, columns), entry)).unwrap()
}

pub(crate) fn from_fn<T: perm_core::Entry + Clone>(
    n: usize,
    mut entry: impl FnMut(usize, usize) -> T,
) -> Matrix {
    Matrix::from_array(&Array2::from_shape_fn((n, n), |(i, j)| entry(i, j))).unwrap()
}

/// The total weight of the matchings of each size, by a recurrence over sets of columns. Entries
/// are brought to one denominator first, since fractions would be slow.
pub(crate) fn rook_numbers(matrix: &Matrix) -> Vec<GaussianRational> {
    let (rows, columns) = matrix.shape();
    let entries: Vec<_> = matrix
        .entries()
        .map(|(i, j, value)| (i, j, value.to_gaussian().unwrap()))
        .collect();
    let denominators = entries
        .iter()
        .flat_map(|(_, _, z)| [z.re.denom(), z.im.denom()]);
    let common = denominators.fold(BigInt::one(), |lcm, d| num_integer::lcm(lcm, d.clone()));
    let whole = |x: &BigRational| x.numer() * (&common / x.denom());
    let mut sums = vec![num_complex::Complex::<BigInt>::zero(); 1 << columns];
    sums[0].set_one();
    for row in entries.chunk_by(|a, b| a.0 == b.0) {
        let before = sums.clone();
        for (_, column, z) in row {
            let value = num_complex::Complex::new(whole(&z.re), whole(&z.im));
            for set in
                (0..sums.len()).filter(|&set| set >> column & 1 == 0 && !before[set].is_zero())
            {
                sums[set | 1 << column] += &before[set] * &value;
            }
        }
    }
    let of_size = |size: u32| {
        let sum: num_complex::Complex<BigInt> = (0..sums.len())
            .filter(|set| set.count_ones() == size)
            .map(|set| &sums[set])
            .sum();
        GaussianRational::new(
            BigRational::new(sum.re, common.pow(size)),
            BigRational::new(sum.im, common.pow(size)),
        )
    };
    (0..=rows.min(columns) as u32).map(of_size).collect()
}

pub(crate) fn definition(matrix: &Matrix) -> GaussianRational {
    rook_numbers(matrix).pop().unwrap()
}

pub(crate) fn without(matrix: &Matrix, row: usize, column: usize) -> Matrix {
    let kept = matrix
        .entries()
        .filter(|&(i, j, _)| i != row && j != column);
    let shifted =
        kept.map(|(i, j, value)| (i - usize::from(i > row), j - usize::from(j > column), value));
    Matrix::from_entries(matrix.shape().0 - 1, matrix.shape().1 - 1, shifted).unwrap()
}

/// An exact answer equals the truth. A float is within its error, and that within the tolerance.
#[track_caller]
pub(crate) fn assert_agrees(answer: &Answer, truth: &GaussianRational, tolerance: f64) {
    let miss: WideComplex =
        Number::Gaussian(answer.value().to_gaussian().unwrap() - truth).to_complex();
    assert!(
        miss.abs() <= answer.error().unwrap_or(WideFloat::ZERO),
        "{answer} misses by {miss}\n{}",
        answer.plan()
    );
    assert!(
        answer.relative_error() <= tolerance,
        "{answer} has the error {:?}\n{}",
        answer.error(),
        answer.plan()
    );
    assert_eq!(answer.error().is_none(), answer.value().kind().is_exact());
}

/// Pearson's test at four standard deviations, for samples that give each row's or vertex's partner.
/// `sum` weighs all matchings, of which there must be far fewer than samples.
#[track_caller]
pub(crate) fn assert_drawn_by_weight(
    (matrix, is_graph): (&Matrix, bool),
    samples: &[Vec<usize>],
    sum: fn(&Matrix, &Options) -> Result<Answer, Error>,
) {
    let real = |number: &Number| number.to_complex().re.to_f64_lossy();
    let [total, matchings] =
        [matrix, &matrix.to_pattern()].map(|it| real(sum(it, &Options::new()).unwrap().value()));
    let weights: BTreeMap<_, _> = matrix
        .entries()
        .map(|(i, j, it)| ((i, j), real(&it)))
        .collect();
    let (mut counts, draws) = (BTreeMap::<_, f64>::new(), samples.len() as f64);
    samples
        .iter()
        .for_each(|sample| *counts.entry(sample).or_default() += 1.0);
    let mut statistic = -draws;
    for (sample, count) in counts {
        let pairs = sample.iter().copied().enumerate();
        assert!(!is_graph || pairs.clone().all(|(i, j)| sample[j] == i));
        assert_eq!(BTreeSet::from_iter(sample).len(), sample.len());
        let weight: f64 = pairs
            .filter(|(i, j)| !is_graph || i <= j)
            .map(|it| weights[&it])
            .product();
        statistic += count * count * total / (weight * draws);
    }
    assert!(
        draws >= 5.0 * matchings && statistic < matchings + 4.0 * (2.0 * matchings).sqrt(),
        "{statistic} in {matchings} cells"
    );
}
