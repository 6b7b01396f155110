//! Running one process under a deadline, and measuring it.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

#[derive(Debug)]
pub(crate) struct Finished {
    pub(crate) stdout: String,
    pub(crate) stderr: String,
    /// `None` if a signal ended it.
    pub(crate) exit_code: Option<i32>,
    pub(crate) killed: bool,
    pub(crate) time: Duration,
    pub(crate) peak_bytes: u64,
}

/// Runs `command`, and kills it after `deadline`.
pub(crate) fn measure(command: &mut Command, deadline: Duration) -> Result<Finished> {
    let mut errors = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors.try_clone()?);
    let started = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;

    // The output ends when the process does, which gives a wait with a timeout and no polling.
    let mut pipe = child.stdout.take().context("the output is piped")?;
    let (ended, end) = mpsc::channel::<()>();
    let reader = std::thread::spawn(move || {
        let _open_until_the_end = ended;
        text_of(&mut pipe)
    });
    let killed = end.recv_timeout(deadline) == Err(mpsc::RecvTimeoutError::Timeout);
    if killed {
        child.kill()?;
    }
    let usage = child.wait4()?;
    let time = started.elapsed();

    errors.rewind()?;
    let (stdout, stderr) = (reader.join().expect("reading does not panic")?, text_of(&mut errors)?);
    Ok(Finished { stdout, stderr, exit_code: usage.status.code(), killed, time, peak_bytes: usage.rusage.maxrss })
}

fn text_of(source: &mut impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// An uncompressed copy of `path` in `folder`, with its evidence, or `path` itself if it is not compressed.
///
/// Another process unpacks it, because Linux counts this one's peak memory into that of each child.
pub(super) fn unpack(path: &Path, folder: &Path) -> Result<PathBuf> {
    let tool = match path.extension().and_then(|suffix| suffix.to_str()) {
        Some("xz" | "lzma") => "xz",
        Some("gz") => "gzip",
        Some("bz2") => "bzip2",
        _ => return Ok(path.to_owned()),
    };
    let copy = folder.join(path.file_stem().context("a file has a name")?);
    let status = Command::new(tool).arg("-dc").arg(path).stdout(File::create(&copy)?).status();
    ensure!(status.with_context(|| format!("cannot run {tool}"))?.success(), "cannot unpack {}", path.display());
    let evidence = path.with_extension("evid");
    if evidence.exists() {
        std::fs::copy(evidence, copy.with_added_extension("evid"))?;
    }
    Ok(copy)
}
