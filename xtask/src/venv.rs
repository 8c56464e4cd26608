//! Python environments under the target folder.

use std::path::PathBuf;
use std::process::Command;

use crate::{Outcome, shell};

/// Makes the environment `name` if need be, installs the requirement files into it, and returns
/// its interpreter. `PYTHON` chooses the interpreter that it is made from.
pub(crate) fn prepare(name: &str, requirements: &[PathBuf]) -> Outcome<PathBuf> {
    let folder = shell::target()?.join(name);
    let (base, scripts) = if cfg!(windows) {
        ("python", "Scripts")
    } else {
        ("python3", "bin")
    };
    let program = |name| {
        folder
            .join(scripts)
            .join(name)
            .with_extension(std::env::consts::EXE_EXTENSION)
    };
    if !program("pip").exists() {
        let base = std::env::var_os("PYTHON").unwrap_or(base.into());
        shell::run(Command::new(base).args(["-m", "venv"]).arg(&folder))?;
    }
    for file in requirements {
        let arguments = [
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "-r",
        ];
        shell::run(Command::new(program("python")).args(arguments).arg(file))?;
    }
    Ok(program("python"))
}
