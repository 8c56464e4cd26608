//! The inner loop: shared elimination in words, double words and big integers.

use criterion::Criterion;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zonotope::{Options, Zonotope, volume};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for bits in [8, 20, 40] {
        let generators =
            [[(); 5]; 20].map(|generator| generator.map(|()| rng.random::<i64>() >> (64 - bits)));
        let zonotope = Zonotope::new(generators).expect("the generators are equally long");
        criterion.bench_function(
            &format!("volume of 20 generators of {bits} bits"),
            |bencher| {
                bencher.iter(|| volume(&zonotope, &Options::new()));
            },
        );
    }
    criterion.final_summary();
}
