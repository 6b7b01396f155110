//! The signals that ask a run to end with its answer.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use arcwise::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::print::message;

/// A second signal does no more than the first, because `timeout` and job schedulers often send two.
pub(crate) fn catch() -> CancelToken {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM].into_iter().chain(of_batch_systems()) {
        if let Err(error) = signal_hook::flag::register(signal, Arc::clone(&flag)) {
            message::warning(format_args!("signal {signal} will end the search without an answer: {error}"));
        }
    }
    CancelToken::from_flag(flag)
}

/// `nohup` protects a run by having it ignore SIGHUP, which a handler would undo. So that signal is caught only where
/// the system shows that it is not ignored.
#[cfg(unix)]
fn of_batch_systems() -> impl Iterator<Item = c_int> {
    use signal_hook::consts::{SIGHUP, SIGXCPU};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let hears_hang_up = ignored.is_some_and(|ignored| ignored & (1 << (SIGHUP - 1)) == 0);
    [SIGXCPU].into_iter().chain(hears_hang_up.then_some(SIGHUP))
}

#[cfg(not(unix))]
fn of_batch_systems() -> impl Iterator<Item = c_int> {
    std::iter::empty()
}
