use num_traits::Signed;
use perm_algebra::{Echelon, Rationals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zonotope::{
    BigInt, BigRational, Entry, Number, Options, Volume, Zonotope, mixed_volume, volume,
};

use crate::{METHODS, exact, zonotopes};

type Generators = Vec<Vec<BigRational>>;

fn by_definition(zonotopes: &[Generators], chosen: Generators) -> BigRational {
    let Some((first, others)) = zonotopes.split_first() else {
        return Echelon::new(&Rationals, chosen)
            .unwrap()
            .determinant()
            .unwrap()
            .abs();
    };
    let extended = |generator| [&chosen[..], std::slice::from_ref(generator)].concat();
    first
        .iter()
        .map(|generator| by_definition(others, extended(generator)))
        .sum()
}

fn fractions<T: Entry + Clone>(generators: &[Vec<T>]) -> Generators {
    let convert = |value: &T| {
        let matrix = zonotope::Matrix::from_entries(1, 1, [(0, 0, value.clone())]).unwrap();
        matrix
            .entries()
            .map(|(_, _, x)| x.to_gaussian().unwrap().re)
            .sum()
    };
    generators
        .iter()
        .map(|generator| generator.iter().map(convert).collect())
        .collect()
}

/// Zonotopes along a small pool of directions, so that parallel, dependent and zero generators are
/// common.
fn random<T>(
    rng: &mut ChaCha8Rng,
    n: usize,
    limit: i64,
    convert: impl Fn(i64, usize) -> T,
) -> Vec<Vec<Vec<T>>> {
    let density = rng.random_range(0.3..1.0);
    let pool: Vec<Vec<i64>> = (0..n + rng.random_range(0..4))
        .map(|_| {
            (0..n)
                .map(|_| i64::from(rng.random_bool(density)) * rng.random_range(-limit..=limit))
                .collect()
        })
        .collect();
    let generator = |rng: &mut ChaCha8Rng| {
        let (direction, multiple) = (
            &pool[rng.random_range(0..pool.len())],
            rng.random_range(-9..=9),
        );
        direction
            .iter()
            .enumerate()
            .map(|(at, x)| convert(x * multiple, at))
            .collect()
    };
    (0..n)
        .map(|_| {
            (0..rng.random_range(1..4))
                .map(|_| generator(rng))
                .collect()
        })
        .collect()
}

fn assert_agrees(computed: &Volume, expected: &BigRational) {
    let error = Number::Rational(exact(computed) - expected)
        .to_complex()
        .abs();
    assert!(
        error <= computed.error().unwrap_or_default(),
        "{computed:?} is not {expected}"
    );
    assert!(computed.is_accurate());
}

fn check<T: Entry + Clone>(generators: &[Vec<Vec<T>>], options: &Options) {
    let expected = by_definition(
        &Vec::from_iter(generators.iter().map(|list| fractions(list))),
        Vec::new(),
    );
    for method in METHODS {
        let computed = mixed_volume(&zonotopes(generators), &options.clone().method(method));
        assert_agrees(&computed.unwrap(), &expected);
    }
}

#[test]
fn integers_of_every_length_match() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for case in 0..240 {
        let limit = [2, 1 << 9, 1 << 20, 1 << 58][case / 6 % 4];
        check(&random(rng, case % 6, limit, |x, _| x), &Options::new());
    }
}

#[test]
fn fractions_match() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for case in 0..60 {
        let fraction = |x: i64, at: usize| BigRational::new(x.into(), (2 * at + 3).into());
        check(&random(rng, case % 5, 5, fraction), &Options::new());
    }
}

#[test]
fn floats_are_within_their_error() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for case in 0..80 {
        let unit = |at: usize| [1.0, 0.1, 1e-70, 1e90][(at * (case / 20)) % 4];
        let generators = random(rng, 1 + case % 4, 1 << 20, |x, at| x as f64 * unit(at));
        check(&generators, &Options::new());
        check(&generators, &Options::new().tolerance(1e-15));
    }
}

#[test]
fn equal_zonotopes_give_a_multiple_of_the_volume() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for n in (1..4).cycle().take(30) {
        let generators = random(rng, n, 4, |x, _| x).concat();
        let expected = by_definition(&vec![fractions(&generators); n], Vec::new());
        let measured =
            volume(&Zonotope::new(generators.clone()).unwrap(), &Options::new()).unwrap();
        assert_eq!(exact(&measured) * (1..=n).product::<BigInt>(), expected);
        check(&vec![generators; n], &Options::new());
    }
}

#[test]
fn volumes_with_few_spare_generators_match_their_minors() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for (n, count) in [(9_usize, 9), (14, 16), (22, 23), (7, 10), (3, 12)] {
        let draw = |_| (0..n).map(|_| rng.random_range(-99..=99)).collect();
        let generators: Vec<Vec<i32>> = (0..count).map(draw).collect();
        let minor = |set: u32| {
            let chosen = fractions(&generators)
                .into_iter()
                .zip(0..)
                .filter(|(_, at)| set >> at & 1 == 1);
            let entries = chosen
                .enumerate()
                .flat_map(|(i, (row, _))| (0..).zip(row).map(move |(j, x)| (i, j, x)));
            let matrix = zonotope::Matrix::from_entries(n, n, entries).unwrap();
            let determinant = perm_core::determinant(&matrix, &perm_core::Options::new()).unwrap();
            determinant.value().to_gaussian().unwrap().re.abs()
        };
        let expected: BigRational = (0..1_u32 << count)
            .filter(|set| set.count_ones() as usize == n)
            .map(minor)
            .sum();
        let floats = generators
            .iter()
            .map(|generator| generator.iter().map(|&x| f64::from(x)));
        for zonotope in [Zonotope::new(generators.clone()), Zonotope::new(floats)] {
            assert_agrees(
                &volume(&zonotope.unwrap(), &Options::new()).unwrap(),
                &expected,
            );
        }
    }
}

#[test]
fn threads_do_not_change_the_bits() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    let mut generator = |_| (0..8).map(|_| rng.random_range(-1.0..1.0)).collect();
    let generators: Vec<Vec<Vec<f64>>> = (0..8)
        .map(|_| (0..4).map(&mut generator).collect())
        .collect();
    let run = |threads, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| mixed_volume(&zonotopes(&generators), &options))
            .unwrap()
    };
    let (one, three) = (run(1, Options::new()), run(3, Options::new()));
    assert_eq!((one.value(), one.error()), (three.value(), three.error()));
    assert_agrees(&one, &exact(&run(2, Options::new().tolerance(1e-15))));
}
