//! Reading, `convert`, `generate`, `--output` and `check`.

use serde_json::{Value, json};

use crate::run::{Folder, assert_has_lines};

#[test]
fn bad_input_gets_the_file_the_place_and_the_flag_that_helps() {
    let folder = Folder::new();
    folder.write("bad.wcsp", "bad 2 2 1 10\n2 2\n2 0 1 0 1\n0 7 3\n");
    folder.run("solve bad.wcsp --json").assert_refused(&["bad.wcsp", "line 4"]);
    folder.run("info missing.wcsp").assert_refused(&["missing.wcsp"]);
    folder.pipe("Dear solver", "solve -").assert_refused(&["--format"]);
    folder.run("solve clash.xml --limit variables=3").assert_refused(&["more than 3", "--limit"]);

    folder.write("misnamed.wcsp", &folder.read("meetings.cfn"));
    assert_eq!(folder.json("solve misnamed.wcsp --format cfn --limit variables=3,terms=1k")["status"], "optimal");
}

#[test]
fn converted_networks_keep_their_answers() {
    let folder = Folder::new();
    for target in ["copy.wcsp", "copy.cfn", "copy.xml"] {
        folder.run(&format!("convert schedule.xml {target}")).text();
        assert_eq!(folder.json(&format!("solve {target} --count"))["count"], 4, "{target}");
        folder.run(&format!("convert clash.xml {target} --max-csp")).text();
        assert_eq!(folder.json(&format!("solve {target}"))["objective"], 1, "{target}");
    }
    let piped = folder.run("convert meetings.cfn - --to cfn").text();
    assert_eq!(folder.pipe(&piped, "solve - --json").json()["objective"], json!(1.5));
    folder.run("convert meetings.cfn copy.txt").assert_refused(&["copy.txt", "--to"]);
}

#[test]
fn generated_networks_have_the_shape_asked_for() {
    let folder = Folder::new();
    let generate = |arguments: &str| folder.run(&format!("generate {arguments}")).text();
    assert_eq!(folder.pipe(&generate("queens 6 --shuffle"), "solve - --count --json").json()["count"], 4);
    assert_eq!(folder.pipe(&generate("zebra"), "solve - --count --json").json()["count"], 1);
    assert_eq!(generate("zebra --to wcsp"), generate("zebra --format wcsp"));
    folder.pipe(&generate("tree -n 9 -d 3 --conflicts 2"), "solve - --algorithm tree").text();

    let random = |seed| generate(&format!("random -n 10 -d 4 --density 0.4 --tightness 0.5 --max-csp --seed {seed}"));
    assert!(random(1) == random(1) && random(1) != random(2));
    let info = folder.pipe(&random(1), "info - --json").json();
    assert_eq!([&info["variables"], &info["values"], &info["terms"], &info["hard_terms"]], [10, 40, 18, 0]);
    folder.run("generate random -n 3 -d 2 --constraints 4 --conflicts 1").assert_refused(&["constraints"]);
}

#[test]
fn check_accepts_what_solve_saves_or_prints() {
    let folder = Folder::new();
    for name in ["best.sol", "best.json", "best.xml"] {
        folder.run(&format!("solve meetings.cfn --output {name}")).text();
        let verdict = folder.json(&format!("check meetings.cfn {name}"));
        assert_eq!((&verdict["valid"], &verdict["objective"]), (&json!(true), &json!(1.5)), "{name}");
        assert_eq!(verdict["violated"], json!(["launch-early"]));
    }
    let answer = folder.run("solve meetings.cfn --json").text();
    assert_has_lines(&folder.pipe(&answer, "check meetings.cfn -").text(), &["launch-early costs 1.5", "valid yes"]);
}

#[test]
fn check_tells_a_forbidden_assignment_from_a_malformed_one() {
    let folder = Folder::new();
    let ran = folder.pipe("dig=3 pour=2 build=5", "check schedule.xml - --json");
    let verdict: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!((ran.status, &verdict["valid"], &verdict["violated"]), (Some(1), &json!(false), &json!(["dig_first"])));
    folder.pipe("dig=3 pour=2", "check schedule.xml -").assert_refused(&["expected 3 values"]);
    folder.run("check - -").assert_refused(&["not both"]);
}

#[test]
fn the_size_limits_apply_to_a_solution_too() {
    let folder = Folder::new();
    folder.write("padded.sol", &format!("1 2 2{}", " ".repeat(5000)));
    assert_eq!(folder.json("check meetings.cfn padded.sol")["valid"], true);
    folder.run("check meetings.cfn padded.sol --limit bytes=4k").assert_refused(&["padded.sol", "more than 4000"]);
}

