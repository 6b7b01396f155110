//! Help, the manual page, completions and colour.

use crate::run::{Folder, Ran};

const COMMANDS: [&str; 8] = ["solve", "filter", "trace", "check", "explain", "convert", "generate", "info"];

#[test]
fn each_command_has_examples_a_section_of_the_manual_and_completions() {
    let folder = Folder::new();
    let (manual, script) = (folder.run("man").text(), folder.run("completions fish").text());
    for command in COMMANDS {
        assert!(folder.run(&format!("{command} --help")).text().contains(&format!("\n  arcwise {command} ")));
        assert!(manual.contains(&format!(".SH \"ARCWISE {}\"", command.to_uppercase())), "{command}");
        assert!(script.contains(&format!("subcommand {command}")), "{command}");
    }
    assert!(manual.contains("time\\-limit") && script.contains("edac-star"));
    assert_eq!(folder.run("--version").text().trim(), concat!("arcwise ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn bad_usage_ends_with_status_2() {
    let folder = Folder::new();
    folder.run("").assert_refused(&["Usage"]);
    folder.run("solve clash.xml --algorithm edac").assert_refused(&["edac-star"]);
    folder.run("solve clash.xml --json --competition").assert_refused(&["cannot be used with"]);
    folder.run("solve clash.xml --memory-budget lots").assert_refused(&["500M"]);
}

#[test]
fn no_color_wins_over_a_request_for_colour() {
    let folder = Folder::new();
    for arguments in ["solve missing.wcsp", "solve"] {
        let has_colour = |no_color: &str| {
            let output = folder.command(arguments).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output();
            Ran::from(output.unwrap()).stderr.contains('\u{1b}')
        };
        assert_eq!((has_colour(""), has_colour("1")), (true, false), "{arguments}");
    }
}

#[test]
fn a_near_miss_points_to_what_was_meant() {
    let folder = Folder::new();
    folder.run("clash.xml").assert_refused(&["arcwise solve clash.xml"]);
    folder.run("solve clash.xml --timeout 5").assert_refused(&["'--time-limit'"]);
    folder.run("solve clash.xml -a edac").assert_refused(&["similar value exists: 'edac-star'"]);
    folder.run("filter clash.xml -a AC*").assert_refused(&["similar value exists: 'ac-star'"]);
    assert!(folder.run("solve clash.xml").stderr.contains("arcwise explain clash.xml"));
    for algorithm in ["auto", "ac3", "edac-star"] {
        let ran = folder.run(&format!("filter meetings.cfn --trace -a {algorithm}"));
        assert!(!ran.stderr.contains("` can\n"), "{}", ran.stderr);
        ran.assert_refused(&["leave out --trace", "--harden"]);
    }
    let deep = folder.pipe(&"<a>".repeat(1000), "solve -");
    assert!(deep.stderr.contains("deep") && !deep.stderr.contains("--limit"), "{}", deep.stderr);
}
