//! Barták's lecture: the whole family across the phase transition, and lazy arc consistency inside MAC.

use ac_classic::{Ac7, Algorithm};
use anyhow::Result;
use csp_generate::Random;
use csp_lab::Metric::{Checks, Nodes, PeakHeap, Removed, Time};
use csp_lab::{Contender, Definition, Plot, Sample};

use crate::reproduce::contenders::{self, FILTER_METHOD};
use crate::reproduce::lab::Lab;
use crate::reproduce::papers::search_samples;
use crate::reproduce::report::{Report, percent};

const FAMILY: [(&str, Algorithm); 12] = [
    ("AC-1", Algorithm::Ac1),
    ("AC-2", Algorithm::Ac2),
    ("AC-3", Algorithm::Ac3),
    ("AC-4", Algorithm::Ac4),
    ("AC-5", Algorithm::Ac5),
    ("AC-6", Algorithm::Ac6),
    ("AC-7", Algorithm::Ac7),
    ("AC-8", Algorithm::Ac8),
    ("AC-3.1", Algorithm::Ac3_1),
    ("AC-2001", Algorithm::Ac2001),
    ("AC-3d", Algorithm::Ac3d),
    ("AC-3 bit", Algorithm::Ac3Bit),
];

pub(super) fn redo(lab: &Lab) -> Result<Report> {
    let mut report = Report::new(
        "The arc consistency family",
        "Roman Barták's lecture on arc consistency, 2013. It ranks the algorithms without figures, so the networks are \
         our choice, and each claim is judged on the mean over all points.",
    );
    let contenders = FAMILY.map(|(name, algorithm)| contenders::filter(name, move || algorithm.propagator()));
    family(lab, &mut report, &contenders)?;
    celar(lab, &mut report, &contenders)?;
    lazy_inside_search(lab, &mut report)?;
    Ok(report)
}

fn family(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let loose = (10..=70).step_by(10).map(|x| ("before the phase transition", x));
    let tightnesses = loose.chain((72..=94).step_by(2).map(|x| ("through the phase transition", x)));
    let random = Random::new(50, 30).constraints(300);
    let samples =
        tightnesses.map(|(class, x)| Sample::random(class, x as f64, random.clone().tightness(x as f64 / 100.0)));
    let size = lab.sample_size(50, 4);
    let data = lab.measure("family", samples, size, contenders)?;
    let first_wipe_out = data.points().find(|point| point.failed() > 0.0).map_or(100.0, |point| point.x());
    let introduction = format!(
        "{size} random networks of 50 variables, 30 values and 300 constraints at each tightness. Wipe-outs begin at \
         {first_wipe_out}%. Each algorithm has its default settings. AC-3 bit reads a word of a table at a time, and \
         counts a check for each pair in it. {FILTER_METHOD}"
    );
    report.section("Across the phase transition", &data, introduction);
    report.overall(&data, &[Checks, Time, PeakHeap]);
    for metric in [Checks, Time, PeakHeap] {
        report.plot(Plot::new("The AC family", &data, "tightness in %", metric));
    }

    let consistent = data.failing(false);
    let agree =
        FAMILY.iter().filter(|(name, _)| consistent.mean(name, Removed) == consistent.mean("AC-1", Removed)).count();
    let evidence = format!("{agree} of {} do, and all agree on each wipe-out.", FAMILY.len());
    report.claim("Short of a wipe-out, all delete as many values.", agree == FAMILY.len(), evidence).promised();
    let pooled = data.pooled();
    for (text, lower, higher, metric) in [
        ("AC-2 spares work that AC-1 repeats.", "AC-2", "AC-1", Checks),
        ("So does AC-3.", "AC-3", "AC-1", Checks),
        ("AC-4, though optimal in the worst case, is slower than AC-3 on average.", "AC-3", "AC-4", Time),
        ("AC-4 takes more memory than AC-3.", "AC-3", "AC-4", PeakHeap),
        ("AC-6 takes less memory than AC-4.", "AC-6", "AC-4", PeakHeap),
        ("AC-6 is faster than AC-4.", "AC-6", "AC-4", Time),
        ("AC-7 is faster than AC-4.", "AC-7", "AC-4", Time),
        ("AC-7 gains on AC-6 from the symmetry of a constraint.", "AC-7", "AC-6", Checks),
        ("AC-3.1 gains on AC-3 by remembering the last support.", "AC-3.1", "AC-3", Checks),
        ("AC-2001 gains likewise on AC-8.", "AC-2001", "AC-8", Checks),
    ] {
        report.claim_less(text, &pooled, lower, higher, metric);
    }
    Ok(())
}

