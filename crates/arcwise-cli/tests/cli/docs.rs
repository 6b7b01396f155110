//! The commands that the README and the manual show.
//!
//! Each line of an `sh` block that starts with `arcwise` must succeed. In a `console` block it must also print what follows
//! it, where `...` stands for any lines. The commands of one page share a copy of the samples.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::run::{Folder, Ran};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|suffix| suffix == "md")).chain([root.join("README.md")]).collect()
}

fn run_in_shell(line: &str, folder: &Folder) -> String {
    let script = format!("arcwise() {{ \"$ARCWISE\" \"$@\"; }}; {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).env("ARCWISE", env!("CARGO_BIN_EXE_arcwise")).current_dir(folder.path(""));
    let ran = Ran::from(shell.env_remove("CLICOLOR_FORCE").output().unwrap());
    assert_eq!(ran.status, Some(0), "{line}\n{}", ran.stderr);
    ran.stdout
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    let is_time = |line: &str| line.starts_with("time ");
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([first, rest @ ..], [line, lines @ ..]) => {
            (first == line || (is_time(first) && is_time(line))) && matches(rest, lines)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let mut commands = 0;
    for page in pages() {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), Folder::new());
        for block in text.split("```").skip(1).step_by(2) {
            match block.lines().collect::<Vec<_>>()[..] {
                ["sh", ref lines @ ..] => {
                    for line in lines.iter().filter(|line| line.starts_with("arcwise ")) {
                        run_in_shell(line, &folder);
                        commands += 1;
                    }
                }
                ["console", prompt, ref shown @ ..] => {
                    let printed = run_in_shell(prompt.strip_prefix("$ ").unwrap(), &folder);
                    assert!(matches(shown, &printed.lines().collect::<Vec<_>>()), "{prompt}\n{printed}");
                    commands += 1;
                }
                _ => {}
            }
        }
    }
    assert!(commands > 25, "only {commands} commands were found");
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = heading.trim_start_matches('#').trim().chars().filter(|&c| c.is_alphanumeric() || " -".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(link.contains("://") || target.exists(), "{}: {link}", page.display());
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            assert!(
                heading.is_empty() || has_heading(fs::read_to_string(target).unwrap()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
