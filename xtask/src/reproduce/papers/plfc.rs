//! Larrosa and Meseguer: PFC-DAC against PLFC-DAC on random Max-CSPs.

use std::hint::black_box;
use std::sync::Arc;

use anyhow::Result;
use csp_core::{Network, Relation, Term};
use csp_generate::Random;
use csp_lab::Metric::{Checks, Nodes, Time};
use csp_lab::{BoxError, Contender, Plot, Results, Sample};
use maxcsp::{Algorithm, Options};

use crate::reproduce::lab::Lab;
use crate::reproduce::report::{Claim, Report, figure, percent, span};

const EAGER: &str = "PFC-DAC";
const LAZY: &str = "PLFC-DAC";

struct Class {
    name: &'static str,
    variables: usize,
    values: usize,
    constraints: [usize; 4],
    /// The fewest conflicts. The most is every pair.
    loosest: usize,
}

const TEN_BY_TEN: Class =
    Class { name: "10x10", variables: 10, values: 10, constraints: [15, 25, 35, 45], loosest: 50 };
const FIFTEEN_BY_FIVE: Class =
    Class { name: "15x5", variables: 15, values: 5, constraints: [25, 50, 75, 105], loosest: 12 };

pub(super) fn redo(lab: &Lab) -> Result<Report> {
    let mut report = Report::new(
        "Partial lazy forward checking",
        "Javier Larrosa and Pedro Meseguer, *Partial lazy forward checking*. Both algorithms take the paper's static \
         order and try values by increasing count. The paper gives its results as plots, which our copy lacks, so its \
         text is what we compare with.",
    );
    let ten = compare(lab, &mut report, &TEN_BY_TEN, lab.pick(1, 5))?;
    compare(lab, &mut report, &FIFTEEN_BY_FIVE, lab.pick(1, 2))?;
    costly_checks(lab, &mut report)?;

    let middle = ten.only(|point| (70.0..=92.0).contains(&point.x()));
    let savings = middle.classes().into_iter().map(|class| 1.0 - middle.class(class).ratio(LAZY, EAGER, Checks));
    let savings: Vec<f64> = savings.collect();
    report
        .claim(
            "On ⟨10, 10⟩ at tightness 0.70 to 0.92, PLFC-DAC saves at least 30% of the checks at each \
         density.",
            savings.iter().all(|&saving| saving >= 0.3),
            format!(
                "It saves {}, from sparse to dense.",
                savings.into_iter().map(percent).collect::<Vec<_>>().join(", ")
            ),
        )
        .ours()
        .promised();
    Ok(report)
}

fn contenders() -> [Contender; 2] {
    [(EAGER, Algorithm::PfcDac), (LAZY, Algorithm::PlfcDac)]
        .map(|(name, algorithm)| Contender::max_csp(name, Options::new().algorithm(algorithm)))
}

/// The same constraints as closures, which go through so many `rounds` of arithmetic before they answer.
fn with_costly_checks(network: Network, rounds: u32) -> Result<Network, BoxError> {
    let (mut costly, network) = (network.with_terms([]), Arc::new(network));
    for (id, term) in network.terms() {
        let network = Arc::clone(&network);
        // The generator's values are their own indexes.
        let test = move |values: &[i64]| {
            black_box((0..rounds).fold(values[0], |state, _| black_box(state).wrapping_mul(31).rotate_left(7)));
            !network.term_cost(id, &[values[0] as usize, values[1] as usize]).is_forbidden()
        };
        costly.add_term(Term::hard(term.scope().to_vec(), Relation::predicate(test)))?;
    }
    Ok(costly)
}

