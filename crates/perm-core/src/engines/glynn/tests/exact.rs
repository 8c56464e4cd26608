use fearless_simd::Level;
use ndarray::Array2;
use perm_algebra::{BigInt, Control, GaussianInteger, GaussianIntegers, Integers, Modular, Ring};
use rand::RngExt;

use super::{LARGER_SHAPES, at_level, levels, seeded, small_shapes};
use crate::engines::glynn::exact::{integer, modular};
use crate::engines::glynn::small_integer;
use crate::exec::Context;
use crate::kernels::gray::permanent_ryser;
use crate::model::{Error, ErrorKind};

fn ryser<R: Ring>(ring: &R, matrix: &Array2<R::Element>) -> R::Element {
    permanent_ryser(ring, matrix, &Control::new()).unwrap()
}

fn integer(rng: &mut impl RngExt, bits: u32) -> BigInt {
    BigInt::from(rng.random::<i128>() >> (127 - bits))
}

#[test]
fn integers_at_every_level() {
    let mut rng = seeded(2);
    for (rows, columns) in small_shapes()
        .chain(LARGER_SHAPES)
        .filter(|shape| shape.0 < 16)
    {
        for bits in [1, 7, 46, 100] {
            let matrix = Array2::from_shape_simple_fn((rows, columns), || integer(&mut rng, bits));
            let expected = GaussianInteger::from(ryser(&Integers, &matrix));
            let block = matrix.map(GaussianInteger::from);
            for (level, _) in levels() {
                let found = integer::run(block.view(), &at_level(level)).unwrap();
                assert_eq!(found, expected, "{rows}x{columns}, {bits} bits, {level:?}");
            }
        }
    }
}

#[test]
fn constant_matrices_meet_the_bound() {
    for (n, entry) in [
        (21, 1_i64),
        (17, -99),
        (8, 1 << 47),
        (8, (1 << 47) + 1),
        (9, i64::MIN),
        (9, 0),
    ] {
        let block = Array2::from_elem((n, n), BigInt::from(entry).into());
        let found = integer::run(block.view(), &Context::plain()).unwrap();
        let expected: BigInt = (1..=n).map(|k| BigInt::from(k) * entry).product();
        assert_eq!(found, expected.into());
    }
}

#[test]
fn gaussian_integers() {
    let mut rng = seeded(3);
    for (rows, columns) in small_shapes().chain([(9, 9), (8, 10), (12, 7)]) {
        for bits in [2, 90] {
            let entry = || GaussianInteger::new(integer(&mut rng, bits), integer(&mut rng, bits));
            let matrix = Array2::from_shape_simple_fn((rows, columns), entry);
            let found = integer::run(matrix.view(), &Context::plain()).unwrap();
            assert_eq!(found, ryser(&GaussianIntegers, &matrix));
        }
    }
}

#[test]
fn any_modulus() {
    let mut rng = seeded(4);
    let word = 1 << 50;
    for modulus in [
        2,
        3,
        12,
        1_000_000_007,
        (1 << 45) - 1,
        word - 1,
        word,
        (1 << 63) - 1,
        1 << 63,
    ] {
        let ring = Modular::new(modulus).unwrap();
        for (rows, columns) in small_shapes().chain(LARGER_SHAPES) {
            for limit in [modulus, 3, 1 << 43] {
                let entry = || rng.random_range(0..limit) % modulus;
                let matrix = Array2::from_shape_simple_fn((rows, columns), entry);
                let found = modular::run(matrix.view(), ring, &Context::plain()).unwrap();
                assert_eq!(
                    found,
                    ryser(&ring, &matrix),
                    "{rows}x{columns} modulo {modulus}"
                );
            }
        }
    }
}

#[test]
fn small_matrices_of_machine_integers() {
    let mut rng = seeded(5);
    for n in 0..=11 {
        for bits in [1, 8, 11, 25, 45] {
            let matrix =
                Array2::from_shape_simple_fn((n, n), || rng.random::<i64>() >> (63 - bits));
            let expected = ryser(&Integers, &matrix.mapv(BigInt::from));
            assert_eq!(
                small_integer(Level::new(), n, matrix.as_slice().unwrap()),
                Some(expected)
            );
        }
    }
    assert_eq!(
        small_integer(Level::new(), 2, &[i64::MIN, 1, i64::MAX, 1]),
        None
    );
}

#[test]
fn a_long_job_stops() {
    let (block, context) = (
        Array2::from_elem((60, 60), BigInt::from(1).into()),
        Context::plain(),
    );
    context.control.cancel();
    let halt = integer::run(block.view(), &context).unwrap_err();
    assert_eq!(Error::from(halt).kind(), ErrorKind::Cancelled);
}
