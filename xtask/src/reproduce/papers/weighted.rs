//! Larrosa and Schiex: which local consistency to maintain on random Max-CSPs.

use ac_classic::Ac3Bit;
use anyhow::Result;
use csp_generate::Random;
use csp_lab::Metric::{self, Checks, Nodes, Time};
use csp_lab::{Contender, Plot, Point, Results, Sample};
use csp_search::counted;
use wcsp::paper::DacOrder;

use crate::reproduce::lab::Lab;
use crate::reproduce::report::{Report, figure, percent, span};

const MNC: &str = "MNC*";
const MAC: &str = "MAC*";
const MDAC: &str = "MDAC*";
const MFDAC: &str = "MFDAC*";
const RDAC: &str = "PFC-RDAC";
const PUBLISHED: [&str; 5] = [MNC, MAC, MDAC, MFDAC, RDAC];
/// The algorithms that would take minutes on each of the largest tight networks.
const SLOWER: [&str; 3] = [MNC, MAC, RDAC];

const VALUES: usize = 10;
/// The size of the paper's samples, on which t° is always found.
const SAMPLE_SIZE: usize = 50;

struct Class {
    name: &'static str,
    dense: bool,
    tight: bool,
    /// Numbers of variables, each with its number of networks. A quick run takes the first two.
    sizes: &'static [(usize, usize)],
    /// The most variables on which the [`SLOWER`] algorithms run.
    most_for_all: usize,
}

const SPARSE_LOOSE: Class = Class {
    name: "sparse, loose",
    dense: false,
    tight: false,
    sizes: &[(15, 50), (20, 50), (25, 20), (30, 10), (35, 5), (40, 3)],
    most_for_all: 40,
};
const SPARSE_TIGHT: Class = Class {
    name: "sparse, tight",
    dense: false,
    tight: true,
    sizes: &[(10, 50), (15, 50), (20, 10), (25, 5), (30, 5), (35, 3)],
    most_for_all: 25,
};
const DENSE_LOOSE: Class = Class {
    name: "dense, loose",
    dense: true,
    tight: false,
    sizes: &[(15, 50), (20, 50), (25, 20), (30, 10), (35, 5), (40, 3)],
    most_for_all: 40,
};
const DENSE_TIGHT: Class = Class {
    name: "dense, tight",
    dense: true,
    tight: true,
    sizes: &[(13, 50), (16, 50), (19, 20), (22, 5), (25, 5)],
    most_for_all: 22,
};
const CLASSES: [Class; 4] = [SPARSE_LOOSE, SPARSE_TIGHT, DENSE_LOOSE, DENSE_TIGHT];

impl Class {
    fn constraints(&self, variables: usize) -> usize {
        if self.dense { variables * (variables - 1) / 8 } else { variables * 5 / 2 }
    }

    /// The networks of this size, and the number of conflicts in each constraint.
    fn sample(&self, variables: usize) -> Result<(Sample, usize)> {
        let graphs = Random::new(variables, VALUES).constraints(self.constraints(variables));
        let threshold = over_constrained_from(&graphs)?;
        let conflicts = if self.tight { VALUES * VALUES - (threshold + 2) / 4 } else { threshold };
        Ok((Sample::random(self.name, variables as f64, graphs.conflicts(conflicts)).max_csp(), conflicts))
    }
}

/// The paper's t°: the fewest conflicts with which no network of the full sample has a solution.
fn over_constrained_from(graphs: &Random) -> Result<usize> {
    let options = counted::Options::new().algorithm(counted::Algorithm::mac(Ac3Bit::new));
    'tightness: for conflicts in 1..VALUES * VALUES {
        for seed in 0..SAMPLE_SIZE as u64 {
            let network = graphs.clone().conflicts(conflicts).seed(seed).generate()?;
            if counted::solve(&network, &options)?.solution().is_some() {
                continue 'tightness;
            }
        }
        return Ok(conflicts);
    }
    Ok(VALUES * VALUES)
}

fn contender(name: &str, variant: &str) -> Contender {
    Contender::search(variant.parse().expect("a known algorithm")).named(name)
}

pub(super) fn redo(lab: &Lab) -> Result<Report> {
    let mut report = Report::new(
        "Local consistency for weighted CSP",
        "Javier Larrosa and Thomas Schiex, *In the quest of the best form of local consistency for weighted CSP*, \
         IJCAI 2003. The five published algorithms branch on the least domain size over future degree, and try the \
         cheapest value first. Our copy lacks the paper's plots, so we compare with its text, which gives no sizes.",
    );
    let data = growing_networks(lab, &mut report)?;
    let complete = data.only(|point| point.runs(MNC).next().is_some());
    judge_nodes(&mut report, &complete);
    judge_times(&mut report, &complete);
    report.untestable("The times in the paper's Figure 2.", "The figure is lost, and with it the sizes.");
    dac_orders(lab, &mut report)?;
    Ok(report)
}

