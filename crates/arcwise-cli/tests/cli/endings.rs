//! Limits, signals, closed pipes and full disks.

use std::io::{BufRead, BufReader};

use serde_json::Value;

use crate::run::{ENDLESS, Folder, Ran, assert_has_lines};

#[track_caller]
fn assert_unproved(answer: &Value, stopped: &str) {
    assert_eq!(answer["stopped"], stopped);
    match answer["objective"].as_u64() {
        Some(best) => assert!(answer["status"] == "feasible" && answer["bound"].as_u64().unwrap() < best),
        None => assert!(answer["status"] == "unknown" && answer.get("bound").is_some()),
    }
}

#[test]
fn a_limit_ends_with_what_is_known() {
    let folder = Folder::new();
    folder.run(ENDLESS).text();
    assert_unproved(&folder.json("solve endless.wcsp --time-limit 0.2"), "time-limit");
    assert_unproved(&folder.json("solve endless.wcsp --node-limit 200"), "node-limit");
    folder.run("solve endless.wcsp --time-limit -1").assert_refused(&["seconds"]);
}

#[test]
fn a_filter_that_runs_out_of_time_claims_nothing() {
    let folder = Folder::new();
    // AC-3 would test 10^12 pairs to find that only one is allowed.
    folder.write("huge.wcsp", "huge 2 1000000 1 1  1000000 1000000  2 0 1 1 1  7 7 0");
    let answer = folder.run("filter huge.wcsp --algorithm ac3 --time-limit 0.05 --quiet").text();
    assert_has_lines(&answer, &["status unknown", "stopped time-limit"]);
    let answer = folder.json("filter schedule.xml --time-limit 600");
    assert!(answer["status"] == "consistent" && answer.get("stopped") == Some(&Value::Null));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_with_the_best_solution_which_was_saved_on_the_way() {
    let folder = Folder::new();
    folder.run(ENDLESS).text();
    for signal in ["INT", "TERM", "XCPU"] {
        let arguments = format!("solve endless.wcsp --json --time-limit 600 --output {signal}.sol");
        let mut child = folder.command(&arguments).spawn().unwrap();
        while !folder.path(&format!("{signal}.sol")).exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let kill = format!("kill -s {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());

        let answer = Ran::from(child.wait_with_output().unwrap()).json();
        assert_unproved(&answer, "interrupted");
        assert_eq!(folder.json(&format!("check endless.wcsp {signal}.sol"))["objective"], answer["objective"]);
    }
}

#[test]
fn a_reader_that_has_seen_enough_ends_the_command_quietly() {
    let folder = Folder::new();
    folder.write("free.wcsp", &format!("free 40 9 0 1\n{}", "9 ".repeat(40)));
    for arguments in ["solve free.wcsp --all", "generate queens 60 --format wcsp"] {
        let mut child = folder.command(arguments).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert!(ran.status == Some(0) && !ran.stderr.contains("error"), "{arguments}: {}", ran.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_panic() {
    let folder = Folder::new();
    for arguments in ["solve meetings.cfn --json", "filter schedule.xml", "generate zebra", "man", "completions zsh"] {
        let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
        Ran::from(folder.command(arguments).stdout(full).output().unwrap()).assert_refused(&["cannot write"]);
    }
}

#[test]
fn limits_take_units() {
    let folder = Folder::new();
    for limits in ["-t 60s", "-t 5m", "-t 1h30m", "-t 1.5h", "--node-limit 1M", "--node-limit 1e6"] {
        assert_eq!(folder.json(&format!("solve meetings.cfn {limits}"))["status"], "optimal", "{limits}");
    }
    folder.run(ENDLESS).text();
    assert_unproved(&folder.json("solve endless.wcsp -t 200ms"), "time-limit");
}

#[test]
fn the_time_limit_ends_a_read_that_never_would() {
    let folder = Folder::new();
    for command in ["solve", "filter", "explain"] {
        let mut child = folder.command(&format!("{command} - --json -t 0.01")).spawn().unwrap();
        let _open_pipe = child.stdin.take();
        let answer = Ran::from(child.wait_with_output().unwrap()).json();
        assert_eq!([&answer["status"], &answer["stopped"]], ["unknown", "time-limit"], "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_ends_with_an_answer_unless_it_is_ignored_as_under_nohup() {
    let folder = Folder::new();
    folder.run(ENDLESS).text();
    for (handling, stopped) in [("-", "interrupted"), ("''", "time-limit")] {
        // If these tests run under nohup themselves, no shell can undo that.
        let probe = std::process::Command::new("sh").args(["-c", "kill -s HUP $$"]).status().unwrap();
        if probe.success() && stopped == "interrupted" {
            continue;
        }
        let limit = if stopped == "time-limit" { 2 } else { 600 };
        let arguments = format!("solve endless.wcsp --json -t {limit} -o {stopped}.sol");
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &format!("trap {handling} HUP; exec \"$@\""), "sh"]);
        command.args([env!("CARGO_BIN_EXE_arcwise")]).args(arguments.split(' '));
        let mut child = command.current_dir(folder.path("")).stdout(std::process::Stdio::piped()).spawn().unwrap();
        while !folder.path(&format!("{stopped}.sol")).exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        std::process::Command::new("sh").args(["-c", &format!("kill -s HUP {}", child.id())]).status().unwrap();
        assert_unproved(&Ran::from(child.wait_with_output().unwrap()).json(), stopped);
    }
}
