//! The protocol with threads for ranks and channels for MPI, where ranks can be lost at will.

use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};
use csp_core::{CancelToken, Control, Cost, Monitor, Network, Outcome, Status, Stop};
use csp_parallel::Exchange;
use csp_testkit::splitting::{Finest, work};
use csp_testkit::weighted::{Shape, network};
use csp_testkit::{Draw, brute_force, for_seeds};

use super::{Error, Link, follow, lead, resign, see_off};

const SHAPE: Shape = Shape { variables: 4, values: 3, terms: 8, arity: 3 };

type Follower<'a> = &'a (dyn Fn(&mut Channels) + Sync);

struct Channels {
    rank: usize,
    outboxes: Vec<Sender<(usize, Vec<u8>)>>,
    inbox: Receiver<(usize, Vec<u8>)>,
    /// How many more messages leave before the rank is lost, and whom that cancels, as `mpirun` would.
    lost_after: Option<(usize, CancelToken)>,
}

impl Link for Channels {
    fn rank_count(&self) -> usize {
        self.outboxes.len()
    }

    fn send(&mut self, messages: &[(usize, Vec<u8>)]) {
        for (rank, bytes) in messages {
            match &mut self.lost_after {
                Some((0, leader)) => return leader.cancel(),
                Some((left, _)) => *left -= 1,
                None => {}
            }
            self.outboxes[*rank].send((self.rank, bytes.clone())).ok();
        }
    }

    fn poll(&mut self) -> Option<(usize, Vec<u8>)> {
        self.inbox.try_recv().ok()
    }
}

/// Runs a leader with `worker`, and `follower` on each other rank.
fn job(
    network: &Network,
    control: &Control,
    ranks: usize,
    worker: impl FnOnce(&Monitor<'_>, &mut dyn Exchange) -> Result<(), String> + Send,
    follower: impl Fn(&mut Channels) + Sync,
) -> Result<Outcome, Error> {
    impatient_job(network, control, ranks, Duration::MAX, worker, follower)
}

fn impatient_job(
    network: &Network,
    control: &Control,
    ranks: usize,
    longest_silence: Duration,
    worker: impl FnOnce(&Monitor<'_>, &mut dyn Exchange) -> Result<(), String> + Send,
    follower: impl Fn(&mut Channels) + Sync,
) -> Result<Outcome, Error> {
    let (outboxes, inboxes): (Vec<_>, Vec<_>) = (0..ranks).map(|_| unbounded()).unzip();
    let link = |(rank, inbox)| Channels { rank, outboxes: outboxes.clone(), inbox, lost_after: None };
    let mut links: Vec<Channels> = inboxes.into_iter().enumerate().map(link).collect();
    let (own, others) = links.split_first_mut().unwrap();
    let monitor = Monitor::new(network, control);
    let (complete, stragglers) = thread::scope(|scope| {
        others.iter_mut().for_each(|link| drop(scope.spawn(|| follower(link))));
        lead(own, &monitor, longest_silence, worker)
    });
    let is_lost = |link: &Channels| link.lost_after.is_some();
    assert!(others.iter().any(is_lost) || see_off(own, stragglers, Duration::from_secs(600)));
    Ok(monitor.finish(complete?))
}

fn engine(counting: bool, finest: bool) -> impl Fn(&Monitor<'_>, &mut dyn Exchange) -> Result<(), String> + Copy {
    move |monitor, exchange| {
        match finest {
            true => work(monitor, counting, &mut Finest::new(exchange)),
            false => work(monitor, counting, exchange),
        }
        Ok(())
    }
}

fn chain(variables: usize) -> Network {
    let mut network = Network::new();
    let scope: Vec<_> = (0..variables).map(|at| network.add_variable(format!("x{at}"), 0..=2).unwrap()).collect();
    for pair in scope.windows(2) {
        network.charge([pair[0], pair[1]], |[a, b]| 1 + (a + 2 * b).abs_diff(5)).unwrap();
    }
    network
}

#[test]
fn optima_and_counts_equal_brute_force() {
    for_seeds(100, |g| {
        let (network, ranks, finest) = (network(g, SHAPE), g.within(1..=8), g.percent(70));
        let search = |engine| job(&network, &Control::new(), ranks, engine, |link| follow(link, &network, engine));
        brute_force::assert_solved(&network, &search(engine(false, finest)).unwrap());
        let counted = search(engine(true, finest)).unwrap();
        assert_eq!(
            (counted.count().unwrap_or(0), counted.stop()),
            (brute_force::solutions(&network).len() as u64, None)
        );
    });
}

#[test]
fn an_idle_rank_gets_work_and_the_best_solution() {
    let (network, seen) = (chain(2), Mutex::new(Vec::new()));
    let worker = |monitor: &Monitor<'_>, exchange: &mut dyn Exchange| {
        while let Some(task) = exchange.take() {
            seen.lock().unwrap().push(monitor.upper_bound());
            if task.bound() == Cost::ZERO {
                monitor.offer(vec![1, 2], Cost::ONE);
                while !exchange.is_wanted() {
                    thread::yield_now();
                }
                exchange.give(csp_parallel::Task::root(Cost::ONE));
            }
            exchange.end(csp_parallel::Ending::Finished);
        }
        Ok(())
    };
    let outcome = job(&network, &Control::new(), 2, worker, |link| follow(link, &network, worker)).unwrap();
    assert_eq!((outcome.status(), seen.into_inner().unwrap()), (Status::Optimal, vec![Cost::FORBIDDEN, Cost::ONE]));
}

#[test]
fn a_lost_rank_gives_no_proof() {
    let network = chain(5);
    let optimum = brute_force::optimum(&network).unwrap();
    thread::scope(|scope| {
        for messages in [0, 1, 2, 3, 5, 9] {
            let network = &network;
            scope.spawn(move || {
                // The leader's worker takes nothing, so that the lost rank is sure to hold work.
                let idle = |monitor: &Monitor<'_>, _: &mut dyn Exchange| {
                    while !monitor.should_stop() {
                        thread::sleep(Duration::from_millis(1));
                    }
                    Ok(())
                };
                let token = CancelToken::new();
                let outcome = job(network, &Control::new().cancel_token(token.clone()), 2, idle, |link| {
                    link.lost_after = Some((messages, token.clone()));
                    follow(link, network, engine(false, true));
                });
                let outcome = outcome.unwrap();
                assert!(matches!(outcome.status(), Status::Unknown | Status::Feasible) && outcome.bound() <= optimum);
            });
        }
    });
}

