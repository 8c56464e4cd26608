//! A plan in words.

use std::fmt;

use perm_algebra::units::{duration, size};

use super::Schedule;
use super::choice::Choice;
use crate::engines::interface::Task;
use crate::exec::{Context, Cost};
use crate::model::NumberKind;

/// Smaller blocks than these are summed up in one line.
pub(super) const LISTED_BLOCKS: usize = 6;

pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The last line of a plan.
pub(crate) fn estimate(cost: Cost, context: &Context) -> String {
    let (time, memory) = (
        duration(cost.seconds_within(context.simd)),
        size(cost.bytes),
    );
    let level = (context.simd.in_use()).map_or("no vectors".into(), |it| it.to_string());
    format!("estimate: {time} on one core with {level}, {memory}")
}

pub(super) fn heading(task: &Task, context: &Context) -> String {
    let kind = task.has_numbers().then(|| task.values().kind());
    let arithmetic = match (context.ring, kind) {
        (Some(ring), _) => &format!(" modulo {}", ring.modulus()),
        (None, Some(NumberKind::Integer)) => " in integers",
        (None, Some(NumberKind::Rational)) => " in rationals",
        (None, Some(NumberKind::Gaussian)) => " in Gaussian rationals",
        (None, Some(NumberKind::Real)) => " in real floats",
        (None, Some(NumberKind::Complex)) => " in complex floats",
        (None, None) => "",
    };
    let (pattern, shape) = (task.pattern, task.pattern.describe_shape());
    let nonzeros = counted(pattern.len(), "nonzero", "nonzeros");
    let input = match pattern.order() {
        _ if pattern.is_graph() => format!(
            "graph of {}, {}",
            counted(pattern.vertex_count(), "vertex", "vertices"),
            counted(pattern.len(), "edge", "edges")
        ),
        2 => format!("{shape} matrix, {nonzeros}"),
        _ => format!("{shape} tensor, {nonzeros}"),
    };
    format!("{}{arithmetic}: {input}", task.name())
}

impl Schedule {
    /// The block that takes longest, and its engine.
    pub(super) fn costliest(&self) -> Option<String> {
        let (block, choice) =
            (self.blocks()).max_by(|a, b| a.1.cost.seconds.total_cmp(&b.1.cost.seconds))?;
        Some(format!(
            "{}: {}",
            block.pattern.describe_shape(),
            choice.describe()
        ))
    }

    /// The subject of a refusal.
    pub(crate) fn subject(&self, task: &Task) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let how = self.costliest().map(|how| format!(" ({how})"));
            write!(f, "the {}{}", task.name(), how.unwrap_or_default())
        })
    }

    pub(crate) fn text(&self, task: &Task, context: &Context) -> String {
        let mut text = heading(task, context);
        let mut add = |line: fmt::Arguments| _ = fmt::write(&mut text, format_args!("\n{line}"));
        let Some(split) = &self.split else {
            add(format_args!(
                "  there is no perfect matching, so it is zero"
            ));
            return text;
        };
        let in_blocks: usize = split.blocks.iter().map(|block| block.entries.len()).sum();
        for (count, what) in [
            (
                task.pattern
                    .len()
                    .saturating_sub(split.forced.len() + in_blocks),
                "dropped, as in no",
            ),
            (split.forced.len(), "factors, as in every"),
        ] {
            if count > 0 {
                let entries = counted(count, "entry", "entries");
                add(format_args!("  {what} perfect matching: {entries}"));
            }
        }
        let seconds = |choice: &Choice| choice.cost.seconds_within(context.simd);
        for (block, choice) in self.blocks().take(LISTED_BLOCKS) {
            let (time, memory) = (duration(seconds(choice)), size(choice.cost.bytes));
            let (shape, how) = (block.pattern.describe_shape(), choice.describe());
            add(format_args!("  block {shape}: {how} ({time}, {memory})"));
        }
        if let Some(rest @ [_, ..]) = self.choices.get(LISTED_BLOCKS..) {
            let time = duration(rest.iter().map(seconds).sum());
            let blocks = counted(rest.len(), "more block", "more blocks");
            add(format_args!("  {blocks} ({time})"));
        }
        add(format_args!("{}", estimate(self.total(task), context)));
        if self.choices.iter().any(|choice| choice.work.is_guess()) {
            add(format_args!(
                "that is a guess: the run finds out first, and plans again if it was too low"
            ));
        } else if context.is_cut_short() {
            add(format_args!(
                "that time is an upper bound: the run searches longer for a better tree"
            ));
        }
        text
    }
}
