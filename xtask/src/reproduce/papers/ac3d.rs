//! Van Dongen: the domain heuristics L and D, and AC-3d against AC-3 and AC-7.

use ac_classic::{Ac3, Ac3d, Ac7, ArcHeuristic, DomainHeuristic};
use anyhow::Result;
use csp_generate::Random;
use csp_lab::Metric::{Checks, Nodes, Removed, Time};
use csp_lab::{Contender, Definition, Plot, Results, Sample};

use crate::reproduce::contenders::{self, FILTER_METHOD};
use crate::reproduce::lab::Lab;
use crate::reproduce::papers::search_samples;
use crate::reproduce::report::{Report, figure, percent, span};

const AC3: &str = "AC-3";
const AC3D: &str = "AC-3d";
const AC7: &str = "AC-7";

pub(super) fn redo(lab: &Lab) -> Result<Report> {
    let mut report = Report::new(
        "AC-3d",
        "Marc van Dongen, *AC-3d an efficient arc-consistency algorithm with a low space-complexity*, 2002. AC-3 and \
         AC-3d both take the paper's arc heuristic. Its figures for AC-7 are those of Bessière, Freuder and Régin, on \
         another machine; ours come from one program.",
    );
    let contenders =
        [contenders::filter(AC3, ac3), contenders::filter(AC3D, Ac3d::new), contenders::filter(AC7, Ac7::new)];
    formulas(lab, &mut report);
    estimates(&mut report);
    random_classes(lab, &mut report, &contenders)?;
    celar(lab, &mut report, &contenders)?;
    inside_search(lab, &mut report)?;
    Ok(report)
}

fn ac3() -> Ac3 {
    Ac3::new().arc_heuristic(ArcHeuristic::SmallestDomains)
}

fn formulas(lab: &Lab, report: &mut Report) {
    let most_cells = if lab.is_full() { 20 } else { 16 };
    let shapes = (1..=6).flat_map(|rows| (1..=6).map(move |columns| (rows, columns)));
    let (mut table, mut exact, mut never_worse) = (Vec::new(), 0, 0);
    let shapes: Vec<(usize, usize)> = shapes.filter(|(rows, columns)| rows * columns <= most_cells).collect();
    for &(rows, columns) in &shapes {
        let matrices = 1u32 << (rows * columns);
        let [l, d] = [DomainHeuristic::Lexicographic, DomainHeuristic::DoubleSupport].map(|heuristic| {
            let checks =
                |matrix: u32| heuristic.supports(rows, columns, |r, c| matrix >> (r * columns + c) & 1 == 1).checks();
            let counted = (0..matrices).map(checks).sum::<u64>() as f64;
            [counted, heuristic.average_checks(rows, columns) * f64::from(matrices)]
        });
        exact += usize::from([l, d].iter().all(|[counted, formula]| (counted - formula).abs() < 1e-3));
        never_worse += usize::from(d[0] <= l[0]);
        if rows.min(columns) > 1 {
            let totals = l.into_iter().chain(d).map(|total| figure(total.round()));
            table.push([format!("{rows} × {columns}")].into_iter().chain(totals).collect());
        }
    }
    report.text(format!(
        "## L and D\n\nThe checks summed over every matrix of zeros and ones, beside the paper's average times the \
         number of matrices. We try every shape up to 6 × 6 that has at most {most_cells} entries, and list those with \
         two rows and two columns or more."
    ));
    report.table(&["Shape", "L counted", "L by formula", "D counted", "D by formula"], table);
    let count = shapes.len();
    report
        .claim("The formulas for L and D are exact.", exact == count, format!("On {exact} of {count} shapes."))
        .promised();
    let text = "On average D makes no more checks than L.";
    report.claim(text, never_worse == count, format!("On {never_worse} of {count} shapes."));
}

