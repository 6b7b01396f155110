//! `cargo xtask semver`: holds the public API against an earlier commit.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{cargo, root};

/// Fails if a published crate breaks the API that it had at a commit.
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The commit or tag of the last release
    baseline: String,
    /// Checks only this crate (may be repeated)
    #[arg(long, short, value_name = "CRATE")]
    package: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let installed = cargo().args(["semver-checks", "--version"]).output()?.status.success();
    ensure!(installed, "cargo-semver-checks is missing: install it with `cargo install --locked cargo-semver-checks`");

    let mut check = cargo();
    // Below 1.0 a new minor version may break anything. Minor-release rules forbid that whatever the versions say.
    check.args(["semver-checks", "--release-type", "minor", "--default-features"]);
    check.args(["--baseline-rev", &arguments.baseline]);
    let packages =
        if arguments.package.is_empty() { released(&arguments.baseline)? } else { arguments.package.clone() };
    check.args(packages.iter().flat_map(|package| ["--package", package]));
    ensure!(check.status()?.success(), "the API does not pass the check against {}", arguments.baseline);
    Ok(())
}

/// The libraries that promised an API at `commit`. One that is pinned to an exact version promises none.
fn released(commit: &str) -> Result<Vec<String>> {
    let shown = Command::new("git").current_dir(root()).args(["show", &format!("{commit}:Cargo.toml")]).output()?;
    ensure!(shown.status.success(), "{}", String::from_utf8_lossy(&shown.stderr).trim());
    let is_promised = |line: &&str| line.contains("path = ") && line.contains("version = ") && !line.contains("\"=");
    let manifest = String::from_utf8(shown.stdout)?;
    let names: Vec<String> =
        manifest.lines().filter(is_promised).filter_map(|line| line.split(' ').next()).map(str::to_owned).collect();
    ensure!(!names.is_empty(), "Cargo.toml lists no library at {commit}");
    Ok(names)
}