fn growing_networks(lab: &Lab, report: &mut Report) -> Result<Results> {
    let (mut samples, mut shapes) = (Vec::new(), Vec::new());
    for class in &CLASSES {
        for &(variables, networks) in lab.pick(class.sizes, &class.sizes[..2]) {
            let (sample, conflicts) = class.sample(variables)?;
            let skipped = SLOWER.into_iter().filter(|_| variables > class.most_for_all);
            samples.push(skipped.fold(sample.at_most(networks), Sample::without));
            shapes.push([variables, class.constraints(variables), conflicts]);
        }
    }
    let names = [(MNC, "nc-star"), (MAC, "ac-star"), (MDAC, "dac-star"), (MFDAC, "fdac-star"), (RDAC, "pfc-rdac")];
    let contenders = names.map(|(name, algorithm)| contender(name, algorithm));
    let data = lab.measure("max-csp", samples, lab.sample_size(SAMPLE_SIZE, 5), &contenders)?;

    let introduction = format!(
        "Each variable has {VALUES} values. A sparse graph has 2.5n constraints and a dense one n(n − 1)/8, which is the \
         fewer of the two below 21 variables. A loose constraint has t° conflicts, the fewest with which all of \
         {SAMPLE_SIZE} networks are over-constrained, and a tight one 100 − t°/4. The paper has {SAMPLE_SIZE} networks at \
         each point. We have fewer at the larger sizes, where a mean is therefore rough, and a dash is an algorithm that \
         we did not run there. Every search ran to its end."
    );
    report.section("Random Max-CSPs", &data, introduction);
    for metric in [Time, Nodes] {
        report.plot(Plot::new("Random Max-CSPs", &data, "variables", metric));
        let row = |(point, shape): (&Point, &[usize; 3])| {
            let numbers = shape.iter().copied().chain([point.networks()]).map(|number| number.to_string());
            let means = data.contenders().into_iter().map(|algorithm| figure(point.mean(algorithm, metric)));
            [point.class().to_owned()].into_iter().chain(numbers).chain(means).collect()
        };
        let header = [&[metric.label(), "n", "constraints", "conflicts", "networks"][..], &data.contenders()].concat();
        report.table(&header, data.points().zip(&shapes).map(row));
    }
    Ok(data)
}

/// The published algorithms, from the least of `metric` to the most.
fn ranking(point: &Point, metric: Metric) -> [&'static str; 5] {
    let mut ranking = PUBLISHED;
    ranking.sort_by(|a, b| point.mean(a, metric).total_cmp(&point.mean(b, metric)));
    ranking
}

/// A figure for each point of one class, as in "3.5 at 10 variables, 8.1 at 15".
fn by_size(data: &Results, class: &Class, read: impl Fn(&Point) -> f64) -> String {
    let points = data.points().filter(|point| point.class() == class.name);
    let figures: Vec<String> = points.map(|point| format!("{} at {}", figure(read(point)), point.x())).collect();
    figures.join(", ") + " variables"
}

fn judge_nodes(report: &mut Report, data: &Results) {
    for directional in [MDAC, MFDAC] {
        let rival = |point: &Point| SLOWER.into_iter().find(|other| point.ratio(directional, other, Nodes) >= 1.0);
        let exception = |point: &Point| {
            let share = percent(point.ratio(rival(point)?, directional, Nodes));
            Some(format!(
                "{} takes {share} of its nodes on {} networks of {} variables.",
                rival(point)?,
                point.class(),
                point.x()
            ))
        };
        let exceptions: Vec<String> = data.points().filter_map(exception).collect();
        let evidence = format!("At {} of {} points.", data.points().len() - exceptions.len(), data.points().len());
        let text = format!("{directional} always takes fewer nodes than PFC-RDAC, MNC* and MAC*.");
        report.claim(text, exceptions.is_empty(), evidence).or_because(exceptions.join(" "));
    }

    let widest = |point: &Point| point.ratio(ranking(point, Nodes)[4], ranking(point, Nodes)[0], Nodes);
    let held = data.class(SPARSE_TIGHT.name).points().any(|point| widest(point) >= 300.0);
    let text = "On sparse tight networks the extreme algorithms differ in nodes by a factor that reaches 300.";
    report.claim(text, held, format!("It is {}.", by_size(data, &SPARSE_TIGHT, widest)));
    let loose = data.class(DENSE_LOOSE.name);
    let held = 2 * loose.points().filter(|point| widest(point) <= 4.0).count() > loose.points().len();
    let text = "On dense loose networks that factor is typically at most 4 (at most sizes).";
    report.claim(text, held, format!("It is {}.", by_size(data, &DENSE_LOOSE, widest))).or_because(format!(
        "MFDAC* alone makes the gap: MNC* takes {} times the nodes of MDAC*, and {} times those of MAC*.",
        span(loose.ratio_range(MNC, MDAC, Nodes), figure),
        span(loose.ratio_range(MNC, MAC, Nodes), figure),
    ));

    let tight = data.only(|point| [SPARSE_TIGHT.name, DENSE_TIGHT.name].contains(&point.class()));
    let (first, second) = (tight.ratio_range(MAC, MNC, Nodes), tight.ratio_range(MFDAC, MAC, Nodes));
    let evidence = format!(
        "MAC* takes {} of the nodes of MNC*, and MFDAC* {} of those of MAC*.",
        span(first, percent),
        span(second, percent)
    );
    let text = "On tight networks nodes fall from MNC* to MAC* to MFDAC*, at every size.";
    report.claim(text, first.1 < 1.0 && second.1 < 1.0, evidence).ours().promised();
}

