//! The five sources, one module each.

mod ac3d;
mod lazy_ac;
mod lecture;
mod plfc;
mod weighted;

use anyhow::Result;
use clap::ValueEnum;
use csp_generate::Random;
use csp_lab::Sample;

use super::lab::Lab;
use super::report::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Paper {
    /// Schiex, Régin, Gaspin and Verfaillie: lazy arc consistency
    LazyAc,
    /// van Dongen: AC-3d
    Ac3d,
    /// Larrosa and Meseguer: partial lazy forward checking
    Plfc,
    /// Larrosa and Schiex: local consistency for weighted CSP
    Wcsp,
    /// Barták: the lecture on arc consistency
    Lecture,
}

impl Paper {
    /// Its name on the command line and in the names of files.
    pub(super) fn name(self) -> String {
        self.to_possible_value().expect("no paper is hidden").get_name().to_owned()
    }

    pub(super) fn redo(self, lab: &Lab) -> Result<Report> {
        match self {
            Self::LazyAc => lazy_ac::redo(lab),
            Self::Ac3d => ac3d::redo(lab),
            Self::Plfc => plfc::redo(lab),
            Self::Wcsp => weighted::redo(lab),
            Self::Lecture => lecture::redo(lab),
        }
    }
}

/// The networks on which propagators are compared inside MAC: from loose, past the point where solutions end.
fn search_samples() -> impl Iterator<Item = Sample> {
    let random = Random::new(30, 10).constraints(130);
    let class = "30 variables, 10 values, 130 constraints";
    (10..=70)
        .step_by(3)
        .map(move |conflicts| Sample::random(class, conflicts as f64, random.clone().conflicts(conflicts)))
}
