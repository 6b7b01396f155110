//! Each tool against the plain collection that it stands for.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::{Control, Monitor, Network, VarId};
use csp_state::{BitQueue, Meter, Removal, RemovalLog, Scheduler, Stopped, Trailed, bits};
use csp_testkit::check;

#[test]
fn a_trailed_vector_comes_back_to_whole_copies() {
    fn property(steps: Vec<(u8, usize, i16)>) -> bool {
        let (mut trailed, mut plain, mut saved) = (Trailed::new(vec![0; 3]), vec![0; 3], Vec::new());
        steps.into_iter().all(|(kind, at, value)| {
            match kind % 6 {
                0 | 1 => saved.push((trailed.save(), plain.clone())),
                2 if !saved.is_empty() => {
                    let (mark, copy) = saved.drain(at % saved.len()..).next().unwrap();
                    trailed.restore(mark);
                    plain = copy;
                }
                3 => {
                    assert_eq!(trailed.grow(2, value), plain.len());
                    plain.extend([value; 2]);
                }
                _ => {
                    let at = at % plain.len();
                    trailed.set(at, !value);
                    trailed.overwrite(at, value);
                    plain[at] = value;
                }
            }
            *trailed == *plain
        })
    }
    check(1000, property as fn(_) -> _);
}

#[test]
fn bit_sets_agree_with_ordered_sets() {
    fn property(a: BTreeSet<u8>, b: BTreeSet<u8>, len: u8) {
        let words =
            |set: &BTreeSet<u8>| set.iter().fold([0; 4], |all, &n| bits::union(&all, &bits::singleton(n.into())));
        let listed = |words: &[u64]| bits::members(words).map(|number| number as u8).collect::<Vec<u8>>();
        let (mut left, right) = (words(&a), words(&b));
        assert_eq!(listed(&bits::intersection(&left, &right)), Vec::from_iter(&a & &b));
        assert_eq!(listed(&bits::difference(&left, &right)), Vec::from_iter(&a - &b));
        assert_eq!(bits::intersects(&left, &right), !a.is_disjoint(&b));
        assert_eq!((bits::count(&left), bits::first(&left)), (a.len(), a.first().map(|&least| least.into())));
        assert_eq!(bits::contains(&left, len.into()), a.contains(&len));
        assert_eq!(listed(&Vec::from_iter(bits::full(len.into()))), Vec::from_iter(0..len));
        b.iter().for_each(|&number| bits::remove(&mut left, number.into()));
        assert_eq!(listed(&left), Vec::from_iter(&a - &b));
    }
    check(500, property as fn(_, _, _));
}

#[test]
fn transposing_swaps_rows_and_columns() {
    fn property(rows: Vec<u64>) -> bool {
        let before: [u64; 64] = std::array::from_fn(|at| rows.get(at / 2).map_or(0, |row| row.rotate_left(at as u32)));
        let mut after = before;
        bits::transpose(&mut after);
        (0..64).all(|row| (0..64).all(|column| before[row] >> column & 1 == after[column] >> row & 1))
    }
    check(100, property as fn(_) -> _);
}

#[test]
fn the_queue_gives_its_highest_number() {
    fn property(steps: Vec<Option<u16>>) -> bool {
        let (mut queue, mut plain) = (BitQueue::new(1 << 16), BTreeSet::new());
        let agrees = steps.into_iter().all(|step| match step.map(usize::from) {
            Some(number) => {
                let was_there = queue.contains(number);
                queue.insert(number);
                was_there != plain.insert(number)
            }
            None => queue.pop() == plain.pop_last(),
        });
        agrees && std::iter::from_fn(|| queue.pop()).eq(plain.into_iter().rev())
    }
    check(500, property as fn(_) -> _);
}

/// Lets an engine do a million units of work.
#[derive(Default)]
struct Allowance {
    heard: AtomicU64,
    removals: RemovalLog,
}

impl Scheduler for Allowance {
    fn checkpoint(&self, work: u64) -> ControlFlow<()> {
        let heard = self.heard.fetch_add(work, Relaxed) + work;
        if heard < 1_000_000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn removals(&self) -> Option<&RemovalLog> {
        Some(&self.removals)
    }
}

#[test]
fn a_scheduler_hears_of_all_work_and_can_stop_it_for_good() {
    let (network, scheduler) = (Network::new(), Allowance::default());
    let monitor = Monitor::new(&network, &Control::new());
    let mut meter = Meter::scheduled(&monitor, &scheduler);
    while meter.spend(1000).is_ok() {}
    assert_eq!(scheduler.heard.load(Relaxed), meter.work());
    assert!((1_000_000..1_200_000).contains(&meter.work()));
    assert_eq!(meter.spend(0), Err(Stopped));
}

#[test]
fn each_meter_reads_each_removal_once() {
    let (network, scheduler) = (Network::new(), Allowance::default());
    let monitor = Monitor::new(&network, &Control::new());
    let (writer, mut reader) = (Meter::scheduled(&monitor, &scheduler), Meter::scheduled(&monitor, &scheduler));
    let removal = |indexes| Removal { variable: VarId::from_index(0), indexes };
    writer.export_removals([removal(0..2), removal(5..5)]);
    assert_eq!(reader.import_removals(), [removal(0..2)]);
    writer.export_removals([removal(3..4)]);
    assert_eq!(reader.import_removals(), [removal(3..4)]);
    assert_eq!(reader.fork().import_removals().len(), 2);
    assert!(reader.shares_removals() && !Meter::new(&monitor).shares_removals());
}
