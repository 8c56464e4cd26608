//! The inner loops: the Wong sequence, a step in each form, and the checker.

use bench_ncdet::Instance;
use criterion::{BatchSize, Criterion};
use ncdet::{Descent, Error, Options, deg_det, nc_rank};

fn main() -> Result<(), Error> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let options = Options::new();

    let chain = Instance::long_chain(40, 8).hidden().matrix()?;
    criterion.bench_function("nc-rank", |bencher| {
        bencher.iter(|| nc_rank(&chain, &options))
    });

    let monomial = Instance::graph(24, 96, false).hidden().matrix()?;
    let general = Instance::zero_block(16, 8, 1, 0).twisted().matrix()?;
    for (name, matrix) in [("monomial step", &monomial), ("general step", &general)] {
        let start = Descent::new(matrix, &options)?;
        criterion.bench_function(name, |bencher| {
            bencher.iter_batched_ref(|| start.clone(), Iterator::next, BatchSize::LargeInput);
        });
    }

    let (_, certificate) = deg_det(&monomial, &options)?.into_parts();
    criterion.bench_function("verify", |bencher| {
        bencher.iter(|| certificate.verify(&monomial, &options))
    });
    criterion.final_summary();
    Ok(())
}
