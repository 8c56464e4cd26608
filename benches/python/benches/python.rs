//! The work behind a small call from Python. What the report shows above it is the call itself.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use num_complex::Complex64;
use perm_core::SmallPermanent;

fn small(criterion: &mut Criterion) {
    for n in [4, 8, 12] {
        let entries: Vec<_> = (0..n * n).map(|k| Complex64::cis((k * k) as f64)).collect();
        criterion.bench_function(&format!("small complex {n}"), |bencher| {
            bencher.iter(|| Complex64::small_permanent(n, black_box(&entries)).expect("accurate"));
        });
    }
}

criterion_group!(benches, small);
criterion_main!(benches);
