//! Holds the workspace to the layering that `docs/architecture.md` describes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The published crates, floor by floor from the ground up. A crate may depend only on those of lower floors.
const FLOORS: &[&[&str]] = &[
    &["csp-core"],
    &["csp-formats", "csp-generate", "csp-parallel", "csp-state"],
    &["csp-graph", "csp-lp", "csp-mpi"],
    &["arcwise-counting", "arcwise-hard", "arcwise-learning", "arcwise-weighted"],
    &["arcwise-portfolio"],
    &["ac-classic", "ac-lazy", "csp-search", "maxcsp", "wcsp"],
    &["arcwise"],
    &["csp-lab"],
    &["arcwise-cli"],
    &["arcwise-py"],
];

/// The crates that may print or open files. No other may depend on one, apart from the facade on the formats.
const WITH_INPUT_OR_OUTPUT: &[&str] = &["arcwise-cli", "arcwise-py", "csp-formats", "csp-lab", "csp-mpi"];

fn floor(name: &Value) -> usize {
    let floor = FLOORS.iter().position(|floor| floor.iter().any(|known| name == known));
    floor.unwrap_or_else(|| panic!("{name} has no floor"))
}

fn is_pure(package: &Value) -> bool {
    !WITH_INPUT_OR_OUTPUT.iter().any(|name| package["name"] == *name)
}

fn folder(package: &Value) -> &Path {
    Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn published() -> Vec<Value> {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(["metadata", "--no-deps", "--format-version", "1"]).current_dir(root()).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    metadata["packages"].as_array().unwrap().iter().filter(|package| package["publish"].is_null()).cloned().collect()
}

/// What a user of `package` builds with it.
fn dependencies(package: &Value) -> impl Iterator<Item = &Value> {
    package["dependencies"].as_array().unwrap().iter().filter(|dependency| dependency["kind"] != "dev")
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let below = |path: PathBuf| if path.is_dir() { sources(&path) } else { vec![path] };
    let files = entries.filter(|path| !path.ends_with("target")).flat_map(below);
    files.filter(|path| path.extension().is_some_and(|suffix| suffix == "rs")).collect()
}

#[test]
fn crates_depend_only_on_the_layers_below_them() {
    for package in published() {
        let name = &package["name"];
        for dependency in dependencies(&package).filter(|dependency| dependency["path"].is_string()) {
            let below = &dependency["name"];
            assert!(floor(below) < floor(name), "{name} uses {below}");
            assert!(!is_pure(&package) || is_pure(dependency) || name == "arcwise", "{name} uses {below}");
        }
    }
}

#[test]
fn ac_classic_pulls_in_next_to_nothing() {
    let allowed = ["csp-core", "fixedbitset", "indexmap", "rustc-hash", "thiserror"];
    for package in published().iter().filter(|package| package["name"] == "ac-classic" || package["name"] == "csp-core")
    {
        for dependency in dependencies(package) {
            assert!(allowed.iter().any(|name| dependency["name"] == *name), "{}", dependency["name"]);
        }
    }
}

#[test]
fn every_published_crate_is_ready_for_a_registry() {
    for package in published() {
        let (name, folder) = (&package["name"], folder(&package));
        for key in ["description", "license", "readme", "rust_version"] {
            assert!(package[key].is_string(), "{name} has no {key}");
        }
        assert!((1..=5).contains(&package["keywords"].as_array().unwrap().len()), "{name} needs 1 to 5 keywords");
        assert!(package["metadata"]["docs"]["rs"].is_object(), "{name} has no settings for docs.rs");
        assert!(
            ["LICENSE-MIT", "LICENSE-APACHE"].iter().all(|file| folder.join(file).exists()),
            "{name} lacks a licence"
        );
    }
}

#[test]
fn every_module_opens_with_docs() {
    let files = ["crates", "benches", "xtask"].into_iter().flat_map(|folder| sources(&root().join(folder)));
    let bare: Vec<PathBuf> = files.filter(|path| !fs::read_to_string(path).unwrap().starts_with("//!")).collect();
    assert!(bare.is_empty(), "{bare:#?}");
}

#[test]
fn algorithm_crates_neither_print_nor_open_files_nor_hold_global_state() {
    let banned =
        ["print!", "println!", "std::fs", "std::io", "std::env", "std::process", "thread_local!", "static mut"];
    let files = published().into_iter().filter(is_pure).flat_map(|package| sources(&folder(&package).join("src")));
    for path in files.filter(|path| !path.ends_with("tests.rs")) {
        let text = fs::read_to_string(&path).unwrap();
        let product = text.lines().take_while(|line| !line.starts_with("mod tests {"));
        for line in product.filter(|line| !line.trim_start().starts_with("//")) {
            assert!(!banned.iter().any(|word| line.contains(word)), "{}: {line}", path.display());
        }
    }
}
