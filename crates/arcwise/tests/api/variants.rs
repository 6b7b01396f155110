//! The papers' heuristics and options, by name.

use std::collections::BTreeSet;

use arcwise::csp_generate::Random;
use arcwise::{Algorithm, Family, Options, Setting, Variant};

#[test]
fn every_value_of_every_setting_keeps_the_answer_and_each_setting_changes_the_work() {
    let hard = Random::new(12, 6).domain_sizes(4..=7).constraints(30).tightness(0.4).seed(1).generate().unwrap();
    let mut soft = Random::new(8, 4).constraints(16).conflicts(11).generate().unwrap().to_max_csp();
    // Plain branch and bound orders values by their unary costs alone.
    soft.variables().for_each(|x| _ = soft.prefer([x], 1, |[x]| x != 0).unwrap());
    for &algorithm in Algorithm::ALL {
        let network = if matches!(algorithm.family(), Family::Soft | Family::MaxCsp) { &soft } else { &hard };
        for &setting in Setting::ALL.iter().filter(|setting| !setting.values(algorithm).is_empty()) {
            let values = if setting == Setting::Epsilon { vec!["0", "3"] } else { setting.values(algorithm) };
            let run = |value: &str| {
                let variant = Variant::from(algorithm).with(setting, value).unwrap();
                assert_eq!(variant.to_string().to_uppercase().parse(), Ok(variant.clone()));
                let outcome = arcwise::solve(network, &Options::new().variant(variant)).unwrap();
                (outcome.bound(), (outcome.statistics().checks(), outcome.statistics().nodes()))
            };
            let (bounds, work): (BTreeSet<_>, BTreeSet<_>) = values.into_iter().map(run).unzip();
            assert_eq!(bounds.len(), 1, "{algorithm} {setting:?}");
            assert!(work.len() > 1, "{algorithm} {setting:?}");
        }
    }
}

#[test]
fn a_refusal_lists_what_there_is() {
    let refusal = |text: &str| text.parse::<Variant>().unwrap_err().to_string();
    assert_eq!(refusal("ac9"), "no algorithm is named `ac9`");
    assert_eq!(refusal("ac3:fifo"), "expected SETTING=VALUE, found `fifo`");
    assert_eq!(refusal("ac3:dac-order=input"), "`ac3` has no setting `dac-order`; it has arc-order, variable-order");
    assert_eq!(refusal("vac:colour=red"), "`vac` has no setting `colour`; it has none");
    assert!(refusal("plfc:variable-order=size").ends_with("it takes forward-degree, degree, input"));
    assert!(refusal("minlac7:epsilon=-1").contains("cannot be `-1`"));
}
