//! Minors through the door, on stacks, with multiplicities, and of hafnians.

use ndarray::{Array2, Array3, Axis};
use num_complex::Complex64;
use perm_core::{
    Answer, Matrix, Method, Number, Options, SimdLevel, SmallMinors, hafnian_minors,
    hafnian_repeated, minors, minors_repeated, permanent_repeated, stacked_minors,
};
use rand::RngExt;

use crate::support::rng;

/// Whole parts, so that the general path is exact.
fn entries(shape: (usize, usize), density: f64, is_complex: bool, seed: u64) -> Array2<Complex64> {
    let mut random = rng(seed);
    Array2::from_shape_fn(shape, |_| {
        let [re, im] = [(); 2].map(|()| f64::from(random.random_range(-999..1000)));
        Complex64::new(re, im * f64::from(is_complex)) * f64::from(random.random_bool(density))
    })
}

fn exact(array: &Array2<Complex64>) -> Matrix {
    let floats = Matrix::from_array(array).unwrap();
    floats.as_tensor().to_exact().unwrap().try_into().unwrap()
}

fn double(answer: &Answer) -> Complex64 {
    answer.value().to_complex().to_complex64().unwrap()
}

#[test]
fn small_minors_are_within_their_errors_of_the_exact_ones() {
    let squares = (1..=12).map(|n| (n, n));
    let shapes = squares.chain([(1, 4), (3, 7), (6, 4)]);
    let kinds = [(1.0, false), (1.0, true), (0.4, false), (0.3, true)];
    for (seed, (shape, (density, is_complex))) in
        (0..).zip(shapes.flat_map(|it| kinds.map(|kind| (it, kind))))
    {
        let array = entries(shape, density, is_complex, seed);
        let expected = minors(&exact(&array), &Options::new()).unwrap().map(double);
        let (stack, reals) = (array.clone().insert_axis(Axis(0)), array.mapv(|z| z.re));
        for simd in [SimdLevel::default(), SimdLevel::Sse2] {
            let options = Options::new().simd(simd);
            let (answers, plain) = match is_complex {
                true => (
                    stacked_minors(&stack, &options),
                    Complex64::small_minors(simd, shape, array.as_slice().unwrap(), None).unwrap(),
                ),
                false => {
                    let found =
                        f64::small_minors(simd, shape, reals.as_slice().unwrap(), None).unwrap();
                    (
                        stacked_minors(&stack.mapv(|z| z.re), &options),
                        found.into_iter().map(Complex64::from).collect(),
                    )
                }
            };
            for ((answer, plain), expected) in answers.unwrap().iter().zip(plain).zip(&expected) {
                let error = answer.error().unwrap().to_f64_lossy() + 2e-16 * expected.norm();
                assert!(answer.is_accurate() && answer.plan().contains("without planning"));
                assert!(
                    double(answer) == plain && (plain - expected).norm() <= error,
                    "{shape:?}"
                );
            }
        }
    }
}

#[test]
fn the_door_declines_what_it_cannot_vouch_for() {
    let small = |entries: &[f64], repeats| {
        f64::small_minors(SimdLevel::default(), (3, 3), entries, repeats)
    };
    let ones = |last: f64| [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, last];
    assert_eq!(small(&ones(1.0), None), Some(vec![2.0; 9]));
    for last in [f64::NAN, 1e300, -1.0 + 1e-12] {
        assert_eq!(small(&ones(last), None), None);
    }
    assert_eq!(small(&[1.0; 8], None), None);
    for rows in [&[1, 1][..], &[1, 1, 2], &[usize::MAX, 3, 1]] {
        assert_eq!(small(&ones(1.0), Some([rows, &[1, 1, 1]])), None);
    }
    assert_eq!(small(&ones(f64::NAN), Some([&[1, 1, 0]; 2])), None);
}

#[test]
fn a_stack_of_integers_has_the_minors_of_each() {
    let stack = Array3::from_shape_fn((3, 4, 2), |(k, i, j)| (k * i + j * j + i) as i32 % 5 - 1);
    let all = stacked_minors(&stack, &Options::new()).unwrap();
    for (matrix, found) in stack.outer_iter().zip(all.outer_iter()) {
        let expected = minors(&Matrix::from_array(&matrix).unwrap(), &Options::new()).unwrap();
        assert_eq!(found.map(double), expected.map(double));
    }
    assert!(
        stacked_minors(&Array3::<f64>::zeros((0, 2, 2)), &Options::new())
            .unwrap()
            .is_empty()
    );
    let refusal = stacked_minors(&stack.mapv(|it| 1.0 / f64::from(it)), &Options::new());
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("matrix at index 0")
    );
}

