use ndarray::Array2;
use perm_algebra::WideFloat;

use super::families::{Family, exact_permanent};
use super::seeded;
use crate::approximate_permanent;
use crate::model::{ErrorKind, Matrix, Number, Options};

#[test]
fn the_standard_error_matches_the_spread() {
    let mut rng = seeded(13);
    for (family, shape) in [
        (Family::Unitary, (5, 5)),
        (Family::Positive, (6, 3)),
        (Family::Signed, (3, 4)),
    ] {
        let mut array = family.sample(&mut rng, shape);
        // Without a negative entry, the matrix would be thinned instead.
        array.row_mut(0).mapv_inplace(|z| z * -1e9);
        let (exact, matrix) = (exact_permanent(&array), Matrix::from_array(&array).unwrap());
        let squared_score = |seed| {
            let found = approximate_permanent(&matrix, 2500, &Options::new().seed(seed)).unwrap();
            let miss = (found.value().to_complex() - exact).abs();
            (miss / found.standard_error()).to_f64_lossy().powi(2)
        };
        let mean = (0..40).map(squared_score).sum::<f64>() / 40.0;
        assert!((0.5..1.8).contains(&mean), "{family:?}: {mean}");
    }
}

#[test]
fn a_large_diagonal_has_no_variance() {
    let matrix = Matrix::from_array(&(Array2::<f64>::eye(100) * 2_f64.powi(100))).unwrap();
    let found = approximate_permanent(&matrix, 10, &Options::new()).unwrap();
    assert_eq!(*found.value(), Number::Real(WideFloat::new(1.0, 10_000)));
    assert!(found.standard_error().is_zero());
}

#[test]
fn bad_requests_are_refused() {
    let matrix = Matrix::from_array(&Array2::<f64>::ones((3, 3))).unwrap();
    let kind = |samples, options| {
        approximate_permanent(&matrix, samples, &options)
            .unwrap_err()
            .kind()
    };
    assert_eq!(kind(1, Options::new()), ErrorKind::InvalidInput);
    assert_eq!(kind(9, Options::new().modulus(7)), ErrorKind::InvalidInput);
    assert_eq!(kind(u64::MAX, Options::new()), ErrorKind::TimeLimit);
}
