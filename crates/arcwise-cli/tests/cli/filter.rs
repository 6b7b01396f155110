//! `filter`.

use serde_json::{Value, json};

use crate::run::{Folder, assert_has_lines};

#[test]
fn domains_come_back_in_the_values_of_the_file() {
    let folder = Folder::new();
    for algorithm in ["auto", "ac3", "AC2001", "gac", "ac-star"] {
        let answer = folder.json(&format!("filter schedule.xml --algorithm {algorithm}"));
        assert_eq!(answer["domains"], json!({"dig": [1, 2], "pour": [2, 3], "build": [4, 5]}), "{algorithm}");
        assert_eq!((&answer["status"], &answer["removed"]), (&json!("consistent"), &json!(9)));
    }
    assert_has_lines(&folder.run("filter schedule.xml -a nc").text(), &["dig in {1..5}", "removed 0 of 15 values"]);
}

#[test]
fn a_soft_consistency_gives_a_bound_and_a_wipe_out_is_an_answer() {
    let folder = Folder::new();
    let answer = folder.json("filter meetings.cfn --algorithm fdac-star");
    assert!(answer["bound"] == json!(1.5) && answer["stats"]["checks"].as_u64() > Some(0), "{answer}");
    assert_eq!(folder.json("filter meetings.cfn --algorithm edac-star")["stats"]["checks"], Value::Null);
    assert_eq!(folder.json("filter meetings.cfn --harden --algorithm ac3d")["status"], "wipeout");
    folder.run("filter meetings.cfn --algorithm ac3").assert_refused(&["`edac-star` can", "--harden"]);
    folder.run("filter schedule.xml --algorithm fc").assert_refused(&["`fc` cannot filter"]);
}

#[test]
fn a_lazy_filter_tells_three_kinds_of_value_apart() {
    let answer = Folder::new().json("filter schedule.xml --algorithm lac7");
    let size =
        |key: &str| answer[key].as_object().unwrap().values().map(|set| set.as_array().unwrap().len()).sum::<usize>();
    assert!(["active", "unchecked", "deleted"].into_iter().all(|key| size(key) > 0), "{answer}");
    assert_eq!((size("active") + size("unchecked"), size("domains") + size("deleted")), (size("domains"), 15));
    assert_eq!(answer["removed"], size("deleted"));
}

#[test]
fn a_trace_gives_the_reason_for_each_removal() {
    let folder = Folder::new();
    let lines = ["revise dig against pour", "remove dig = 5: no support in pour"];
    assert_has_lines(&folder.run("filter schedule.xml --trace").text(), &lines);
    let answer = folder.json("filter schedule.xml --trace --algorithm ac6");
    let removals =
        answer["trace"].as_array().unwrap().iter().filter(|step| step.as_str().unwrap().starts_with("remove"));
    assert_eq!(answer["removed"], removals.count());
}
