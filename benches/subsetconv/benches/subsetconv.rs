//! The inner loops: one transform, and the vectorised product in half words and words.

use criterion::Criterion;
use subsetconv::perm_algebra::{Modular, Semiring};
use subsetconv::{Convolver, subset_zeta};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for modulus in [998_244_353, (1 << 61) - 1] {
        let ring = Modular::new(modulus).expect("the modulus is in range");
        let mut f: Vec<u64> = (0..1 << 12).map(|set| ring.pow(&3, set)).collect();
        criterion.bench_function(&format!("convolve 12 modulo {modulus}"), |bencher| {
            bencher.iter(|| Convolver::new(&ring).convolve(&f, &f));
        });
        criterion.bench_function(&format!("zeta 12 modulo {modulus}"), |bencher| {
            bencher.iter(|| subset_zeta(&ring, &mut f));
        });
    }
    criterion.final_summary();
}
