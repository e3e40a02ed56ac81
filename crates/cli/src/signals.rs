//! Ctrl-C, `SIGTERM` and hang-ups.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::terminal;

/// The status with which shells report Ctrl-C.
pub(crate) const INTERRUPTED_STATUS: u8 = 130;
/// If winding up takes longer than this, the user is told how to cut it short.
const PATIENCE: Duration = Duration::from_millis(500);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C only asks for the work to be wound up. A second one stops the program at once.
pub(crate) fn catch_interrupts() {
    let handler = || {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED_STATUS.into());
        }
        // On a thread of its own, since this one must be free for the second signal.
        let _ = std::thread::Builder::new().spawn(|| {
            std::thread::sleep(PATIENCE);
            terminal::note("finishing this step and the files; interrupt again to stop at once");
        });
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        terminal::warn(&format!("Ctrl-C will not leave complete files: {error}"));
    }
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Under `nohup`, keeps hang-ups from the handler of [`catch_interrupts`], which would take the place of ignoring
/// them. It must be called before any thread is started, since threads inherit what is blocked.
#[cfg(unix)]
pub(crate) fn respect_nohup() {
    use std::io::IsTerminal;

    use nix::sys::signal::{SigSet, Signal};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Without /proc only unsafe code could ask, but `nohup` always takes the output off the terminal.
    let is_detached = || !std::io::stdout().is_terminal() && !std::io::stderr().is_terminal();
    if ignored.map_or_else(is_detached, |mask| mask & (1 << (Signal::SIGHUP as u32 - 1)) != 0) {
        let _ = SigSet::from(Signal::SIGHUP).thread_block();
    }
}
