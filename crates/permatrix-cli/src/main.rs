//! The `permatrix` command.

mod args;
mod commands;
mod failure;
mod input;
mod messages;
mod output;
mod progress;

use std::process::ExitCode;

use clap::Parser;
use permatrix::perm_algebra::ulimit;

use args::Cli;
use failure::Failure;

fn main() -> ExitCode {
    let cli = Cli::parse();
    for option in cli.idle_options() {
        messages::tell("note", format_args!("{option} has no effect here"));
    }
    run(cli).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(
    Cli {
        command,
        mut common,
    }: Cli,
) -> Result<(), Failure> {
    common.simd = permatrix::SimdLevel::from_env().map_err(Failure::bad_input)?;
    start_threads(common.threads)?;
    commands::run(command, &common)
}

/// This thread joins the pool, so that one thread means one.
fn start_threads(threads: Option<u16>) -> Result<(), Failure> {
    ulimit::limit_arenas();
    let wanted = threads.map(usize::from);
    let threads = ulimit::fit_threads(wanted);
    if let Some(fewer) = threads.filter(|_| threads != wanted) {
        messages::tell(
            "note",
            format_args!("ulimit leaves room for only {fewer} of the threads"),
        );
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    pool.use_current_thread().build_global().map_err(|cause| {
        Failure::limit(format!("cannot start the threads: {cause}"))
            .hint("ask for fewer with --threads")
    })
}
