//! `cargo xtask test`.

use crate::shell::{self, cargo};
use crate::{Outcome, python};

pub(crate) fn run(filter: &[&str]) -> Outcome {
    shell::run(cargo("test --workspace --no-fail-fast").args(filter))?;
    python::test(filter)
}
