//! Whole runs side by side.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::Error;

/// The most runs that one study may ask for.
pub const MAX_RUNS: usize = 1_000_000;

/// The number of runs in a study with this many choices of each kind, if it is neither nothing nor absurd.
pub fn count_runs(choices: impl IntoIterator<Item = usize>) -> Result<usize, Error> {
    match choices.into_iter().fold(1, usize::saturating_mul) {
        0 => Err(Error::new("there is nothing to run")),
        runs @ ..=MAX_RUNS => Ok(runs),
        _ => Err(Error::new(format!("this makes more than the limit of {MAX_RUNS} runs"))),
    }
}

/// Does jobs `0..count` on as many threads as the current rayon pool has, and returns their results in order, or else
/// the first error. `progress` is told how many are done.
///
/// Each worker has a pool of its own. In a shared one, a run that waits for a step would start another run on top of
/// itself, and both would be lost in a kill.
pub fn side_by_side<T: Send>(
    count: usize,
    progress: impl Fn(usize) + Sync,
    job: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let threads = rayon::current_num_threads();
    let workers = threads.min(count).max(1);
    let (next, done, failed) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let work = || {
        let take = || (!failed.load(Ordering::Relaxed)).then(|| next.fetch_add(1, Ordering::Relaxed));
        let finish = |index| {
            let result = job(index);
            failed.fetch_or(result.is_err(), Ordering::Relaxed);
            progress(done.fetch_add(1, Ordering::Relaxed) + 1);
            (index, result)
        };
        std::iter::from_fn(take).take_while(|&index| index < count).map(finish).collect::<Vec<_>>()
    };
    let pool = |_| rayon::ThreadPoolBuilder::new().num_threads(threads / workers).build();
    let pools: Result<Vec<_>, _> = (0..workers).map(pool).collect();
    let pools = pools.map_err(|error| Error::new(format!("cannot start threads: {error}")))?;
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let handles: Vec<_> = pools.iter().map(|pool| scope.spawn(|| pool.install(work))).collect();
        let joined = handles.into_iter().map(|handle| handle.join());
        joined.flat_map(|results| results.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_the_earliest_error_wins() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        assert_eq!(pool.install(|| side_by_side(50, |_| {}, Ok)).unwrap(), Vec::from_iter(0..50));
        let failing = |index| if index < 20 { Ok(()) } else { Err(Error::new(format!("job {index}"))) };
        assert_eq!(pool.install(|| side_by_side(50, |_| {}, failing)).unwrap_err().cause(), "job 20");
    }
}
