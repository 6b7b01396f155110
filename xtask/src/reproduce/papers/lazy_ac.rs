//! Schiex, Régin, Gaspin and Verfaillie: AC-7 against the lazy algorithms.

use ac_lazy::{Algorithm, Criterion, Options};
use anyhow::Result;
use csp_generate::{Random, queens, shuffled, synthetic_rna, zebra};
use csp_lab::Metric::{Checks, PeakHeap, Removed};
use csp_lab::{Contender, Plot, Results, Sample};

use crate::reproduce::contenders::{self, FILTER_METHOD};
use crate::reproduce::lab::Lab;
use crate::reproduce::report::{Claim, Report, figure, percent, span};

const AC7: &str = "AC-7";
const LAC7: &str = "LAC7";
const PLUS: &str = "LAC7+";
const MIN_SIZE: &str = "MinLAC7+ D";
const MIN_RATIO: &str = "MinLAC7+ D/Δ";

/// The paper's n − 1 + ⌊(n − 1)(n − 2) / 4⌋ constraints on 40 variables.
const CONSTRAINTS: usize = 39 + 39 * 38 / 4;
/// Ratios of checks that we take for "the same".
const SAME: std::ops::RangeInclusive<f64> = 0.9..=1.1;

pub(super) fn redo(lab: &Lab) -> Result<Report> {
    let mut report = Report::new(
        "Lazy arc consistency",
        "Thomas Schiex, Jean-Charles Régin, Christine Gaspin and Gérard Verfaillie, *Lazy arc consistency*, AAAI 1996. \
         MinLAC7+ D seeks the smallest domain, and MinLAC7+ D/Δ the smallest size over degree. Our copy lacks the \
         paper's plots, so we compare with its text and tables. Where its words give no number, the threshold in \
         brackets is ours.",
    );
    let lazy = |name, algorithm| contenders::lazy(name, Options::new().algorithm(algorithm));
    let minimum =
        |name, criterion| contenders::lazy(name, Options::new().algorithm(Algorithm::MinLac7).criterion(criterion));
    let contenders = [
        contenders::filter(AC7, ac_classic::Ac7::new),
        lazy(LAC7, Algorithm::Lac7),
        lazy(PLUS, Algorithm::Lac7Plus),
        minimum(MIN_SIZE, Criterion::Size),
        minimum(MIN_RATIO, Criterion::SizeOverDegree),
    ];
    for experiment in [zebra_orders, many_queens, uniform_domains, varying_domains, celar, rna] {
        experiment(lab, &mut report, &contenders)?;
    }
    Ok(report)
}

/// The checks of `algorithm` as a share of AC-7's.
fn share(data: &Results, algorithm: &str) -> f64 {
    data.ratio(algorithm, AC7, Checks)
}

/// Claims something of the share of each of `algorithms`.
fn claim_shares<'r>(
    report: &'r mut Report,
    text: &str,
    data: &Results,
    algorithms: &[&str],
    holds: impl Fn(f64) -> bool,
) -> &'r mut Claim {
    let shares: Vec<String> = algorithms.iter().map(|name| format!("{name} {}", percent(share(data, name)))).collect();
    let held = algorithms.iter().all(|algorithm| holds(share(data, algorithm)));
    report.claim(text, held, format!("Of AC-7's checks: {}.", shares.join(", ")))
}

fn zebra_orders(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let size = lab.sample_size(1000, 100);
    let data =
        lab.measure("zebra", [Sample::new("zebra", 0.0, |seed| Ok(shuffled(&zebra(), seed)?))], size, contenders)?;
    let introduction = format!(
        "The puzzle under {size} random orders of its variables and values. The paper gives neither its model nor the \
         number of orders."
    );
    report.section("Zebra", &data, introduction);
    let published =
        [(AC7, &[899.0][..]), (LAC7, &[408.0]), (PLUS, &[452.0]), (MIN_SIZE, &[452.0]), (MIN_RATIO, &[452.0])];
    report.means(&data, Checks, &published);
    let text = "Zebra: LAC7 and LAC7+ need about half of AC-7's checks (at most 60%).";
    claim_shares(report, text, &data, &[LAC7, PLUS], |share| share <= 0.6);
    let text = "Zebra: both MinLAC7+ make exactly the checks of LAC7+.";
    claim_shares(report, text, &data, &[PLUS, MIN_SIZE, MIN_RATIO], |other| other == share(&data, PLUS));
    Ok(())
}

fn many_queens(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let sizes = (5..=lab.pick(60, 30)).step_by(5);
    let samples = sizes.map(|size| Sample::new("n queens", size as f64, move |_| Ok(queens(size)?)));
    let data = lab.measure("queens", samples, 1, contenders)?;
    report.section("Queens", &data, "These networks are arc consistent. The lines of AC-7 and both MinLAC7+ coincide.");
    report.plot(Plot::new("Queens", &data, "queens", Checks));
    let text = "Queens: both MinLAC7+ do as AC-7 does (within 10%).";
    claim_shares(report, text, &data, &[MIN_SIZE, MIN_RATIO], |share| SAME.contains(&share));
    Ok(())
}

