//! What each command does.

mod approximate;
mod contract;
mod lists;
mod market;
mod network;
mod search;
mod sums;
mod sweeps;
mod symbolic;
mod task;
mod treedec;
mod volumes;

use std::time::Instant;

use clap::CommandFactory;

use crate::args::{Cli, Command, Common};
use crate::failure::Failure;
use crate::output;
use task::Task;

pub(crate) fn run(command: Command, common: &Common) -> Result<(), Failure> {
    let start = Instant::now();
    let report = match command {
        Command::Perm(sum) => sums::permanent(&sum, common),
        Command::Det(sum) => sums::determinant(&sum, common),
        Command::Disc(sum) => sums::discriminant(&sum, common),
        Command::Hyperdet(arguments) => sums::hyperdeterminant(&arguments, common),
        Command::Haf(arguments) => sums::hafnian(&arguments, common),
        Command::Approximate(arguments) => approximate::run(&arguments, common),
        Command::Matchings(problem) => lists::matchings(&problem, common),
        Command::Combine(arguments) => sums::combine(&arguments, common),
        Command::Minors(arguments) => lists::minors(&arguments, common),
        Command::Marginals(arguments) => lists::marginals(&arguments, common),
        Command::Sample(arguments) => lists::sample(&arguments, common),
        Command::Rook(problem) => {
            lists::one_a_line(&Task::matrix(&problem, common)?, permatrix::rook_polynomial)
        }
        Command::Leading(problem) => lists::one_a_line(
            &Task::matrix(&problem, common)?,
            permatrix::leading_permanents,
        ),
        Command::MixedVolume(arguments) => volumes::mixed_volume(&arguments, common),
        Command::OrderStats(arguments) => sweeps::order_statistics(&arguments, common),
        Command::Tsp(arguments) => sweeps::tour(&arguments, common),
        Command::Treedec(arguments) => treedec::run(&arguments, common),
        Command::Contract(arguments) => contract::run(&arguments, common),
        Command::Ncrank(arguments) => symbolic::rank(&arguments, common),
        Command::Degdet(arguments) => symbolic::degree(&arguments, common),
        Command::Completions { shell } => return completions(shell),
    };
    report?.emit(common.json, start)
}

/// The generator panics on a failed write, so it writes to memory.
fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "permatrix", &mut script);
    output::print(&script)
}
