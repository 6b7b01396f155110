//! Exact counts, in turns with an engine that lists the solutions.
//!
//! Listing is best where solutions are few and propagation matters, as with n queens, and hopeless where they are many.
//! Nothing tells beforehand which it will be. So the listing engine runs, and gives the [`Counter`] a turn each time its
//! own work has doubled. The counter prepares on a small share of that work. It eliminates as soon as that would take
//! no longer than listing has so far. Else it searches: on a tiny share at first, and on most of the time once it has
//! counted more solutions than listing could have met.

use std::fmt;

use csp_core::{Monitor, Network, SolutionCount, VarId};
use csp_state::{Meter, Stopped};
use num_bigint::BigUint;

use crate::allowance::with_allowance;
use crate::buckets::{Plan, count_in_64_bits, count_in_full};
use crate::config::Config;
use crate::model::{Halt, Model, Needs};
use crate::order::Order;
use crate::search::{Cache, Counts, Search};

/// The work of elimination for each tuple, in 64 bits and in integers of any size.
const SHORT_TUPLE_WORK: f64 = 3.0;
const LONG_TUPLE_WORK: f64 = 40.0;
/// The bytes of an integer of any size, besides its digits.
const LONG_ENTRY_BYTES: usize = 48;

/// Counts the solutions of a network, a turn at a time.
pub struct Counter<'a> {
    network: &'a Network,
    config: Config,
    is_shown: Vec<bool>,
    prepared: Option<(Model<'a>, Order)>,
    cache: Cache<BigUint>,
    /// Whether the count is known not to fit in 64 bits.
    is_long: bool,
    /// The bits of the largest count of a component so far.
    most_bits: u64,
    at_least: u64,
    /// The listing engine's work at which the next turn is due.
    next_turn: u64,
}

impl<'a> Counter<'a> {
    /// With a `projection`, solutions that agree on those variables count as one. This does no work yet.
    pub fn new(network: &'a Network, projection: Option<&[VarId]>, config: &Config) -> Self {
        let mut is_shown = vec![projection.is_none(); network.variable_count()];
        projection.into_iter().flatten().for_each(|variable| is_shown[variable.index()] = true);
        Self {
            network,
            config: config.clone(),
            is_shown,
            prepared: None,
            cache: Cache::new(config.memory_budget),
            is_long: false,
            most_bits: 0,
            at_least: 0,
            next_turn: config.tuning.first_turn,
        }
    }

    /// There are at least so many solutions.
    pub fn at_least(&self) -> u64 {
        self.at_least
    }

    /// Takes a turn if one is due, now that the listing engine has done `listing_work` in all, and gives the count if
    /// that finds it. Only the limits and the node count of `monitor` are used.
    pub fn take_turn(&mut self, monitor: &Monitor<'_>, listing_work: u64) -> Option<SolutionCount> {
        if listing_work < self.next_turn {
            return None;
        }
        self.next_turn = listing_work.saturating_mul(2);
        let count = match self.prepare(monitor, listing_work) {
            Ok(()) => self.count_linked(monitor, listing_work)? * self.count_free(),
            Err(Halt::Infeasible) => BigUint::ZERO,
            Err(Halt::Stopped) => return None,
            Err(Halt::TooLarge(_)) => {
                self.next_turn = u64::MAX;
                return None;
            }
        };
        SolutionCount::from_digits(&count.to_string())
    }

    fn prepare(&mut self, monitor: &Monitor<'_>, listing_work: u64) -> Result<(), Halt> {
        if self.prepared.is_none() {
            let prepare = |meter: &mut Meter<'_>| {
                let model = Model::new(self.network, Needs::Feasibility, &self.config.tuning, meter)?;
                let order = Order::new(&model, &self.is_shown, &self.config, meter)?;
                Ok::<_, Halt>((model, order))
            };
            self.prepared =
                Some(with_allowance(monitor, listing_work / self.config.tuning.preparation_share, prepare)?);
        }
        Ok(())
    }

    fn count_free(&self) -> BigUint {
        let (model, _) = self.prepared.as_ref().expect("prepared first");
        model.free.iter().filter(|&&variable| self.is_shown[variable]).map(|&variable| model.sizes[variable]).product()
    }

    fn count_linked(&mut self, monitor: &Monitor<'_>, listing_work: u64) -> Option<BigUint> {
        let tuning = self.config.tuning;
        // Each solution of the linked variables is listed once for each assignment of the free ones.
        let listable = listing_work / tuning.work_per_listed_solution;
        let leads = self.most_bits + self.count_free().bits() > u64::from(listable.max(1).ilog2());
        let allowance = match leads {
            true => listing_work.saturating_mul(tuning.leading_factor),
            false => listing_work / tuning.trailing_share,
        };
        match self.eliminate(monitor, allowance, allowance.max(listing_work)) {
            Ok(None) => with_allowance(monitor, allowance, |meter| self.search(meter)),
            Ok(count) => count,
            Err(Stopped) => None,
        }
    }

    /// Eliminates, if that fits in the memory and takes at most `most_work`.
    fn eliminate(&mut self, monitor: &Monitor<'_>, allowance: u64, most_work: u64) -> Result<Option<BigUint>, Stopped> {
        let (model, order) = self.prepared.as_mut().expect("prepared first");
        if !model.is_tables_only() {
            return Ok(None);
        }
        let (config, meter) = (&self.config, &mut Meter::new(monitor));
        order.improve((allowance / 2).min(config.tuning.most_ordering_work), config, meter)?;
        let is_affordable = |tuple_work: f64| order.tuples() * tuple_work <= most_work as f64;
        if !is_affordable(if self.is_long { LONG_TUPLE_WORK } else { SHORT_TUPLE_WORK }) {
            return Ok(None);
        }
        let plan = Plan::exact(model, order.variables(), meter)?;
        if !self.is_long && plan.peak_entries <= config.entries_of(size_of::<u64>()) {
            match count_in_64_bits(model, &plan, &self.is_shown, &config.tuning, meter)? {
                Some(count) => return Ok(Some(count.into())),
                None => (self.is_long, self.most_bits, self.at_least) = (true, self.most_bits.max(64), u64::MAX),
            }
        }
        // Listing will never reach 2^64, so there is no more reason to wait.
        let entry_bytes = LONG_ENTRY_BYTES + order.graph().bits() as usize / 8;
        if self.is_long && plan.peak_entries <= config.entries_of(entry_bytes) {
            return count_in_full(model, &plan, &self.is_shown, &config.tuning, meter).map(Some);
        }
        Ok(None)
    }

    fn search(&mut self, meter: &mut Meter<'_>) -> Option<BigUint> {
        let (model, order) = self.prepared.as_ref().expect("prepared first");
        let sums = &mut Counts { is_shown: &self.is_shown, most_bits: self.most_bits };
        let (order, cache, config) = (order.variables(), &mut self.cache, &self.config);
        let searched = Search { model, order, preferred: &[], sums, cache, config }.run(meter);
        self.most_bits = sums.most_bits;
        self.at_least = self.at_least.max(u64::try_from(&searched.sum * self.count_free()).unwrap_or(u64::MAX));
        searched.is_complete.then_some(searched.sum)
    }
}

impl fmt::Debug for Counter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Counter").field("at_least", &self.at_least).finish_non_exhaustive()
    }
}