#[test]
fn repeated_minors_are_permanents_with_a_copy_less() {
    let options = Options::new();
    for (seed, (rows, columns)) in (0..).zip([([2, 0, 3], [1, 1, 1, 2]), ([5, 6, 4], [0, 7, 7, 1])])
    {
        let array = entries((3, 4), 0.8, true, seed);
        let (matrix, repeats) = (exact(&array), Some([&rows[..], &columns]));
        let found = minors_repeated(&matrix, &rows, &columns, &options).unwrap();
        let small = Complex64::small_minors(
            SimdLevel::default(),
            (3, 4),
            array.as_slice().unwrap(),
            repeats,
        );
        assert_eq!(small.is_some(), seed == 0);
        for ((i, j), found) in found.indexed_iter() {
            let (mut fewer, copies) = ((rows, columns), (rows[i] * columns[j]) as f64);
            (fewer.0[i], fewer.1[j]) = (rows[i].max(1) - 1, columns[j].max(1) - 1);
            let minor = permanent_repeated(&matrix, &fewer.0, &fewer.1, &options);
            let expected = minor.map_or(Complex64::ZERO, |it| double(&it) * copies);
            for found in small.iter().map(|it| it[4 * i + j]).chain([double(found)]) {
                assert!((found - expected).norm() <= 1e-12 * expected.norm());
            }
        }
    }
}

#[test]
fn hafnian_minors_are_hafnians_with_two_copies_less() {
    let cases = [
        &[1_usize; 6][..],
        &[1; 5],
        &[2, 0, 3, 1],
        &[4],
        &[1, 1],
        &[1],
        &[0, 0],
        &[],
    ];
    let ways = [
        Options::new(),
        Options::new().method(Method::Tree),
        Options::new().modulus(6),
    ];
    let kinds = [(1.0, false), (0.4, true), (0.3, false), (0.0, true)];
    for (seed, (repeats, (density, has_loops))) in
        (0..).zip(cases.iter().flat_map(|it| kinds.map(|kind| (*it, kind))))
    {
        let (n, numbers) = (
            repeats.len(),
            entries((7, 7), density, false, seed).mapv(|z| z.re),
        );
        let floats = Array2::from_shape_fn((n, n), |(i, j)| numbers[[i.min(j), i.max(j)]]);
        let loops =
            Vec::from_iter((0..n).map(|i| Number::Integer((numbers[[6, i]] as i64).into())));
        let (integers, loops) = (
            Matrix::from_array(&floats.mapv(|it| it as i64)).unwrap(),
            has_loops.then_some(&loops[..]),
        );
        let expected = |ends: &[usize]| {
            let (mut fewer, mut copies) = (repeats.to_vec(), 1);
            for &end in ends {
                copies *= fewer[end];
                fewer[end] = fewer[end].saturating_sub(1);
            }
            let minor = hafnian_repeated(&integers, &fewer, loops, &Options::new()).unwrap();
            let orders = if ends == [ends[0]; 2] { 2 } else { 1 };
            minor.to_string().parse::<i128>().unwrap() * copies as i128 / orders
        };
        let rounded = Matrix::from_array(&floats).unwrap();
        for (way, (matrix, options)) in ways
            .iter()
            .map(|it| (&integers, it))
            .chain([(&rounded, &ways[0])])
            .enumerate()
        {
            let found = hafnian_minors(matrix, repeats, loops, options).unwrap();
            assert_eq!(found.loops.len(), if has_loops { n } else { 0 });
            let edges = found
                .edges
                .indexed_iter()
                .map(|((i, j), it)| (expected(&[i, j]), it));
            let loops = found
                .loops
                .iter()
                .enumerate()
                .map(|(i, it)| (expected(&[i]), it));
            for (expected, found) in edges.chain(loops) {
                let expected = if way == 2 {
                    expected.rem_euclid(6)
                } else {
                    expected
                } as f64;
                assert!(
                    found.is_accurate()
                        && (double(found).re - expected).abs() <= 1e-12 * expected.abs(),
                    "{repeats:?} {way}"
                );
            }
        }
    }
}

#[test]
fn the_minors_of_a_long_cycle_are_hafnians_of_their_own() {
    let cycle = Array2::from_shape_fn((70, 70), |(i, j)| [1, 69].contains(&i.abs_diff(j)));
    let found = hafnian_minors(
        &Matrix::from_array(&cycle).unwrap(),
        &[1; 70],
        None,
        &Options::new(),
    );
    for ((i, j), minor) in found.unwrap().edges.indexed_iter() {
        assert_eq!(minor.to_string(), ((i + j) % 2).to_string());
    }
}