/// Holds the paper's approximation and bounds against its exact formulas.
fn estimates(report: &mut Report) {
    const LARGEST: usize = 40;
    let [l, d] = [DomainHeuristic::Lexicographic, DomainHeuristic::DoubleSupport];
    let error = |size: usize| {
        let estimate = 4.0 * size as f64 - 2.0 * (size as f64).log2() - 0.665_492;
        (estimate / l.average_checks(size, size) - 1.0).abs()
    };
    let errors = [10, 20, LARGEST].map(|size| format!("{:.3}% at {size}", 100.0 * error(size)));
    let text = "2a + 2b − 2 log₂ a − 0.665492 is within 0.5% of L's average at a = b = 10, and stays so as they grow.";
    report.claim(text, (10..=LARGEST).all(|size| error(size) < 0.005), format!("It is off by {}.", errors.join(", ")));

    let shapes = (1..=LARGEST).flat_map(|a| (1..=LARGEST).map(move |b| (a, b))).filter(|(a, b)| a + b >= 14);
    let shapes: Vec<(usize, usize)> = shapes.collect();
    let mut claim_below = |text: &str, name: &str, limit: f64, base: fn(f64, f64) -> f64| {
        let excess = |&(a, b): &(usize, usize)| d.average_checks(a, b) - base(a.min(b) as f64, a.max(b) as f64);
        let worst = shapes.iter().max_by(|x, y| excess(x).total_cmp(&excess(y))).expect("there are shapes");
        let held = shapes.iter().filter(|shape| excess(shape) < limit).count();
        let evidence = format!(
            "On {held} of the {} such shapes up to {LARGEST} × {LARGEST}. D's average less {name} is at most {:.3}, at {} × {}.",
            shapes.len(),
            excess(worst),
            worst.0,
            worst.1
        );
        report.claim(text, held == shapes.len(), evidence);
    };
    claim_below("For a + b ≥ 14, D averages less than 2 max(a, b) + 2 checks.", "2 max(a, b)", 2.0, |_, max| {
        2.0 * max
    });
    claim_below("For a + b ≥ 14, D also stays below the paper's finer bound.", "that bound", 0.0, |min, max| {
        2.0 * max + 2.0 - (2.0 * max + min) * (-min).exp2() - (2.0 * min + 3.0 * max) * (-max).exp2()
    });
    // Each value of the larger domain must find its own support, and no check serves two of them.
    let text = "For a + b ≥ 14, D is within two checks of any algorithm on average.";
    claim_below(text, "the max(a, b)(2 − 2^(1 − min(a, b))) that any algorithm needs", 2.0, |min, max| {
        max * (2.0 - (1.0 - min).exp2())
    });
}

const UNDER: &str = "under-constrained";
const OVER: &str = "over-constrained";
const SPARSE: &str = "sparse";
const DENSE: &str = "dense";