fn over_tightness(class: &'static str, random: Random) -> impl Iterator<Item = Sample> {
    let random = random.connected(true).constraints(CONSTRAINTS);
    (5..=100).step_by(5).map(move |x| Sample::random(class, x as f64, random.clone().tightness(x as f64 / 100.0)))
}

/// The least tightness at which some network wipes out, and the least from which all do.
fn wipe_outs(data: &Results) -> (usize, usize) {
    let some = data.points().find(|point| point.failed() > 0.0);
    let all = data.points().rev().take_while(|point| point.failed() == 1.0).last();
    [some, all].map(|point| point.map_or(usize::MAX, |point| point.x() as usize)).into()
}

fn uniform_domains(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let size = lab.sample_size(50, 5);
    let data =
        lab.measure("random", over_tightness("40 variables, 15 values", Random::new(40, 15)), size, contenders)?;
    let introduction =
        format!("Connected graphs of {CONSTRAINTS} constraints, with {size} networks at each tightness.");
    report.section("Random networks", &data, introduction);
    report.plot(Plot::new("Random networks", &data, "tightness in %", Checks));

    let (some, all) = wipe_outs(&data);
    report.claim(
        "Random: the wipe-out threshold is at a tightness of 70% (within one step).",
        some <= 75 && all >= 65,
        format!("Some wipe out at {some}%, and all from {all}%."),
    );
    let text = "Random: with no wipe-out, laziness saves much (half or more).";
    claim_shares(report, text, &data.failing(false), &[LAC7, PLUS], |share| share <= 0.5);
    let text = "Random: with a wipe-out, the lazy algorithms do as well as AC-7 (at most 10% more).";
    claim_shares(report, text, &data.failing(true), &[LAC7, PLUS], |share| share <= *SAME.end());
    let untouched = data.only(|point| point.mean(AC7, Removed) == 0.0);
    let text = "Random: where nothing is deleted, MinLAC7+ D does all the work of AC-7 (within 10%).";
    claim_shares(report, text, &untouched, &[MIN_SIZE], |share| SAME.contains(&share));
    let text = "Random: there MinLAC7+ D/Δ already saves checks (over 10%).";
    claim_shares(report, text, &untouched, &[MIN_RATIO], |share| share < *SAME.start());
    let text = "Random: just before the threshold MinLAC7+ D saves checks too.";
    claim_shares(report, text, &data.only(|point| point.x() + 5.0 == some as f64), &[MIN_SIZE], |share| share < 1.0);
    Ok(())
}

fn varying_domains(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let size = lab.sample_size(20, 5);
    let samples = over_tightness("40 variables, 5 to 25 values", Random::new(40, 15).domain_sizes(5..=25));
    let data = lab.measure("varying", samples, size, contenders)?;
    let introduction = format!(
        "The same graphs with each domain's size drawn from 5 to 25, and {size} networks at each tightness. We take \
         the tightness as a share of each constraint's own pairs; the paper does not say how it took it."
    );
    report.section("Varying domains", &data, introduction);
    report.plot(Plot::new("Varying domains", &data, "tightness in %", Checks));

    let (some, all) = wipe_outs(&data);
    report.claim(
        "Varying domains: wipe-outs begin at a tightness of 10%, and are certain only from 65% (within one step).",
        some <= 15 && (60..=70).contains(&all),
        format!("Some wipe out at {some}%, and all from {all}%."),
    );
    let text = "Varying domains: with no wipe-out, both MinLAC7+ save much (half or more).";
    claim_shares(report, text, &data.failing(false), &[MIN_SIZE, MIN_RATIO], |share| share <= 0.5);
    Ok(())
}

