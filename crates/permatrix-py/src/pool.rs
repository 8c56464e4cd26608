//! Work on our own threads, while the calling thread watches for Ctrl-C without the GIL.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{mem, process};

use permatrix::Control;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// How long interrupted work gets to free its memory and save its checkpoint before we return.
const GRACE: Duration = Duration::from_millis(500);
const KEPT_POOLS: usize = 3;

/// Locked only under the GIL, which `os.fork` holds too, so no child inherits it locked.
static POOLS: Mutex<Vec<Kept>> = Mutex::new(Vec::new());

struct Kept {
    process: u32,
    threads: Option<usize>,
    pool: Arc<ThreadPool>,
}

/// Runs `work` on a pool of this many threads. If a signal handler raises, it cancels `control`.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    control: &Control,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let pool = pool(py, threads)?;
    // After an interrupt nobody receives, which is fine.
    pool.spawn(move || drop(sender.send(panic::catch_unwind(AssertUnwindSafe(work)))));
    loop {
        if let Some(outcome) = wait(py, &mut receiver, SIGNAL_INTERVAL) {
            return Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        if let Err(interrupt) = py.check_signals() {
            control.cancel();
            wait(py, &mut receiver, GRACE);
            return Err(interrupt);
        }
    }
}

fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, limit: Duration) -> Option<T> {
    py.detach(move || receiver.recv_timeout(limit).ok())
}

/// Rayon's global pool will not do: a forked child would wait for ever on threads that it lacks.
fn pool(_holding_the_gil: Python<'_>, threads: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = process::id();
    if pools.first().is_some_and(|kept| kept.process != process) {
        // Dropping the parent's pools would take locks that its threads may have held.
        mem::forget(mem::take(&mut *pools));
    }
    if let Some(kept) = pools.iter().find(|kept| kept.threads == threads) {
        return Ok(kept.pool.clone());
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .thread_name(|index| format!("permatrix-{index}"))
        .build()
        .map(Arc::new)
        .map_err(|cause| PyOSError::new_err(format!("cannot start threads: {cause}")))?;
    pools.truncate(KEPT_POOLS - 1);
    pools.insert(
        0,
        Kept {
            process,
            threads,
            pool: pool.clone(),
        },
    );
    Ok(pool)
}
