//! The exact solver, and a million steps of the search.

use criterion::Criterion;
use treedec::contraction::{Network, Options, optimize};

fn main() -> bench_support::Outcome {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let options = Options::new().steps(1_000_000).parallel(false);
    for count in [8, 12, 200] {
        // A ring in which each tensor also reaches its fifth neighbour.
        let legs = |at: usize| [at, (at + 1) % count, count + at, count + (at + 5) % count];
        let sizes = (0..2 * count).map(|index| (index, 2 + index as u64 % 3));
        let network = Network::new((0..count).map(legs), [], sizes)?;
        criterion.bench_function(&format!("ring of {count}"), |bencher| {
            bencher.iter(|| optimize(&network, &options));
        });
    }
    criterion.final_summary();
    Ok(())
}
