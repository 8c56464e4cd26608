//! Within perm-core, a folder uses only those beneath it, and no engine uses another.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::{Outcome, shell};

/// From the lowest up.
const LAYERS: [&str; 11] = [
    "model", "exec", "numeric", "reduce", "kernels", "engines", "optics", "thinning", "plan",
    "store", "api",
];

pub(crate) fn check() -> Outcome {
    let source = shell::root().join("crates/perm-core/src");
    let is_loose = |name: &String| name != "lib.rs" && !LAYERS.contains(&name.as_str());
    if let Some(name) = shell::list(&source)?.into_iter().find(is_loose) {
        return Err(format!("perm-core's {name} belongs in one of its layers").into());
    }
    for (height, layer) in LAYERS.iter().enumerate() {
        let mut used = used_in(&source.join(layer), "crate::")?.into_iter();
        if let Some(name) = used.find(|name| !LAYERS[..=height].contains(&name.as_str())) {
            return Err(format!("perm-core's {layer}/ must not use crate::{name}").into());
        }
    }
    let engines = source.join("engines");
    for name in shell::list(&engines)?
        .into_iter()
        .filter(|it| it != "mod.rs")
    {
        if !engines.join(&name).is_dir() {
            return Err(format!("perm-core's engines/{name} belongs in a folder").into());
        }
        let mut used = used_in(&engines.join(&name), "crate::engines::")?.into_iter();
        if let Some(other) = used.find(|other| *other != name && other != "interface") {
            return Err(format!(
                "perm-core's engines/{name} must not use engines::{other}; move that to kernels/"
            )
            .into());
        }
    }
    Ok(())
}

/// The names that follow `prefix` in the code under `path`. Tests may use anything.
fn used_in(path: &Path, prefix: &str) -> Outcome<BTreeSet<String>> {
    let mut used = BTreeSet::new();
    if path.file_stem().is_some_and(|name| name == "tests") {
        return Ok(used);
    }
    if path.is_file() {
        return Ok(names_after(&fs::read_to_string(path)?, prefix));
    }
    for name in shell::list(path)? {
        used.extend(used_in(&path.join(name), prefix)?);
    }
    Ok(used)
}

/// A list in braces gives the empty name, which is no folder's.
fn names_after(text: &str, prefix: &str) -> BTreeSet<String> {
    let code = text.lines().take_while(|line| *line != "mod tests {");
    let code = code.filter_map(|line| line.split("//").next());
    let name = |rest: &str| {
        rest.chars()
            .take_while(|&it| it.is_alphanumeric() || it == '_')
            .collect()
    };
    code.flat_map(|line| line.split(prefix).skip(1))
        .map(name)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_tests_do_not_count() {
        let text =
            "use crate::exec::Job; // crate::api\nf(crate::plan::g())\nmod tests {\ncrate::store";
        assert!(names_after(text, "crate::").iter().eq(["exec", "plan"]));
    }
}
