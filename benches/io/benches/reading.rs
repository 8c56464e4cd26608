//! Each format at 100,000 entries.

use bench_io::SAMPLES;
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for sample in SAMPLES {
        let file = (sample.generate)(100_000);
        criterion.bench_function(sample.name, |bencher| {
            bencher.iter(|| sample.read(&file).expect("a valid file"))
        });
    }
    criterion.final_summary();
}
