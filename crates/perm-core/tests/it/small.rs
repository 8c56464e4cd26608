//! The door for small inputs against exact arithmetic.

use ndarray::Array2;
use num_complex::Complex64;
use perm_core::{Matrix, Number, Options, SimdLevel, SmallHafnian, hafnian_repeated};
use rand::RngExt;

use crate::support::rng;

#[test]
fn small_hafnians_agree_with_exact_ones() {
    let (rng, mut answered) = (&mut rng(1), 0);
    for case in 0..120 {
        let (n, is_complex) = (1 + case % 10, case / 10 % 2 == 1);
        let mut draw = || {
            let [re, im] = [(); 2].map(|()| rng.random_range(-1.0..1.0));
            Complex64::new(re, im * f64::from(is_complex))
        };
        let upper = Array2::from_shape_simple_fn((n, n), &mut draw);
        let entries = Array2::from_shape_fn((n, n), |(i, j)| upper[[i.min(j), i.max(j)]]);
        let loops = (case / 20 % 2 == 1).then(|| Vec::from_iter((0..n).map(|_| draw())));
        let counts = (0..n).map(|_| rng.random_range(0..3));
        let repeats = (case >= 80).then(|| Vec::from_iter(counts));
        let (level, flat, repeats) = (
            SimdLevel::default(),
            entries.as_slice().unwrap(),
            repeats.as_deref(),
        );
        let real = |list: &[Complex64]| Vec::from_iter(list.iter().map(|it| it.re));
        let found = match is_complex {
            true => Complex64::small_hafnian(level, n, flat, repeats, loops.as_deref()),
            false => {
                let loops = loops.as_deref().map(real);
                f64::small_hafnian(level, n, &real(flat), repeats, loops.as_deref()).map(Into::into)
            }
        };
        let Some(found) = found else {
            continue;
        };
        let exact = Matrix::from_array(&entries).unwrap().to_exact().unwrap();
        let to_exact =
            |&it: &Complex64| Number::Gaussian(Number::Complex(it.into()).to_gaussian().unwrap());
        let loops = loops.map(|loops| Vec::from_iter(loops.iter().map(to_exact)));
        let truth = hafnian_repeated(
            &exact,
            repeats.unwrap_or(&vec![1; n]),
            loops.as_deref(),
            &Options::new(),
        );
        let truth = truth.unwrap().value().to_complex().to_complex64().unwrap();
        assert!((found - truth).norm() <= 1e-8 * truth.norm(), "{case}");
        answered += 1;
    }
    assert!(answered > 100, "{answered}");
}

#[test]
fn what_is_unusual_is_left_to_the_general_path() {
    let small =
        |n, entries: &[f64]| f64::small_hafnian(SimdLevel::default(), n, entries, None, None);
    assert_eq!(small(2, &[0.0, 3.0, 3.0, 0.0]), Some(3.0));
    assert_eq!(small(2, &[0.0, 3.0, 3.1, 0.0]), None);
    assert_eq!(small(2, &[0.0, f64::NAN, f64::NAN, 0.0]), None);
    assert_eq!(small(2, &[0.0, 3.0, 3.0]), None);
    assert_eq!(small(4, &[1e200; 16]), None);
    assert_eq!(small(4, &[1e-200; 16]), None);
}