fn celar(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    const SCENARIOS: [&str; 4] = ["scen03", "scen05", "scen08", "scen11"];
    let Some(samples) = lab.celar(&SCENARIOS) else {
        report.skip_celar(&SCENARIOS);
        return Ok(());
    };
    let data = lab.measure("celar", samples, 1, contenders)?;
    let introduction = "Radio link frequency assignment, from the French Centre d'Électronique de l'Armement, with \
        every binary constraint hard. scen03 and scen11 lose no value, and scen08 wipes out. The counts that papers \
        have published are in the reports on [lazy arc consistency](lazy-ac.md#celar) and [AC-3d](ac3d.md#celar).";
    report.section("CELAR", &data, introduction);
    let row = |&(name, _): &(&str, Algorithm)| {
        let shares = SCENARIOS.map(|scenario| percent(data.class(scenario).ratio(name, "AC-3", Checks)));
        [name.to_owned()].into_iter().chain(shares).collect()
    };
    report.table(&[&["checks, as a share of AC-3's"], &SCENARIOS[..]].concat(), FAMILY.iter().map(row));
    Ok(())
}

fn lazy_inside_search(lab: &Lab, report: &mut Report) -> Result<()> {
    let lazy = |name, algorithm| {
        Contender::mac(name, Definition::Sound, move || {
            ac_lazy::Options::new().algorithm(algorithm).criterion(ac_lazy::Criterion::SizeOverDegree).propagator()
        })
    };
    let contenders = [
        Contender::mac("AC-7", Definition::Arc, Ac7::new),
        lazy("LAC7", ac_lazy::Algorithm::Lac7),
        lazy("LAC7+", ac_lazy::Algorithm::Lac7Plus),
        lazy("MinLAC7+", ac_lazy::Algorithm::MinLac7),
    ];
    let size = lab.sample_size(50, 5);
    let data = lab.measure("lazy-mac", search_samples(), size, &contenders)?;
    let introduction = format!(
        "The paper on lazy arc consistency leaves this to later work. One MAC seeks a solution of {size} networks at \
         each point. It branches on the least domain size over degree. Under LAC7 and LAC7+ those sizes still hold the \
         unchecked values, and MinLAC7+ locates the true least itself."
    );
    report.section("Lazy arc consistency inside MAC", &data, introduction);
    report.overall(&data, &[Checks, Nodes, Time]);
    for metric in [Checks, Nodes, Time] {
        report.plot(Plot::new("Lazy AC inside MAC", &data, "tightness in %", metric));
    }
    let loose = data.only(|point| point.x() <= 25.0).pooled();
    let text = "Inside MAC, LAC7+ saves checks on loose networks (tightness up to 25%).";
    report.claim_less(text, &loose, "LAC7+", "AC-7", Checks).ours();
    let nodes = data.ratio("LAC7+", "AC-7", Nodes);
    report
        .claim(
            "Not knowing the domain sizes costs LAC7+ nodes, as its authors feared.",
            nodes > 1.0,
            format!(
                "It takes {} of AC-7's nodes and {} of its checks.",
                percent(nodes),
                percent(data.ratio("LAC7+", "AC-7", Checks))
            ),
        )
        .ours();
    Ok(())
}
