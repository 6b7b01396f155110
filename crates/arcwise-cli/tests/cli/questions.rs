//! The questions that come after `solve`: a start, a bound, the next best, how many, how likely.

use serde_json::{Value, json};

use crate::run::{ENDLESS, Folder, assert_has_lines};

/// Minimises 3 x[0] + 2 x[1] + x[2] over the permutations of 0 to 2. The objectives are 4, 5, 5, 7, 7 and 8.
const PERMUTATIONS: &str = r#"<instance format="XCSP3" type="COP">
    <variables> <array id="x" size="[3]"> 0..2 </array> </variables>
    <constraints> <allDifferent> x[] </allDifferent> </constraints>
    <objectives> <minimize type="sum"> <list> x[] </list> <coeffs> 3 2 1 </coeffs> </minimize> </objectives>
</instance>"#;

/// P(x0) = (0.6, 0.4), and P(x1 | x0) = (0.5, 0.5) or (0.1, 0.9).
const BAYES: &str = "BAYES 2 2 2 2 1 0 2 0 1 2 0.6 0.4 4 0.5 0.5 0.1 0.9";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("p.xml", PERMUTATIONS);
    folder.write("b.uai", BAYES);
    folder
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{found} is not {expected}");
}

#[test]
fn lists_come_with_their_objectives() {
    let folder = folder();
    assert_eq!(folder.json("solve p.xml --best 4")["objectives"], json!([4, 5, 5, 7]));
    assert_eq!(folder.json("solve p.xml --best 9 --bound 7")["objectives"], json!([4, 5, 5]));
    assert_eq!(folder.json("solve p.xml --diverse 9 --distance 3")["objectives"], json!([4, 7, 7]));
    assert_eq!(folder.json("solve p.xml --all")["objectives"].as_array().unwrap().len(), 6);
    assert_eq!(folder.json("solve p.xml --all-optimal --fix x[1]=2")["objectives"], json!([5]));
    assert_eq!(folder.json("solve p.xml --all-optimal --count")["count"], 1);

    let projected = folder.json("solve p.xml --best 2 --project x[0]");
    assert_eq!(projected["solutions"], json!([{"x[0]": 0}, {"x[0]": 1}]));
    assert_eq!(projected["objectives"], json!([4, 5]));
    assert_eq!(folder.json("solve p.xml --count --project x[1]")["count"], 3);
    assert_eq!(folder.json("solve p.xml --count --project x")["count"], 6);
    assert_has_lines(&folder.run("solve p.xml --best 1").text(), &["4: x[0]=0 x[1]=1 x[2]=2", "status optimal"]);
}

#[test]
fn a_bound_is_strict_in_either_direction() {
    let folder = folder();
    assert_eq!(folder.json("solve p.xml --bound 4.5")["status"], "optimal");
    let beaten = folder.run("solve p.xml --bound 4");
    assert!(beaten.stderr.contains("strictly better than --bound 4"), "{}", beaten.stderr);
    assert_has_lines(&beaten.text(), &["status infeasible"]);
    folder.write("most.xml", &PERMUTATIONS.replace("minimize", "maximize"));
    assert_eq!(folder.json("solve most.xml --best 9 --bound 5")["objectives"], json!([8, 7, 7]));
    assert_eq!(folder.json("solve most.xml --count --bound -1e3")["count"], 6);
}

#[test]
fn a_job_goes_on_from_its_output_and_stops_at_a_gap() {
    let folder = Folder::new();
    folder.run(ENDLESS).text();
    for name in ["best.sol", "best.json", "best.xml"] {
        let first = folder.json(&format!("solve endless.wcsp --node-limit 2000 --output {name}"));
        let resumed = folder.json(&format!("solve endless.wcsp --start {name} --output {name} --gap 100%"));
        assert_eq!(resumed["solution"], first["solution"]);
        assert_eq!((&resumed["status"], &resumed["stopped"]), (&json!("feasible"), &json!("gap")));
    }
}

