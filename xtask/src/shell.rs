//! Where things are, and running other programs.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Outcome;

/// The workspace's folder.
pub(crate) fn root() -> PathBuf {
    let manifest = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&manifest)
        .parent()
        .expect("xtask is inside the workspace")
        .to_owned()
}

/// Cargo's build folder, wherever it is configured to be.
pub(crate) fn target() -> Outcome<PathBuf> {
    let metadata = output(&mut cargo("metadata --no-deps --format-version 1"))?;
    let value = metadata
        .split_once("\"target_directory\":\"")
        .and_then(|(_, rest)| rest.split_once('"'));
    Ok(value
        .ok_or("cargo names no target directory")?
        .0
        .replace("\\\\", "\\")
        .into())
}

/// The cargo that started us, in the workspace, with these space-separated arguments.
pub(crate) fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command
        .current_dir(root())
        .args(arguments.split_whitespace());
    // `cargo run` describes this package in the environment, which would rerun build scripts.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
}

/// Builds every binary for release, and returns the path of the one named.
///
/// One command for all of them resolves features alike, so the engines are compiled only once.
pub(crate) fn release_binary(name: &str) -> Outcome<PathBuf> {
    run(&mut cargo(
        "build --release --workspace --exclude permatrix-py --bins",
    ))?;
    Ok(target()?
        .join("release")
        .join(name)
        .with_extension(env::consts::EXE_EXTENSION))
}

/// Shows a command and runs it to success.
pub(crate) fn run(command: &mut Command) -> Outcome {
    eprintln!("$ {}", describe(command));
    let status = command.status();
    check(command, status)
}

/// Runs a command to success, and returns what it printed.
pub(crate) fn output(command: &mut Command) -> Outcome<String> {
    let mut printed = Vec::new();
    let status = command.stderr(Stdio::inherit()).output().map(|output| {
        printed = output.stdout;
        output.status
    });
    check(command, status)?;
    Ok(String::from_utf8(printed)?)
}

fn check(command: &Command, status: std::io::Result<std::process::ExitStatus>) -> Outcome {
    match status {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{}` failed with {status}", describe(command)).into()),
        Err(cause) => Err(format!("cannot run `{}`: {cause}", describe(command)).into()),
    }
}

fn describe(command: &Command) -> String {
    let program = Path::new(command.get_program())
        .file_name()
        .unwrap_or_default();
    let words = std::iter::once(program).chain(command.get_args());
    words
        .map(|word| word.to_string_lossy())
        .collect::<Vec<_>>()
        .join(" ")
}

pub(crate) fn read(path: &Path) -> Outcome<String> {
    fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()).into())
}

/// The names in a folder, sorted.
pub(crate) fn list(folder: &Path) -> Outcome<Vec<String>> {
    let entries = fs::read_dir(folder).map_err(|cause| format!("{}: {cause}", folder.display()))?;
    let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<Outcome<Vec<_>>>()?;
    names.sort();
    Ok(names)
}
