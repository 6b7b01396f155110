//! How to find and run each solver.

mod output;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use super::expected::{Answer, Claim, Row, Status, Verdict};
use super::process::measure;
use super::record::Run;

pub(super) const ARCWISE: &str = "arcwise";

/// The time past its limit that a solver gets to print its answer.
const GRACE: Duration = Duration::from_secs(5);
/// The time that an adapter gets to build its model, which is not counted.
const TRANSLATION: Duration = Duration::from_secs(120);

const CPSAT_ADAPTER: &str = include_str!("../../../peers/race_cpsat.py");
const TOULBAR2_ADAPTER: &str = include_str!("../../../peers/race_toulbar2.py");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(super) enum PeerName {
    Toulbar2,
    /// The toulbar2 inside pytoulbar2
    #[value(name = "toulbar2-1.4")]
    Pytoulbar2,
    /// The same with virtual arc consistency
    #[value(name = "toulbar2-1.4-vac")]
    Pytoulbar2Vac,
    Cosoco,
    Ace,
    Cpsat,
    /// CP-SAT with core-guided search
    CpsatCore,
    /// CP-SAT with its full linear relaxation
    CpsatLp,
}

#[derive(Debug, clap::Args)]
pub(super) struct PeerPaths {
    /// toulbar2's binary [default: on PATH]
    #[arg(long, value_name = "FILE", env = "TOULBAR2")]
    toulbar2: Option<PathBuf>,
    /// cosoco's binary [default: in Python's site-packages, or on PATH]
    #[arg(long, value_name = "FILE", env = "COSOCO")]
    cosoco: Option<PathBuf>,
    /// ACE's jar [default: in Python's site-packages]
    #[arg(long, value_name = "FILE", env = "ACE_JAR")]
    ace: Option<PathBuf>,
    /// The Python that has the peers' packages
    #[arg(long, value_name = "FILE", env = "PYTHON", default_value = "python3")]
    python: PathBuf,
}

/// A peer that is installed.
#[derive(Debug)]
pub(super) struct Peer {
    name: PeerName,
    /// Its binary, its jar, or the Python that drives it.
    path: PathBuf,
}

/// An arcwise binary with the arguments that it gets on every row.
#[derive(Debug)]
pub(super) struct Arcwise {
    pub(super) name: String,
    pub(super) binary: PathBuf,
    pub(super) arguments: Vec<String>,
}

impl PeerName {
    /// The peers that the row's `peer` column names. Without one, they are the usual peers of its format.
    pub(super) fn listed(row: &Row) -> Result<Vec<Self>> {
        match row.peer.as_deref() {
            None => Ok(vec![Self::Toulbar2, Self::Cosoco, Self::Ace]),
            Some("cosoco-ace") => Ok(vec![Self::Cosoco, Self::Ace]),
            Some(name) => match clap::ValueEnum::from_str(name, true) {
                Ok(peer) => Ok(vec![peer]),
                Err(_) => anyhow::bail!("the row of {} names `{name}`, which is not a known peer", row.name),
            },
        }
    }

    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Toulbar2 => "toulbar2",
            Self::Pytoulbar2 => "toulbar2-1.4",
            Self::Pytoulbar2Vac => "toulbar2-1.4-vac",
            Self::Cosoco => "cosoco",
            Self::Ace => "ACE",
            Self::Cpsat => "CP-SAT",
            Self::CpsatCore => "CP-SAT-core",
            Self::CpsatLp => "CP-SAT-lp",
        }
    }

    pub(super) fn how_to_install(self) -> &'static str {
        match self {
            Self::Toulbar2 => "install it with `apt-get install toulbar2`, or name its binary with --toulbar2",
            Self::Pytoulbar2 | Self::Pytoulbar2Vac => {
                "install it with `pip install pytoulbar2`, or name a Python that has it with --python"
            }
            Self::Cosoco => "install it with `pip install cosoco`, or name its binary with --cosoco",
            Self::Ace => {
                "install it with `pip install pycsp3` and `apt-get install default-jre`, or name its jar with --ace"
            }
            Self::Cpsat | Self::CpsatCore | Self::CpsatLp => {
                "install it with `pip install ortools cpmpy pycsp3`, or name a Python that has them with --python"
            }
        }
    }

    /// Whether it reads the row's format. Counts, sums, refusals and rows with flags are not raced.
    pub(super) fn takes(self, row: &Row) -> bool {
        let formats: &[&str] = match self {
            Self::Toulbar2 | Self::Pytoulbar2 | Self::Pytoulbar2Vac => &["wcsp", "cfn", "uai", "lg", "wcnf", "cnf"],
            Self::Cosoco | Self::Ace => &["xml"],
            Self::Cpsat | Self::CpsatCore | Self::CpsatLp => &["xml", "wcsp", "uai", "wcnf", "cnf"],
        };
        let is_search = !matches!(row.answer, Answer::Count(_) | Answer::Sum { .. } | Answer::Refuse(_));
        formats.contains(&&*row.format()) && is_search && row.flags.is_empty()
    }

    /// Whether it must have the row's file uncompressed. toulbar2 finds evidence only beside such a file.
    pub(super) fn needs_unpacked(self, row: &Row) -> bool {
        let unpacks = matches!(self, Self::Toulbar2 | Self::Pytoulbar2 | Self::Pytoulbar2Vac);
        !unpacks || row.path.with_extension("evid").exists()
    }

    /// The Python program that drives it, and that program's last argument.
    fn adapter(self) -> Option<(&'static str, Option<&'static str>)> {
        match self {
            Self::Toulbar2 | Self::Cosoco | Self::Ace => None,
            Self::Pytoulbar2 => Some((TOULBAR2_ADAPTER, None)),
            Self::Pytoulbar2Vac => Some((TOULBAR2_ADAPTER, Some("vac"))),
            Self::Cpsat => Some((CPSAT_ADAPTER, None)),
            Self::CpsatCore => Some((CPSAT_ADAPTER, Some("core"))),
            Self::CpsatLp => Some((CPSAT_ADAPTER, Some("lp"))),
        }
    }
}

