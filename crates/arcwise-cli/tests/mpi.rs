//! `solve --mpi` under `mpirun`, with several ranks on this machine's loopback. Needs the feature `mpi`.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

const ARCWISE: &str = env!("CARGO_BIN_EXE_arcwise");
const LOOPBACK_ONLY: &str = "--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader \
                             --mca oob_tcp_if_include lo";

/// A folder with these files, and an empty one named `elsewhere` for the ranks that must not see them.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("elsewhere")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// Rank 0 runs in `folder`. The others run elsewhere, and each leaves its process id there.
fn mpirun(folder: &Path, ranks: usize, arguments: &str) -> Command {
    let solve: Vec<&str> = [ARCWISE, "solve", "--mpi", "--json"].into_iter().chain(arguments.split(' ')).collect();
    let mut command = Command::new("mpirun");
    command.current_dir(folder).args(LOOPBACK_ONLY.split_whitespace()).args(["-n", "1"]).args(&solve);
    if ranks > 1 {
        let script = "cd elsewhere && echo $$ > rank$OMPI_COMM_WORLD_RANK && exec \"$@\"";
        command.args([":", "-n", &(ranks - 1).to_string(), "sh", "-c", script, "sh"]).args(&solve);
    }
    command.stdin(Stdio::null());
    command
}

