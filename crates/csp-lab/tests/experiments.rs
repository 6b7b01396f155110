//! The checks catch wrong contenders and pass right ones, and the files say what was measured.

use csp_lab::arcwise::ac_classic::{self, Ac3, Dac, Nc, revise};
use csp_lab::arcwise::csp_core::binary::{Context, Halt, Propagator, Removal};
use csp_lab::arcwise::csp_generate::{Random, queens};
use csp_lab::arcwise::{self, Algorithm, Control, maxcsp, wcsp};
use csp_lab::{Contender, Definition, Error, Experiment, Metric, Plot, Run, Sample};

fn fault(contender: Contender) -> String {
    match contender.check() {
        Err(Error::Wrong { fault, network, .. }) => format!("{fault} ({} terms)", network.term_count()),
        other => panic!("{other:?}"),
    }
}

/// Arc consistency at the root, and nothing after a decision.
struct OnlyAtRoot;

impl Propagator for OnlyAtRoot {
    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        while context.view().arcs().try_fold(false, |removed, arc| Ok(revise(context, arc)? || removed))? {}
        Ok(())
    }

    fn propagate(&mut self, _: &mut Context<'_>, _: &Removal) -> Result<(), Halt> {
        Ok(())
    }
}

/// Never looks at the first value of the target.
struct OffByOne;

impl Propagator for OffByOne {
    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        for arc in context.view().arcs() {
            if context.find_support(arc, 0, 1)?.is_none() {
                context.remove_unsupported(arc, 0)?;
            }
        }
        Ok(())
    }
}

#[test]
fn propagators_are_held_to_their_definitions() {
    Contender::propagator("", Definition::Arc, ac_classic::Ac7::new).check().unwrap();
    Contender::propagator("", Definition::Directional, Dac::new).check().unwrap();
    Contender::mac("", Definition::Sound, || OnlyAtRoot).check().unwrap();

    let weak = fault(Contender::propagator("", Definition::Arc, Dac::new));
    assert!(weak.contains("with no support") && weak.ends_with("(1 terms)"), "{weak}");
    assert!(fault(Contender::propagator("", Definition::Directional, Nc::new)).contains("with no support"));
    assert!(fault(Contender::mac("", Definition::Arc, || OnlyAtRoot)).starts_with("at the root, then x"));
    assert!(fault(Contender::propagator("", Definition::Sound, || OffByOne)).contains("loses the solution"));
}

#[test]
fn bounds_and_soft_consistencies_are_held_to_brute_force() {
    Contender::max_csp_bound("", |node| node.distance()).check().unwrap();
    assert!(fault(Contender::max_csp_bound("", |node| node.distance() + 1)).contains("it gives the bound"));

    Contender::soft_consistency("", Definition::FullDirectional, |problem| problem.enforce_fdac()).check().unwrap();
    let weak = fault(Contender::soft_consistency("", Definition::Directional, |problem| problem.enforce_ac()));
    assert!(weak.contains("no full support"), "{weak}");
    assert!(
        fault(Contender::soft_consistency("", Definition::Arc, |problem| problem.enforce_dac())).contains("no support")
    );
    assert!(fault(Contender::soft_consistency("", Definition::Sound, |_| Err(Halt::Wipeout))).contains("brute force"));

    let dac = wcsp::Options::new().maintaining(wcsp::Consistency::Directional);
    Contender::weighted("", dac.clone().own_dac_order(|network| network.variables().rev().collect())).check().unwrap();
    assert!(fault(Contender::weighted("", dac.own_dac_order(|_| Vec::new()))).contains("refuses"));
    Contender::max_csp("", maxcsp::Options::new().value_rank(|(_, index), _| !index as u64)).check().unwrap();
}

