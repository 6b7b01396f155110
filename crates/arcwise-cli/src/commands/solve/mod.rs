//! `arcwise solve`.

mod answer;
#[cfg(feature = "mpi")]
mod cluster;
mod max_sat;
mod question;
mod save;
#[cfg(feature = "mpi")]
mod shipment;
mod unused;
mod watch;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use arcwise::csp_formats::{Format, Problem};
use arcwise::wcsp::Technique;
use arcwise::{Control, Engine, Family, Network, Options, Outcome, Status, Stop, Variant};

use self::answer::{Answer, Style};
use self::question::Question;
use self::watch::Watch;
use crate::failure::Failure;
use crate::input::{Input, Reading, one_of, parse_size};
use crate::limits::{Deadline, Limits};
use crate::print::unread::Unread;
use crate::print::{Out, message};
use crate::variant::VariantParser;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  arcwise solve problem.wcsp.xz
  arcwise solve model.uai --time-limit 60 --threads 0 --output best.sol
  arcwise solve model.uai --start best.sol --gap 1% --output best.sol
  arcwise solve problem.cfn --best 10 --fix colour=red
  arcwise solve puzzle.xml --all --solution-limit 10 --json
  arcwise solve puzzle.xml --max-csp --algorithm plfc-dac

Ctrl-C, SIGTERM, SIGHUP, SIGXCPU and the limits all end with the best solution and the proved bound.")]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The algorithm, or the consistency to maintain: `arcwise algorithms` lists them and their settings
    #[arg(long, short, value_name = "NAME", default_value = "auto", hide_possible_values = true, ignore_case = true)]
    #[arg(value_parser = VariantParser)]
    algorithm: Variant,
    #[command(flatten)]
    limits: Limits,
    /// The number of threads, or 0 for every core. With 1, the same input and seed give the same answer
    #[arg(long, short = 'j', value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Shares the search between the ranks that mpirun starts, one worker each. Needs a build with the feature mpi
    #[arg(long, conflicts_with_all = ["threads", "listing", "project"])]
    mpi: bool,
    /// Seeds the search's random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    question: Question,

    /// Saves each better solution as it is found: as indexes in a .sol file, as XCSP3 in a .xml file, else as JSON
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Prints one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Prints the s, o and v lines of the XCSP3 competition
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    competition: bool,
    /// Prints the s, o and v lines of the Max-SAT Evaluation, and ends with its exit status: 30, 20, 10 or 0
    #[arg(long, conflicts_with_all = ["json", "competition", "counting"], help_heading = "Output")]
    maxsat_evaluation: bool,
    /// Logs what the engine finds and chooses, and each better solution
    #[arg(long, short, help_heading = "Output")]
    verbose: bool,
    /// Shows no live progress, and leaves the solution out of the text
    #[arg(long, short, help_heading = "Output")]
    quiet: bool,

    /// Runs one engine alone, where `auto` would let several take turns
    #[arg(long, value_name = "NAME", conflicts_with = "algorithm", ignore_case = true, help_heading = "Tuning")]
    #[arg(value_parser = one_of(Engine::ALL.iter().copied(), Engine::name))]
    engine: Option<Engine>,
    /// Switches off techniques of the weighted engine
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Tuning")]
    #[arg(value_parser = one_of(Technique::ALL.iter().copied(), Technique::name))]
    without: Vec<Technique>,
    /// The memory that all engines together may take for their tables and clauses, as in 500M or 8GiB [default: 2GiB]
    #[arg(long, value_name = "BYTES", value_parser = parse_size, help_heading = "Tuning")]
    memory_budget: Option<u64>,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> Result<ExitCode, Failure> {
    match arguments.mpi {
        false => solve_or_decline(arguments, &mut Alone, out).map(ExitCode::from),
        #[cfg(feature = "mpi")]
        true => cluster::solve(arguments, out).map(ExitCode::from),
        #[cfg(not(feature = "mpi"))]
        true => Err(Failure::Usage("this arcwise was built without MPI; install it with `--features mpi`".to_owned())),
    }
}

/// Gives the exit status. A competition wants to hear of a file that we cannot take.
fn solve_or_decline(arguments: &Arguments, place: &mut dyn Place, out: &mut Out) -> Result<u8, Failure> {
    let result = solve(arguments, place, out);
    if result.as_ref().is_err_and(Failure::is_unsupported) {
        match arguments.style() {
            Style::Competition => writeln!(out, "s UNSUPPORTED")?,
            Style::MaxSatEvaluation => writeln!(out, "s UNKNOWN")?,
            _ => {}
        }
    }
    result
}

/// Where the search runs.
trait Place {
    /// Reads the network, or says what stopped the reading.
    fn read(&mut self, arguments: &Arguments, deadline: &Deadline) -> Result<Result<&'static Problem, Stop>, Failure>;

    fn search(
        &mut self,
        arguments: &Arguments,
        network: &Network,
        control: Control,
        answer: &mut Answer<'_>,
    ) -> Result<Outcome, Failure>;
}

/// This process.
struct Alone;

impl Place for Alone {
    fn read(&mut self, arguments: &Arguments, deadline: &Deadline) -> Result<Result<&'static Problem, Stop>, Failure> {
        deadline.or_exit(arguments.unread(), || arguments.input.read()).map(Ok)
    }

    fn search(
        &mut self,
        arguments: &Arguments,
        network: &Network,
        control: Control,
        answer: &mut Answer<'_>,
    ) -> Result<Outcome, Failure> {
        arguments.question.ask(network, arguments.options().control(control), answer)
    }
}

