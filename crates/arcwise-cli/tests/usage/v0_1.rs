//! Every command, flag and JSON key of release 0.1, held only to what its manual promises.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const TUNED: &str = "auto gac";
const FULL: &str = "ac1 ac2 ac3 ac3.1 ac3d ac3bit ac4 ac5 ac6 ac7 ac8 ac2001";
const PARTIAL: &str = "nc dac lac7 lac7-plus minlac7";
const SEARCHES: &str = "bt fc mfc tree";
const SOFT: &str = "nc-star ac-star dac-star fdac-star edac-star vac";
const MAX_CSP: &str = "bb pfc pfc-dac plfc plfc-dac pfc-rdac";
const TECHNIQUES: &str = "functional,cliques,dominance,pairs,elimination,search-elimination,components,buckets,\
    decomposition,vac,cores,graph-order,best-first,local-search,splitting,vectors";

/// A scratch copy of what the release saved.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for saved in ["tests/saved/0.1.0-every-format", "tests/saved/0.1.0"] {
            for file in Path::new(env!("CARGO_MANIFEST_DIR")).join(saved).read_dir().unwrap().map(Result::unwrap) {
                fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
            }
        }
        Self(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, input: &str, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_arcwise"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap()
    }

    #[track_caller]
    fn text(&self, input: &str, arguments: &str) -> String {
        let output = self.run(input, arguments);
        assert_eq!(output.status.code(), Some(0), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs with `--json`, and asserts that the one line printed says all that `wanted` does.
    #[track_caller]
    fn piped(&self, input: &str, arguments: &str, wanted: Value) -> Value {
        let text = self.text(input, &format!("{arguments} --json"));
        let answer = serde_json::from_str(&text).unwrap();
        assert!(text.lines().count() == 1 && says(&answer, &wanted), "{arguments}: {text}");
        answer
    }

    #[track_caller]
    fn expect(&self, arguments: &str, wanted: Value) -> Value {
        self.piped("", arguments, wanted)
    }
}

/// Whether `answer` says all that `wanted` does. It may have more keys.
fn says(answer: &Value, wanted: &Value) -> bool {
    match wanted {
        Value::Object(keys) => keys.iter().all(|(key, wanted)| answer.get(key).is_some_and(|got| says(got, wanted))),
        Value::Number(number) => answer.as_f64() == number.as_f64(),
        _ => answer == wanted,
    }
}

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

#[test]
fn solve_takes_its_flags() {
    let folder = Folder::new();
    let best = json!({"status": "optimal", "objective": 1.5, "bound": 1.5, "stopped": null,
        "solution": {"design": "tue", "review": "wed", "launch": "thu"}});
    for flags in [
        "-a auto -t 3600 -j 2 -v -q -o short.json",
        "--algorithm auto --time-limit 3600.5 --node-limit 1000000000 --threads 0 --seed 9 --verbose --quiet",
        "--memory-budget 500M --format cfn --output long.sol",
        "--memory-budget 8GiB --limit variables=1K --limit domain-size=1M --limit terms=20M -o long.xml",
        "--limit table-entries=1M --limit bytes=1G --without vac --without cores",
        &format!("--without {TECHNIQUES}"),
    ] {
        let stats = &folder.expect(&format!("solve meetings.cfn {flags}"), best.clone())["stats"];
        assert!(stats["nodes"].is_u64() && stats["seconds"].is_number() && stats.get("checks").is_some(), "{stats}");
    }
    for saved in ["short.json", "long.sol", "long.xml"] {
        folder.expect(&format!("check meetings.cfn {saved}"), json!({"valid": true, "objective": 1.5}));
    }
    assert!(folder.read("long.sol").split_whitespace().eq(["1", "2", "2"]));
    assert!(folder.read("long.xml").contains("<instantiation"));
    folder.piped(&folder.read("meetings.cfn"), "solve -", best);

    let relaxed = folder.expect("solve clash.xml --max-csp", json!({"status": "optimal", "objective": 1}));
    assert_eq!(length(&relaxed["violated"]), 1);
    folder.expect("solve meetings.cfn --harden --max-csp", json!({"status": "optimal", "objective": 1}));
    let likeliest = folder.expect("solve lawn.uai --evidence wet.evid", json!({"status": "optimal"}));
    assert!((likeliest["probability"].as_str().unwrap().parse::<f64>().unwrap() - 0.28).abs() < 1e-4);
}

#[test]
fn solve_counts_lists_and_stops() {
    let folder = Folder::new();
    folder.expect("solve schedule.xml --count", json!({"status": "feasible", "count": 4, "objective": null}));
    assert_eq!(
        length(&folder.expect("solve schedule.xml --all", json!({"count": 4, "stopped": null}))["solutions"]),
        4
    );
    let some = folder.expect("solve schedule.xml --all --solution-limit 2", json!({"stopped": "solution-limit"}));
    assert_eq!(length(&some["solutions"]), 2);

    let unused = folder.read("schedule.xml").replace("</variables>", "<var id=\"spare\"> 1..3 </var></variables>");
    folder.piped(&unused, "solve - --count", json!({"count": 4}));
    folder.piped(&unused, "solve - --count --count-unused", json!({"count": 12}));

    // Plain backtracking follows its paper, so it will never list the placings of thirty queens.
    folder.text("", "generate queens 30 -o queens.xml");
    folder.expect("solve queens.xml -a bt --count --node-limit 10", json!({"stopped": "node-limit"}));
    folder.expect("solve queens.xml -a bt --count --time-limit 0.01", json!({"stopped": "time-limit"}));
}

#[test]
fn solve_prints_the_lines_of_the_competition() {
    let folder = Folder::new();
    for (arguments, lines) in [
        ("shapes.xml", &["o 21", "s OPTIMUM FOUND", "d COMPLETE EXPLORATION"][..]),
        ("schedule.xml --count", &["s SATISFIABLE", "d FOUND SOLUTIONS 4", "d COMPLETE EXPLORATION"]),
        ("clash.xml", &["s UNSATISFIABLE"]),
    ] {
        let text = folder.text("", &format!("solve {arguments} --competition"));
        assert!(lines.iter().all(|wanted| text.lines().any(|line| line == *wanted)), "{text}");
    }
    let text = folder.text("", "solve shapes.xml --competition");
    folder.piped(&text, "check shapes.xml -", json!({"valid": true, "objective": 21}));
}

#[test]
fn every_algorithm_keeps_its_name() {
    let folder = Folder::new();
    let listed = folder.expect("algorithms", json!({}));
    for (names, input, wanted, filters) in [
        ([TUNED, FULL, PARTIAL].join(" "), "clash.xml", json!({"status": "infeasible"}), true),
        (SEARCHES.into(), "schedule.xml", json!({"status": "feasible"}), false),
        (SOFT.into(), "meetings.cfn", json!({"status": "optimal", "objective": 1.5}), true),
        (MAX_CSP.into(), "clash.xml --max-csp", json!({"status": "optimal", "objective": 1}), false),
    ] {
        for name in names.split(' ') {
            folder.expect(&format!("solve {input} --algorithm {name}"), wanted.clone());
            let entry = listed["algorithms"].as_array().unwrap().iter().find(|entry| entry["name"] == name).unwrap();
            assert!(entry["solve"] == true && entry["summary"].is_string() && entry["filter"].is_boolean());
            assert!(!filters || entry["filter"] == true);
        }
    }
}

#[test]
fn filter_takes_its_flags() {
    let folder = Folder::new();
    let closure = json!({"status": "consistent", "removed": 9, "bound": null, "stopped": null,
        "domains": {"dig": [1, 2], "pour": [2, 3], "build": [4, 5]}});
    for name in FULL.split(' ').chain(["gac"]) {
        assert_eq!(folder.expect(&format!("filter schedule.xml -a {name}"), closure.clone())["algorithm"], name);
    }
    let flags = "--time-limit 3600 --quiet --format xcsp3 --limit terms=1K";
    folder.expect(&format!("filter schedule.xml {flags}"), closure);
    let traced = folder.expect("filter schedule.xml --trace -t 3600 -q", json!({"stats": {"checks": 61}}));
    assert!(traced["trace"][0].is_string() && traced["stats"]["seconds"].is_number());

    let lazy = folder.expect("filter schedule.xml --algorithm minlac7", json!({"status": "consistent"}));
    let sizes = ["active", "unchecked", "deleted"].map(|kind| length(&lazy[kind]["dig"]));
    assert!(sizes[0] > 0 && sizes.iter().sum::<usize>() == 5 && lazy["minimum"].is_string(), "{lazy}");

    for name in SOFT.split(' ') {
        let soft = folder.expect(&format!("filter meetings.cfn -a {name}"), json!({"status": "consistent"}));
        assert!(soft["bound"].as_f64().unwrap() <= 1.5);
    }
    folder.expect("filter meetings.cfn --harden", json!({"status": "wipeout"}));
    folder.expect("filter clash.xml --max-csp", json!({"status": "consistent"}));
    folder.expect("filter lawn.uai --evidence wet.evid", json!({"status": "consistent"}));
}

#[test]
fn check_and_explain_take_their_flags() {
    let folder = Folder::new();
    let soft = json!({"valid": true, "objective": 1, "violated": ["dig_first"], "forbidding": []});
    folder.expect("check schedule.xml broken.sol --max-csp --format xcsp3 --limit terms=1K", soft);
    folder.piped("0 1 1", "check lawn.uai - --evidence wet.evid", json!({"valid": true}));
    assert_eq!(folder.run("", "check meetings.cfn best.sol --harden").status.code(), Some(1));

    let clash = json!({"status": "infeasible", "minimal": true, "stopped": null});
    for flags in ["-t 3600 -v", "--time-limit 3600 --node-limit 1000000000 --seed 3 --verbose --format xcsp3"] {
        let answer = folder.expect(&format!("explain clash.xml {flags} --limit terms=1K"), clash.clone());
        assert!(length(&answer["conflict"]) == 3 && answer["stats"]["nodes"].is_u64(), "{answer}");
    }
    folder.expect("explain meetings.cfn --harden", clash);
    folder
        .expect("explain lawn.uai --evidence wet.evid", json!({"status": "feasible", "conflict": [], "minimal": null}));
}

#[test]
fn convert_and_info_take_their_flags() {
    let folder = Folder::new();
    for format in ["wcsp", "cfn", "xcsp3"] {
        let text = folder.text("", &format!("convert clash.xml - --to {format} --max-csp --format xcsp3"));
        folder.piped(&text, &format!("solve - --format {format}"), json!({"status": "optimal", "objective": 1}));
    }
    folder.text("", "convert meetings.cfn hard.xml --harden --limit terms=1K");
    folder.expect("solve hard.xml", json!({"status": "infeasible"}));
    folder.text("", "convert lawn.uai wet.cfn --evidence wet.evid");
    folder.expect("solve wet.cfn", json!({"solution": {"x0": 0, "x1": 1, "x2": 1}}));

    let facts = json!({"name": "meetings", "format": "cfn", "variables": 3, "values": 9, "smallest_domain": 3,
        "largest_domain": 3, "terms": 4, "hard_terms": 0, "arities": {"1": 2, "2": 2}, "goal": "minimise", "top": 100});
    let info = folder.expect("info meetings.cfn --limit terms=1K", facts);
    assert!(info["engine"].is_string());
    let reduced = info.get("reduced").unwrap();
    let keys = ["variables", "values", "components", "width", "elimination_bytes"];
    assert!(reduced.is_null() || keys.iter().all(|key| reduced.get(key).is_some()), "{reduced}");
    folder.expect("info meetings.cfn --harden", json!({"goal": "satisfy", "hard_terms": 4}));
    folder.expect("info clash.xml --max-csp", json!({"goal": "minimise", "hard_terms": 0}));
    folder.expect("info shapes.xml", json!({"goal": "maximise"}));
    for (input, format) in
        [("lawn.uai --evidence wet.evid", "uai"), ("field.LG", "lg"), ("new.wcnf", "wcnf"), ("var.txt", "celar")]
    {
        folder.expect(&format!("info {input} --format {format}"), json!({"format": format}));
    }
}

#[test]
fn a_seed_generates_the_same_network() {
    let folder = Folder::new();
    for (arguments, saved) in [
        ("random -n 6 -d 4 --density 0.6 --tightness 0.3 --seed 5", "random.xml"),
        ("tree --variables 6 --values 3 --conflicts 4 --seed 2 --max-csp", "tree.cfn"),
        ("queens 5 --shuffle --seed 4 --to wcsp", "queens.wcsp"),
    ] {
        // Plain backtracking lists the solutions in the order of the variables and values.
        let list = "--harden --all --algorithm bt";
        let before = folder.expect(&format!("solve {saved} {list}"), json!({}));
        let text = folder.text("", &format!("generate {arguments}"));
        assert!(length(&before["solutions"]) > 0);
        folder.piped(&text, &format!("solve - {list}"), json!({"solutions": before["solutions"]}));
    }
    folder.text("", "generate random -n 8 -d 5 --min-values 3 --constraints 9 --conflicts 2 --connected -o sized.cfn");
    folder.expect("info sized.cfn", json!({"variables": 8, "terms": 9}));
    folder.text("", "generate zebra --format wcsp --output zebra");
    folder.expect("solve zebra --count", json!({"count": 1}));
    folder.piped(&folder.text("", "generate queens"), "solve - --count", json!({"count": 92}));
    folder.piped(&folder.text("", "generate rna 3"), "info -", json!({"format": "xcsp3"}));
}

#[test]
fn help_and_exit_statuses() {
    let folder = Folder::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.text("", &format!("completions {shell}")).contains("solve"));
    }
    for arguments in ["man", "help", "--help", "-h", "--version", "-V"] {
        assert!(folder.text("", arguments).contains("arcwise"));
    }
    assert!(folder.text("", "solve --help").contains("--mpi"));
    for bad in ["solve missing.wcsp", "solve clash.xml --no-such-flag", "solve clash.xml --limit variables=2"] {
        assert_eq!(folder.run("", bad).status.code(), Some(2), "{bad}");
    }
}
