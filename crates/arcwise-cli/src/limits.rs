//! What ends a run early, while it reads or while it searches: the time limit, the node limit and signals.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use arcwise::csp_formats::Problem;
use arcwise::{CancelToken, Control, Stop};

use crate::failure::Failure;
use crate::input::Input;
use crate::print::unread::Unread;
use crate::signals;

/// How often the clock and the signals are looked at during reading.
const POLL_EVERY: Duration = Duration::from_millis(10);
/// How long reading may go on past a stop, so that a small file still gets a full answer or its error.
const READING_GRACE: Duration = Duration::from_millis(60);

#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct Limits {
    /// Ends with the best answer so far after this much wall-clock time, reading included: seconds, or as in 5m or 2h
    #[arg(long, short, value_name = "TIME", value_parser = parse_time, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Ends with the best answer so far soon after this many nodes, as in 5000 or 1M
    #[arg(long, value_name = "N", value_parser = parse_count)]
    node_limit: Option<u64>,
}

/// A network that was read, and the limits of the search that follows.
#[derive(Debug)]
pub(crate) struct Start {
    pub(crate) problem: &'static Problem,
    pub(crate) control: Control,
    pub(crate) reading_time: Duration,
}

/// Limits whose clock is running.
#[derive(Clone, Debug)]
pub(crate) struct Deadline {
    limits: Limits,
    started: Instant,
    signalled: CancelToken,
}

impl Limits {
    pub(crate) fn of_time(time_limit: Option<Duration>) -> Self {
        Self { time_limit, node_limit: None }
    }

    /// Starts the clock and reads the network. A stop during reading prints `unread` and ends the process.
    pub(crate) fn start(&self, input: &Input, unread: Unread) -> Result<Start, Failure> {
        let deadline = self.deadline();
        Ok(deadline.start(deadline.or_exit(unread, || input.read())?))
    }

    /// Starts the clock, and turns signals into a request to stop.
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline { limits: *self, started: Instant::now(), signalled: signals::catch() }
    }
}

impl Deadline {
    /// Runs `read`, unless a stop comes first: then prints `unread` and ends the process.
    ///
    /// A reader cannot be cancelled while it waits on a pipe or sorts a table, so another thread keeps watch. The reader
    /// stays on the main thread, whose heap grows faster than the others'.
    pub(crate) fn or_exit<T>(&self, unread: Unread, read: impl FnOnce() -> T) -> T {
        let is_read = Arc::new(Mutex::new(false));
        let (deadline, watched) = (self.clone(), Arc::clone(&is_read));
        let watch = move || {
            let lock = || watched.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(stop) = deadline.wait(|| *lock()) else { return };
            // The lock is held to the end, so that the main thread cannot start an answer of its own.
            let is_read = lock();
            if !*is_read {
                let printed = unread.print(stop, &mut io::stdout()).and_then(|()| io::stdout().flush());
                std::process::exit(printed.map_or_else(|error| Failure::from(error).tell(), |()| 0).into());
            }
        };
        // With no thread to spare, the stop takes effect once the file is read.
        drop(thread::Builder::new().spawn(watch));
        let result = read();
        *is_read.lock().unwrap_or_else(PoisonError::into_inner) = true;
        result
    }

    /// Runs `read` on another thread, and leaves it behind if a stop comes first. This is for a process that must take
    /// its leave on the main thread.
    #[cfg(feature = "mpi")]
    pub(crate) fn or_abandon<T: Send + 'static>(&self, read: impl FnOnce() -> T + Send + 'static) -> Result<T, Stop> {
        const MAIN_STACK_BYTES: usize = 8 << 20;
        let reader = thread::Builder::new().stack_size(MAIN_STACK_BYTES).spawn(read).expect("a thread starts");
        match self.wait(|| reader.is_finished()) {
            Some(stop) => Err(stop),
            None => Ok(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
        }
    }

    /// Waits until `is_done`, or else gives the stop whose grace has run out.
    fn wait(&self, is_done: impl Fn() -> bool) -> Option<Stop> {
        let mut stopped: Option<(Stop, Instant)> = None;
        while !is_done() {
            match stopped {
                Some((stop, since)) if since.elapsed() >= READING_GRACE => return Some(stop),
                Some(_) => {}
                None => stopped = self.stop().map(|stop| (stop, Instant::now())),
            }
            thread::sleep(POLL_EVERY);
        }
        None
    }

    fn stop(&self) -> Option<Stop> {
        if self.signalled.is_cancelled() {
            return Some(Stop::Cancelled);
        }
        self.limits.time_limit.filter(|&limit| self.started.elapsed() >= limit).map(|_| Stop::TimeLimit)
    }

    /// What is left of the limits for the search of `problem`.
    pub(crate) fn start(&self, problem: &'static Problem) -> Start {
        let reading_time = self.started.elapsed();
        let mut control = Control::new().cancel_token(self.signalled.clone());
        if let Some(limit) = self.limits.time_limit {
            control = control.time_limit(limit.saturating_sub(reading_time));
        }
        if let Some(limit) = self.limits.node_limit {
            control = control.node_limit(limit);
        }
        Start { problem, control, reading_time }
    }
}

pub(crate) fn parse_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let plain = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    // In lower case, `5M` is five minutes and not five months.
    let time = plain.or_else(|| humantime::parse_duration(&text.to_ascii_lowercase()).ok());
    time.ok_or("expected a number of seconds, such as 60 or 0.5, or a time such as 500ms, 60s, 5m or 1h30m")
}

pub(crate) fn parse_count(text: &str) -> Result<u64, &'static str> {
    // As a size, `1B` would be one byte.
    let scaled = || parse_size::parse_size(text).ok().filter(|_| !text.ends_with(['b', 'B']));
    text.parse().ok().or_else(scaled).ok_or("expected a number such as 5000, 20k, 1M or 1G")
}
