//! `cargo xtask semver`: holds the public API against an earlier commit.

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
    if arguments.package.is_empty() {
        // The crates that are pinned to one version promise no API.
        let manifest = std::fs::read_to_string(root().join("Cargo.toml"))?;
        let pinned =
            manifest.lines().filter(|line| line.contains("version = \"=")).filter_map(|line| line.split(' ').next());
        check.arg("--workspace").args(pinned.flat_map(|package| ["--exclude", package]));
    }
    check.args(arguments.package.iter().flat_map(|package| ["--package", package]));
    ensure!(check.status()?.success(), "the API does not pass the check against {}", arguments.baseline);
    Ok(())
}
