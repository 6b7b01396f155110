//! Minimal sets of hard terms that cannot all hold.
//!
//! Each term is encoded under a literal of its own, and those are assumed. A failed search gives a core of them. Terms
//! are then left out one at a time: if the rest still fails, its core replaces the set, and if not, the term is needed
//! (deletion with clause-set refinement). All searches share what they learn.

use csp_core::{Cost, TermId};
use csp_state::{Meter, Stopped};

use crate::Config;
use crate::encode::Encoder;
use crate::solver::{Answer, Lit, Solver};

/// What [`explain`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Explanation {
    /// These terms, in the network's order, have no solution together.
    Conflict {
        /// The terms.
        terms: Vec<TermId>,
        /// Whether none can be spared. If not, the engine was stopped.
        is_minimal: bool,
    },
    /// The network has a solution, which the monitor has been given.
    Feasible,
    /// The engine was stopped or cannot take the network, or the hard terms hold together and soft ones may reach the top.
    Unknown,
}

/// Finds hard terms of the monitor's network that cannot all hold.
pub fn explain(meter: &mut Meter<'_>, config: &Config) -> Explanation {
    let (monitor, network) = (meter.monitor(), meter.monitor().network());
    let terms: Vec<TermId> = network.terms().map(|(id, _)| id).filter(|&id| network.is_hard_term(id)).collect();
    let Ok(mut encoder) = Encoder::new(Solver::new(meter.fork(), config), network) else { return Explanation::Unknown };
    let Ok(selectors) = encoder.add_optional_terms(&terms) else { return Explanation::Unknown };
    let mut core = match encoder.solver.search(&selectors, u64::MAX) {
        Ok(Answer::Unsatisfiable(core)) if network.top() > Cost::ZERO => core,
        Ok(Answer::Satisfiable) => {
            let indexes = encoder.solution();
            let cost = network.cost(&indexes).expect("an index for each variable");
            if cost.is_forbidden() {
                return Explanation::Unknown;
            }
            monitor.offer(indexes, cost);
            return Explanation::Feasible;
        }
        _ => return Explanation::Unknown,
    };
    let is_minimal = shrink(&mut encoder.solver, &selectors, &mut core).is_ok();
    let terms = terms.into_iter().zip(&selectors).filter(|(_, selector)| core.binary_search(selector).is_ok());
    Explanation::Conflict { terms: terms.map(|(id, _)| id).collect(), is_minimal }
}

/// Makes `core` minimal. It is sorted, and is a core, whenever this returns.
fn shrink(solver: &mut Solver<'_>, selectors: &[Lit], core: &mut Vec<Lit>) -> Result<(), Stopped> {
    core.sort_unstable();
    for &selector in selectors {
        let Ok(place) = core.binary_search(&selector) else { continue };
        let mut rest = core.clone();
        rest.remove(place);
        if let Answer::Unsatisfiable(smaller) = solver.search(&rest, u64::MAX)? {
            // What is dropped never comes back, so the solver may forget it.
            let dropped = std::mem::replace(core, smaller);
            core.sort_unstable();
            dropped
                .into_iter()
                .filter(|lit| core.binary_search(lit).is_err())
                .for_each(|lit| solver.add_clause([!lit]));
        }
    }
    Ok(())
}
