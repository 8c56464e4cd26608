//! Installs the Python package beside its peers, and reports what the scripts in `peers/` measure.

use std::path::Path;
use std::process::Command;

use bench_support::{Arguments, Outcome, Script, Table, figure, install_package};

/// Each section, and its script.
const SECTIONS: [(&str, &str); 10] = [
    ("complex", "compare.py"),
    ("real", "compare.py"),
    ("sub-permanents", "compare.py"),
    ("marginals", "compare.py"),
    ("hafnians", "hafnians.py"),
    ("loop-hafnians", "hafnians.py"),
    ("minors", "gradients.py"),
    ("jax", "gradients.py"),
    ("distribution-gradients", "gradients.py"),
    ("piquasso", "piquasso_programs.py"),
];
const COLUMNS: [&str; 6] = [
    "n",
    "permatrix (us)",
    "peer",
    "peer (us)",
    "ratio",
    "target",
];

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    let Some(python) = &arguments.peers else {
        println!("\nThis report only compares with peers; run it with --peers.");
        return Ok(());
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    install_package(python)?;
    for (section, script) in SECTIONS.into_iter().filter(|it| arguments.wants(it.0)) {
        let mut table = Table::start(section, &COLUMNS);
        let mut script = Script::start(
            Command::new(python)
                .arg("-B")
                .arg(folder.join("peers").join(script))
                .arg(section),
        )?;
        while let Some(line) = script.next_line()? {
            add_row(&mut table, &line)?;
        }
        script.finish()?;
        table.finish(&arguments)?;
    }
    Ok(())
}

fn add_row(table: &mut Table, line: &str) -> Outcome {
    let [n, ours, peer, theirs, target] = line.split('\t').collect::<Vec<_>>()[..] else {
        return Err(format!("the script printed {line:?}").into());
    };
    let (ours, theirs): (f64, f64) = (ours.parse()?, theirs.parse()?);
    let [ours, theirs, ratio] = [ours * 1e6, theirs * 1e6, theirs / ours].map(figure);
    table.row(&[&n, &ours, &peer, &theirs, &ratio, &target]);
    Ok(())
}