#[test]
fn the_leader_gives_up_on_a_silent_rank_though_nobody_cancels_it() {
    let (network, engine) = (chain(5), engine(true, true));
    // It never starts, or it hangs after its greeting.
    for messages in [0, 1] {
        let outcome = impatient_job(&network, &Control::new(), 2, Duration::from_millis(50), engine, |link| {
            link.lost_after = Some((messages, CancelToken::new()));
            follow(link, &network, engine);
        });
        assert_eq!(outcome.unwrap_err(), Error::Silent { rank: 1 });
    }
}

#[test]
fn a_limit_at_the_leader_stops_every_rank() {
    let (network, engine) = (chain(40), engine(true, false));
    let outcome = job(&network, &Control::new().node_limit(100), 3, engine, |link| follow(link, &network, engine));
    assert_eq!(outcome.unwrap().stop(), Some(Stop::NodeLimit));
}

#[test]
fn a_failing_rank_is_an_error_that_names_it() {
    let (network, other) = (chain(3), chain(4));
    let followers: [(Follower<'_>, &str); 5] = [
        (&|link| resign(link, "no memory".to_owned()), "no memory"),
        (&|link| follow(link, &other, engine(false, false)), "another network"),
        (&|link| follow(link, &network, |_, _| Err("refused".to_owned())), "refused"),
        (&|link| follow(link, &network, |_, _| std::panic::resume_unwind(Box::new(()))), "panicked"),
        (
            &|link| {
                link.send(&[(0, vec![0xff])]);
                follow(link, &network, engine(false, false));
            },
            "cannot be read",
        ),
    ];
    for (follower, cause) in followers {
        let error = job(&network, &Control::new(), 2, engine(false, false), follower).unwrap_err().to_string();
        assert!(error.contains("rank 1") && error.contains(cause), "{error}");
    }
}
