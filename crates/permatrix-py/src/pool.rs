//! Work on our own threads, while the calling thread watches for Ctrl-C without the GIL.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{mem, process};

use permatrix::Control;
use permatrix::perm_algebra::ulimit;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::progress::Watcher;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// How long interrupted work gets to free its memory and save its checkpoint before we return.
const GRACE: Duration = Duration::from_millis(500);
/// So many idle pools are kept, and more while they have few threads between them.
const KEPT_POOLS: usize = 3;
const KEPT_THREADS: usize = 32;

/// The latest first. Locked only under the GIL, which `os.fork` holds too, so no child inherits it
/// locked.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

/// Threads that serve one call at a time, since a second would wait for the first.
///
/// Rayon's global pool will not do: a forked child would wait for ever on threads that it lacks.
struct Pool {
    process: u32,
    wanted: Option<usize>,
    threads: ThreadPool,
}

/// Runs `work` on a pool of this many threads, and shows its `progress` as that option says. If that
/// or a signal handler raises, it cancels `control`.
pub(crate) fn run<T: Send + 'static>(
    progress: &Bound<'_, PyAny>,
    threads: Option<usize>,
    control: &Control,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (py, mut watcher) = (progress.py(), Watcher::new(progress));
    let (sender, mut receiver) = mpsc::channel();
    let pool = Pool::take(py, threads)?;
    // After an interrupt nobody receives, which is fine.
    pool.threads
        .spawn(move || drop(sender.send(panic::catch_unwind(AssertUnwindSafe(work)))));
    loop {
        if let Some(outcome) = wait(py, &mut receiver, SIGNAL_INTERVAL) {
            pool.give_back(py);
            return Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        if let Err(interrupt) = py.check_signals().and_then(|()| watcher.show(control)) {
            // The pool may still be busy, so it is not kept. Its threads end with the work.
            control.cancel();
            wait(py, &mut receiver, GRACE);
            return Err(interrupt);
        }
    }
}

fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, limit: Duration) -> Option<T> {
    py.detach(move || receiver.recv_timeout(limit).ok())
}

fn idle(_holding_the_gil: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    fn take(py: Python<'_>, wanted: Option<usize>) -> PyResult<Self> {
        let (mut idle, process) = (idle(py), process::id());
        if idle.first().is_some_and(|pool| pool.process != process) {
            // Dropping the parent's pools would take locks that its threads may have held.
            mem::forget(mem::take(&mut *idle));
        }
        if let Some(index) = idle.iter().position(|pool| pool.wanted == wanted) {
            return Ok(idle.remove(index));
        }
        // The limit may have been set since the import.
        ulimit::limit_arenas();
        let threads = ThreadPoolBuilder::new()
            .num_threads(ulimit::fit_threads(wanted).unwrap_or(0))
            .thread_name(|index| format!("permatrix-{index}"))
            .build()
            .map_err(|cause| PyOSError::new_err(format!("cannot start threads: {cause}")))?;
        if ulimit::is_set() {
            // The default memory limit has to see what the threads reserve as they start.
            threads.broadcast(|_| ());
        }
        Ok(Self {
            process,
            wanted,
            threads,
        })
    }

    fn give_back(self, py: Python<'_>) {
        let mut idle = idle(py);
        idle.insert(0, self);
        let size = |pool: &Self| pool.threads.current_num_threads();
        while idle.len() > KEPT_POOLS && idle.iter().map(size).sum::<usize>() > KEPT_THREADS {
            idle.pop();
        }
    }
}
