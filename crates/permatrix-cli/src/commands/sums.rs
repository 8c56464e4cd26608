//! The commands with one value, which can also run in shards: `perm`, `det`, `disc`, `hyperdet`,
//! `haf` and `combine`.

use std::io::{self, IsTerminal};
use std::path::Path;

use permatrix::perm_io::Document;
use permatrix::{Answer, Error, Options, Plan, Shard, Tensor};

use super::task::{Task, single};
use crate::args::{Combine, Common, Haf, Hyperdet, Sum};
use crate::failure::Failure;
use crate::input::Turn;
use crate::output::{self, Outcome, Report};
use crate::progress;

pub(super) fn permanent(sum: &Sum, common: &Common) -> Outcome {
    run_signed(
        Task::read(&sum.problem, common, Document::array)?,
        &[],
        sum,
        common,
    )
}

pub(super) fn determinant(sum: &Sum, common: &Common) -> Outcome {
    let matrix = |document: &mut Document| document.matrix().map(Tensor::from);
    run_signed(Task::read(&sum.problem, common, matrix)?, &[1], sum, common)
}

pub(super) fn discriminant(sum: &Sum, common: &Common) -> Outcome {
    let task = Task::read(&sum.problem, common, Document::tensor)?;
    match task.input.shape().len() {
        3 => run_signed(task, &[1, 2], sum, common),
        axes => Err(Failure::bad_input(format_args!(
            "a mixed discriminant needs 3 axes, but the input has {axes}"
        ))),
    }
}

pub(super) fn hyperdeterminant(
    Hyperdet { sum, signed_axes }: &Hyperdet,
    common: &Common,
) -> Outcome {
    let task = Task::read(&sum.problem, common, Document::tensor)?;
    let axes = task.input.shape().len();
    let signed = signed_axes
        .as_ref()
        .map_or_else(|| (2..=axes).collect(), |listed| listed.0.clone());
    for (position, axis) in signed.iter().enumerate() {
        let fault = match axis {
            _ if signed[..position].contains(axis) => "is listed twice".to_owned(),
            1 => "is the one that is not permuted, so it has no sign".to_owned(),
            _ if !(2..=axes).contains(axis) => format!("is outside 2 to {axes}"),
            _ => continue,
        };
        return Err(Failure::bad_input(format_args!(
            "the signed axis {axis} {fault}"
        )));
    }
    let from_zero: Vec<usize> = signed.iter().map(|axis| axis - 1).collect();
    run_signed(task, &from_zero, sum, common)
}

pub(super) fn hafnian(Haf { has_loops, sum }: &Haf, common: &Common) -> Outcome {
    Task::each_graph(&sum.problem, *has_loops, common, &|task, turn| {
        if turn == Turn::OneOfMany && (sum.shard.is_some() || sum.checkpoint.is_some()) {
            let cause = "a shard or a checkpoint is for one graph, but the file holds several";
            return Err(Failure::bad_input(cause));
        }
        match has_loops {
            true => run(
                task,
                permatrix::loop_hafnian,
                Plan::loop_hafnian,
                sum,
                common,
            ),
            false => run(task, permatrix::hafnian, Plan::hafnian, sum, common),
        }
    })
}

fn run_signed(task: Task<Tensor>, axes: &[usize], sum: &Sum, common: &Common) -> Outcome {
    run(
        task,
        |input, options| permatrix::hyperdeterminant(input, axes, options),
        |input, options| Plan::signed(input, axes, options),
        sum,
        common,
    )
}

fn run<T: AsRef<Tensor>>(
    mut task: Task<T>,
    compute: impl Fn(&T, &Options) -> Result<Answer, Error>,
    plan: impl Fn(&T, &Options) -> Result<Plan, Error>,
    sum: &Sum,
    common: &Common,
) -> Outcome {
    if let Some(path) = sum.checkpoint.as_ref().filter(|_| !task.plan_only) {
        Shard::check_writable(path)?;
    }
    task.options = sum
        .checkpoint
        .iter()
        .fold(task.options, Options::checkpoint);
    let Some((index, count)) = sum.shard.filter(|_| !task.plan_only) else {
        return task.run(compute, single);
    };
    // Clap's own check would miss a `--json` that comes before the command.
    if common.json {
        return Err(Failure::bad_input("a shard is not JSON").hint("pass --json to combine"));
    }
    check_destination(sum.output.as_deref())?;
    let shard = plan(&task.input, &task.options)?.shard(&task.input, index, count)?;
    let shard = progress::watch(|control| shard.run(&task.options.control(control)))?;
    match &sum.output {
        Some(path) => shard.save(path)?,
        None => output::print(&shard.to_bytes())?,
    }
    Ok(Report::written())
}

/// Hours of work should not end at a mistyped or protected folder.
fn check_destination(path: Option<&Path>) -> Result<(), Failure> {
    match path {
        None if io::stdout().is_terminal() => {
            Err(Failure::bad_input("a shard is not for a terminal")
                .hint("name a file with --output"))
        }
        Some(path)
            if path.is_dir() || !Path::new(".").join(path).parent().is_some_and(Path::is_dir) =>
        {
            Err(Failure::bad_input("this is not a file in an existing folder").of(path.display()))
        }
        Some(path) => Ok(Shard::check_writable(path)?),
        None => Ok(()),
    }
}

pub(super) fn combine(arguments: &Combine, common: &Common) -> Outcome {
    let shards = arguments
        .shards
        .iter()
        .map(Shard::load)
        .collect::<Result<Vec<_>, _>>()
        .map_err(Failure::unread)?;
    single(progress::watch(|control| {
        permatrix::combine(&shards, &common.options().control(control))
    })?)
}
