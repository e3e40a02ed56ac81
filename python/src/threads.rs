//! Thread pools. Rayon's global one is never used: a forked child would inherit it without its threads, and hang.

use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Failure, Result};

/// Makes this thread a pool of one, so that small work is done on the spot and not handed over.
pub(crate) fn enlist() -> Result<()> {
    if rayon::current_thread_index().is_none() {
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().map_err(Failure::new)?);
    }
    Ok(())
}

/// Does `work` on so many threads, or else on all cores.
pub(crate) fn install<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    enlist()?;
    if threads == Some(1) { work() } else { pool(threads.unwrap_or(0))?.install(work) }
}

fn pool(threads: usize) -> Result<&'static ThreadPool> {
    static POOLS: Mutex<Vec<((u32, usize), &ThreadPool)>> = Mutex::new(Vec::new());
    let (mut pools, key) = (POOLS.lock().unwrap_or_else(PoisonError::into_inner), (std::process::id(), threads));
    if let Some(&(_, pool)) = pools.iter().find(|pool| pool.0 == key) {
        return Ok(pool);
    }
    let pool = &*Box::leak(Box::new(ThreadPoolBuilder::new().num_threads(threads).build().map_err(Failure::new)?));
    pools.push((key, pool));
    Ok(pool)
}
