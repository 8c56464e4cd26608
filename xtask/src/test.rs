//! `cargo xtask test`.

use crate::shell::{self, cargo};
use crate::{Outcome, python};

/// The benchmarks have no tests, and the lint checks that they compile.
pub(crate) const PACKAGES: &str = "--workspace --exclude bench-*";

pub(crate) fn run(filter: &[&str]) -> Outcome {
    shell::run(cargo(&format!("test {PACKAGES} --no-fail-fast")).args(filter))?;
    python::test(filter)
}
