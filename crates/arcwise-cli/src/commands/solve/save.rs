//! `--output`: keeps the best solution on disk while the search goes on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use arcwise::csp_formats::{self, Format, SolutionFormat, WriteError};
use arcwise::{Network, Solution};

use crate::failure::Failure;
use crate::input::STANDARD_STREAM;
use crate::print::message;

/// Writes on a thread of its own, and skips each solution that is beaten before the disk is ready for it.
#[derive(Debug)]
pub(super) struct Saver {
    mailbox: Arc<Mailbox>,
    thread: Mutex<Option<JoinHandle<Result<(), WriteError>>>>,
}

#[derive(Debug, Default)]
struct Mailbox {
    post: Mutex<Post>,
    arrived: Condvar,
}

#[derive(Debug, Default)]
struct Post {
    unsaved: Option<Solution>,
    is_last: bool,
}

/// Refuses before the search what would fail, or do harm, after it.
pub(super) fn check_target<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    let is_input =
        |path: PathBuf| inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == path));
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let cause = if path == Path::new(STANDARD_STREAM) {
        "the answer goes to standard output already"
    } else if path.is_dir() {
        "it is a directory"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its directory does not exist"
    } else if path.canonicalize().is_ok_and(is_input) {
        "it is the input"
    } else if Format::from_path(path).is_some() && SolutionFormat::from_path(path) == SolutionFormat::Json {
        "that is the suffix of a network; end the name in .json, .sol or .xml"
    } else if Format::of_network_in(path).is_some() {
        "it holds a network"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(format!("cannot save the solution as `{}`: {cause}", path.display())))
}

/// Says what a file gets whose suffix promises something else.
pub(super) fn warn_of_suffix(path: &Path) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let name = [".gz", ".xz", ".lzma", ".bz2"].iter().find_map(|archive| name.strip_suffix(archive)).unwrap_or(&name);
    if Path::new(name).extension().is_some_and(|suffix| !["json", "sol", "xml"].iter().any(|known| suffix == *known)) {
        message::warning(format_args!(
            "the solution in `{}` is written as JSON; the suffixes that choose a format are .json, .sol and .xml",
            path.display()
        ));
    }
}

impl Saver {
    pub(super) fn start(network: &'static Network, path: PathBuf) -> Self {
        let mailbox = Arc::new(Mailbox::default());
        let shared = Arc::clone(&mailbox);
        let thread = std::thread::spawn(move || keep_saving(network, &path, &shared));
        Self { mailbox, thread: Mutex::new(Some(thread)) }
    }

    pub(super) fn offer(&self, solution: &Solution) {
        let copy = solution.clone();
        lock(&self.mailbox.post).unsaved = Some(copy);
        self.mailbox.arrived.notify_one();
    }

    /// Waits until the last solution is written.
    pub(super) fn finish(&self) -> Result<(), Failure> {
        lock(&self.mailbox.post).is_last = true;
        self.mailbox.arrived.notify_one();
        let thread = lock(&self.thread).take();
        Ok(thread.map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))?)
    }
}

fn keep_saving(network: &Network, path: &Path, mailbox: &Mailbox) -> Result<(), WriteError> {
    let format = SolutionFormat::from_path(path);
    // The best solution, as long as it is not on disk.
    let mut failed: Option<Solution> = None;
    loop {
        let post = mailbox.arrived.wait_while(lock(&mailbox.post), |post| post.unsaved.is_none() && !post.is_last);
        let Post { unsaved, is_last } = std::mem::take(&mut *post.unwrap_or_else(PoisonError::into_inner));
        let has_warned = failed.is_some();
        let Some(solution) = unsaved.or(failed.take()) else { return Ok(()) };
        match csp_formats::write_solution_path(network, &solution, format, path) {
            result if is_last => return result,
            Ok(()) => {}
            Err(error) => {
                if !has_warned {
                    message::warning(format_args!("{error}; the search goes on, and will try again"));
                }
                failed = Some(solution);
            }
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
