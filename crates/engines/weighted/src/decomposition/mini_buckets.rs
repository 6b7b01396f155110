//! Mini-buckets with moment matching (Dechter and Rish; Ihler, Flerova, Dechter and Otten): bucket elimination in which
//! a bucket that is too large is cut up, so that each message is a lower bound.

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Stopped};

use crate::options::Options;
use crate::problem::bucket::Bucket;
use crate::problem::{FUNCTION_WORK, Function, Problem};
use crate::tuning;

/// The messages of one pass. They are numbered together with the problem's functions, which come first.
pub(super) struct MiniBuckets {
    pub(super) functions: Vec<Function>,
    /// For each message, the variable whose bucket sent it.
    pub(super) senders: Vec<Option<usize>>,
}

/// A mini-bucket: the scope of its message, and its functions.
type Group = (Vec<usize>, Vec<usize>);

/// The mini-buckets of each variable of a problem that is numbered in elimination order.
pub(super) struct Plan {
    groups: Vec<Vec<Group>>,
    /// The entries of all messages.
    entries: f64,
    work: f64,
}

impl Plan {
    /// The plan with the largest messages that take at most `room` entries and `budget` work together, if any does.
    pub(super) fn within(
        problem: &Problem<'_>,
        room: f64,
        budget: f64,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        let mut largest = (budget / 4.0).min(room);
        loop {
            meter.spend(4 * problem.pass_work())?;
            let plan = Self::new(problem, largest);
            let excess = (plan.entries / room).max(plan.work / budget);
            if excess <= 1.0 || largest <= 1.0 {
                return Ok(plan);
            }
            largest /= excess.max(2.0);
        }
    }

    fn new(problem: &Problem<'_>, largest: f64) -> Self {
        let mut scopes: Vec<Vec<usize>> = problem.functions().map(|(_, function)| function.scope.to_vec()).collect();
        let mut buckets = vec![Vec::new(); problem.variables.len()];
        scopes.iter().enumerate().for_each(|(index, scope)| buckets[scope[0]].push(index));
        let mut plan = Self { groups: Vec::new(), entries: 0.0, work: 0.0 };
        for variable in 0..buckets.len() {
            let groups = partition(problem, &scopes, &buckets[variable], largest);
            for (scope, members) in &groups {
                let entries = entries(problem, scope.iter());
                plan.entries += entries;
                plan.work += tuning::WORK_PER_BUCKET
                    + entries * (3.0 + (problem.size(variable) * (members.len() + 1)) as f64 / 2.0);
                if let Some(&receiver) = scope.first() {
                    buckets[receiver].push(scopes.len());
                }
                scopes.push(scope.clone());
            }
            plan.groups.push(groups);
        }
        plan
    }

    /// Computes the messages.
    pub(super) fn run(
        self,
        problem: &Problem<'_>,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<MiniBuckets, Stopped> {
        let mut functions: Vec<Function> = problem.functions().map(|(_, function)| function.clone()).collect();
        let mut senders = vec![None; functions.len()];
        for (variable, groups) in self.groups.into_iter().enumerate() {
            meter.spend(4 * FUNCTION_WORK * groups.len() as u64)?;
            let bucket = |(scope, members): &Group| {
                Bucket::new(problem, variable, scope, members.iter().map(|&member| &functions[member]), options)
            };
            let tables =
                messages(&groups.iter().map(bucket).collect::<Vec<_>>(), &problem.variables[variable].unary, meter)?;
            for ((scope, _), costs) in groups.into_iter().zip(tables) {
                functions.push(Function { scope: scope.into(), table: DenseTable::new(costs) });
                senders.push(Some(variable));
            }
        }
        Ok(MiniBuckets { functions, senders })
    }
}

fn entries<'s>(problem: &Problem<'_>, scope: impl Iterator<Item = &'s usize>) -> f64 {
    scope.map(|&variable| problem.size(variable) as f64).product()
}

/// Groups the scopes of a bucket so that no message has more than `largest` entries, unless one scope alone needs it.
fn partition(problem: &Problem<'_>, scopes: &[Vec<usize>], members: &[usize], largest: f64) -> Vec<Group> {
    let mut members = members.to_vec();
    members.sort_by(|&a, &b| entries(problem, scopes[b].iter()).total_cmp(&entries(problem, scopes[a].iter())));
    let mut groups: Vec<Group> = Vec::new();
    for member in members {
        let scope = &scopes[member][1..];
        let growth =
            |group: &Group| entries(problem, scope.iter().filter(|variable| group.0.binary_search(variable).is_err()));
        let fits =
            |group: &&mut Group| growth(group) == 1.0 || entries(problem, group.0.iter()) * growth(group) <= largest;
        match groups.iter_mut().filter(fits).min_by(|a, b| growth(a).total_cmp(&growth(b))) {
            Some((known, members)) => {
                known.extend(scope);
                known.sort_unstable();
                known.dedup();
                members.push(member);
            }
            None => groups.push((scope.to_vec(), vec![member])),
        }
    }
    if groups.is_empty() {
        groups.push(Group::default());
    }
    groups
}

/// Moves costs between the mini-buckets of one variable until they agree on each of its values, and minimises it out.
fn messages(buckets: &[Bucket<'_>], unary: &[Cost], meter: &mut Meter<'_>) -> Result<Vec<Vec<Cost>>, Stopped> {
    if let [only] = buckets {
        return Ok(vec![only.minimise(unary, meter)?.0]);
    }
    let marginals: Vec<Vec<Cost>> = buckets.iter().map(|bucket| bucket.marginals(meter)).collect::<Result<_, _>>()?;
    let totals: Vec<Cost> =
        (0..unary.len()).map(|value| unary[value] + marginals.iter().map(|least| least[value]).sum()).collect();
    let count = buckets.len() as u64;
    let message = |(at, (bucket, marginal)): (u64, (&Bucket<'_>, &Vec<Cost>))| {
        let share = |&total: &Cost| {
            if total.is_forbidden() {
                total
            } else {
                Cost::new(total.get() / count + u64::from(at < total.get() % count))
            }
        };
        Ok(bucket.minimise_less(&totals.iter().map(share).collect::<Vec<Cost>>(), marginal, meter)?.0)
    };
    (0..).zip(buckets.iter().zip(&marginals)).map(message).collect()
}
