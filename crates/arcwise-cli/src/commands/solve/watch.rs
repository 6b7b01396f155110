//! What happens while a search runs: the live line, the log, the `o` lines and the saved solution.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use arcwise::csp_formats::Format;
use arcwise::{Control, Network, Progress};

use super::Arguments;
use super::save::Saver;
use crate::failure::Failure;
use crate::print::live::{self, LiveLine};
use crate::print::{Scale, message, text};

/// With nothing new to say, the log says where the search stands this often.
const LOG_EVERY_SECONDS: u64 = 5;

/// Everyone who listens to a search.
#[derive(Debug)]
pub(super) struct Watch {
    network: &'static Network,
    scale: Scale,
    line: Option<LiveLine>,
    saver: Option<Saver>,
    verbose: bool,
    next_log_second: AtomicU64,
    prints_objectives: bool,
}

impl Watch {
    pub(super) fn new(network: &'static Network, arguments: &Arguments) -> Self {
        // Lines that come on standard output during the search would run into the live one.
        let shares_terminal =
            (arguments.question.lists() || arguments.style().is_for_a_competition()) && io::stdout().is_terminal();
        let is_live = io::stderr().is_terminal() && !arguments.quiet && !shares_terminal;
        Self {
            network,
            scale: Scale::of(network),
            line: is_live.then(LiveLine::new),
            saver: arguments.output.clone().map(|path| Saver::start(network, path)),
            verbose: arguments.verbose,
            next_log_second: AtomicU64::new(LOG_EVERY_SECONDS),
            prints_objectives: arguments.style().is_for_a_competition() && !arguments.question.lists(),
        }
    }

    pub(super) fn log_start(&self, format: Format, reading_time: Duration) {
        let (variables, terms) = (self.network.variable_count(), self.network.term_count());
        self.log(format_args!(
            "read {variables} variables and {terms} terms of {format} in {}",
            text::seconds(reading_time)
        ));
    }

    /// Adds a listener only if there is anything to do, since an engine words its notes only for a listener.
    pub(super) fn listen(self: &Arc<Self>, control: Control) -> Control {
        if self.line.is_none() && self.saver.is_none() && !self.verbose && !self.prints_objectives {
            return control;
        }
        let watch = Arc::clone(self);
        control.on_progress(move |progress| watch.hear(progress))
    }

    /// Clears the live line, and waits until the best solution is saved.
    pub(super) fn finish(&self) -> Result<(), Failure> {
        self.line.iter().for_each(LiveLine::clear);
        self.saver.as_ref().map_or(Ok(()), Saver::finish)
    }

    fn hear(&self, progress: &Progress<'_>) {
        if let Some(solution) = progress.improvement() {
            self.saver.iter().for_each(|saver| saver.offer(solution));
            if let Some(objective) = self.scale.objective(solution.cost()).filter(|_| self.prints_objectives) {
                // If this fails, so will the answer, which reports it.
                let _ = writeln!(io::stdout(), "o {objective}");
            }
        }
        if self.verbose {
            let (time, second) = (progress.elapsed().as_secs_f64(), progress.elapsed().as_secs());
            if let Some(note) = progress.note() {
                self.log(format_args!("{time:8.3} s  {note}"));
            } else if progress.improvement().is_some() || second >= self.next_log_second.load(Relaxed) {
                self.next_log_second.store(second + LOG_EVERY_SECONDS, Relaxed);
                self.log(format_args!("{time:8.3} s  {}", live::standing(self.scale, progress)));
            }
        }
        self.line.iter().for_each(|line| line.show(progress, || live::standing(self.scale, progress)));
    }

    fn log(&self, text: impl Display) {
        match &self.line {
            Some(line) => line.above(|| message::log(text)),
            None => message::log(text),
        }
    }
}