#[test]
fn only_answers_that_cannot_both_be_right_fail_an_experiment() {
    let hopeless =
        Experiment::new("trial").samples([Sample::random("hopeless", 3.0, Random::tree(3, 2).tightness(1.0))]);
    let hopeless = hopeless.networks(1).contenders([Contender::filter(Algorithm::Ac3.into())]);
    let with = |contender| hopeless.clone().contenders([contender]).run().map(drop).map_err(|error| error.to_string());
    assert_eq!(with(Contender::filter(Algorithm::Nc.into())), Ok(()));
    assert_eq!(with(Contender::search(Algorithm::ForwardChecking.into())), Ok(()));

    let weak = Contender::new("NC", |network, _| Ok(Run::of_arc_consistency(&ac_classic::nc(network)?)));
    assert_eq!(with(weak).unwrap_err(), "trial: hopeless at 3, seed 0: ac3 wipes out, but NC does not wipe out");
    let hopeful =
        Contender::new("other", |_, _| Ok(Run::of_search(&arcwise::solve(&queens(4)?, &Default::default())?)));
    assert!(with(hopeful).unwrap_err().ends_with("other finds the optimum 0"));
    assert_eq!(with(Contender::filter(Algorithm::Ac3.into())).unwrap_err(), "two contenders are named `ac3`");
    assert!(with(Contender::filter(Algorithm::Pfc.into())).unwrap_err().contains("seed 0, pfc: `pfc` cannot filter"));
}

#[test]
fn the_files_hold_the_counts_of_each_run() {
    let sample = |tightness: f64| Sample::random("<a>, \"b\"\u{1}", tightness, Random::new(8, 5).tightness(tightness));
    let results = Experiment::new("trial")
        .samples([sample(0.25), sample(0.5).at_most(2).without("mine")])
        .contenders([
            Contender::filter(Algorithm::Ac3.into()),
            Contender::propagator("mine", Definition::Arc, Ac3::new),
        ])
        .networks(3)
        .run()
        .unwrap();
    let mut checks = [0, 1, 2].map(|seed| ac_classic::ac3(&sample(0.25).network(seed).unwrap()).unwrap().checks());
    let (totals, runs) = (results.totals_csv(), results.runs_csv());
    assert_eq!((totals.lines().count(), runs.lines().count()), (1 + 3, 1 + 8));
    assert!(totals.contains(&format!(",0.25,mine,3,0,0,{},", checks.iter().sum::<u64>())), "{totals}");
    assert!(runs.contains(&format!("\"<a>, \"\"b\"\"\u{1}\",0.25,ac3,2,false,false,0,{},", checks[2])), "{runs}");
    checks.sort_unstable();
    let quartile = results.points().next().unwrap().quantile("mine", Metric::Checks, 0.25);
    assert_eq!(quartile, (checks[0] + checks[1]) as f64 / 2.0);

    let folder = tempfile::tempdir().unwrap();
    results.write(folder.path().join("new"), "tightness").unwrap();
    let plot = std::fs::read_to_string(folder.path().join("new/trial-checks.svg")).unwrap();
    assert!(plot.contains("&lt;a&gt;") && !plot.contains('\u{1}'));
    assert!(results.write(folder.path().join("new/trial.csv"), "").unwrap_err().to_string().contains("trial.csv"));
}

#[test]
fn curves_that_coincide_both_show_and_capped_runs_are_told_apart() {
    let twin = |name| Contender::search(Algorithm::Backtracking.into()).named(name);
    let samples = [4, 8].map(|size| Sample::new("queens", size as f64, move |_| Ok(queens(size)?)));
    let experiment = Experiment::new("").samples(samples).contenders([twin("a"), twin("b")]).networks(1);
    let results = experiment.control(Control::new().node_limit(100)).run().unwrap();
    assert!(results.points().map(|point| point.mean("a", Metric::Capped)).eq([0.0, 1.0]));
    let plot = Plot::new("", &results, "", Metric::Checks).to_svg();
    let dashes =
        ["#0072B2", "#D55E00"].map(|colour| plot.matches(&format!("stroke=\"{colour}\" stroke-width=\"2\"")).count());
    assert!(dashes[0] > 10 && dashes[0] == dashes[1] && plot.contains("hollow"), "{dashes:?}");
    for nothing in
        [Plot::cactus("", &results, Metric::Removed), Plot::new("", &results.class("none"), "", Metric::Time)]
    {
        assert!(nothing.to_svg().ends_with("</svg>\n"));
    }
}