fn celar(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    const SCENARIOS: [&str; 4] = ["scen03", "scen05", "scen09", "scen11"];
    const PUBLISHED_CHECKS: [(&str, &[f64]); 4] = [
        (AC7, &[412_594.0, 696_221.0, 6_833.0, 638_932.0]),
        (LAC7, &[38_247.0, 877_375.0, 7_754.0, 55_837.0]),
        (PLUS, &[28_047.0, 338_961.0, 5_572.0, 58_287.0]),
        (MIN_SIZE, &[49_737.0, 338_961.0, 5_572.0, 76_389.0]),
    ];
    const PUBLISHED_DELETIONS: [(&str, &[f64]); 4] = [
        (AC7, &[0.0, 12_046.0, 499.0, 0.0]),
        (LAC7, &[0.0, 11_452.0, 278.0, 0.0]),
        (PLUS, &[0.0, 9_898.0, 231.0, 0.0]),
        (MIN_SIZE, &[0.0, 9_898.0, 231.0, 0.0]),
    ];
    let Some(samples) = lab.celar(&SCENARIOS) else {
        report.skip_celar(&SCENARIOS);
        return Ok(());
    };
    let data = lab.measure("celar", samples, 1, contenders)?;
    let introduction = "Radio link frequency assignment, from the French Centre d'Électronique de l'Armement, with \
        every binary constraint hard. In scen09 the preset frequencies that may not move are kept, and the values that \
        they rule out do not count as deleted; those that may move are left out. The paper does not say which it kept, \
        and of the three choices (all, none, these) only this one gives its counts. They also depend on orders that \
        the paper does not give, which [Arc consistency](../arc-consistency.md) lists.";
    report.section("CELAR", &data, introduction);
    report.means(&data, Checks, &PUBLISHED_CHECKS);
    report.means(&data, Removed, &PUBLISHED_DELETIONS);

    for published in PUBLISHED_CHECKS {
        report.promise_published(&data, &SCENARIOS, published, Checks);
    }
    for published in [PUBLISHED_DELETIONS[0], PUBLISHED_DELETIONS[1]] {
        report.promise_published(&data, &SCENARIOS, published, Removed);
    }
    let differences = PUBLISHED_DELETIONS[2..].iter().flat_map(|&(algorithm, counts)| {
        let ours = SCENARIOS.map(|scenario| (scenario, data.class(scenario).mean(algorithm, Removed)));
        let differing = ours.into_iter().zip(counts).filter(|&((_, ours), &theirs)| ours != theirs);
        differing
            .map(move |((scenario, ours), theirs)| format!("{algorithm} is off by {} on {scenario}.", ours - theirs))
    });
    let differences: Vec<String> = differences.collect();
    let evidence = if differences.is_empty() { "To the digit.".to_owned() } else { differences.join(" ") };
    report
        .claim("The published values deleted of LAC7+ and MinLAC7+.", differences.is_empty(), evidence)
        .or_because("The checks of those runs match to the digit. The difference is unexplained.");
    let wiped_out = data.class("scen09").points().all(|point| point.failed() == 1.0);
    report.claim("scen09 wipes out.", wiped_out, "All five algorithms agree.").promised();
    for scenario in ["scen03", "scen11"] {
        let text = format!("On {scenario} laziness saves enormously (four checks in five or more).");
        claim_shares(report, &text, &data.class(scenario), &[LAC7, PLUS, MIN_SIZE], |share| share <= 0.2);
    }
    for scenario in ["scen05", "scen09"] {
        let text = format!("On {scenario} the lazy algorithms do much as AC-7 does (within a factor of 3).");
        let similar = |share: f64| (1.0 / 3.0..=3.0).contains(&share);
        claim_shares(report, &text, &data.class(scenario), &[LAC7, PLUS, MIN_SIZE], similar);
    }
    Ok(())
}

fn rna(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let lengths = lab.pick(&[76, 124, 377][..], &[76, 124]);
    let strand =
        |&length| Sample::new(format!("{length} bases"), length as f64, move |seed| Ok(synthetic_rna(length, seed)?));
    let data = lab.measure("rna", lengths.iter().map(strand), 1, contenders)?;
    let introduction = format!(
        "The paper's three RNA problems are lost, so these are **synthetic**: foldings of random strands, with a \
         complete graph of loose closures. Its LAC7 counts are the numbers of pairs among 76, 124 and 377 variables, \
         so we take those lengths, and the match of those counts is by construction. Its AC-7 ran out of memory on the \
         third. Our smallest domains are not small, so MinLAC7+ has to activate much of every domain. {FILTER_METHOD}"
    );
    report.section("A synthetic stand-in for the RNA problems", &data, introduction);
    report.means(&data, Checks, &[(AC7, &[146_276.0, 650_839.0]), (LAC7, &[2_850.0, 7_626.0, 70_876.0])]);
    report.means(&data, PeakHeap, &[]);

    let lost = "The problems are lost. Our stand-in has no small domain, and so cannot show this.";
    report.untestable("RNA: both MinLAC7+ make exactly the checks of LAC7.", lost);
    report.untestable("RNA: the published checks, and AC-7 runs out of memory on the third.", "The problems are lost.");
    let text = "Synthetic RNA: LAC7 and LAC7+ save much (nine checks in ten or more).";
    claim_shares(report, text, &data, &[LAC7, PLUS], |share| share <= 0.1).ours();
    let memory = data.ratio_range(LAC7, AC7, PeakHeap);
    let most = data.points().last().map_or(f64::NAN, |point| point.mean(AC7, PeakHeap) / 1e3);
    report
        .claim(
            "Synthetic RNA: LAC7 needs little memory (at most half of AC-7's).",
            memory.1 <= 0.5,
            format!("{} of AC-7's, which reaches {} MB.", span(memory, percent), figure(most)),
        )
        .ours();
    Ok(())
}