fn alone(folder: &Path, arguments: &str) -> Output {
    Command::new(ARCWISE).current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

/// The one JSON object that is all of the output.
#[track_caller]
fn answer(output: &Output) -> Value {
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn assert_as_alone(folder: &Path, ranks: usize, arguments: &str) -> Value {
    let shared = answer(&mpirun(folder, ranks, arguments).output().unwrap());
    let expected = answer(&alone(folder, &format!("solve --json {arguments}")));
    for key in ["status", "objective", "bound", "count", "stopped"] {
        assert_eq!(shared[key], expected[key], "`{key}` for {arguments} on {ranks} ranks");
    }
    shared
}

/// A `.wcsp` file with an irregular table on each pair of variables.
fn clique(variables: usize, values: usize) -> String {
    let pairs: Vec<_> = (0..variables).flat_map(|i| (i + 1..variables).map(move |j| (i, j))).collect();
    let mut text = format!("clique {variables} {values} {} 1000000\n", pairs.len());
    text += &format!("{values} ").repeat(variables);
    let mut state = 1u32;
    for (i, j) in pairs {
        text += &format!("\n2 {i} {j} 0 {}", values * values);
        for cell in 0..values * values {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            text += &format!("\n{} {} {}", cell / values, cell % values, state >> 29);
        }
    }
    text
}

/// Variables that must all differ, beside `idle` ones that make solutions long and are not counted.
fn pigeons(count: usize, holes: usize, idle: usize) -> String {
    let pairs = (0..count).flat_map(|i| (i + 1..count).map(move |j| format!("<args> p[{i}] p[{j}] </args>")));
    format!(
        "<instance format='XCSP3' type='CSP'><variables><array id='p' size='[{count}]'> 1..{holes} </array>\
         <array id='idle' size='[{idle}]'> 0 1 </array></variables>\
         <constraints><group><intension> ne(%0,%1) </intension>{}</group></constraints></instance>",
        pairs.collect::<String>()
    )
}

#[test]
fn answers_are_those_of_one_process() {
    let (tight, loose, long) = (pigeons(9, 8, 1), pigeons(8, 9, 1), pigeons(5, 5, 100_000));
    let folder =
        folder(&[("a.wcsp", &clique(10, 4)), ("tight.xml", &tight), ("loose.xml", &loose), ("long.xml", &long)]);
    for ranks in [1, 4] {
        assert_eq!(assert_as_alone(folder.path(), ranks, "a.wcsp")["status"], "optimal");
    }
    assert_eq!(assert_as_alone(folder.path(), 3, "tight.xml")["status"], "infeasible");
    assert_eq!(assert_as_alone(folder.path(), 3, "loose.xml --count")["count"], 362_880);
    assert_eq!(assert_as_alone(folder.path(), 3, "long.xml")["status"], "feasible");
}

#[test]
fn directories_evidence_and_standard_input_reach_the_other_ranks() {
    let folder = folder(&[
        ("var.txt", "1 1\n2 1\n"),
        ("dom.txt", "1 2 10 20\n"),
        ("ctr.txt", "1 2 C > 15 1\n"),
        ("cst.txt", "a1 = 7\n"),
        ("m.uai", "MARKOV 2 2 2 1 2 0 1 4 0.1 0.2 0.3 0.4"),
        ("m.uai.evid", "1 0 0"),
        ("a.wcsp", &clique(5, 3)),
    ]);
    assert_eq!(assert_as_alone(folder.path(), 2, ".")["objective"], 7);
    assert_eq!(assert_as_alone(folder.path(), 2, "m.uai")["solution"]["x0"], 0);
    let input = fs::File::open(folder.path().join("a.wcsp")).unwrap();
    let piped = answer(&mpirun(folder.path(), 2, "-").stdin(input).output().unwrap());
    assert_eq!(piped["objective"], answer(&alone(folder.path(), "solve --json a.wcsp"))["objective"]);
}

#[test]
fn an_error_is_printed_once() {
    let folder = folder(&[("a.wcsp", &clique(3, 2))]);
    for (arguments, cause) in [("missing.wcsp", "missing.wcsp: "), ("a.wcsp --algorithm bt", "cannot share")] {
        let output = mpirun(folder.path(), 3, arguments).output().unwrap();
        let mentions = String::from_utf8_lossy(&output.stderr).matches(cause).count();
        assert_eq!((output.status.code(), mentions), (Some(2), 1), "{output:?}");
    }
}

#[test]
fn a_limit_ends_every_rank_without_a_proof() {
    let folder = folder(&[("a.wcsp", &clique(60, 8))]);
    let answer = answer(&mpirun(folder.path(), 3, "a.wcsp --node-limit 500").output().unwrap());
    assert_eq!(answer["stopped"], "node-limit");
    assert!(answer["status"] == "feasible" || answer["status"] == "unknown");
}

#[test]
fn a_lost_rank_gives_no_proof_and_the_best_solution_is_kept() {
    let folder = folder(&[("a.wcsp", &clique(60, 8))]);
    let mut command = mpirun(folder.path(), 3, "a.wcsp --output best.json");
    let mut job = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !folder.path().join("best.json").exists() {
        assert_eq!(job.try_wait().unwrap(), None, "the job ended before it saved a solution");
        std::thread::sleep(Duration::from_millis(20));
    }
    let killed =
        Command::new("sh").current_dir(folder.path()).args(["-c", "kill -KILL $(cat elsewhere/rank2)"]).status();
    assert!(killed.unwrap().success());

    let output = job.wait_with_output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(!output.status.success() && !printed.contains("optimal") && !printed.contains("infeasible"), "{output:?}");
    assert_eq!(answer(&alone(folder.path(), "check --json a.wcsp best.json"))["valid"], true);
}

#[test]
fn a_rank_that_hangs_costs_neither_the_answer_nor_the_exit_status() {
    let folder = folder(&[("a.wcsp", &clique(60, 8))]);
    let mut command = mpirun(folder.path(), 3, "a.wcsp --output best.json");
    let mut job = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !folder.path().join("best.json").exists() {
        assert_eq!(job.try_wait().unwrap(), None, "the job ended before it saved a solution");
        std::thread::sleep(Duration::from_millis(20));
    }
    let stopped =
        Command::new("sh").current_dir(folder.path()).args(["-c", "kill -STOP $(cat elsewhere/rank2)"]).status();
    assert!(stopped.unwrap().success());

    let output = job.wait_with_output().unwrap();
    assert_eq!(answer(&output)["status"], "feasible");
    assert!(String::from_utf8_lossy(&output.stderr).contains("rank 2 has been silent"), "{output:?}");
}
