//! Each scalar against big-integer arithmetic.

mod exact;
mod modular;
mod semirings;
mod wide;

fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
