//! `trace`, and the settings of an algorithm. `.ci/trace-page` tests the page itself in a browser.

use serde_json::json;

use crate::run::Folder;

#[test]
fn the_events_agree_with_filter_and_the_page_holds_them() {
    let folder = Folder::new();
    let trace = folder.json("trace schedule.xml -a ac3,LAC7 -a ac3d:domain-heuristic=lexicographic");
    assert_eq!(trace["runs"].as_array().unwrap().len(), 3);
    for run in trace["runs"].as_array().unwrap() {
        let filtered = folder.json(&format!("filter schedule.xml -a {}", run["algorithm"].as_str().unwrap()));
        let count =
            |name: &str| json!(run["events"].as_array().unwrap().iter().filter(|it| it["event"] == name).count());
        assert_eq!([&count("check"), &count("removal")], [&filtered["stats"]["checks"], &filtered["removed"]]);
    }
    folder.run("trace meetings.cfn --search -o page.html").text();
    assert!(folder.read("page.html").contains(folder.run("trace meetings.cfn --search --json").text().trim()));
    assert!(folder.run("trace meetings.cfn --steps 5 -o -").stderr.contains("`fdac-star` is cut after 5 steps"));
}

#[test]
fn trace_overwrites_no_network_and_offers_nothing_that_it_cannot_run() {
    let folder = Folder::new();
    folder.run("trace clash.xml").assert_refused(&["--output"]);
    folder.run("trace clash.xml -o clash.xml").assert_refused(&["it is the input"]);
    folder.run("trace clash.xml -o schedule.xml").assert_refused(&["end it in .html"]);
    (0..2).for_each(|_| drop(folder.run("trace clash.xml -o page.html").text()));
    folder.run("trace clash.xml -o missing/page.html").assert_refused(&["missing/page.html"]);
    folder.run("trace clash.xml --json -a gac").assert_refused(&["try `ac3`"]);
    folder.run("trace clash.xml --json -a plfc").assert_refused(&["--max-csp"]);
    let ran = folder.run("trace meetings.cfn --json -a ac3");
    assert!(!ran.stderr.contains("edac-star"), "{}", ran.stderr);
    ran.assert_refused(&["--harden"]);
}

#[test]
fn settings_follow_the_name_of_an_algorithm() {
    let folder = Folder::new();
    folder.run("generate zebra -o zebra.xml").text();
    let checks = |arguments: &str| folder.json(arguments)["stats"]["checks"].clone();
    assert_ne!(checks("filter zebra.xml -a ac3d"), checks("filter zebra.xml -a ac3d:domain-heuristic=lexicographic"));
    assert_ne!(checks("solve zebra.xml -a fc"), checks("solve zebra.xml -a fc:variable-order=input"));
    folder.run("solve zebra.xml -a ac3:order=fifo").assert_refused(&["it has arc-order, variable-order"]);
    assert!(folder.run("algorithms").text().contains("fifo, lexicographic, smallest-domains"));
}
