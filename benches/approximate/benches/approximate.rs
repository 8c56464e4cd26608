//! An estimate, from its input to its result.

use bench_approximate::{dimers, rng};
use criterion::Criterion;
use perm_core::{Options, Target};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let (cube, target) = (dimers(&[2; 7], &mut rng(1)), Target::new().error(0.03));
    criterion.bench_function("7-cube to 3%", |bencher| {
        bencher.iter(|| cube.approximate(&target, &Options::new()))
    });
    criterion.final_summary();
}
