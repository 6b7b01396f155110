//! Whether looking for cores pays on the problem at hand.
//!
//! Now and then a node that cores have closed is searched all the same, without them. That tells what closing one saves,
//! to set against what it costs. While it does not pay, the search goes without for ever longer spells.

/// The closed nodes that are searched before each verdict.
const AUDITS: u64 = 12;
/// A search below a closed node is cut short at this many times the work that closing one takes.
const LONGEST_AUDIT: u64 = 6;
/// The first trial waits for this many times the work of one look, so that an easy problem never has one.
const FIRST_WAIT: u64 = 64;
/// A trial fails if it takes more looks than this for each node that they close.
const MOST_LOOKS: u64 = 12;
/// Audits are never rarer, and waits never longer, than at this confidence.
const CERTAIN: i32 = 5;

#[derive(Clone, Copy)]
struct Audit {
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
    audits: u64,
    saved: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Thrift {
    /// The engine's work before which no core is sought. None before the first look.
    resume: Option<u64>,
    /// How many verdicts have gone for cores, less those that went against.
    confidence: i32,
    trial: Trial,
    audit: Option<Audit>,
}

impl Thrift {
    /// Whether to look for cores at a node, when the engine has done `work`.
    #[inline(always)]
    pub(crate) fn allows(&mut self, work: u64) -> bool {
        if self.audit.is_some_and(|audit| work - audit.started >= LONGEST_AUDIT * self.price()) {
            self.end_audit(work);
        }
        self.audit.is_none() && self.resume.is_none_or(|resume| work >= resume)
    }

    /// Takes note of a look that lasted from `started` to `work`, and says whether a node that it `closed` stays so.
    pub(crate) fn record(&mut self, [started, work]: [u64; 2], closed: bool, depth: usize) -> bool {
        if self.resume.is_none() {
            self.resume = Some(work + FIRST_WAIT * (work - started));
            return closed;
        }
        self.trial.looks += 1;
        self.trial.spent += work - started;
        self.trial.closed += u64::from(closed);
        if closed && self.trial.closed.is_multiple_of(2 << self.confidence.max(0)) {
            self.audit = Some(Audit { depth, started: work });
        } else if self.trial.looks > MOST_LOOKS * (self.trial.closed + (4 << self.confidence.max(0))) {
            self.judge(false, work);
        }
        closed && self.audit.is_none()
    }

    /// Takes note that the search has come back up to `depth`.
    #[inline(always)]
    pub(crate) fn surface(&mut self, depth: usize, work: u64) {
        if self.audit.is_some_and(|audit| depth < audit.depth) {
            self.end_audit(work);
        }
    }

    /// The work of closing one node.
    fn price(&self) -> u64 {
        self.trial.spent / self.trial.closed.max(1)
    }

    fn end_audit(&mut self, work: u64) {
        self.trial.saved += self.audit.take().map_or(0, |audit| work - audit.started);
        self.trial.audits += 1;
        if self.trial.audits == AUDITS {
            self.judge(self.trial.saved / AUDITS >= self.price(), work);
        }
    }

    fn judge(&mut self, pays: bool, work: u64) {
        // After a good trial the next follows at once, however many bad ones went before.
        self.confidence =
            if pays { (self.confidence + 1).clamp(0, CERTAIN) } else { (self.confidence - 1).max(-CERTAIN) };
        let wait = if self.confidence < 0 { self.trial.spent << (2 - self.confidence) } else { 0 };
        (self.resume, self.trial) = (Some(work + wait), Trial::default());
    }
}
