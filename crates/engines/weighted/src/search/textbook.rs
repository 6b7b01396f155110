//! The depth-first branch and bound of Larrosa and Schiex, with their heuristics.

use super::POLL_EVERY;
use crate::Consistency;
use crate::engine::{self, Decision, Engine, RootEngine, Tactics, Width, Wipeout};
use crate::kernel::Level;
use crate::solve::Stake;

/// Maintains `consistency` in lanes of at least `width`, until the stake is settled or says to stop.
pub(crate) fn depth_first(stake: Stake<'_>, consistency: Consistency, level: Level, width: Width) {
    let order: Vec<usize> = stake.problem.remaining().collect();
    let complete = if consistency == Consistency::Virtual {
        let maintain = |engine: &mut (dyn RootEngine<'_> + '_)| {
            engine.propagate()?;
            engine::enforce_virtual(engine, stake.upper(), |_| stake.should_stop())
        };
        explore(&mut *engine::build_root(stake.problem, &order, level, width), consistency, stake, |engine| {
            maintain(engine)
        })
    } else {
        explore(&mut *engine::build(stake.problem, &order, level, width), consistency, stake, |engine| {
            engine.propagate()
        })
    };
    if complete {
        stake.settle();
    }
}

fn explore<'a, E: Engine<'a> + ?Sized>(
    engine: &mut E,
    consistency: Consistency,
    stake: Stake<'_>,
    maintain: impl Fn(&mut E) -> Result<(), Wipeout>,
) -> bool {
    if engine.adopt(Tactics::enforcing(consistency)).and_then(|()| maintain(engine)).is_err() {
        return true;
    }
    stake.raise(engine.lower());
    // Each level has its variable and the values left to try. The engine is saved once for each value under trial.
    let mut stack: Vec<(usize, std::vec::IntoIter<u32>)> = Vec::new();
    let mut next_poll = 0;
    loop {
        let (variable, values) = engine.textbook_branches().unwrap_or_else(|| {
            stake.offer(&engine.problem_assignment(&engine.assignment()), engine.lower());
            (0, Vec::new())
        });
        engine.tighten(stake.upper());
        stack.push((variable, values.into_iter()));
        while let Some((variable, values)) = stack.last_mut() {
            let Some(value) = values.next() else {
                stack.pop();
                if stack.is_empty() {
                    return true;
                }
                engine.restore();
                continue;
            };
            if engine.work() >= next_poll {
                if stake.should_stop() {
                    return false;
                }
                next_poll = engine.work() + POLL_EVERY;
            }
            stake.add_nodes(1);
            engine.save();
            if engine.decide(Decision::assign(*variable, value)).and_then(|()| maintain(engine)).is_ok() {
                break;
            }
            engine.restore();
        }
    }
}
