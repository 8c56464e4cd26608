//! The tree engine on real, banded and tensor input.
//!
//! Sections: `width`, `algorithm-2`, `estimates`, `bands`, `reverse`.

mod bands;
mod corpus;
mod estimates;

use bench_support::{Arguments, Outcome};
use perm_core::Options;

const PRIME: u64 = (1 << 61) - 1;

fn modular() -> Options {
    Options::new().modulus(PRIME)
}

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    let matrices = corpus::load(&arguments)?;
    if arguments.wants("width") && !matrices.is_empty() {
        corpus::time_against_width(&matrices, &arguments)?;
    }
    if arguments.wants("algorithm-2") && !matrices.is_empty() {
        corpus::against_algorithm_2(&matrices, &arguments)?;
    }
    if arguments.wants("reverse") && !matrices.is_empty() {
        corpus::reverse_sweep(&matrices, &arguments)?;
    }
    if arguments.wants("estimates") {
        estimates::report(&matrices, &arguments)?;
    }
    if arguments.wants("bands") {
        bands::report(&arguments)?;
    }
    Ok(())
}
