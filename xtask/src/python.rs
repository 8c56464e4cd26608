//! The Python package's part of `test`, `lint`, `package` and `outside`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::shell::{self, cargo};
use crate::test::PACKAGES;
use crate::{Outcome, venv};

pub(crate) const PACKAGE: &str = "crates/permatrix-py";

/// Runs pytest, and holds the stub against the extension. `filter` is that of `cargo test`.
pub(crate) fn test(filter: &[&str]) -> Outcome {
    let Some(python) = environment("tests", &["requirements.txt", "frameworks.txt"])? else {
        return Ok(());
    };
    let staged = stage()?;
    let mut pytest = pytest(&python, &staged)?;
    if let Some(word) = filter.first().filter(|word| !word.starts_with('-')) {
        // Status 5 says that no name matched, which is usual for a filter meant for Rust's tests.
        return match pytest.args(["-k", word]).status()?.code() {
            Some(0 | 5) => Ok(()),
            _ => Err("pytest failed".into()),
        };
    }
    shell::run(&mut pytest)?;
    let mut stubtest = module(
        &python,
        "mypy.stubtest permatrix._native --mypy-config-file",
    )?;
    shell::run(stubtest.arg(configuration()).current_dir(staged))
}

/// PyTorch is large, so it has an environment of its own, with conda-forge's build for processors.
pub(crate) fn test_torch() -> Outcome {
    let folder = shell::target()?.join("torch");
    let own = folder.join(if cfg!(windows) {
        "python.exe"
    } else {
        "bin/python"
    });
    let python = env::var_os("TORCH_PYTHON").map_or(own.clone(), PathBuf::from);
    if python == own && !own.exists() {
        let arguments = "create --quiet --yes --channel conda-forge python=3.12 pytorch-cpu numpy pytest --prefix";
        shell::run(Command::new("micromamba").args(arguments.split(' ')).arg(&folder)).map_err(|cause| {
            format!("{cause}; install micromamba, or let TORCH_PYTHON name a Python with PyTorch and pytest")
        })?;
    }
    shell::run(pytest(&python, &stage()?)?.arg("tests/pytorch/test_torch.py"))
}

fn pytest(python: &Path, staged: &Path) -> Outcome<Command> {
    let mut command = module(python, "pytest -q -p no:cacheprovider")?;
    command
        .env("PYTHONPATH", staged)
        .current_dir(shell::root().join(PACKAGE));
    Ok(command)
}

/// Runs ruff on all Python in the repository, and mypy on all but the tests.
pub(crate) fn lint() -> Outcome {
    let Some(python) = environment("lints", &["requirements.txt"])? else {
        return Ok(());
    };
    for check in ["format --check", "check"] {
        let arguments = format!("ruff {check} --no-cache . --config");
        shell::run(module(&python, &arguments)?.arg(configuration()))?;
    }
    let mypy = |arguments: &str| {
        let mut command = module(&python, &format!("mypy {arguments} --config-file"))?;
        shell::run(
            command
                .arg(configuration())
                .env("MYPYPATH", format!("{PACKAGE}/python")),
        )
    };
    mypy(&format!("{PACKAGE}/python/permatrix {PACKAGE}/examples"))?;
    // The peers are not installed here, and scripts of two topics may share a name.
    mypy("--ignore-missing-imports --explicit-package-bases benches")
}

/// Installs the package from `source`, as pip reads that in `folder`, and runs the main job with it.
pub(crate) fn install(folder: &Path, source: &str) -> Outcome {
    let python = venv::prepare("outside-python", &[])?;
    let pip = |arguments: &str| -> Outcome<Command> {
        let mut command = module(
            &python,
            &format!("pip --disable-pip-version-check {arguments}"),
        )?;
        command
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", shell::target()?.join("outside"));
        Ok(command)
    };
    shell::run(&mut pip("uninstall --quiet --yes permatrix")?)?;
    shell::run(pip("install --no-cache-dir")?.arg(source))?;
    let mut example = Command::new(&python);
    example
        .arg("-I")
        .arg(shell::root().join(PACKAGE).join("examples/c60.py"));
    let printed = shell::output(example.current_dir(folder))?;
    if printed.trim() != "395974320" {
        return Err(format!("the package installed from {source} printed {printed}").into());
    }
    Ok(())
}

/// The interpreter of our own environment, or `None` on a machine that cannot make one.
fn environment(checks: &str, requirements: &[&str]) -> Outcome<Option<PathBuf>> {
    let folder = shell::root().join(PACKAGE).join("tests");
    let files = Vec::from_iter(requirements.iter().map(|name| folder.join(name)));
    is_available(checks)?
        .then(|| venv::prepare("python", &files))
        .transpose()
}

/// Whether there is a Python to use. If not, says that these `checks` are skipped.
pub(crate) fn is_available(checks: &str) -> Outcome<bool> {
    let probe = "import ensurepip, sys, venv; sys.exit(sys.version_info < (3, 11))";
    let output = Command::new(venv::base()).args(["-c", probe]).output();
    if output.is_ok_and(|output| output.status.success()) {
        return Ok(true);
    }
    let cause = "found no Python 3.11 or later with venv (PYTHON names the interpreter)";
    if env::var_os("CI").is_some_and(|value| !value.is_empty()) {
        return Err(format!("{cause}, and CI never skips").into());
    }
    eprintln!("skipped the Python {checks}: {cause}");
    Ok(false)
}

/// Builds the package, lays it out as a wheel would, and returns the folder to import it from.
fn stage() -> Outcome<PathBuf> {
    // These targets resolve features as `cargo test` does, so only the extension is left to build.
    shell::run(&mut cargo(&format!("build {PACKAGES} --lib --tests")))?;
    let (target, sources) = (
        shell::target()?,
        shell::root().join(PACKAGE).join("python/permatrix"),
    );
    let (staged, package) = (
        target.join("python-package"),
        target.join("python-package/permatrix"),
    );
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    fs::create_dir_all(&package)?;
    for name in shell::list(&sources)? {
        if sources.join(&name).is_file() {
            fs::copy(sources.join(&name), package.join(name))?;
        }
    }
    let built = target.join(format!("debug/{DLL_PREFIX}permatrix_py{DLL_SUFFIX}"));
    let name = if cfg!(windows) {
        "_native.pyd"
    } else {
        "_native.abi3.so"
    };
    fs::copy(built, package.join(name))?;
    Ok(staged)
}

/// `python -m` with these space-separated arguments, in the workspace.
pub(crate) fn module(python: &Path, arguments: &str) -> Outcome<Command> {
    let mut command = Command::new(python);
    command
        .arg("-m")
        .args(arguments.split_whitespace())
        .current_dir(shell::root());
    command.env("MYPY_CACHE_DIR", shell::target()?.join("mypy"));
    Ok(command)
}

fn configuration() -> PathBuf {
    shell::root().join(PACKAGE).join("pyproject.toml")
}