#[test]
fn saving_never_damages_a_file() {
    let folder = Folder::new();
    folder.run("solve meetings.cfn --output ./meetings.cfn").assert_refused(&["it is the input"]);
    folder.run("solve meetings.cfn --output nowhere/best.sol").assert_refused(&["nowhere"]);
    folder.run("solve lawn.uai --output lawn.uai.evid").assert_refused(&["it is the input"]);
    folder.run("solve clash.xml --max-csp --output meetings.cfn").assert_refused(&["suffix of a network"]);
    folder.write("old.sol", "kept");
    assert!(folder.run("solve clash.xml --output old.sol").stderr.contains("old.sol"));
    assert_eq!(folder.read("old.sol"), "kept");
}

#[test]
fn odd_names_stay_text() {
    let folder = Folder::new();
    folder.write("odd.cfn", &folder.read("meetings.cfn").replace("launch", "l<a>\\u00e9&'"));
    let answer = folder.run("solve odd.cfn --json").text();
    assert_eq!(folder.pipe(&answer, "check odd.cfn - --json").json()["objective"], json!(1.5));
}

#[test]
fn a_file_that_holds_a_network_is_never_overwritten_but_a_solution_is() {
    let folder = Folder::new();
    folder.run("convert schedule.xml packed.xml.gz").text();
    folder.write("model.json", &folder.read("meetings.cfn"));
    folder.write("model.txt", &folder.read("lawn.uai"));
    folder.write("model.sol", "demo 1 2 0 5\n2\n");
    folder.write("var.txt", "1 1\n");
    for name in ["clash.xml", "packed.xml.gz", "model.json", "model.txt", "model.sol", "var.txt"] {
        let before = std::fs::read(folder.path(name)).unwrap();
        folder.run(&format!("solve schedule.xml -o {name}")).assert_refused(&[name, "holds a network"]);
        assert_eq!(std::fs::read(folder.path(name)).unwrap(), before);
    }
    folder.write("best.sol", "1 0 1 1 0\n");
    for name in ["best.sol", "best.xml", "best.json", "best.json.gz", "best"].repeat(2) {
        let ran = folder.run(&format!("solve schedule.xml -o {name}"));
        assert_eq!((ran.status, &*ran.stderr), (Some(0), ""), "{name}");
    }
    assert!(folder.run("solve schedule.xml -o best.csv").stderr.contains("written as JSON"));
}

#[test]
fn check_reports_a_stated_objective_that_is_wrong() {
    let folder = Folder::new();
    for (name, stated, status) in [("best.xml", "0.5", 1), ("best.xml", "15", 0), ("best.json", "0.5", 0)] {
        folder.run(&format!("solve meetings.cfn -o {name}")).text();
        assert_eq!(folder.json(&format!("check meetings.cfn {name}"))["misstated_objective"], Value::Null);
        let ran = folder.pipe(&folder.read(name).replace("1.5", stated), "check meetings.cfn - --json");
        let verdict: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert_eq!((ran.status, &verdict["misstated_objective"]), (Some(status), &json!(stated)));
        assert!(ran.stderr.contains(stated) && ran.stderr.contains("1.5"), "{}", ran.stderr);
    }
}

#[test]
fn check_reads_the_text_that_solve_prints() {
    let folder = Folder::new();
    folder.write("odd.cfn", &folder.read("meetings.cfn").replace("launch", "a = \\n").replace("design", "status"));
    for input in ["meetings.cfn", "odd.cfn", "lawn.uai", "clash.xml --max-csp"] {
        let ran = folder.pipe(&folder.run(&format!("solve {input}")).text(), &format!("check {input} -"));
        assert!(!ran.stderr.contains("states"), "{}", ran.stderr);
        assert_has_lines(&ran.text(), &["valid yes"]);
    }
}

#[test]
fn a_competition_hears_of_every_valid_file_that_is_refused() {
    let folder = Folder::new();
    for arguments in ["clash.xml --limit variables=2", "meetings.cfn -a ac3"] {
        let ran = folder.run(&format!("solve {arguments} --competition"));
        assert_eq!((ran.status, &*ran.stdout), (Some(2), "s UNSUPPORTED\n"), "{arguments}");
    }
}

#[test]
fn the_max_sat_evaluation_gets_its_lines_and_exit_statuses() {
    let folder = Folder::new();
    folder.write("a.wcnf", "h 1 2 0\n3 -1 0\n4 -2 0\n1 3 0\n");
    let ran = folder.run("solve a.wcnf --maxsat-evaluation");
    assert!(ran.status == Some(30) && ran.stdout.ends_with("o 3\ns OPTIMUM FOUND\nv 101\n"), "{}", ran.stdout);
    for output in [&*ran.stdout, "c old style\no 3\nv 1 -2\nv 3 0"] {
        assert_eq!(folder.pipe(output, "check a.wcnf - --json").json()["objective"], 3);
    }
    let ran = folder.pipe("h 1 0\nh -1 0\n", "solve - --maxsat-evaluation");
    assert_eq!((ran.status, &*ran.stdout), (Some(20), "s UNSATISFIABLE\n"));
    folder.run("solve meetings.cfn --maxsat-evaluation").assert_refused(&["two values"]);
}