/// Splits a ratio of times into its two factors.
fn nodes_and_price(point: &Point, algorithm: &str, base: &str) -> String {
    let nodes = point.ratio(algorithm, base, Nodes);
    format!(
        "At {} variables {algorithm} takes {} times the nodes of {base}, each in {} of the time, and {} times the checks.",
        point.x(),
        figure(nodes),
        percent(point.ratio(algorithm, base, Time) / nodes),
        figure(point.ratio(algorithm, base, Checks)),
    )
}

fn judge_times(report: &mut Report, data: &Results) {
    let largest = |class: &Class| data.points().rfind(|point| point.class() == class.name).expect("it has a point");
    for class in &CLASSES {
        let expected = if class.name == DENSE_LOOSE.name { &[MNC][..] } else { &[MFDAC, MDAC] };
        let (point, ranking) = (largest(class), ranking(largest(class), Time));
        let text = format!("On {} networks the fastest is {}.", class.name, expected.join(", or the close "));
        let evidence = format!("At {} variables, from the fastest: {}.", point.x(), ranking.join(", "));
        let reason = nodes_and_price(point, expected[0], ranking[0]);
        report.claim(text, expected.contains(&ranking[0]), evidence).or_because(reason);
    }
    let mut claim_faster = |class: &Class, faster: &str, slower: &str, factor: f64| {
        let text = format!("On {} networks {faster} gets to be {factor} times faster than {slower}.", class.name);
        let evidence = format!("The factor is {}.", by_size(data, class, |point| point.ratio(slower, faster, Time)));
        let held = data.class(class.name).ratio_range(slower, faster, Time).1 >= factor;
        report.claim(text, held, evidence).or_because(nodes_and_price(largest(class), slower, faster));
    };
    claim_faster(&SPARSE_TIGHT, MFDAC, RDAC, 5.0);
    claim_faster(&SPARSE_TIGHT, MFDAC, MAC, 20.0);
    claim_faster(&SPARSE_TIGHT, MFDAC, MNC, 50.0);
    claim_faster(&DENSE_LOOSE, MNC, MFDAC, 2.0);
}

/// The paper's open question.
fn dac_orders(lab: &Lab, report: &mut Report) -> Result<()> {
    let name = |algorithm: &str, order: DacOrder| format!("{algorithm} {}", order.name());
    let contenders = [(MDAC, "dac-star"), (MFDAC, "fdac-star")].map(|(algorithm, variant)| {
        let with =
            move |&order| contender(&name(algorithm, order), &format!("{variant}:dac-order={}", DacOrder::name(order)));
        DacOrder::ALL.iter().map(with).collect::<Vec<_>>()
    });
    let sample = |class: &Class| Ok(class.sample(if class.tight { 20 } else { 25 })?.0);
    let size = lab.sample_size(20, 2);
    let data =
        lab.measure("dac-order", CLASSES.iter().map(sample).collect::<Result<Vec<_>>>()?, size, &contenders.concat())?;
    let introduction = format!(
        "The paper takes the variables' own order as the DAC order, which on a random network is a random one, and \
         expects that a better one exists. Costs move towards the first variables. Here are {size} networks of each \
         class, with 25 variables if it is loose and 20 if it is tight."
    );
    report.section("The DAC order", &data, introduction);
    report.means(&data, Nodes, &[]);
    report.means(&data, Time, &[]);

    let share = |algorithm, order| data.ratio_range(&name(algorithm, order), &name(algorithm, DacOrder::Input), Nodes);
    for (order, text, saves) in [
        (
            DacOrder::DecreasingDegree,
            "A DAC order with the most connected variables first saves nodes in every class.",
            true,
        ),
        (DacOrder::IncreasingDegree, "The opposite order costs nodes in every class.", false),
    ] {
        let shares = [MDAC, MFDAC].map(|algorithm| share(algorithm, order));
        let held = shares.iter().all(|&(least, most)| if saves { most < 1.0 } else { least > 1.0 });
        let [first, second] = shares.map(|range| span(range, percent));
        report
            .claim(text, held, format!("MDAC* takes {first} of its nodes in the paper's order, and MFDAC* {second}."))
            .ours();
    }
    Ok(())
}
