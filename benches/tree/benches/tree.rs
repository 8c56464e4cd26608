//! Planning and sweeping a lattice, in each kind of arithmetic.

use criterion::Criterion;
use perm_core::{Matrix, Method, Options, Plan};

fn main() {
    let neighbours =
        |cell: usize| [0, 1, 8].map(|step| (cell, (cell + step) % 96, 1.0 + step as f64));
    let floats =
        Matrix::from_entries(96, 96, (0..96).flat_map(neighbours)).expect("the entries are valid");
    let integers = floats.to_pattern();
    let tree = Options::new().method(Method::Tree);
    let mut criterion = Criterion::default().configure_from_args();
    criterion.bench_function("plan", |bencher| {
        bencher.iter(|| Plan::new(&integers, &tree))
    });
    let cases = [
        ("floats", &floats, tree.clone()),
        ("integers", &integers, tree.clone()),
        ("residues", &integers, tree.modulus(1 << 61)),
    ];
    for (name, matrix, options) in cases {
        let plan = Plan::new(matrix, &options).expect("the matrix is narrow");
        criterion.bench_function(&format!("sweep in {name}"), |bencher| {
            bencher.iter(|| plan.run(matrix))
        });
    }
    criterion.final_summary();
}