fn random_classes(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    let classes =
        [(UNDER, 150, 0.045, 0.5), (OVER, 150, 0.045, 0.94), (SPARSE, 150, 0.045, 0.918), (DENSE, 50, 1.0, 0.875)];
    let samples = classes.map(|(class, variables, density, tightness)| {
        Sample::random(class, variables as f64, Random::new(variables, 50).density(density).tightness(tightness))
    });
    let size = lab.sample_size(50, 8);
    let data = lab.measure("random", samples, size, contenders)?;
    let introduction = format!(
        "{size} networks each of ⟨150, 50, 0.045, 0.5⟩ (under-constrained), ⟨150, 50, 0.045, 0.94⟩ (over-constrained), \
         and at the phase transition ⟨150, 50, 0.045, 0.918⟩ (sparse) and ⟨50, 50, 1, 0.875⟩ (dense). Those are split \
         into the networks that can be made arc consistent (AC) and the inconsistent ones (IC). Our generator is not \
         the paper's, so the samples differ. {FILTER_METHOD}"
    );
    report.section("Random networks", &data, introduction);

    // For each group: the published checks of AC-3, AC-3d and AC-7.
    let mut groups = vec![
        (UNDER.to_owned(), data.class(UNDER), [99_959.0, 50_862.0, 94_030.0]),
        (OVER.to_owned(), data.class(OVER), [135_966.0, 69_742.0, 205_070.0]),
    ];
    for (class, wipes_out, published) in [
        (SPARSE, false, [2_254_058.0, 1_734_362.0, 481_878.0]),
        (SPARSE, true, [2_602_318.0, 2_010_055.0, 535_095.0]),
        (DENSE, false, [4_025_746.0, 2_592_579.0, 820_814.0]),
        (DENSE, true, [6_407_079.0, 4_287_835.0, 912_795.0]),
    ] {
        let label = format!("{class}, {}", if wipes_out { "IC" } else { "AC" });
        groups.push((label, data.class(class).failing(wipes_out), published));
    }
    let row = |(label, part, published): &(String, Results, [f64; 3])| {
        let networks = part.points().next().map_or(0, |point| point.networks());
        let checks = [AC3, AC3D, AC7].into_iter().zip(published);
        let checks = checks.map(|(name, &theirs)| format!("{} ({})", figure(part.mean(name, Checks)), figure(theirs)));
        let times = [AC3, AC3D, AC7].map(|name| figure(part.mean(name, Time)));
        [label.clone(), networks.to_string()].into_iter().chain(checks).chain(times).collect()
    };
    let header = ["checks (published)", "networks", AC3, AC3D, AC7, "AC-3 ms", "AC-3d ms", "AC-7 ms"];
    report.table(&header, groups.iter().map(row));

    let ours = data.class(OVER).mean(AC3, Checks);
    report.text(format!(
        "On the over-constrained networks our AC-3 takes {} times the published checks, and our AC-3d {} times. \
         Samples do not differ by that much, and the gap is unexplained.",
        figure(ours / groups[1].2[0]),
        figure(data.class(OVER).mean(AC3D, Checks) / groups[1].2[1]),
    ));

    let outside = data.only(|point| [UNDER, OVER].contains(&point.class()));
    let inside = data.only(|point| [SPARSE, DENSE].contains(&point.class()));
    report.claim_less("Random: AC-3d always makes fewer checks than AC-3.", &data, AC3D, AC3, Checks);
    report.claim_less("Random: AC-3d always takes less time than AC-3.", &data, AC3D, AC3, Time);
    report.claim_less("Outside the phase transition AC-3d makes fewer checks than AC-7.", &outside, AC3D, AC7, Checks);
    report.claim_less("Outside the phase transition AC-3d takes less time than AC-7.", &outside, AC3D, AC7, Time);
    report.claim_less("At the phase transition AC-7 makes fewer checks than AC-3d.", &inside, AC7, AC3D, Checks);
    report.claim_less("At the sparse phase transition AC-3d takes less time.", &data.class(SPARSE), AC3D, AC7, Time);
    report.claim_less("At the dense phase transition AC-7 takes less time.", &data.class(DENSE), AC7, AC3D, Time);
    Ok(())
}

