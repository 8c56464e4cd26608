//! `cargo xtask test`.

use crate::Outcome;
use crate::shell::{self, cargo};

pub(crate) fn run(filter: &[&str]) -> Outcome {
    shell::run(cargo("test --workspace --no-fail-fast").args(filter))
}
