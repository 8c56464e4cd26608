//! How much memory a computation may use.

use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;

use crate::Error;
use crate::ulimit::{self, Ulimit};

/// Less than any default limit, so smaller work need not ask the operating system.
const ALWAYS_AVAILABLE_BYTES: f64 = (16 << 20) as f64;
/// For a system that does not tell its memory.
const ASSUMED_BYTES: u64 = 4 << 30;

/// Three quarters of the memory that this process may use, in bytes.
///
/// That is the least of the machine's memory and, on Linux, the limits of its control groups and
/// its address space. It is lower if the process and its threads' stacks already take much of that
/// address space. Without the feature `sysinfo`, the machine is taken to have 4 GiB.
pub fn default_memory_limit() -> u64 {
    let machine = machine_bytes().filter(|&bytes| bytes > 0);
    control_group_limits()
        .into_iter()
        .chain([machine.unwrap_or(ASSUMED_BYTES)])
        .map(|bytes| bytes / 4 * 3)
        .chain(ulimit::limits_with_stacks().map(share_of))
        .fold(u64::MAX, u64::min)
}

#[cfg(feature = "sysinfo")]
fn machine_bytes() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    Some(system.total_memory())
}

#[cfg(not(feature = "sysinfo"))]
fn machine_bytes() -> Option<u64> {
    None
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

/// The usual three quarters, as long as a seventh of the free space is then left over.
///
/// The limit shapes plans, so it stays the same for any small process, and then falls in steps.
fn share_of(Ulimit { total, taken }: Ulimit) -> u64 {
    let free = total.saturating_sub(taken.next_multiple_of((total / 64).max(1)));
    (total / 4 * 3).min(free / 7 * 6)
}

/// The caller's limit, or else [`default_memory_limit`], which is read only once it matters.
///
/// The crates of this workspace share it. It is not part of the stable interface.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct MemoryLimit(OnceLock<u64>);

impl MemoryLimit {
    pub fn new(bytes: u64) -> Self {
        Self(bytes.into())
    }

    /// The limit, which is never more than one allocation can hold.
    pub fn bytes(&self) -> f64 {
        (*self.0.get_or_init(default_memory_limit)).min(isize::MAX as u64) as f64
    }

    /// Whether so little is allowed that the system need not be asked.
    #[inline]
    pub fn is_negligible(&self, bytes: f64) -> bool {
        self.0.get().is_none() && bytes <= ALWAYS_AVAILABLE_BYTES
    }

    #[inline]
    pub fn allows(&self, bytes: f64) -> bool {
        self.is_negligible(bytes) || bytes <= self.bytes()
    }

    /// Admits `work`. A refusal gives its `seconds` too, if they are known.
    ///
    /// # Errors
    /// If it needs too many bytes.
    pub fn check(&self, work: impl Display, seconds: Option<f64>, bytes: f64) -> Result<(), Error> {
        let refusal = || Error::beyond_memory(work, seconds, bytes, self.bytes(), None);
        self.allows(bytes).then_some(()).ok_or_else(refusal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_fits_in_what_is_left_of_the_address_space() {
        let total = 1_000_000 << 10;
        let share = |mebibytes: u64| {
            share_of(Ulimit {
                total,
                taken: mebibytes << 20,
            })
        };
        assert_eq!([share(10), share(100)], [total / 4 * 3; 2]);
        for taken in (100..970).step_by(10) {
            let free = total - (taken << 20);
            assert!(share(taken) < free && share(taken) + (20 << 20) > free / 4 * 3);
        }
        assert_eq!(share(2000), 0);
    }

    #[test]
    fn a_chosen_limit_binds_small_work_and_the_default_waits_for_large() {
        assert!(MemoryLimit::new(100).allows(100.0) && !MemoryLimit::new(100).allows(101.0));
        let default = MemoryLimit::default();
        assert!(default.allows(1e6) && default.0.get().is_none());
        assert!(!default.allows(1e30) && !default.allows(f64::NAN));
        assert_eq!(default.bytes(), default_memory_limit() as f64);
    }
}