fn celar(lab: &Lab, report: &mut Report, contenders: &[Contender]) -> Result<()> {
    const SCENARIOS: [&str; 4] = ["scen03", "scen05", "scen08", "scen11"];
    const PUBLISHED: [(&str, &[f64]); 2] =
        [(AC3, &[615_371.0, 833_282.0, 1_170_748.0, 971_893.0]), (AC3D, &[267_532.0, 250_797.0, 25_930.0, 406_247.0])];
    let Some(samples) = lab.celar(&SCENARIOS) else {
        report.skip_celar(&SCENARIOS);
        return Ok(());
    };
    let data = lab.measure("celar", samples, 1, contenders)?;
    let introduction = "Radio link frequency assignment, from the French Centre d'Électronique de l'Armement, with \
        every binary constraint hard. On scen05 and scen08 values are removed, so the counts depend on how ties \
        between arcs are broken. No order that we tried gives the published ones, and they stay unexplained. Each time is that of a single run.";
    report.section("CELAR", &data, introduction);
    let row = |(algorithm, counts): (&str, &[f64])| {
        let ours = SCENARIOS.map(|scenario| data.class(scenario).mean(algorithm, Checks));
        let cells =
            ours.into_iter().zip(counts).map(|(ours, &theirs)| format!("{} ({})", figure(ours), figure(theirs)));
        [algorithm.to_owned()].into_iter().chain(cells).collect()
    };
    report.table(&[&["checks (published)"], &SCENARIOS[..]].concat(), PUBLISHED.map(row));
    report.text(format!(
        "AC-7's checks are in the [report on lazy arc consistency](lazy-ac.md#celar). The two papers agree on scen03 and \
         scen11, but for scen05 this one quotes 848,438. On scen08 we count {} (654,086).",
        figure(data.class("scen08").mean(AC7, Checks))
    ));
    report.means(&data, Time, &[]);

    for (algorithm, counts) in PUBLISHED {
        report.promise_published(&data, &["scen03", "scen11"], (algorithm, &[counts[0], counts[3]]), Checks);
    }
    let shares = PUBLISHED.iter().flat_map(|&(algorithm, counts)| {
        [1, 2].map(|column| data.class(SCENARIOS[column]).mean(algorithm, Checks) / counts[column])
    });
    let range = shares.fold((f64::INFINITY, 0.0f64), |(least, most), share| (least.min(share), most.max(share)));
    let evidence = format!("Ours are {} of them.", span(range, percent));
    let text = "The published checks of AC-3 and AC-3d on scen05, scen08.";
    report.claim(text, range == (1.0, 1.0), evidence).or_because("The difference is unexplained.");
    let removed = [AC3D, AC7].map(|algorithm| data.class("scen05").ratio(algorithm, AC3, Removed));
    let evidence =
        format!("AC-3d and AC-7 delete {} and {} of what AC-3 does.", percent(removed[0]), percent(removed[1]));
    report.claim("The three delete as many values of scen05.", removed == [1.0; 2], evidence).ours().promised();
    let wiped_out = data.class("scen08").points().all(|point| point.failed() == 1.0);
    report.claim("scen08 wipes out.", wiped_out, "All three algorithms agree.").promised();
    report.claim_less("CELAR: AC-3d always makes fewer checks than AC-7.", &data, AC3D, AC7, Checks);
    report.claim_less("CELAR: AC-3d always takes less time than AC-7.", &data, AC3D, AC7, Time);
    Ok(())
}

fn inside_search(lab: &Lab, report: &mut Report) -> Result<()> {
    let contenders = [
        Contender::mac("MAC-3", Definition::Arc, ac3),
        Contender::mac("MAC-3d", Definition::Arc, Ac3d::new),
        Contender::mac("MAC-7", Definition::Arc, Ac7::new),
    ];
    let size = lab.sample_size(50, 5);
    let data = lab.measure("mac", search_samples(), size, &contenders)?;
    let introduction = format!(
        "The paper could not compare the three inside one search, and leaves that to later work. Here one MAC, which \
         branches on the least domain size over degree, seeks a solution of {size} networks at each point."
    );
    report.section("MAC-3, MAC-3d and MAC-7", &data, introduction);
    report.overall(&data, &[Checks, Nodes, Time]);
    for metric in [Checks, Time] {
        report.plot(Plot::new("Inside MAC", &data, "tightness in %", metric));
    }
    let same = data
        .points()
        .all(|point| ["MAC-3d", "MAC-7"].iter().all(|name| point.mean(name, Nodes) == point.mean("MAC-3", Nodes)));
    let share = |name, metric| percent(data.ratio(name, "MAC-3", metric));
    report
        .claim(
            "The three MACs search the same number of nodes, so only their filtering differs.",
            same,
            format!(
                "Against MAC-3, MAC-3d takes {} of the checks and {} of the time, and MAC-7 {} and {}.",
                share("MAC-3d", Checks),
                share("MAC-3d", Time),
                share("MAC-7", Checks),
                share("MAC-7", Time)
            ),
        )
        .ours()
        .promised();
    Ok(())
}