impl Peer {
    pub(super) fn find(name: PeerName, paths: &PeerPaths) -> Option<Self> {
        let python_with = |package| {
            python_package(&paths.python, package)?;
            paths.python.to_str().and_then(on_path).or_else(|| Some(paths.python.clone()))
        };
        let path = match name {
            PeerName::Toulbar2 => paths.toulbar2.clone().or_else(|| on_path("toulbar2")),
            PeerName::Pytoulbar2 | PeerName::Pytoulbar2Vac => python_with("pytoulbar2"),
            // The `cosoco` that pip puts on PATH starts Python first, which would count against the peer.
            PeerName::Cosoco => (paths.cosoco.clone())
                .or_else(|| Some(python_package(&paths.python, "cosoco_bin")?.join("cosoco")))
                .or_else(|| on_path("cosoco")),
            PeerName::Ace => on_path("java").and(paths.ace.clone().or_else(|| {
                let files = python_package(&paths.python, "pycsp3")?.join("solvers/ace").read_dir().ok()?;
                files.flatten().map(|file| file.path()).filter(|path| path.extension() == Some("jar".as_ref())).max()
            })),
            PeerName::Cpsat | PeerName::CpsatCore | PeerName::CpsatLp => python_with("ortools"),
        };
        let path = std::path::absolute(path?).ok()?;
        path.is_file().then_some(Self { name, path })
    }

    pub(super) fn name(&self) -> PeerName {
        self.name
    }

    /// Runs it in `folder`, where it may leave files, and gives up on it once it has lost to `to_beat`.
    pub(super) fn run(
        &self,
        row: &Row,
        input: &Path,
        folder: &Path,
        limit: Duration,
        to_beat: Option<Duration>,
    ) -> Result<Run> {
        let mut command =
            Command::new(if self.name == PeerName::Ace { "java".as_ref() } else { self.path.as_os_str() });
        let (seconds, mut deadline) = (limit.as_secs(), to_beat.unwrap_or(limit + GRACE));
        match (self.name.adapter(), self.name) {
            (Some((program, variant)), _) => {
                deadline = limit + TRANSLATION;
                std::fs::write(folder.join("adapter.py"), program)?;
                command.arg("adapter.py").arg(input).arg(seconds.to_string()).args(variant)
            }
            (None, PeerName::Cosoco) => command.arg(input).arg(format!("-cpu_lim={seconds}")),
            (None, PeerName::Ace) => command.arg("-jar").arg(&self.path).arg(input).arg(format!("-t={seconds}s")),
            (None, _) => command.arg(input).arg(format!("-timer={seconds}")),
        };
        let process = measure(command.current_dir(folder), deadline)?;
        let mut claim = match self.name {
            PeerName::Toulbar2 => output::toulbar2(&process.stdout),
            PeerName::Pytoulbar2 | PeerName::Pytoulbar2Vac => {
                Claim { time: output::adapter(&process.stdout).time, ..output::toulbar2(&process.stdout) }
            }
            PeerName::Cosoco | PeerName::Ace => output::competition(&process.stdout),
            PeerName::Cpsat | PeerName::CpsatCore | PeerName::CpsatLp => output::adapter(&process.stdout),
        };
        // Giving up long before the limit is a failure, and must not pass for a time that arcwise has beaten.
        if claim.status == Status::Unknown && !process.killed && process.time < limit / 2 {
            claim.status = Status::Failed;
        }
        if claim.status == Status::Failed {
            eprintln!(
                "{} fails on {}. {}",
                self.name.text(),
                row.name,
                process.stderr.lines().last().unwrap_or_default()
            );
        }
        Ok(Run::new(self.name.text(), row, &claim, &process, limit))
    }
}

impl Arcwise {
    /// Runs it, and gives up on it once it has lost to `to_beat`.
    pub(super) fn run(&self, row: &Row, input: &Path, limit: Duration, to_beat: Option<Duration>) -> Result<Run> {
        let (task, needed) = match row.answer {
            Answer::Sum { .. } => ("infer", Some("--marginals")),
            Answer::Count(_) => ("solve", Some("--count")),
            _ => ("solve", None),
        };
        let mut command = Command::new(&self.binary);
        command.arg(task).arg(input).args(["--json", "--time-limit", &limit.as_secs().to_string()]);
        command.args(needed.filter(|needed| !row.flags.iter().any(|flag| flag == needed)));
        let process = measure(command.args(&row.flags).args(&self.arguments), to_beat.unwrap_or(limit + GRACE))?;
        let run = Run::new(&self.name, row, &output::arcwise(&process), &process, limit);
        if run.verdict == Verdict::Wrong {
            eprintln!("{} on {}: expected {:?}. {}", self.name, row.name, row.answer, process.stderr.trim_end());
        }
        Ok(run)
    }
}

fn on_path(program: &str) -> Option<PathBuf> {
    let program = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(&program)).find(|path| path.is_file())
}

/// The folder of an installed Python package, found without importing it.
fn python_package(python: &Path, package: &str) -> Option<PathBuf> {
    let script =
        "import importlib.util, sys; print(importlib.util.find_spec(sys.argv[1]).submodule_search_locations[0])";
    let output = Command::new(python).args(["-c", script, package]).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}
