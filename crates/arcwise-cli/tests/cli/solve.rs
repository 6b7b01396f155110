//! `solve`, `explain` and `info`: the answers and their forms.

use serde_json::{Value, json};

use crate::run::{Folder, assert_has_lines};

#[test]
fn an_optimum_comes_in_the_names_and_units_of_the_file() {
    let folder = Folder::new();
    let ran = folder.run("solve meetings.cfn");
    assert_eq!(ran.stderr, "");
    assert_has_lines(&ran.text(), &["design = tue", "launch = thu", "status optimal", "objective 1.5", "bound 1.5"]);

    let answer = folder.json("solve meetings.cfn");
    assert_eq!(answer["solution"].to_string(), r#"{"design":"tue","review":"wed","launch":"thu"}"#);
    assert_eq!(
        [&answer["status"], &answer["objective"], &answer["bound"]],
        [&json!("optimal"), &json!(1.5), &json!(1.5)]
    );
    assert!(answer["stats"]["nodes"].is_u64() && answer["stats"]["seconds"].is_number());
    assert!(!folder.run("solve meetings.cfn --quiet").text().contains("design"));
}

#[test]
fn a_lexicographic_objective_on_wide_domains_gives_each_goal() {
    let folder = Folder::new();
    folder.write(
        "ranked.xml",
        "<instance format='XCSP3' type='COP'>
           <variables><var id='a'> -2147483648..2147483647 </var><var id='b'> -900000000..-5 7..900000000 </var></variables>
           <constraints><intension> eq(add(a,b),100) </intension><intension> le(b,3) </intension></constraints>
           <objectives combination='lexico'><maximize> b </maximize><minimize> a </minimize></objectives>
         </instance>",
    );
    assert_eq!(folder.json("solve ranked.xml -o best.xml")["goals"], json!([-5, 105]));
    assert_has_lines(&folder.run("check ranked.xml best.xml").text(), &["valid yes", "goals -5, 105"]);
    assert_eq!(folder.json("info ranked.xml")["largest_domain"], 1u64 << 32);
}

#[test]
fn with_nothing_to_optimise_the_objective_and_the_bound_are_null() {
    let folder = Folder::new();
    for (file, status) in [("schedule.xml", "feasible"), ("clash.xml", "infeasible")] {
        let answer = folder.json(&format!("solve {file}"));
        assert_eq!(answer["status"], status);
        assert_eq!(
            [answer.get("objective"), answer.get("bound"), answer["stats"].get("checks")],
            [Some(&Value::Null); 3]
        );
        assert_eq!(answer["solution"].is_null(), status == "infeasible");
    }
}

#[test]
fn an_energy_comes_with_its_probability_under_either_evidence() {
    let folder = Folder::new();
    assert_has_lines(&folder.run("solve lawn.uai").text(), &["probability 2.8000e-1"]);
    folder.write("dry.evid", "1 2 0");
    assert_eq!(folder.json("solve lawn.uai --evidence dry.evid")["probability"], "3.5000e-1");
}

#[test]
fn every_listed_algorithm_solves_or_says_what_to_do() {
    let folder = Folder::new();
    for entry in folder.json("algorithms")["algorithms"].as_array().unwrap() {
        let command = format!("solve schedule.xml --algorithm {}", entry["name"].as_str().unwrap());
        let ran = folder.run(&format!("{command} --json"));
        if ran.status == Some(2) {
            ran.assert_refused(&["is hard", "`auto` can", "--max-csp"]);
            assert_eq!(folder.json(&format!("{command} --max-csp"))["objective"], 0);
        } else {
            assert_eq!(ran.json()["status"], "feasible", "{command}");
        }
    }
    folder.run("solve meetings.cfn --algorithm ac3 --all --json").assert_refused(&["weighted", "--harden"]);
    folder.run("solve clash.xml --algorithm tree").assert_refused(&["cycle", "maths", "`auto` can"]);
}

#[test]
fn max_csp_names_what_it_breaks_and_hardening_forbids_what_costs() {
    let folder = Folder::new();
    let answer = folder.json("solve clash.xml --max-csp");
    assert_eq!(answer["objective"], 1);
    assert!(answer["violated"][0].as_str().unwrap().starts_with("one_") && answer["violated"][1].is_null());
    assert_eq!(folder.json("solve meetings.cfn --harden")["status"], "infeasible");
}

#[test]
fn solutions_are_counted_and_listed() {
    let folder = Folder::new();
    assert_eq!(folder.json("solve schedule.xml --count --threads 2")["count"], 4);
    assert_eq!(folder.json("solve meetings.cfn --count")["count"], 7);
    assert_has_lines(&folder.run("solve schedule.xml --all").text(), &["dig=1 pour=2 build=4", "count 4"]);
    for (arguments, listed, stopped) in [
        ("schedule.xml", 4, Value::Null),
        ("schedule.xml --solution-limit 3", 3, json!("solution-limit")),
        ("clash.xml", 0, Value::Null),
    ] {
        let answer = folder.json(&format!("solve {arguments} --all"));
        assert_eq!(answer["solutions"].as_array().unwrap().len(), listed);
        assert_eq!((&answer["count"], &answer["stopped"]), (&json!(listed), &stopped));
    }
}

#[test]
fn an_unused_xcsp3_variable_multiplies_the_count_only_on_request() {
    let folder = Folder::new();
    folder.write(
        "spare.xml",
        &folder.read("schedule.xml").replace("<variables>", r#"<variables><var id="spare"> 1..3 </var>"#),
    );
    let ran = folder.run("solve spare.xml --count --json");
    assert!(ran.stderr.contains("`spare`") && ran.stderr.contains("--count-unused"), "{}", ran.stderr);
    assert_eq!(ran.json()["count"], 4);
    assert_eq!(folder.json("solve spare.xml --all --count-unused")["count"], 12);
    assert_eq!(folder.json("solve spare.xml --all --count --count-unused")["count"], 12);
    folder.run("solve spare.xml --count-unused").assert_refused(&["--count|--all"]);
}

#[test]
fn competition_lines_end_in_the_best_solution() {
    let folder = Folder::new();
    let lines = folder.run("solve clash.xml --max-csp --competition").text();
    assert!(lines.lines().all(|line| ["o ", "s ", "v ", "d "].iter().any(|start| line.starts_with(start))));
    assert_eq!(lines.lines().rfind(|line| line.starts_with("o ")), Some("o 1"));
    assert_has_lines(&lines, &["s OPTIMUM FOUND"]);
    assert_eq!(folder.pipe(&lines, "check clash.xml - --max-csp --json").json()["objective"], 1);
    assert_has_lines(&folder.run("solve clash.xml --competition").text(), &["s UNSATISFIABLE"]);

    folder.write(
        "grammar.xml",
        &folder.read("clash.xml").replace("<constraints>", "<constraints><grammar> maths </grammar>"),
    );
    let ran = folder.run("solve grammar.xml --competition");
    assert_eq!((ran.status, &*ran.stdout), (Some(2), "s UNSUPPORTED\n"));
}

#[test]
fn the_log_stays_out_of_the_answer() {
    let ran = Folder::new().run("solve meetings.cfn --verbose --json");
    assert!(ran.stderr.contains("3 variables") && ran.stderr.contains("best 1.5"), "{}", ran.stderr);
    assert_eq!(ran.json()["status"], "optimal");
}

#[test]
fn the_log_can_go_without_the_solution() {
    let ran = Folder::new().run("solve meetings.cfn --verbose --quiet");
    assert!(ran.stderr.contains("best 1.5"), "{}", ran.stderr);
    assert!(ran.text().starts_with("status"));
}

#[test]
fn an_exploration_that_ends_at_the_first_solution_is_incomplete() {
    let folder = Folder::new();
    assert_has_lines(&folder.run("solve schedule.xml --competition").text(), &["d INCOMPLETE EXPLORATION"]);
    for arguments in ["schedule.xml --count", "clash.xml", "meetings.cfn"] {
        assert_has_lines(&folder.run(&format!("solve {arguments} --competition")).text(), &["d COMPLETE EXPLORATION"]);
    }
}

#[test]
fn explain_tells_how_the_conflict_shrinks_and_what_that_took() {
    let ran = Folder::new().run("explain clash.xml --verbose --json");
    let sizes: Vec<&str> = ran.stderr.lines().filter_map(|line| Some(line.split_once(" s  ")?.1)).collect();
    assert_eq!(sizes, ["4 terms conflict", "3 terms conflict"]);
    let answer = ran.json();
    assert!(answer["stats"]["nodes"].is_u64() && answer["stats"]["seconds"].is_number());
}

#[test]
fn the_optimum_needs_no_technique_and_no_memory() {
    let all: Vec<&str> = arcwise::wcsp::Technique::ALL.iter().map(|technique| technique.name()).collect();
    let answer = Folder::new().json(&format!("solve meetings.cfn --memory-budget 0 --without {}", all.join(",")));
    assert_eq!(answer["objective"], json!(1.5));
}

#[test]
fn an_explanation_leaves_out_what_plays_no_part() {
    let folder = Folder::new();
    let answer = folder.json("explain clash.xml");
    assert_eq!(answer["conflict"], json!(["one_teacher", "one_room", "one_class"]));
    assert_eq!((&answer["status"], &answer["minimal"]), (&json!("infeasible"), &json!(true)));
    assert_has_lines(&folder.run("explain clash.xml").text(), &["one_room on physics, music"]);
    assert_eq!(folder.json("explain schedule.xml")["conflict"], json!([]));
    assert_eq!(folder.json("explain meetings.cfn --harden")["status"], "infeasible");
}

#[test]
fn info_describes_the_network_and_names_its_engine() {
    let folder = Folder::new();
    assert_has_lines(&folder.run("info meetings.cfn").text(), &["format cfn", "variables 3", "engine weighted"]);
    let info = folder.json("info clash.xml");
    assert_eq!([&info["variables"], &info["values"], &info["terms"], &info["hard_terms"]], [4, 10, 4, 4]);
    assert_eq!((&info["engine"], &info["arities"]), (&json!("hard"), &json!({"2": 4})));
}
