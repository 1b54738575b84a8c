//! Holds the process to its limits in every phase, and shows progress.
//!
//! The library looks at its limits in all long loops. The guard is for whatever lies between those:
//! a parser, a sort, a child process. It gives the library a little room to stop by itself.

use std::process::Child;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gr1synth::{Error, Limit, Limits};

use super::console;

const PATROL: Duration = Duration::from_millis(5);
/// A run that is over by now shows no progress.
const QUIET: Duration = Duration::from_millis(400);

/// Held while files are replaced, so that the process never ends half way through.
static UNBROKEN: Mutex<Option<Child>> = Mutex::new(None);
static ACTIVITY: Mutex<String> = Mutex::new(String::new());
static IS_RELIEVED: AtomicBool = AtomicBool::new(false);

pub(super) fn start(timeout: Option<Duration>, memory: Option<u64>) -> Limits {
    let started = Instant::now();
    let mut limits = Limits::default().with_memory(memory.unwrap_or_else(default_memory));
    if let Some(timeout) = timeout {
        limits = limits.with_timeout(timeout);
    }
    let (watched, is_shown) = (limits.clone(), console::is_watched());
    // Without the thread, the library's own checks still hold.
    let _ = std::thread::Builder::new().stack_size(1 << 18).spawn(move || {
        let mut strikes = 0;
        for round in 0u64.. {
            std::thread::sleep(PATROL);
            let (elapsed, breach) = (started.elapsed(), watched.check().err());
            if IS_RELIEVED.load(Relaxed) {
                return;
            }
            strikes = if breach.is_some() { strikes + 1 } else { 0 };
            match breach {
                Some(Error::Limit(Limit::Time, _))
                    if timeout
                        .is_some_and(|timeout| elapsed < timeout.mul_f64(1.06) + 2 * PATROL) => {}
                Some(error) if strikes > 1 => stop(|| super::fail(&error.into()) as i32),
                _ => {}
            }
            if is_shown && elapsed > QUIET && round % 16 == 0 {
                console::show_progress(&lock(&ACTIVITY), elapsed);
            }
        }
    });
    if is_shown {
        limits.with_progress(|line| line.clone_into(&mut lock(&ACTIVITY)))
    } else {
        limits
    }
}

/// Ends the guard's watch, once the work is done or a person takes over.
pub(super) fn relieve() {
    IS_RELIEVED.store(true, Relaxed);
    drop(unbroken());
    console::clear_progress();
}

/// While this is held the process is not stopped. A child that is put in it is stopped with the process.
pub(super) fn unbroken() -> MutexGuard<'static, Option<Child>> {
    lock(&UNBROKEN)
}

/// From now on Ctrl-C waits for whoever holds [`unbroken`].
pub(super) fn defer_interrupts() {
    let _ = ctrlc::set_handler(|| stop(|| 130));
}

fn stop(last_words: impl FnOnce() -> i32) {
    let mut child = unbroken();
    if let Some(child) = child.as_mut() {
        let _ = child.kill();
    }
    console::clear_progress();
    std::process::exit(last_words());
}

fn lock<T>(mutex: &'static Mutex<T>) -> MutexGuard<'static, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Three quarters of what the machine or its container has, and less under a cap on the address space,
/// which also counts memory that is reserved and never touched. Elsewhere than on Linux, 4 GiB.
pub(super) fn default_memory() -> u64 {
    let number = |path: &str, label: &str| -> Option<u64> {
        let text = std::fs::read_to_string(path).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let machine = number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    let container = number("/sys/fs/cgroup/memory.max", "")
        .or_else(|| number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
    let address_space = number("/proc/self/limits", "Max address space").map(|bytes| bytes / 3);
    machine
        .into_iter()
        .chain(container)
        .map(|bytes| bytes / 4 * 3)
        .chain(address_space)
        .min()
        .unwrap_or(4 << 30)
}
