//! The workspace's own tools. Each command is a module with an `Arguments` struct and a `run` function.

mod compare;
mod race;
mod reproduce;
mod semver;
mod simulate;
mod sweep;
mod workspace;

use clap::Parser;

/// The workspace's own tools.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    Cactus(race::cactus::Arguments),
    Compare(compare::Arguments),
    Race(Box<race::Arguments>),
    Reproduce(reproduce::Arguments),
    Semver(semver::Arguments),
    Simulate(simulate::Arguments),
    Sweep(Box<sweep::Arguments>),
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Cactus(arguments) => race::cactus::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Race(arguments) => race::run(&arguments),
        Command::Reproduce(arguments) => reproduce::run(&arguments),
        Command::Semver(arguments) => semver::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
    }
}
