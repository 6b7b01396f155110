//! The events of a trace are enough to replay the run.

use csp_lab::arcwise::csp_generate::{Random, queens};
use csp_lab::arcwise::{self, Algorithm, Cost, Family, Network, ac_classic};
use csp_lab::trace::{Error, Options, Trace};
use csp_testkit::{binary, check_networks};
use serde_json::{Value, json};

fn record(network: &Network, algorithm: Algorithm, options: Options) -> Result<Value, Error> {
    let json = Trace::new(network, options)?.record(algorithm.into())?.to_json();
    Ok(serde_json::from_str::<Value>(&json).unwrap()["runs"][0].take())
}

fn events<'a>(run: &'a Value, name: &'a str) -> impl Iterator<Item = &'a Value> {
    run["events"].as_array().unwrap().iter().filter(move |event| event["event"] == name)
}

#[test]
fn there_is_an_event_for_each_check_node_and_removal_and_tracing_changes_no_count() {
    let tuned = [Algorithm::Auto, Algorithm::Gac, Algorithm::EdacStar, Algorithm::Vac];
    let property = |hard: &Network, _: &mut _| {
        let soft = hard.to_max_csp();
        for &algorithm in Algorithm::ALL.iter().filter(|algorithm| !tuned.contains(algorithm)) {
            let network = if matches!(algorithm.family(), Family::Soft | Family::MaxCsp) { &soft } else { hard };
            let options = arcwise::Options::new().algorithm(algorithm);
            // Only the tree solver refuses some of these networks.
            let Ok(outcome) = arcwise::solve(network, &options) else { continue };
            let run = record(network, algorithm, Options::new().search(true)).unwrap();
            let counts = ["check", "assignment"].map(|name| events(&run, name).count() as u64);
            assert_eq!(counts, [outcome.statistics().checks().unwrap(), outcome.statistics().nodes()], "{algorithm}");
            assert_eq!(events(&run, "other").count(), 0);

            let Ok(filtered) = arcwise::filter(network, &options) else { continue };
            let run = record(network, algorithm, Options::new()).unwrap();
            assert_eq!(Some(events(&run, "check").count() as u64), filtered.checks(), "{algorithm}");
            if filtered.is_consistent() {
                assert_eq!(events(&run, "removal").count() as u64, filtered.removed(), "{algorithm}");
                assert_eq!(events(&run, "queued").count(), events(&run, "dequeued").count(), "{algorithm}");
                let moved = events(&run, "unary-projection").map(|event| event["cost"].as_u64().unwrap()).sum();
                assert!(Cost::new(moved) <= filtered.bound().unwrap_or(Cost::ZERO), "{algorithm}");
            }
        }
    };
    check_networks(40, |g| binary::network(g, 5, 4), property);
}

#[test]
fn a_search_with_no_end_is_cut() {
    let network = Random::new(60, 10).density(0.5).tightness(0.6).generate().unwrap().to_max_csp();
    for algorithm in [Algorithm::PlfcDac, Algorithm::FdacStar] {
        let run = record(&network, algorithm, Options::new().search(true).step_limit(300)).unwrap();
        assert_eq!((&run["status"], run["events"].as_array().unwrap().len()), (&json!("cut"), 300));
    }
}

#[test]
fn a_propagator_of_ones_own_has_the_events_of_ours() {
    let network = queens(4).unwrap();
    for search in [false, true] {
        let mut trace = Trace::new(&network, Options::new().search(search)).unwrap();
        trace.record(Algorithm::Ac6.into()).unwrap().record_propagator("mine", ac_classic::Ac6::new).unwrap();
        let runs = &serde_json::from_str::<Value>(&trace.to_json()).unwrap()["runs"];
        assert!(events(&runs[0], "check").count() > 0 && runs[0]["events"] == runs[1]["events"]);
    }
}

#[test]
fn names_stay_text_and_large_numbers_stay_exact() {
    let mut network = Network::new();
    let x = network.add_variable("</script><!--{script}", i64::MAX - 1..=i64::MAX).unwrap();
    network.prefer([x], (1 << 60) + 1, |[x]| x == i64::MAX).unwrap();
    let mut trace = Trace::new(&network, Options::new()).unwrap();
    let page = trace.record(Algorithm::Auto.into()).unwrap().to_html();
    assert_eq!((page.matches("</script>").count(), page.matches("<!--").count()), (2, 0));
    let data = page.split(r#"type="application/json">"#).nth(1).unwrap().split("</script>").next().unwrap();
    let expected = json!({
        "name": "</script><!--{script}",
        "values": ["9223372036854775806", "9223372036854775807"],
        "costs": ["1152921504606846977", 0],
    });
    assert_eq!(serde_json::from_str::<Value>(data).unwrap()["network"]["variables"][0], expected);
}

#[test]
fn what_cannot_be_shown_is_refused() {
    let refusal = |network: &Network, algorithm| record(network, algorithm, Options::new()).unwrap_err().to_string();
    let mut network = queens(3).unwrap();
    assert!(refusal(&network, Algorithm::Gac).ends_with("counts no steps; try `ac3`"));
    assert!(refusal(&network.to_max_csp(), Algorithm::Vac).ends_with("try `fdac-star`"));
    network.add_variable("wide", 0..1_000_000_000).unwrap();
    assert!(refusal(&network, Algorithm::Lac7).contains("1000000009 values"));
    network.require_all_different(network.variables()).unwrap();
    assert!(refusal(&network, Algorithm::FdacStar).contains("has 4 variables"));
}
