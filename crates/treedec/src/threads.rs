//! The only place that uses threads.

/// Less work than this is not worth handing to another thread.
const PARALLEL_TICKS: u64 = 200_000;

/// Runs jobs of about `ticks` each, on the current rayon pool if that is allowed and worthwhile.
pub(crate) fn run_all<Job: Send, Found: Send>(
    jobs: &mut [Job],
    ticks: u64,
    parallel: bool,
    run: impl Fn(&mut Job) -> Found + Send + Sync,
) -> Vec<Found> {
    if parallel && jobs.len() > 1 && ticks >= PARALLEL_TICKS {
        #[cfg(feature = "rayon")]
        {
            use rayon::prelude::*;
            return jobs.par_iter_mut().map(run).collect();
        }
    }
    jobs.iter_mut().map(run).collect()
}