#[test]
fn a_partial_or_infeasible_start_is_a_hint() {
    let folder = folder();
    let starts = [
        (r#"{"x[0]": 2}"#, "1 of 3 variables"),
        ("x[0]=2", "1 of 3 variables"),
        ("<instantiation> <list> x[] </list> <values> 2 * * </values> </instantiation>", "1 of 3 variables"),
        ("2 1 1", "keeps 2 of its 3 values"),
    ];
    for (start, warning) in starts {
        let ran = folder.pipe(start, "solve p.xml --start - --gap 100 --json");
        assert!(ran.stderr.contains("only a hint") && ran.stderr.contains(warning), "{}", ran.stderr);
        assert_eq!(ran.json()["solution"]["x[0]"], 2);
        assert_eq!(folder.pipe(start, "solve p.xml --start - --json").json()["objective"], 4);
    }
}

#[test]
fn counts_have_all_their_digits() {
    let folder = Folder::new();
    let links: String = (1..50).map(|at| format!("<intension> ne(x[{}],x[{at}]) </intension>", at - 1)).collect();
    let variables = r#"<variables> <array id="x" size="[50]"> 0..10 </array> </variables>"#;
    let chain =
        format!(r#"<instance format="XCSP3" type="CSP">{variables}<constraints>{links}</constraints></instance>"#);
    folder.write("chain.xml", &chain);
    let (answer, digits) = (folder.json("solve chain.xml --count"), format!("11{}", "0".repeat(49)));
    assert_eq!((answer["count"].to_string(), &answer["status"]), (digits, &json!("feasible")));
    let some: Vec<String> = (0..30).map(|at| format!("x[{at}]")).collect();
    let projected = folder.json(&format!("solve chain.xml --count --project {}", some.join(",")));
    assert_eq!(projected["count"].to_string(), format!("11{}", "0".repeat(29)));
}

#[test]
fn inference_follows_bayes_rule() {
    let folder = folder();
    let posterior = folder.json("infer b.uai --marginals --fix x1=1");
    assert_eq!(posterior["status"], "exact");
    assert_near(&posterior["log_z"], 0.66f64.ln());
    assert_near(&posterior["marginals"]["x0"][0], 0.3 / 0.66);
    assert_eq!(posterior["marginals"]["x1"], json!([0.0, 1.0]));

    // The most probable explanation has x0 = 1, but x0 = 0 is more probable.
    folder.write("b.query", "1 0\n");
    for flag in ["--maximise x0", "--query b.query"] {
        let best = folder.json(&format!("infer b.uai {flag}"));
        assert_eq!(best["solution"], json!({"x0": 0}));
        assert_near(&best["log_z"], 0.6f64.ln());
    }
    let impossible = folder.json("infer b.uai --marginals --fix x0=0,x0=1");
    assert_eq!(impossible["status"], "infeasible");
    assert!(impossible["log_z"].is_null() && impossible["marginals"].is_null());

    let total: f64 = [4.0, 5.0, 5.0, 7.0, 7.0, 8.0].iter().map(|cost: &f64| (-cost / 2.0).exp()).sum();
    assert_near(&folder.json("infer p.xml --temperature 2")["log_z"], total.ln());
}

#[test]
fn inference_past_a_limit_says_that_it_has_bounds() {
    let folder = Folder::new();
    folder.run(ENDLESS).text();
    let answer = folder.json("infer endless.wcsp --time-limit 0.3");
    assert_eq!((&answer["status"], &answer["stopped"]), (&json!("bounded"), &json!("time-limit")));
    assert!(answer["lower"].as_f64() < answer["upper"].as_f64());
    assert!(folder.run("infer endless.wcsp --time-limit 0.1").text().contains("between"));
}

#[test]
fn a_wrong_name_or_value_is_named_with_the_nearest() {
    let folder = folder();
    folder.run("solve p.xml --fix X[1]=0").assert_refused(&["--fix", "`X[1]`", "nearest is `x[1]`"]);
    folder.run("solve p.xml --fix x[1]=7").assert_refused(&["`x[1]`", "`7`", "nearest is `2`"]);
    folder.run("solve p.xml --fix x[1]").assert_refused(&["NAME=VALUE"]);
    folder.run("solve p.xml --count --project x[0],y[2]").assert_refused(&["--project", "nearest is `x[2]`"]);
    folder.run("infer b.uai --maximise 1").assert_refused(&["--maximise", "nearest is `x1`"]);
    folder.write("far.query", "2 0 5");
    folder.run("infer b.uai --query far.query").assert_refused(&["far.query", "`5`", "nearest is `1`"]);
    folder.write("short.query", "2 0");
    folder.run("infer b.uai --query short.query").assert_refused(&["short.query", "expected 2"]);
    folder.write("start.json", r#"{"solution": {"x(2)": 1}}"#);
    folder.run("solve p.xml --start start.json").assert_refused(&["start.json", "`x(2)`", "nearest is `x[2]`"]);
    folder.write("start.xml", "<instantiation> <list> x[1] </list> <values> -4 </values> </instantiation>");
    folder.run("solve p.xml --start start.xml").assert_refused(&["start.xml", "`-4`", "nearest is `0`"]);
}

#[test]
fn a_flag_that_stands_in_the_way_is_named() {
    let folder = folder();
    folder.run("solve p.xml --max-csp -a pfc-dac --fix x[1]=0").assert_refused(&["--fix", "`pfc-dac`"]);
    folder.write("wide.xml", &PERMUTATIONS.replace("0..2", "0..2000000000"));
    folder.run("solve wide.xml --engine weighted").assert_refused(&["--engine weighted cannot", "leave out --engine"]);
    let counted = folder.run("solve p.xml --count --engine weighted");
    assert!(counted.stderr.contains("does not list or count"), "{}", counted.stderr);
}
