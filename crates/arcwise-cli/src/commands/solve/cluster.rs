//! `--mpi`: rank 0 solves as usual, with the other ranks as workers that read no input and print nothing.

use std::io::Write;

use arcwise::csp_core::Monitor;
use arcwise::csp_formats::Problem;
use arcwise::csp_parallel::Exchange;
use arcwise::{Control, Network, Outcome, Stop};
use csp_mpi::{Leader, Role};

use super::answer::Answer;
use super::{Arguments, Place, shipment};
use crate::failure::Failure;
use crate::input::accept;
use crate::limits::Deadline;
use crate::print::{Out, message};
use crate::signals;

pub(super) fn solve(arguments: &Arguments, out: &mut Out) -> Result<u8, Failure> {
    match csp_mpi::join()? {
        Role::Leader(leader) => {
            let mut cluster = Cluster { leader, shipment: Vec::new() };
            let result = super::solve_or_decline(arguments, &mut cluster, out);
            // The answer leaves before the wait for slow ranks, during which the job may be killed.
            let flushed = out.flush();
            let status = result.and_then(|status| Ok(flushed.map(|()| status)?)).unwrap_or_else(Failure::tell);
            cluster.leader.finish(status);
            Ok(status)
        }
        Role::Follower(follower) => {
            // A scheduler signals every rank. Rank 0 ends the search, and wants the others' last reports.
            signals::catch();
            let build = |bytes: Vec<u8>| {
                let problem = Box::leak(Box::new(shipment::unpack(&bytes, &arguments.input)?));
                arguments.network(problem, drop)
            };
            follower.serve(build, |monitor, exchange| work(arguments, monitor, exchange));
            Ok(0)
        }
    }
}

fn work(arguments: &Arguments, monitor: &Monitor<'_>, exchange: &mut dyn Exchange) -> Result<(), Failure> {
    let work = if arguments.question.count { arcwise::work_counting } else { arcwise::work };
    Ok(work(monitor, &arguments.options(), exchange)?)
}

struct Cluster {
    leader: Leader,
    shipment: Vec<u8>,
}

impl Place for Cluster {
    fn read(&mut self, arguments: &Arguments, deadline: &Deadline) -> Result<Result<&'static Problem, Stop>, Failure> {
        let input = arguments.input.clone();
        let (problem, shipment) = match deadline.or_abandon(move || shipment::read_and_pack(&input)) {
            Ok(read) => read?,
            Err(stop) => return Ok(Err(stop)),
        };
        self.shipment = shipment;
        Ok(Ok(accept(problem)))
    }

    fn search(
        &mut self,
        arguments: &Arguments,
        network: &Network,
        control: Control,
        _: &mut Answer<'_>,
    ) -> Result<Outcome, Failure> {
        let monitor = Monitor::new(network, &control);
        monitor.note(|| format!("searching on {} MPI ranks", self.leader.rank_count()));
        let shipment = std::mem::take(&mut self.shipment);
        let complete =
            match self.leader.search(shipment, &monitor, |monitor, exchange| work(arguments, monitor, exchange)) {
                Err(silent @ csp_mpi::Error::Silent { .. }) => {
                    message::warning(silent);
                    false
                }
                complete => complete?,
            };
        Ok(monitor.finish(complete))
    }
}