fn solve(arguments: &Arguments, place: &mut dyn Place, out: &mut Out) -> Result<u8, Failure> {
    let output = arguments.output.as_deref();
    output.map(|path| save::check_target(path, [arguments.input.path()])).transpose()?;
    output.into_iter().for_each(save::warn_of_suffix);
    arguments.check_combination()?;
    let deadline = arguments.limits.deadline();
    let start = match place.read(arguments, &deadline)? {
        Ok(problem) => deadline.start(problem),
        Err(stop) => return Ok(arguments.unread().print(stop, out).map(|()| 0)?),
    };
    output.map(|path| save::check_target(path, start.problem.companions())).transpose()?;
    let network = arguments.network(start.problem, message::warning)?;
    if arguments.maxsat_evaluation {
        max_sat::check(network)?;
    }
    let incumbent = arguments.question.start(network, &arguments.input, &arguments.options().control(start.control))?;
    let watch = Arc::new(Watch::new(network, arguments));
    if arguments.verbose {
        watch.log_start(start.problem.format(), start.reading_time);
    }

    let control = arguments.question.control(deadline.start(start.problem).control, incumbent.as_ref());
    let mut answer = Answer::new(network, arguments.style(), out);
    let outcome = place.search(arguments, network, watch.listen(control), &mut answer);
    let outcome = outcome.map_err(|failure| arguments.engine.into_iter().fold(failure, Failure::with_engine));
    // The answer is printed even if it cannot be saved, and saved even if it cannot be printed.
    let saved = watch.finish();
    if let (Some(path), Ok(None)) = (output, outcome.as_ref().map(Outcome::solution)) {
        message::warning(format_args!("there is no solution to save, so `{}` was not written", path.display()));
    }
    let names_violations = arguments.reading.max_csp || arguments.algorithm.algorithm().family() == Family::MaxCsp;
    let printed =
        outcome.and_then(|outcome| Ok(answer.finish(&outcome, names_violations).map(|()| outcome.status())?));
    let status = saved.and(printed)?;
    let wants_hint = status == Status::Infeasible && arguments.style() == Style::Text;
    if let Some(reason) = arguments.question.why_infeasible().filter(|_| wants_hint) {
        out.flush()?;
        message::hint(reason);
    } else if wants_hint && !arguments.input.is_standard_input() {
        out.flush()?;
        let (path, flag) = (arguments.input.path().display(), if arguments.reading.harden { " --harden" } else { "" });
        message::hint(format_args!("`arcwise explain {path}{flag}` finds constraints that cannot all hold"));
    }
    Ok(if arguments.maxsat_evaluation { max_sat::verdict(status).exit_status } else { 0 })
}

impl Arguments {
    /// Refuses the flags that the chosen algorithm cannot honour, and warns of those that it will ignore.
    fn check_combination(&self) -> Result<(), Failure> {
        let (algorithm, question) = (&self.algorithm, &self.question);
        if algorithm.algorithm().family() == Family::MaxCsp && question.has_fixes() {
            return Err(Failure::Usage(format!(
                "--fix adds hard constraints, which `{algorithm}` cannot take; `auto` can"
            )));
        }
        if self.threads != 1 && algorithm.algorithm().family() != Family::Tuned {
            message::warning(format_args!("`{algorithm}` runs on one thread"));
        }
        if self.engine == Some(Engine::Weighted) && (question.all || question.count) {
            message::warning("the weighted engine does not list or count solutions, so another will");
        }
        Ok(())
    }

    fn style(&self) -> Style {
        match self {
            Self { json: true, .. } => Style::Json,
            Self { competition: true, .. } => Style::Competition,
            Self { maxsat_evaluation: true, .. } => Style::MaxSatEvaluation,
            Self { quiet: true, .. } => Style::Summary,
            _ => Style::Text,
        }
    }

    fn unread(&self) -> Unread {
        let keys = match &self.question {
            question if question.lists() => {
                r#""objective":null,"bound":null,"solution":null,"solutions":[],"objectives":[],"count":0,"engine":null"#
            }
            question if question.count => r#""objective":null,"bound":null,"solution":null,"count":0,"engine":null"#,
            _ => r#""objective":null,"bound":null,"solution":null,"engine":null"#,
        };
        if self.style().is_for_a_competition() { Unread::Competition } else { Unread::new(self.json, keys) }
    }

    /// The network to search, from the one that was read.
    fn network(&self, problem: &'static Problem, warn: fn(String)) -> Result<&'static Network, Failure> {
        let network = self.question.restrict(self.reading.apply(problem.network()))?;
        let skips_unused = problem.format() == Format::Xcsp3 && self.question.skips_unused();
        Ok(if skips_unused { unused::fix(network, warn)? } else { network })
    }

    fn options(&self) -> Options {
        let options = Options::new().variant(self.algorithm.clone()).seed(self.seed).threads(self.threads);
        let options = self.engine.into_iter().fold(options, Options::engine);
        let options = self.without.iter().copied().fold(options, Options::without);
        let budget = self.memory_budget.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        budget.into_iter().fold(options, Options::memory_budget)
    }
}
