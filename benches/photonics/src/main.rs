//! Installs the Python package beside Perceval, and reports what `peers/compare.py` measures.

use std::path::Path;
use std::process::Command;

use bench_support::{Arguments, Outcome, Script, Table, figure, install_package};

const SECTIONS: [&str; 6] = [
    "distributions",
    "memory",
    "samples",
    "programs",
    "noise",
    "likelihood",
];

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    let Some(python) = &arguments.peers else {
        println!("\nThis report only compares with peers; run it with --peers.");
        return Ok(());
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    install_package(python)?;
    for section in SECTIONS.into_iter().filter(|name| arguments.wants(name)) {
        let mut script = Script::start(
            Command::new(python)
                .arg(folder.join("peers/compare.py"))
                .arg(section)
                // Perceval would otherwise keep files in the home folder.
                .env("PCVL_PERSISTENT_PATH", folder.join("../../target/perceval")),
        )?;
        let header = script.next_line()?.unwrap_or_default();
        let mut table = Table::start(section, &Vec::from_iter(header.split('\t')));
        while let Some(line) = script.next_line()? {
            let shown = |cell: &str| cell.parse().map_or(cell.to_owned(), figure);
            table.text_row(&Vec::from_iter(line.split('\t').map(shown)));
        }
        script.finish()?;
        table.finish(&arguments)?;
    }
    Ok(())
}