fn costly_checks(lab: &Lab, report: &mut Report) -> Result<()> {
    let classes = [
        ("⟨10, 10⟩", Random::new(10, 10).constraints(25).conflicts(90)),
        ("⟨15, 5⟩", Random::new(15, 5).constraints(50).conflicts(20)),
    ];
    let samples = classes.iter().flat_map(|(class, random)| {
        [0, 25, 50, 100, 200].map(|rounds| {
            let random = random.clone();
            let make = move |seed| with_costly_checks(random.clone().seed(seed).generate()?, rounds);
            Sample::new(*class, rounds.into(), make).max_csp()
        })
    });
    let size = lab.sample_size(50, 4);
    let data = lab.measure("costly", samples, size, &contenders())?;
    let introduction = format!(
        "Laziness spares checks, so what it gains depends on their price. Here each constraint is a closure that goes \
         through 0 to 200 rounds of arithmetic before it answers. There are {size} networks of each class: ⟨10, 10⟩ with \
         25 constraints of 90 conflicts, and ⟨15, 5⟩ with 50 of 20."
    );
    report.section("Costly checks", &data, introduction);
    let row = |point: &csp_lab::Point| {
        let price = 1e6 * point.mean(EAGER, Time) / point.mean(EAGER, Checks);
        let shares = [Checks, Time].map(|metric| percent(point.ratio(LAZY, EAGER, metric)));
        [point.class().to_owned(), figure(point.x()), figure(price)].into_iter().chain(shares).collect()
    };
    let header = ["", "rounds", "PFC-DAC's ns for each check", "PLFC-DAC's share of the checks", "and of the time"];
    report.table(&header, data.points().map(row));
    for (class, _) in classes {
        let dearest = data.only(|point| point.class() == class && point.x() == 200.0);
        let text =
            format!("On {class} with costly checks, nearly all of the saving carries over to time (nine tenths).");
        claim_carries_over(report, text, &dearest, 0.9).ours();
    }
    Ok(())
}

/// Claims that the time that PLFC-DAC saves is at least this `part` of the checks that it saves.
fn claim_carries_over<'r>(report: &'r mut Report, text: String, data: &Results, part: f64) -> &'r mut Claim {
    let (checks, time) = (data.ratio(LAZY, EAGER, Checks), data.ratio(LAZY, EAGER, Time));
    let evidence = format!("PLFC-DAC takes {} of PFC-DAC's time for {} of its checks.", percent(time), percent(checks));
    report.claim(text, 1.0 - time >= part * (1.0 - checks), evidence)
}

fn compare(lab: &Lab, report: &mut Report, class: &Class, step: usize) -> Result<Results> {
    let &Class { name, variables, values, constraints, loosest } = class;
    let (label, pairs) = (format!("⟨{variables}, {values}⟩"), values * values);
    let samples = constraints.into_iter().flat_map(|constraints| {
        (loosest..=pairs).step_by(step).map(move |conflicts| {
            let density = format!("density {constraints}/{}", variables * (variables - 1) / 2);
            let random = Random::new(variables, values).constraints(constraints).conflicts(conflicts);
            Sample::random(density, conflicts as f64, random).max_csp()
        })
    });
    let size = lab.sample_size(50, 4);
    let data = lab.measure(name, samples, size, &contenders())?;

    report.section(
        &format!("Class {label}"),
        &data,
        format!(
            "{variables} variables of {values} values, and from {loosest} to {pairs} conflicts in each constraint in \
             steps of {step}, with {size} networks at each point. Every search ran to its end. A check is one load \
             from a table, so sparing one gains little time. The table gives means over all tightnesses."
        ),
    );
    let row = |density: &str| {
        let part = data.class(density);
        let means =
            [Checks, Nodes, Time].into_iter().flat_map(|metric| [EAGER, LAZY].map(|a| figure(part.mean(a, metric))));
        [density.to_owned()].into_iter().chain(means).collect()
    };
    let header =
        ["", "PFC-DAC checks", "PLFC-DAC checks", "PFC-DAC nodes", "PLFC-DAC nodes", "PFC-DAC ms", "PLFC-DAC ms"];
    report.table(&header, data.classes().into_iter().map(row));
    for metric in [Checks, Time] {
        report.plot(Plot::new(&format!("Class {label}"), &data, "conflicts in each constraint", metric));
    }

    let (least, most) = data.ratio_range(LAZY, EAGER, Checks);
    let checks = data.ratio(LAZY, EAGER, Checks);
    let fewer = data.only(|point| point.ratio(LAZY, EAGER, Checks) < 1.0).points().len();
    report.claim(
        format!("On {label} PLFC-DAC makes fewer checks than PFC-DAC."),
        checks < 1.0,
        format!("{} fewer in all, and fewer at {fewer} of {} points.", percent(1.0 - checks), data.points().len()),
    );
    report.claim(
        format!("On {label} the saving reaches 50%."),
        least <= 0.5,
        format!("It goes from {} over the points.", span((1.0 - most, 1.0 - least), percent)),
    );
    let text = format!("On {label} the saving in checks carries over to time (at least half of it).");
    let price = |name| figure(1e6 * data.mean(name, Time) / data.mean(name, Checks));
    claim_carries_over(report, text, &data, 0.5).or_because(format!(
        "A check is one load, and with the search around it PFC-DAC spends {} ns on each. PLFC-DAC, which must also \
         remember how far each value was checked, spends {} ns. See [costly checks](#costly-checks).",
        price(EAGER),
        price(LAZY)
    ));
    Ok(data)
}
