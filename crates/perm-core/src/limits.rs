//! The limits on time and memory, and the refusal of work beyond them.

use std::path::Path;

use crate::job::Cost;
use crate::{Error, ErrorKind, Options};

/// Less than any default limit, so smaller work need not ask the operating system.
const ALWAYS_AVAILABLE_BYTES: f64 = (16 << 20) as f64;
const RESERVED_BYTES: f64 = (24 << 20) as f64;
/// For a system that does not tell its memory.
const ASSUMED_BYTES: u64 = 4 << 30;

/// Three quarters of the memory that this process may use, in bytes.
///
/// That is the least of the machine's memory and, on Linux, the limits of its control groups and
/// its address space.
pub fn default_memory_limit() -> u64 {
    let total = sysinfo::System::new().map(|mut system| {
        system.refresh_memory();
        system.total_memory()
    });
    let machine = total
        .ok()
        .filter(|&bytes| bytes > 0)
        .unwrap_or(ASSUMED_BYTES);
    control_group_limits()
        .into_iter()
        .chain(resource_limits())
        .fold(machine, u64::min)
        / 4
        * 3
}

/// Batch schedulers limit a nested group, so every ancestor of ours counts.
fn control_group_limits() -> Vec<u64> {
    let memberships = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let mut limits = Vec::new();
    for membership in memberships.lines() {
        let (root, file, group) = match membership.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = std::fs::read_to_string(Path::new(root).join(ancestor).join(file));
            limits.extend(text.ok().and_then(|text| text.trim().parse::<u64>().ok()));
        }
    }
    limits
}

fn resource_limits() -> Vec<u64> {
    let table = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let soft_limit = |line: &str| {
        let rest = line
            .strip_prefix("Max address space")
            .or(line.strip_prefix("Max data size"))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    table.lines().filter_map(soft_limit).collect()
}

impl Options {
    /// The memory limit in bytes. Finding the default reads files, so avoid it on small inputs.
    pub(crate) fn memory_limit(&self) -> f64 {
        self.memory.unwrap_or_else(default_memory_limit) as f64
    }

    pub(crate) fn fits_memory(&self, bytes: f64) -> bool {
        (self.memory.is_none() && bytes <= ALWAYS_AVAILABLE_BYTES)
            || bytes + self.held_bytes <= usable(self.memory_limit())
    }

    /// The time that `cost` takes on the current pool.
    pub(crate) fn wall_seconds(&self, cost: Cost) -> f64 {
        let shards = self.shards().unwrap_or(1) as f64;
        cost.seconds / shards / rayon::current_num_threads() as f64
    }

    /// Refuses work beyond a limit. `what` is the subject of the message, such as "the permanent".
    pub(crate) fn check_limits(&self, cost: Cost, what: &str) -> Result<(), Error> {
        self.check_limits_lazily(cost, &|| what.to_owned())
    }

    /// As [`check_limits`](Self::check_limits), with a subject that is worded only if needed.
    pub(crate) fn check_limits_lazily(
        &self,
        cost: Cost,
        what: &dyn Fn() -> String,
    ) -> Result<(), Error> {
        self.stop_if_previewing(&|| {
            format!("{}\n{}", what(), crate::planner::describe::estimate(cost))
        })?;
        let limit = self.time_limit.as_secs_f64();
        let in_time = cost.seconds <= limit || self.wall_seconds(cost) <= limit;
        if in_time && self.fits_memory(cost.bytes) {
            return Ok(());
        }
        let (time, memory) = (duration(self.wall_seconds(cost)), size(cost.bytes));
        let estimate = match cost.seconds {
            0.0 => format!("{} would take about {memory}", what()),
            _ => format!("{} would take about {time} and {memory}", what()),
        };
        Err(if in_time {
            let limit = self.memory_limit();
            let mut message = format!("{estimate}, beyond the memory limit of {}", size(limit));
            if cost.bytes <= limit {
                message += &format!(
                    ", which leaves {} for tables",
                    size((usable(limit) - self.held_bytes).max(0.0))
                );
            }
            Error::new(ErrorKind::MemoryLimit, message)
        } else {
            let message = format!("{estimate}, beyond the time limit of {}", duration(limit));
            Error::new(ErrorKind::TimeLimit, message)
        })
    }

    /// Tells the caller's handle of work that is about to start.
    pub(crate) fn announce(&self, cost: Cost) {
        if self.is_announced {
            return;
        }
        let shards = self.shards().unwrap_or(1) as f64;
        self.control.add_work((cost.seconds / shards * 1e9) as u64);
    }
}

/// What is left of a limit after the program itself, and a small input and plan.
fn usable(limit: f64) -> f64 {
    limit - (RESERVED_BYTES + limit / 50.0).min(0.6 * limit)
}

/// A time in the largest unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    let units = [
        (1e-6, "us"),
        (1e-3, "ms"),
        (1.0, "s"),
        (60.0, "min"),
        (3600.0, "h"),
        (86_400.0, "days"),
        (YEAR, "years"),
    ];
    in_units(seconds, &units)
}

/// A number of bytes in the largest unit that suits it.
pub(crate) fn size(bytes: f64) -> String {
    let names = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];
    let units: Vec<_> = (0..).map(|power| 1024_f64.powi(power)).zip(names).collect();
    in_units(bytes, &units)
}

fn in_units(amount: f64, units: &[(f64, &str)]) -> String {
    let (unit, name) = units
        .iter()
        .rfind(|(unit, _)| amount >= *unit)
        .unwrap_or(&units[0]);
    match amount / unit {
        count if count < 10.0 => format!("{} {name}", (count * 10.0).round() / 10.0),
        count if count < 1e4 => format!("{count:.0} {name}"),
        count if count < 1e290 => format!("{count:.1e} {name}"),
        _ => format!("1e290 {name} or more"),
    }
}
