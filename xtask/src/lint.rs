//! `cargo xtask lint`.

use std::fs;

use crate::shell::{self, cargo};
use crate::{Outcome, folders, layers, python};

pub(crate) fn run() -> Outcome {
    shell::run(&mut cargo("fmt --all --check"))?;
    layers::check()?;
    folders::check()?;
    python::lint()?;
    shell::run(&mut cargo(
        "clippy --workspace --all-targets --all-features -- -D warnings",
    ))?;
    shell::run(
        cargo("doc --workspace --exclude bench-* --lib --no-deps --all-features")
            .env("RUSTDOCFLAGS", "-D warnings"),
    )?;
    layers::check_light()?;
    fuzz_targets()
}

/// Fuzz targets are workspaces of their own, since running them takes a nightly compiler.
fn fuzz_targets() -> Outcome {
    let (root, target) = (shell::root(), shell::target()?);
    for name in shell::list(&root.join("crates"))? {
        let folder = root.join("crates").join(name).join("fuzz");
        if !folder.is_dir() {
            continue;
        }
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        // Without the default feature, libFuzzer's C++ is not compiled.
        for arguments in ["fmt --check", "clippy --no-default-features -- -D warnings"] {
            shell::run(
                cargo(arguments)
                    .current_dir(&folder)
                    .env("CARGO_TARGET_DIR", &target),
            )?;
        }
    }
    Ok(())
}
