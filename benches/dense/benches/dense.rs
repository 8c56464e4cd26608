//! The dense kernels, on one thread.

use criterion::Criterion;
use ndarray::Array2;
use num_complex::Complex64;
use perm_core::{Entry, Matrix, Method, Options, permanent};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random<T: Entry + Clone>(shape: (usize, usize), entry: impl Fn(&mut ChaCha8Rng) -> T) -> Matrix {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let array = Array2::from_shape_simple_fn(shape, || entry(&mut rng));
    Matrix::from_array(&array).expect("the entries are finite")
}

fn main() {
    let single = rayon::ThreadPoolBuilder::new().num_threads(1);
    single
        .use_current_thread()
        .build_global()
        .expect("no pool exists yet");
    let real = |rng: &mut ChaCha8Rng| rng.random_range(-1.0..1.0);
    let complex = |rng: &mut ChaCha8Rng| Complex64::new(real(rng), real(rng));
    let glynn = Options::new().method(Method::Glynn);
    let mut criterion = Criterion::default().configure_from_args();
    for (name, matrix) in [
        ("real 20x20", random((20, 20), real)),
        ("complex 20x20", random((20, 20), complex)),
        ("complex 14x30", random((14, 30), complex)),
        (
            "integer 20x20",
            random((20, 20), |rng| rng.random_range(0..100_i64)),
        ),
    ] {
        criterion.bench_function(name, |bencher| bencher.iter(|| permanent(&matrix, &glynn)));
    }
    criterion.final_summary();
}
