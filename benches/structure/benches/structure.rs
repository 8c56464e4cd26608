//! A hafnian of rank one but for a few entries, from the search to the result.

use criterion::Criterion;
use perm_core::{Error, Matrix, Options, hafnian};

fn main() -> Result<(), Error> {
    let mut criterion = Criterion::default().configure_from_args();
    let allowed = ndarray::Array2::from_shape_fn((100, 100), |(i, j)| i / 2 != j / 2);
    let couples = Matrix::from_array(&allowed)?;
    criterion.bench_function("100 people in couples", |bencher| {
        bencher.iter(|| hafnian(&couples, &Options::new()))
    });
    criterion.final_summary();
    Ok(())
}
