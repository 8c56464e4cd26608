//! Each library crate may pull in only the layers beneath it.

use std::collections::BTreeSet;

use crate::Outcome;
use crate::shell::{self, cargo};

const CORE: &[&str] = &[
    "perm-algebra",
    "subsetconv",
    "treedec",
    "trellis",
    "perm-core",
];

/// Each library, and those of ours that it may depend on, directly or not.
pub(crate) const LIBRARIES: [(&str, &[&str]); 8] = [
    ("treedec", &[]),
    ("perm-algebra", &[]),
    ("subsetconv", &["perm-algebra"]),
    ("trellis", &["perm-algebra"]),
    ("ncdet", &["perm-algebra"]),
    ("perm-core", CORE),
    ("zonotope", CORE),
    ("perm-io", CORE),
];

/// What belongs to programs rather than libraries, and what would compile C or C++.
const NEVER: [&str; 5] = ["clap", "indicatif", "pyo3", "cc", "cmake"];

/// The crates that are light without their default features, and how many others each may then pull in.
const LIGHT: [(&str, usize); 3] = [("subsetconv", 16), ("treedec", 10), ("trellis", 16)];

/// Builds each light crate without its default features, and counts its dependencies.
pub(crate) fn check_light() -> Outcome {
    for (library, most) in LIGHT {
        let alone = format!("--no-default-features --package {library}");
        let tree = shell::output(&mut cargo(&format!(
            "tree --edges normal --prefix none --no-dedupe {alone}"
        )))?;
        let count = BTreeSet::from_iter(tree.lines().skip(1)).len();
        if count > most {
            return Err(format!("{library} alone pulls in {count} crates, above {most}").into());
        }
        shell::run(&mut cargo(&format!("clippy {alone} -- -D warnings")))?;
    }
    Ok(())
}

pub(crate) fn check() -> Outcome {
    let ours = shell::list(&shell::root().join("crates"))?;
    for (library, allowed) in LIBRARIES {
        let tree = shell::output(
            cargo("tree --all-features --edges no-dev --prefix none --package").arg(library),
        )?;
        let mut names = tree
            .lines()
            .skip(1)
            .filter_map(|line| line.split(' ').next());
        let is_ours = |name: &str| ours.iter().any(|own| own == name);
        if let Some(name) =
            names.find(|name| NEVER.contains(name) || (is_ours(name) && !allowed.contains(name)))
        {
            return Err(format!("{library} must not depend on {name}").into());
        }
    }
    Ok(())
}
