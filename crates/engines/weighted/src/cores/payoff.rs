//! Whether looking for cores pays on the problem at hand.
//!
//! Now and then a node that cores have closed is searched all the same, without them. That tells what closing one saves,
//! to set against what it costs. While it does not pay, the search goes without for ever longer spells.

use crate::tuning;

/// A search below a node that cores have closed.
#[derive(Clone, Copy)]
struct Sample {
    /// How many saves deep the node is.
    depth: usize,
    started: u64,
}

/// What has happened since the last verdict.
#[derive(Clone, Default)]
struct Trial {
    looks: u64,
    spent: u64,
    closed: u64,
    samples: u64,
    saved: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Payoff {
    /// The state's work before which no core is sought. None before the first look.
    resume: Option<u64>,
    /// How many verdicts have gone for cores, less those that went against.
    confidence: i32,
    trial: Trial,
    sample: Option<Sample>,
}

impl Payoff {
    /// Whether to look for cores at a node, when the state has done `work`.
    #[inline(always)]
    pub(crate) fn allows(&mut self, work: u64) -> bool {
        if self.sample.is_some_and(|sample| work - sample.started >= tuning::LONGEST_SAMPLE * self.price()) {
            self.end_sample(work);
        }
        self.sample.is_none() && self.resume.is_none_or(|resume| work >= resume)
    }

    /// Takes note of a look that lasted from `started` to `work`, and says whether a node that it `closed` stays so.
    pub(crate) fn record(&mut self, [started, work]: [u64; 2], closed: bool, depth: usize) -> bool {
        if self.resume.is_none() {
            self.resume = Some(work + tuning::FIRST_CORE_WAIT * (work - started));
            return closed;
        }
        self.trial.looks += 1;
        self.trial.spent += work - started;
        self.trial.closed += u64::from(closed);
        // The surer it is that cores pay, the rarer are the samples, and the longer is a dry spell forgiven.
        let sample_every = 2 << self.confidence.max(0);
        if closed && self.trial.closed.is_multiple_of(sample_every) {
            self.sample = Some(Sample { depth, started: work });
        } else if self.trial.looks > tuning::MOST_LOOKS_PER_CLOSED_NODE * (self.trial.closed + 2 * sample_every) {
            self.judge(false, work);
        }
        closed && self.sample.is_none()
    }

    /// Takes note that the search has come back up to `depth`.
    #[inline(always)]
    pub(crate) fn note_backtrack(&mut self, depth: usize, work: u64) {
        if self.sample.is_some_and(|sample| depth < sample.depth) {
            self.end_sample(work);
        }
    }

    /// The work of closing one node.
    fn price(&self) -> u64 {
        self.trial.spent / self.trial.closed.max(1)
    }

    fn end_sample(&mut self, work: u64) {
        self.trial.saved += self.sample.take().map_or(0, |sample| work - sample.started);
        self.trial.samples += 1;
        if self.trial.samples == tuning::SAMPLES_PER_VERDICT {
            self.judge(self.trial.saved / tuning::SAMPLES_PER_VERDICT >= self.price(), work);
        }
    }

    fn judge(&mut self, pays: bool, work: u64) {
        // After a good trial the next follows at once, however many bad ones went before.
        self.confidence = if pays {
            (self.confidence + 1).clamp(0, tuning::HIGHEST_CONFIDENCE)
        } else {
            (self.confidence - 1).max(-tuning::HIGHEST_CONFIDENCE)
        };
        let wait = if self.confidence < 0 { self.trial.spent << (2 - self.confidence) } else { 0 };
        (self.resume, self.trial) = (Some(work + wait), Trial::default());
    }
}
